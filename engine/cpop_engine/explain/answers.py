"""The three questions of Why?, each answered in one call."""

from collections.abc import Callable
from typing import NamedTuple

from cpop_engine.errors import CpopError
from cpop_engine.explain.flight import FlightAnswer, explain_flight
from cpop_engine.explain.plan import DearFlight, dearest_flights
from cpop_engine.explain.slack import Binding, binding_rules, tightest
from cpop_engine.model.measure import Measure
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import Report
from cpop_engine.model.uncovered.reasons import reasons
from cpop_engine.pool import Pool
from cpop_engine.protocol.settings import cores

_MOST_WORKERS = 4  # each must load the solver first, which more of them would not repay on so short a search


class PlanAnswer(NamedTuple):
    """The rules that bind most often, the dearest flights, and the reason of each uncovered flight by its id."""

    binding: list[Binding]
    dearest: list[DearFlight]
    uncovered: dict[str, str]


def why_flight(
    problem: Problem,
    flight: str,
    *,
    pool: Pool | None = None,
    progress: Callable[[FlightAnswer], object] | None = None,
) -> FlightAnswer:
    """Why a flight can have no crew, and the smallest change of each rule that would give it one.

    `flight` is its id, or its number if no other flight has that. `progress` is given each answer so far.
    """
    for answer in explain_flight(problem, flight, pool=pool, workers=min(cores(), _MOST_WORKERS)):
        if progress:
            progress(answer)
    return answer


def why_pairing(report: Report, name: str) -> list[Measure]:
    """For each rule, the place in this pairing where it has the least slack. Broken rules come first."""
    pairings = {pairing.name: pairing for pairing in report.plan.pairings}
    if name not in pairings:
        known = f"Give the name of one, such as {next(iter(pairings))}." if pairings else "It has none."
        raise CpopError(f"The plan has no pairing {name}. {known}", "pairing")
    return tightest(report.problem, pairings[name])


def why_plan(report: Report) -> PlanAnswer:
    """What holds a plan back."""
    return PlanAnswer(binding_rules(report), dearest_flights(report), reasons(report.problem, report.uncovered))
