"""The part of a plan's cost that belongs to its own period, when trips run over the period's edges."""

from cpop_engine.model.report import Report


def cost_inside(report: Report) -> float:
    """The cost, less each pairing's share for its legs outside the period, operated or ridden.

    Such a leg is assumed, or lies before the period's first day or after its last. Shares go by block time.
    """
    problem = report.problem
    period = problem.rules.period
    if not (problem.assumed or period.start or period.end):
        return report.cost
    cost = report.cost
    for priced in report.pairings:
        if problem.required.issuperset(priced.operates + priced.rides):
            continue
        flights = [leg.flight for leg in priced.pairing.legs]
        outside = sum(flight.block for flight in flights if flight.assumed or not period.holds(flight.date))
        cost -= priced.cost * outside / sum(flight.block for flight in flights)
    return cost


def assumed_legs(report: Report) -> int:
    """The number of the plan's legs that are on assumed flights."""
    if not report.problem.assumed:
        return 0
    return sum(leg.flight.assumed for pairing in report.plan.pairings for leg in pairing.legs)
