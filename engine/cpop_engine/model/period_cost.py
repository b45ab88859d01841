"""The part of a plan's cost that belongs to its own period, when trips run over the period's edges."""

from cpop_engine.model.report import Report


def cost_inside(report: Report) -> float:
    """The cost, less each pairing's share for the flights that it operates outside the period.

    Such a flight is assumed, or lies before the period's first day or after its last. Shares go by block time.
    """
    problem = report.problem
    period = problem.rules.period
    if not (problem.assumed or period.start or period.end):
        return report.cost
    cost = report.cost
    for priced in report.pairings:
        if problem.required.issuperset(priced.operates):
            continue
        operated = [leg.flight for leg in priced.pairing.legs if leg.operated]
        outside = sum(flight.block for flight in operated if flight.assumed or not period.holds(flight.date))
        if outside:
            cost -= priced.cost * outside / priced.block
    return cost


def assumed_legs(report: Report) -> int:
    """The number of the plan's legs that are on assumed flights."""
    if not report.problem.assumed:
        return 0
    return sum(leg.flight.assumed for pairing in report.plan.pairings for leg in pairing.legs)
