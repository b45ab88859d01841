"""What is compiled ahead of need."""

import psutil

from cpop_engine.genetic.catalogue import PRESETS
from cpop_engine.methods import Settings
from cpop_engine.pool import Pool, Session
from cpop_engine.protocol.findings import FIRST_USE
from cpop_engine.run import solve
from cpop_gui.jobs import warm_up
from tests.run.shuttles import shuttles


def test_a_second_worker_rehearses_during_compilation_and_leaves_the_plan_alone(monkeypatch):
    settings = Settings(workers=2, generations=5)
    tasks = {}
    start = Session.start
    with Pool(2) as pool:
        usual = solve(shuttles(), settings, pool=pool)
        monkeypatch.setattr(Session, "compiling", True)
        monkeypatch.setattr(Session, "start", lambda *args, **how: tasks.setdefault(args[1], start(*args, **how)))
        assert solve(shuttles(), settings, pool=pool).report.plan == usual.report.plan
        with pool.session(1) as session:
            start(session, list(tasks)[1])
            while not (message := session.poll(1)):
                pass
    assert list(tasks)[1].endswith(":rehearse") and message.last


def test_the_genetic_methods_are_warmed_apart_and_only_after_a_compilation(qtbot, monkeypatch, lasting_pool):
    ran = []
    workers = []
    stages = []

    def run(problem, settings, pool, cancelled):
        if pool is not lasting_pool:
            ran.append(settings.method)
            workers.extend(pool.pids)
        return stages

    monkeypatch.setattr(warm_up, "run_events", run)
    for expected in [], list(PRESETS):
        warming = warm_up.WarmUp(None)
        warming.start(lasting_pool)
        qtbot.waitUntil(
            lambda warming=warming, expected=expected: not warming.jobs.busy and ran == expected, timeout=300_000
        )
        warming.close()
        assert ran == expected
        stages.append(FIRST_USE)
    assert workers and not any(map(psutil.pid_exists, workers))
