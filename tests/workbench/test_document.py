"""The document as a script uses it."""

from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import pytest

from cpop_engine.errors import CpopError
from cpop_engine.formats.schedule import ImportOptions
from cpop_engine.methods import Settings
from cpop_engine.model.plan import Plan
from cpop_engine.model.rules import Period, Positioning, Rules
from cpop_engine.model.schedule import Schedule
from cpop_engine.run.events import Improved
from cpop_engine.workbench import Document, read_project
from cpop_engine.workbench.inputs import Inputs
from tests.workbench.drafts import BACK, BACK_2, DRAFT, OUT, PLAN, PROBLEM, SPARE

NEXT_MONTH = Schedule(tuple(flight.shifted(31 * 1440) for flight in PROBLEM.schedule.flights))


@pytest.fixture
def document():
    document = Document(PROBLEM, Settings(workers=1, time=60))
    document.add_plan("Mine", PLAN)
    return document


def names(document):
    return [pairing.name for pairing in document.report.plan.pairings]


def test_a_script_solves_locks_revises_repairs_saves_and_reopens(pool, tmp_path):
    document = Document(PROBLEM, Settings(workers=1, time=60))
    assert document.solve(pool=pool).report is document.report
    kept = next(p for p in document.report.plan.pairings if all(leg.flight != BACK_2 for leg in p.legs))
    document.lock(kept.name)
    document.reoptimise(pool=pool)
    assert kept in document.report.plan.pairings and document.locked == {kept.name}
    revision = document.revise(Schedule(tuple(flight for flight in PROBLEM.schedule.flights if flight != BACK_2)))
    assert revision.changes.cancelled == (BACK_2,) and revision.broken
    assert not document.repair(pool=pool).report.violations
    assert document.undo_label.endswith("repair") and document.unsaved
    document.save(tmp_path / "week.cpop")
    later = Document.open(tmp_path / "week.cpop")
    assert (later.report.plan, later.locked) == (document.report.plan, document.locked)
    assert [run.label for run in later.runs] == [run.label for run in document.runs]
    assert not document.unsaved and not later.unsaved


@pytest.mark.parametrize("behind_another", [False, True])
def test_a_run_that_ends_after_an_edit_is_listed_beside_it(document, behind_another):
    plans = document.plans
    if behind_another:
        document.queue_run()
    document.lock(["P1"])
    late = document.queue_run()
    document.delete(["P3"])
    while plans.begin_next():
        plans.record(Improved(DRAFT.report))
        plans.end_run()
    assert plans.shown is document.working and names(document) == ["P1", "P2"]
    assert document.runs[-1] is late and plans.is_late(late)
    document.show(late)
    assert (names(document), document.locked) == (["P1", "P2", "P3"], {"P1"})


def test_a_recheck_that_ends_after_an_edit_is_listed_beside_it(document):
    document.lock(["P1"])
    document.rules = replace(document.rules, max_duties=1)
    recheck = document.begin_recheck()
    document.delete(["P2"])
    copy = document.finish_recheck(recheck, recheck.compute())
    assert names(document) == ["P1", "P3"] and document.outdated
    assert (copy.label, len(copy.report.violations)) == ("Working plan, new rules", 1)
    assert len(document.recheck().violations) == 1 and document.undo_label == "Check under the new rules"


def test_an_edit_during_a_save_stays_unsaved(document, tmp_path):
    snapshot = document.snapshot()
    document.delete(["P1"])
    document.mark_saved(snapshot, tmp_path / "week.cpop")
    assert document.unsaved and snapshot.project.draft is None


def test_rules_that_do_not_fit_refuse_a_run_and_are_still_saved(document, tmp_path):
    document.rules = Rules(bases=("XXX",), max_legs=3)
    with pytest.raises(CpopError, match="Base XXX has no flights"):
        document.solve()
    document.save(tmp_path / "week.cpop")
    later = Document.open(tmp_path / "week.cpop")
    assert later.rules == document.rules and "do not fit" in later.warning and names(later) == names(document)


def test_import_choices_are_saved(tmp_path):
    options = ImportOptions(clock="utc", only_fleets=("737",), first_day=OUT.date)
    Document.from_inputs(Inputs.of(PROBLEM), Settings(), options).save(tmp_path / "week.cpop")
    assert Document.open(tmp_path / "week.cpop").import_options == options


def test_a_project_of_format_1_opens_whole():
    path = Path(__file__).with_name("version-1.cpop")
    stored = read_project(path)
    document = Document.open(path)
    assert (document.report.plan, document.locked) == (stored.draft.plan, stored.draft.locked)
    assert [run.report.plan for run in document.runs] == [run.plan for run in stored.runs]
    assert (document.rules, document.settings, document.notes) == (stored.problem.rules, stored.settings, stored.notes)


@pytest.mark.parametrize(
    "mistake",
    [
        lambda document: document.lock(["P1", "P9"]),
        lambda document: document.move("P1", [7], "P2"),
        lambda document: document.reoptimise(only=["P9"]),
        lambda document: document.force_connection(OUT.id, "nothing"),
        lambda document: document.repair(change_penalty=-1),
        lambda document: document.save(),
    ],
)
def test_a_mistake_changes_nothing(document, mistake):
    revision = document.revision
    with pytest.raises(CpopError):
        mistake(document)
    assert (document.revision, document.working, document.plans.waiting) == (revision, None, [])


def test_offered_edits_cost_what_they_say(document):
    before = document.report.cost
    option = document.ways_to_cover(SPARE.id)[0]
    document.apply(option)
    assert document.report.cost == pytest.approx(before + option.cost_change) and not document.report.uncovered
    document.undo()
    option = document.legal_moves("P1", [0, 1])[0]
    document.apply(option)
    assert document.report.cost == pytest.approx(before + option.cost_change) and not document.report.violations


def test_next_month_keeps_the_limits_and_nothing_that_is_dated():
    leaves = datetime.combine(OUT.date, datetime.min.time(), UTC)
    once = Positioning(flight="X1", origin="HUB", destination="AAA", departure=leaves, arrival=leaves.replace(hour=1))
    daily = replace(once, flight="X2", days=60)
    rules = Rules(bases=("HUB",), max_legs=3, period=Period(end=BACK.date), positioning=(once, daily))
    old = Inputs(PROBLEM.schedule, rules, Plan(PLAN.pairings[:1]))
    new, left_behind = old.for_next_schedule(NEXT_MONTH)
    assert new == Inputs(NEXT_MONTH, Rules(bases=("HUB",), max_legs=3, positioning=(daily,)))
    assert left_behind == [
        "the period (to 5 Jan 2026)",
        "the carry-in plan",
        "other airlines' flights on other days",
    ]
    assert new.with_dated_parts_of(old) == replace(old, schedule=NEXT_MONTH)


@pytest.mark.parametrize("before", [None, PROBLEM.schedule])
def test_a_period_stays_for_the_first_schedule_and_for_one_of_the_same_days(before):
    rules = Rules(bases=("HUB",), period=Period(end=BACK.date))
    new, left_behind = Inputs(before, rules).for_next_schedule(replace(PROBLEM.schedule, name="again"))
    assert (new.rules, left_behind) == (rules, [])
