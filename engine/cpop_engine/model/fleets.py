"""A plan's figures for each fleet, or each family of fleets, that crews keep to."""

from collections import Counter, defaultdict
from typing import NamedTuple

from cpop_engine.model.report import PairingReport, Report
from cpop_engine.model.schedule import Schedule

NO_FLEET = "no fleet"  # the name of the flights whose fleet is not known, and of the pairings that operate only those


class FleetResult(NamedTuple):
    """One fleet's flights, and the pairings that operate them. Costs that only a whole plan has are in no fleet."""

    fleet: str
    flights: int
    covered: int
    pairings: int
    deadheads: int
    hotel_nights: int
    cost: float


def fleets_of(schedule: Schedule) -> list[str]:
    """The schedule's fleets, the one with the most flights first."""
    return [fleet for fleet, _ in Counter(flight.fleet for flight in schedule.flights).most_common() if fleet]


def fleet_results(report: Report) -> list[FleetResult]:
    """One row for each fleet or family, the largest first. There is none unless crews keep to one."""
    problem = report.problem
    if not problem.rules.keeps_fleets_apart:
        return []
    families = {flight.id: problem.family_of(flight) for flight in problem.schedule.flights}
    flights = Counter(families.values())
    covered = Counter(families[name] for name in report.crewing.crews if name in families)
    pairings: dict[str, list[PairingReport]] = defaultdict(list)
    for priced in report.pairings:
        operated = (problem.family_of(leg.flight) for leg in priced.pairing.legs if leg.operated)
        pairings[next(operated, "")].append(priced)
    return [
        FleetResult(
            fleet=family or NO_FLEET,
            flights=flights[family],
            covered=covered[family],
            pairings=len(pairings[family]),
            deadheads=sum(priced.deadheads for priced in pairings[family]),
            hotel_nights=sum(priced.hotel_nights for priced in pairings[family]),
            cost=sum(priced.cost for priced in pairings[family]),
        )
        for family in sorted(flights.keys() | pairings.keys(), key=lambda family: (-flights[family], family))
    ]
