"""Plan files as the start of a run: one to lock, or one made for an earlier schedule, to repair."""

from pathlib import Path

from cpop_engine.errors import CpopError
from cpop_engine.formats.plan import read_carry_in, scan_plan
from cpop_engine.model.naming import fresh_names, route
from cpop_engine.model.plan import Pairing, Plan
from cpop_engine.model.problem import Problem
from cpop_engine.workbench.draft import Draft
from cpop_engine.workbench.revision import carried_over, matched


def read_old_plan(path: str | Path, problem: Problem) -> tuple[Draft, dict[str, str]]:
    """A plan on a schedule that has changed since, and why each pairing that broke did.

    Flights are matched by their numbers, airports and times if the file has these, and by id if not.
    """
    if not problem.rules.period.cycle and (plan := with_own_flights(path)):
        old = {leg.flight.id: leg.flight for pairing in plan.pairings for leg in pairing.legs}
        draft, broken = carried_over(plan, old, matched(old.values(), problem.rideable.values()), problem)
    else:
        plan, unread = scan_plan(path, problem)
        if wrong := [violation.measure for violation in unread if violation.measure.rule != "flight_id"]:
            raise CpopError(f"{wrong[0].label} {wrong[0].where}. Mend the row.")
        draft = Draft.of(problem, plan)
        broken = {priced.pairing.name: str(priced.broken[0]) for priced in draft.report.pairings if priced.broken}
        broken |= {violation.pairing: violation.measure.where for violation in unread}
    if not draft.plan.pairings:
        raise CpopError(f"{path} has no flight of {problem.schedule.name}. Check that the plan was made for it.")
    return draft, broken


def with_own_flights(path: str | Path) -> Plan | None:
    """A plan with the numbers, airports and times that its file gives its flights, or None if it gives none."""
    try:
        return read_carry_in(path)
    except CpopError:
        return None  # reading it by id says what is wrong with it, if more is than missing columns


def with_locked(draft: Draft, plan: Plan) -> Draft:
    """The working plan with these pairings locked. Each takes the place of one that makes the same trip."""
    trips = {route(pairing.legs) for pairing in plan.pairings}
    names = {pairing.name for pairing in plan.pairings}
    fresh = fresh_names({*names, *draft.by_name})
    pairings = list(plan.pairings)
    locked = set(names)
    for pairing in draft.plan.pairings:
        if route(pairing.legs) not in trips:
            pairings.append(Pairing(next(fresh), pairing.legs) if pairing.name in names else pairing)
            locked |= {pairings[-1].name} if pairing.name in draft.locked else set()
    return Draft.of(draft.problem, Plan(tuple(pairings)), locked)
