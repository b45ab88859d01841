"""What the last period's plan does for this one."""

from cpop_engine.model.problem import Problem, identity

_MOST_NAMED = 3  # pairings in a note, so that it fits a line or two


def carried_in(problem: Problem) -> int:
    """The number of the schedule's flights that the carry-in plan operates."""
    operated = problem.carried_in
    return sum(identity(flight) in operated for flight in problem.schedule.flights) if operated else 0


def carry_in_note(problem: Problem) -> str:
    """A sentence on the carried-in pairings that count on a flight which this schedule lacks. Empty if none does."""
    if not problem.carry_in.pairings:
        return ""
    flights = problem.schedule.flights
    flown = set(map(identity, flights))
    names = [
        pairing.name
        for pairing in problem.carry_in.pairings
        if any(
            flight.assumed and flight.date >= flights[0].date and identity(flight) not in flown
            for flight, _ in pairing.legs
        )
    ]
    if not names:
        return ""
    more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    listed = ", ".join(names[:_MOST_NAMED]) + more
    return f"Carried-in pairings use assumed flights that this schedule does not have: {listed}. Mend them by hand."
