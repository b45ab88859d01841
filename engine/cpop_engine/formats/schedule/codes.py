"""Whether a file's airport codes name the real airports that have those codes today, judged by the flights."""

import math
from collections import defaultdict
from collections.abc import Iterable, Mapping
from statistics import median

from cpop_engine.formats.schedule.zones import WrittenTimes, Zone, local_block
from cpop_engine.model.clocks import DAY
from cpop_engine.model.routes import look_disguised, route_between

Ends = tuple[str, str]  # an origin and a destination

NEAR_USUAL = 0.3  # the log of a block time over the usual one, up to which it is what a jet would take
_UNEVEN = 0.2  # the same measure between a flight and its return, beyond which wind does not explain it
_UNITS = (1.0, 1.609, 1.852)  # km in a kilometre, a mile and a nautical mile
_DETOUR = 2.0  # the factor by which no routing makes a stated distance differ from the great circle
_SHORT_HOP = 200  # km: on shorter routes an approach pattern can double the distance


def are_disguised(seen: list[WrittenTimes], zones: Mapping[str, Zone]) -> bool:
    """Whether the real airports with these codes are the wrong distances apart, however the times are read."""
    as_local = ((s.origin, s.destination, s.duration or local_block(s, zones)) for s in seen)
    as_utc = ((s.origin, s.destination, s.duration or s.elapsed) for s in seen)
    return look_disguised(as_local) and look_disguised(as_utc)


def are_confirmed(seen: list[WrittenTimes], zones: Mapping[str, Zone]) -> bool:
    """Whether two or more pairs of known airports, and all such pairs, lie just as far apart as their flights take."""
    blocks = _usual_blocks(seen, zones)
    enough = len(set(map(frozenset, blocks))) >= 2
    close = any(
        all(abs(log_over_usual(ends, usual[way])) < NEAR_USUAL for ends, usual in blocks.items()) for way in (0, 1)
    )
    return enough and close and all(_can_be_flown(times, zones) for times in seen)


def _can_be_flown(seen: WrittenTimes, zones: Mapping[str, Zone]) -> bool:
    route = route_between(seen.origin, seen.destination)
    return route is None or route.allows(seen.elapsed) or route.allows(local_block(seen, zones))


def reassigned_codes(seen: list[WrittenTimes], zones: Mapping[str, Zone]) -> list[str]:
    """The airports that are too far from all their neighbours, where those are the right distances from others.

    A code passes to another airport some years after its first one has lost it, so an old file can use it otherwise.
    """
    blocks = _usual_blocks(seen, zones)
    wrong_distance = _wrong_distances(seen)
    wrong = wrong_distance | {ends for ends in blocks if _too_far(ends, blocks)}
    sound = {airport for ends in blocks.keys() - wrong for airport in ends}
    routes = defaultdict(list)
    for ends in wrong:
        for airport, other in (ends, ends[::-1]):
            if airport not in sound and other in sound:
                routes[airport].append(ends)
    # One flight alone is more likely mistyped.
    return sorted(airport for airport, found in routes.items() if len(found) > 1 or found[0] in wrong_distance)


def log_over_usual(ends: Ends, block: float) -> float:
    """The log of a block time over the route's usual one; 0 if an airport is unknown."""
    route = route_between(*ends)
    return math.log(max(1, block) / route.usual_block) if route else 0.0


def _usual_blocks(seen: Iterable[WrittenTimes], zones: Mapping[str, Zone]) -> dict[Ends, tuple[int, int]]:
    """Each real route's median block time if the times are local, and if they are on one clock."""
    by_route = defaultdict(list)
    for times in seen:
        by_route[times.origin, times.destination].append(times)
    blocks = {}
    for ends, flights in by_route.items():
        if ends[0] != ends[1] and route_between(*ends):
            middle = sorted(flights, key=lambda s: s.duration or s.elapsed)[len(flights) // 2]
            blocks[ends] = middle.duration or local_block(middle, zones), middle.duration or middle.elapsed
    return blocks


def _too_far(ends: Ends, blocks: Mapping[Ends, tuple[int, int]]) -> bool:
    """Whether a flight is too quick for its route on one clock, and local clocks do not account for it either."""
    route = route_between(*ends)
    local, elapsed = blocks[ends]
    if route is None or route.allows(elapsed):
        return False
    if ends[::-1] not in blocks:
        return elapsed < route.usual_block and not route.allows(local)
    local_back, elapsed_back = blocks[ends[::-1]]
    # The clocks cancel out over a round trip, but for whole days.
    too_quick = (
        not route.allows((elapsed + elapsed_back) % DAY // 2) and (elapsed + elapsed_back) % DAY < 2 * route.usual_block
    )
    even = abs(log_over_usual(ends, local) - log_over_usual(ends[::-1], local_back)) < _UNEVEN
    return too_quick and not (even and route.allows(local) and route.allows(local_back))


def _wrong_distances(seen: Iterable[WrittenTimes]) -> set[Ends]:
    """The routes whose stated distance is not theirs, if that of most routes is, in one of the usual units."""
    stated = {(s.origin, s.destination): s.distance for s in seen if s.distance}
    routes = {ends: route.kilometres for ends in stated if (route := route_between(*ends)) and route.kilometres}
    if not routes:
        return set()
    for unit in _UNITS:
        errors = {ends: abs(math.log(unit * stated[ends] / kilometres)) for ends, kilometres in routes.items()}
        if median(errors.values()) < 0.1 or 2 * sum(error < 0.1 for error in errors.values()) == len(errors):
            far = {ends for ends in routes if abs(unit * stated[ends] - routes[ends]) > _SHORT_HOP}
            return {ends for ends in far if errors[ends] > math.log(_DETOUR)}
    return set()
