"""Learning from a plan's file, which may hold flights that the schedule lacks."""

import contextlib
from collections import defaultdict
from dataclasses import replace
from pathlib import Path

from cpop_engine.errors import CpopError
from cpop_engine.formats.plan.assumed_days import assuming_as_planned
from cpop_engine.formats.plan.legs import FlightFinder, placed
from cpop_engine.formats.plan.reading import own_flight
from cpop_engine.formats.plan.rows import ROLES, Row, read_rows
from cpop_engine.learning.figures import counted, some_of
from cpop_engine.learning.learn import Learned, learn_rules
from cpop_engine.model.plan import Leg, Pairing, Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.schedule import Flight


def learn(problem: Problem, plan: Plan | str | Path) -> Learned:
    """Propose rules under which a plan, or the plan in a file, is legal, and which hold a new plan to its habits."""
    return learn_rules(problem, plan) if isinstance(plan, Plan) else learn_from_file(problem, plan)


def learn_from_file(problem: Problem, path: str | Path) -> Learned:
    """As `learn_rules`. A pairing with a row that cannot be read is left out, and a note says so."""
    finder = FlightFinder(assuming_as_planned(problem, path))
    rows: dict[str, list[tuple[Row, Leg]]] = defaultdict(list)
    unread: dict[str, Row] = {}
    for row in read_rows(path):
        flight = finder.find(row) or _outside(problem, row)
        if flight and row.pairing and row.role.lower() in ROLES:
            rows[row.pairing].append((row, Leg(flight, ROLES[row.role.lower()])))
        else:
            unread.setdefault(row.pairing, row)
    pairings = tuple(Pairing(name, placed(problem, legs)) for name, legs in rows.items() if name not in unread)
    notes = [_unread(problem, unread)] if unread else []
    if notes and not pairings:
        raise CpopError(f"{notes[0]} Check that the plan was made for this schedule.", "plan")
    try:
        learned = learn_rules(problem, Plan(pairings))
    except CpopError as error:
        raise CpopError(f"{path}: {error}", error.field) from None
    return replace(learned, notes=(*notes, *learned.notes))


def _outside(problem: Problem, row: Row) -> Flight | None:
    """The flight that a row describes, if the row says that it is assumed or it leaves outside the schedule."""
    flights = problem.schedule.flights
    with contextlib.suppress(CpopError):
        flight = own_flight(row)
        if flight.assumed or not flights[0].departure <= flight.departure <= flights[-1].departure:
            return flight._replace(assumed=True)
    return None


def _unread(problem: Problem, unread: dict[str, Row]) -> str:
    row = next(iter(unread.values()))
    return (
        f"Left out: {counted(len(unread), 'pairing')} ({some_of([name or 'no name' for name in unread])}) with a row "
        f"that names no flight of {problem.schedule.name}, no role or no pairing. The first is {row.place}."
    )
