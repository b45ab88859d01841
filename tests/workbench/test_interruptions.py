import os
import threading

from cpop_engine.columns import tasks as column_tasks
from cpop_engine.columns.solver import Solver
from cpop_engine.methods import Settings
from cpop_engine.pool import Session
from cpop_engine.run import reasons, run
from cpop_engine.run.events import Finished, Improved
from tests.run.shuttles import shuttles


def test_a_stopped_run_does_not_wait_for_its_reasons(monkeypatch, pool):
    free = threading.Event()
    events = []
    monkeypatch.setattr(reasons, "reasons", lambda *_, **__: free.wait() and {})
    stop = lambda: any(isinstance(event, Improved) for event in events)  # noqa: E731
    try:
        for event in run(shuttles(2), Settings(workers=1), pool=pool, cancelled=stop):
            events.append(event)
    finally:
        free.set()
    assert events[-1].result.reasons["XXX-YYY-0-09:00"] == reasons.UNCOVERABLE


def test_column_generation_begins_again_from_the_best_plan_when_its_worker_dies(monkeypatch, pool):
    tasks = []
    start = Session.start

    def watched(session, function, *arguments, **options):
        tasks.append(start(session, "tests.workbench.test_interruptions:dying", *arguments, **options))
        return tasks[-1]

    monkeypatch.setattr(Session, "start", watched)
    *_, last = run(shuttles(2), Settings(workers=1, generations=400), pool=pool)
    assert isinstance(last, Finished)
    assert (tasks[0].attempts, tasks[0].value, last.result.whole) == (2, 1, True)


def dying(*arguments):
    """Dies as its first search begins. The second time, it says how many plans the solver was offered."""
    mark = column_tasks.inside.folder() / "died"
    offers = []
    solve = Solver.solve
    offer = Solver.offer
    if not mark.exists():
        mark.touch()
        Solver.solve = lambda solver: os._exit(1)
    Solver.offer = lambda solver, columns: (offers.append(columns), offer(solver, columns))
    try:
        column_tasks.solve(*arguments)
    finally:
        Solver.solve = solve
        Solver.offer = offer
    return len(offers)
