"""Too little memory: a run ends with the plan that it has, or else with a clear refusal."""

import pytest

from cpop_engine.columns import tasks as column_tasks
from cpop_engine.errors import CpopError
from cpop_engine.methods import Settings
from cpop_engine.pool import Pool, inside
from cpop_engine.protocol.context import Context
from cpop_engine.run import solve
from tests.faults.programs import CASE, CPOP, PATIENCE, is_legal_plan, linux, read_until
from tests.gui.driving import run, trips
from tests.run.shuttles import shuttles


def greedy(plan_first, *arguments):
    """A task that asks for more memory than any computer has."""
    if plan_first:
        column_tasks.solve(Settings(gap=100, workers=1), *arguments[1:])
    inside.emit(bytearray(2**60))


@pytest.fixture
def starved(monkeypatch, lasting_pool):
    def solve_starved(plan_first):
        def start(context, function, *arguments, worker):
            return context.session.start(f"{__name__}:greedy", plan_first, *arguments, worker=worker)

        monkeypatch.setattr(Context, "start", start)
        monkeypatch.setattr("cpop_engine.protocol.incumbent.Incumbent.gap", None)  # or a proof might end the run first
        return solve(shuttles(), Settings(workers=1), pool=lasting_pool)

    return solve_starved


def test_a_run_with_a_plan_ends_with_it_and_says_why(starved):
    result = starved(plan_first=True)
    assert result.whole and not result.report.violations
    assert "ran out of memory" in result.notes[0]


def test_a_run_with_no_plan_is_refused(starved):
    with pytest.raises(CpopError, match="ran out of memory"):
        starved(plan_first=False)


def test_a_worker_that_cannot_start_is_told(monkeypatch):
    def refuse(*_, **__):
        raise OSError(12, "Cannot allocate memory")

    monkeypatch.setattr("subprocess.Popen", refuse)
    with pytest.raises(CpopError, match=r"cannot start .*memory"):
        Pool(1)


def test_the_window_tells_of_its_own_lack_and_keeps_the_plan(qtbot, planned, monkeypatch):
    before = trips(planned)
    monkeypatch.setattr("cpop_engine.workbench.runs.run", lambda *_, **__: bytearray(2**60))
    run(qtbot, planned, Settings())
    assert "ran out of memory" in planned.alert.message.text() and trips(planned) == before


@linux
def test_a_real_limit_on_the_workers_memory_costs_no_plan_and_shows_no_traceback(start):
    import psutil

    flags = "--method", "guided", "--gap", 0, "--time", 4, "--workers", 2
    command = start(CPOP, "solve", *CASE, *flags, "--out", "plan.csv")
    read_until(command.stderr, "cost")
    for worker in command.children():
        worker.rlimit(psutil.RLIMIT_AS, (1, 1))
    told = command.communicate(timeout=PATIENCE)[1]
    assert command.returncode == 0 and "Traceback" not in told
    assert is_legal_plan("plan.csv")
