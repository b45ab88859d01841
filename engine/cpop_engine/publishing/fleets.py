"""The fleet under which each pairing is published."""

from collections import defaultdict

from cpop_engine.model.report import PairingReport, Report


def pairings_by_fleet(report: Report) -> dict[str, list[PairingReport]]:
    """A plan's pairings by fleet or family. All are under "" if crews are free to mix fleets and any does."""
    problem = report.problem
    fleets: dict[str, list[PairingReport]] = defaultdict(list)
    for priced in report.pairings:
        legs = priced.pairing.legs
        flights = [leg.flight for leg in legs if leg.operated] or [legs[0].flight]
        if not problem.rules.keeps_fleets_apart and any(flight.fleet != flights[0].fleet for flight in flights):
            return {"": list(report.pairings)}
        fleets[problem.family_of(flights[0]) or problem.rules.fleet or flights[0].fleet].append(priced)
    return dict(sorted(fleets.items()))
