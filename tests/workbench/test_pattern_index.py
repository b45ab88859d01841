import random

from cpop_engine.model.plan import Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.rules import Rules
from cpop_engine.model.schedule import Schedule
from cpop_engine.workbench import Document
from cpop_engine.workbench.pattern_index import UNNUMBERED, PatternIndex
from tests.builders import flight, pairing


def week():
    hops = ("OSL", "CPH", "07:00", "08:00"), ("CPH", "BGO", "09:00", "10:00"), ("BGO", "OSL", "11:00", "12:00")
    trips = [pairing(*(flight(*hop, day, number=hop[0]) for hop in hops), name=f"P{day}") for day in range(7)]
    schedule = Schedule(tuple(leg.flight for trip in trips for leg in trip.legs))
    document = Document(Problem(schedule, Rules(bases=("OSL",))))
    document.add_plan("week", Plan(tuple(trips)))
    return document


def groups(index):
    return {id(priced): index.pattern(priced).pairings for priced in index.pairings}, index.by_key.keys()


def test_an_index_that_follows_random_edits_groups_as_a_fresh_one_does():
    rng = random.Random(1)
    document = week()
    index = PatternIndex.of(document.report)
    for _ in range(60):
        chosen = rng.choice(document.report.plan.pairings)
        if rng.random() < 0.4 or len(chosen.legs) == 1:
            document.undo()
        else:
            document.split(chosen.name, rng.randrange(1, len(chosen.legs)), all_dates=rng.random() < 0.3)
        index = index.after(document.report, 100)
        assert groups(index) == groups(PatternIndex.of(document.report))
        assert document.report.patterns == len(index.patterns)


def test_an_edit_keeps_the_old_numbers_and_a_larger_change_is_not_followed():
    document = week()
    index = PatternIndex.of(document.report)
    document.split("P3", 1)
    assert [pattern.number for pattern in index.after(document.report, 3).by_key.values()] == [1, *[UNNUMBERED] * 2]
    assert index.after(document.report, 2) is None
