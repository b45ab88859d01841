import dataclasses
import subprocess
import sys
import time

import pytest

from cpop_engine.methods import METHODS, Settings, method_named
from cpop_engine.pool import Pool
from cpop_engine.protocol.clock import Clock
from cpop_engine.protocol.findings import FIRST_USE, Bound, Note, Round, Uncoverable
from cpop_engine.run import coordinator, reporter, run, solve
from cpop_engine.run.events import Finished, Improved, Stage
from cpop_engine.run.reasons import NOT_REACHED
from tests.run.scripted import CHEAP, DEAR, ILLEGAL, LATER, PARTIAL, PROBLEM, STRAY


@pytest.fixture(scope="module")
def pool():
    with Pool(1) as pool:
        yield pool


@pytest.fixture
def use(monkeypatch):
    return lambda method: monkeypatch.setattr(coordinator, "method_named", lambda name: method)


@pytest.fixture
def result_of(use, pool):
    def result_of(*findings, **settings):
        use(lambda context: (finding for finding in findings))
        return solve(PROBLEM, Settings(workers=1, **settings), pool=pool)

    return result_of


def calling(task):
    return lambda context: context.call(f"tests.run.scripted:{task}")


def stopped_at_first_plan(pool):
    events = []
    stop = lambda: any(isinstance(event, Improved) for event in events)  # noqa: E731
    for event in run(PROBLEM, Settings(workers=1), pool=pool, cancelled=stop):
        events.append(event)
    return events[-1].result


def test_every_method_on_offer_is_registered():
    assert all(callable(method_named(name)) for name in METHODS)


def test_the_result_holds_the_best_plan_checked_the_best_bound_and_the_reasons(result_of):
    result = result_of(DEAR, Bound(900), CHEAP, DEAR, Bound(800), PARTIAL, Note("Mind this."), Note("Mind this."))
    assert (result.report.cost, result.lower_bound, result.stopped_by) == (CHEAP.cost, 900, "done")
    assert (list(result.reasons), result.notes) == ([STRAY.id], ("Mind this.",))
    assert result.history[-1].best_cost == CHEAP.cost


def test_events_tell_the_stage_and_end_with_the_last_plan_and_the_result(use, pool):
    use(lambda context: (finding for finding in (Stage("Thinking"), DEAR, CHEAP)))
    events = list(run(PROBLEM, Settings(workers=1), pool=pool))
    assert events[0] == Stage("Thinking")
    assert isinstance(events[-1], Finished)
    assert [event for event in events if isinstance(event, Improved)][-1].report is events[-1].result.report


@pytest.mark.parametrize(("share_of_cost", "told_at_once"), [(0.9, True), (0.99, False)])
def test_only_a_much_cheaper_plan_is_told_before_its_turn(use, pool, monkeypatch, share_of_cost, told_at_once):
    def method(context):
        yield DEAR
        time.sleep(0.2)
        yield dataclasses.replace(CHEAP, cost=share_of_cost * DEAR.cost)
        yield Stage("Later")

    monkeypatch.setattr(reporter, "_IMPROVED_SECONDS", 0.0)
    monkeypatch.setattr(reporter, "_CHECKING_SHARE", 1e-9)
    use(method)
    events = list(run(PROBLEM, Settings(workers=1), pool=pool))
    told = [event for event in events[: events.index(Stage("Later"))] if isinstance(event, Improved)]
    assert len(told) == 1 + told_at_once


@pytest.mark.parametrize(("gap", "ending"), [(1.01, "gap"), (0.99, "done")])
def test_a_run_stops_once_its_proven_gap_is_small_enough(result_of, gap, ending):
    assert result_of(CHEAP, Bound(CHEAP.cost / 1.01), gap=gap).stopped_by == ending


def test_a_plan_that_misses_flights_has_no_gap_and_says_why_they_are_open(result_of):
    result = result_of(Uncoverable(frozenset([STRAY.id])), PARTIAL, Bound(CHEAP.cost))
    assert (result.stopped_by, result.gap, result.history[-1].best_cost) == ("done", None, None)
    assert result.reasons[LATER[0].id] == NOT_REACHED != result.reasons[STRAY.id]
    assert "leaves open" in result.notes[0]


def test_a_plan_that_breaks_a_rule_is_never_passed_off_as_legal(result_of):
    result = result_of(ILLEGAL)
    assert result.report.violations
    assert "breaks a rule" in result.notes[0]


def test_rounds_end_a_run_only_once_it_has_a_plan(result_of):
    assert result_of(Round(5), generations=5).stopped_by == "done"
    assert result_of(DEAR, Round(4), generations=5).stopped_by == "done"
    assert result_of(DEAR, Round(5), generations=5).stopped_by == "generations"


@pytest.mark.parametrize(("last", "ending"), [(4, "done"), (5, "stall")])
def test_a_stall_counts_from_the_last_gain(result_of, last, ending):
    assert result_of(DEAR, Round(2), CHEAP, Round(last), stall=3).stopped_by == ending


def test_a_run_whose_time_is_spent_ends_with_no_plan(use, pool):
    use(lambda context: (finding for finding in [Stage("Thinking")]))
    *_, finished = run(PROBLEM, Settings(time=5, workers=1), pool=pool, spent=5)
    assert (finished.result.stopped_by, finished.result.report) == ("time", None)


def test_stop_takes_the_plan_that_a_cancelled_task_hands_over(use, pool):
    use(calling("better_when_cancelled"))
    result = stopped_at_first_plan(pool)
    assert (result.stopped_by, result.report.cost) == ("user", CHEAP.cost)


def test_stop_kills_a_worker_that_does_not_answer_and_keeps_the_plan(use, pool):
    use(calling("deaf"))
    result = stopped_at_first_plan(pool)
    assert (result.stopped_by, result.report.cost, pool.pids) == ("user", DEAR.cost, [])


def test_workers_that_keep_dying_cost_no_plan(use, pool):
    use(calling("dies"))
    result = solve(PROBLEM, Settings(workers=1), pool=pool)
    assert result.report.cost == DEAR.cost
    assert "ended early" in result.notes[0]


def test_compiling_shows_as_a_stage_with_the_clock_paused(use, pool, tmp_path, monkeypatch):
    (tmp_path / "fresh.py").write_text("from cpop_engine.jit import kernel\n@kernel\ndef one():\n    return 1\n")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setenv("CPOP_CACHE_DIR", str(tmp_path))
    readings = []

    def method(context):
        task = context.start("fresh:one")
        while not task.done:
            yield from context.receive()
            if context.session.compiling:
                readings.extend([context.clock.seconds, context.clock.seconds])

    use(method)
    assert FIRST_USE in list(run(PROBLEM, Settings(workers=1)))
    assert readings[0] == readings[1]
    assert FIRST_USE not in list(run(PROBLEM, Settings(workers=1)))


def test_a_generation_limit_alone_means_no_time_limit():
    limits = [Settings(**given).time_limit(839) for given in ({}, {"generations": 5}, {"generations": 5, "time": 2})]
    assert limits == [60, None, 2]
    assert Clock(None).left == float("inf")


def test_a_changed_operator_shows_in_the_methods_name():
    assert Settings(method="ga3", mutation="density").label == "GA3"
    assert Settings(method="ga3", crossover="greedy").label == "GA3 with greedy crossover"


def test_the_public_names_load_without_the_heavy_libraries():
    program = (
        "import sys; from cpop_engine import *; import cpop_engine.cli.app, cpop_engine.genetic.method; "
        "print(sorted({'numba', 'highspy', 'pandas', 'PySide6'} & set(sys.modules)), callable(run_events))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], text=True).strip() == "[] True"
