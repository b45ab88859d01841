"""The airports that could become bases for flights which no crew of the present ones can reach."""

from collections import Counter, defaultdict
from collections.abc import Collection

from cpop_engine.model.problem import Problem
from cpop_engine.model.schedule import Flight

_MOST_AT_ONCE = 8  # candidates in one search, whose time grows with the bases
_HUB_ROUTES = 4  # other airports that a hub has flights to. A stop on a tag or triangle flight has up to three


def candidate_bases(problem: Problem, flights: Collection[Flight], tried: Collection[str], hubs: bool) -> list[str]:
    """Ends of these flights, the one with the most of them first, until each flight has an end among them."""
    schedule = problem.schedule
    routes: dict[str, set[str]] = defaultdict(set)
    for origin, destination in schedule.routes:
        routes[origin].add(destination)
    barred = {*tried, *problem.home, *(airport for group in problem.rules.co_terminals for airport in group.airports)}
    eligible = {airport for airport, others in routes.items() if len(others) >= (_HUB_ROUTES if hubs else 1)} - barred
    main_base = max(problem.rules.bases, key=schedule.departures.__getitem__)
    start = schedule.flights[0].departure

    def clocks_apart(airport: str) -> int:
        return abs(schedule.clocks.offset(airport, start) - schedule.clocks.offset(main_base, start))

    chosen: list[str] = []
    left = [{flight.origin, flight.destination} & eligible for flight in flights]
    while len(chosen) < _MOST_AT_ONCE and (served := Counter(airport for ends in left for airport in ends)):
        best = min(served, key=lambda a: (-served[a], -len(routes[a]), clocks_apart(a), -schedule.departures[a], a))
        chosen.append(best)
        left = [ends for ends in left if best not in ends]
    return chosen
