"""Working plans to edit: one that can be checked on paper, and seeded ones under every rule."""

import contextlib
import random

from cpop_engine.errors import CpopError
from cpop_engine.model.plan import Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.rules import Rules
from cpop_engine.model.schedule import Schedule
from cpop_engine.workbench import Draft, edits, ways_to_cover
from tests.builders import flight, pairing

OUT = flight("HUB", "AAA", "07:00", "08:00")
BACK = flight("AAA", "HUB", "09:00", "10:00")
OUT_2 = flight("HUB", "AAA", "11:00", "12:00")
BACK_2 = flight("AAA", "HUB", "13:00", "14:00")
EVENING = flight("HUB", "BBB", "19:00", "20:00")
MORNING = flight("BBB", "HUB", "08:00", "09:00", day=1)
SPARE = flight("AAA", "HUB", "14:00", "15:00")
PROBLEM = Problem(Schedule((OUT, BACK, OUT_2, BACK_2, EVENING, MORNING, SPARE)), Rules(bases=("HUB",)))
PLAN = Plan((pairing(OUT, BACK, name="P1"), pairing(OUT_2, BACK_2, name="P2"), pairing(EVENING, MORNING, name="P3")))
DRAFT = Draft.of(PROBLEM, PLAN)


def built(problem):
    """A legal plan, made by covering one open flight after another."""
    draft = Draft.of(problem)
    for name in 2 * [f.id for f in problem.schedule.flights if f.id in problem.required]:
        if name not in draft.crews:
            draft = _covering(draft, name)
    return draft


def _covering(draft, name):
    if options := ways_to_cover(draft, name):
        return draft.apply(options[0].edit)
    for other in draft.report.uncovered:
        if not (there_and_back := draft.apply(edits.build(draft, [name, other]))).report.violations:
            return there_and_back
    return draft


def random_edit(draft, rng: random.Random):
    flights = list(draft.problem.rideable)
    if not draft.by_name:
        return edits.build(draft, rng.sample(flights, 2))
    while True:
        one, other = rng.choices(list(draft.by_name), k=2)
        place = rng.randrange(len(draft.legs(one)))
        choices = [
            (edits.move, one, [place], other),
            (edits.move, one, edits.duty_places(draft, one, place)),
            (edits.swap_tails, one, place, other),
            (edits.split, one, place),
            (edits.join, one, other),
            (edits.delete, [one]),
            (edits.remove, one, [place]),
            (edits.add, one, rng.choice(flights), rng.random() < 0.5),
            (edits.change_role, one, place),
            (edits.build, rng.sample(flights, 3)),
        ]
        make, *arguments = rng.choice(choices)
        with contextlib.suppress(CpopError):
            return make(draft, *arguments)
