"""The flights that a crew could take just before or just after another, within the longest rest."""

from cpop_engine.model.problem import Problem
from cpop_engine.model.schedule import Flight


def leaving_after(problem: Problem, flight: Flight) -> list[Flight]:
    there = (each for each in problem.rideable.values() if each.origin == flight.destination)
    return [each for each in there if _within_longest_rest(problem, each.departure - flight.arrival)]


def arriving_before(problem: Problem, flight: Flight) -> list[Flight]:
    there = (each for each in problem.rideable.values() if each.destination == flight.origin)
    return [each for each in there if _within_longest_rest(problem, flight.departure - each.arrival)]


def _within_longest_rest(problem: Problem, ground_minutes: int) -> bool:
    """In a repeating timetable, a flight that has left already leaves again in the next round."""
    rules = problem.rules
    if rules.period.cycle:
        ground_minutes %= rules.period.cycle
    return 0 <= ground_minutes <= rules.debrief + rules.max_rest + rules.longest_brief
