"""Room for an augmented crew's rests in flight. Each is unbroken, so it must fit into the cruise of one leg."""

from collections.abc import Iterator
from itertools import product

from cpop_engine.model.duty import Duty
from cpop_engine.model.measure import Measure
from cpop_engine.model.regulation import Regulation

_LABEL = "Room for in-flight rest"


def in_flight_rest_measures(regulation: Regulation, duty: Duty, pilots: int, number: int) -> Iterator[Measure]:
    """The room for the landing pilot's rest and, if that fits, the room that it leaves for the monitoring pilot's."""
    cruises = [max(0, flight.block - 2 * regulation.climb_and_descent) for flight in duty.operated]
    if regulation.in_flight_rest == "every_pilot":
        return _for_every_pilot(regulation, cruises, pilots, number)
    return _for_landing_crew(regulation, duty, cruises, pilots, number)


def _for_landing_crew(
    regulation: Regulation, duty: Duty, cruises: list[int], pilots: int, number: int
) -> Iterator[Measure]:
    """14 CFR 117.17(c): the pilot who lands rests in the flight duty's second half, and the other at any time."""
    margin = regulation.climb_and_descent
    midpoint = (duty.report + duty.fdp_end + 1) // 2
    late = [max(0, min(f.block - 2 * margin, f.arrival - margin - midpoint)) for f in duty.operated]
    landing = regulation.landing_pilot_rest
    yield Measure("landing_pilot_rest", _LABEL, f"late in duty {number}", max(late), landing, at_least=True)
    if max(late) >= landing:
        taken = landing if pilots == 3 else 0  # four pilots rest in pairs, and three one at a time
        left = max(
            cruise - (taken if leg == landing_leg else 0)
            for landing_leg, room in enumerate(late)
            if room >= landing
            for leg, cruise in enumerate(cruises)
        )
        least = regulation.monitoring_pilot_rest
        yield Measure("monitoring_pilot_rest", _LABEL, f"left in duty {number}", left, least, at_least=True)


def _for_every_pilot(regulation: Regulation, cruises: list[int], pilots: int, number: int) -> Iterator[Measure]:
    """CS FTL.1.205(c): the two who land have the longer rest: in turn among three pilots, together among four."""
    landing = regulation.landing_pilot_rest
    turns = 2 if pilots == 3 else 1
    room = _room_after(cruises, landing, turns - 1)
    yield Measure("landing_pilot_rest", _LABEL, f"in duty {number}", room, landing, at_least=True)
    if room >= landing:
        left = _room_after(cruises, landing, turns)
        least = regulation.monitoring_pilot_rest
        yield Measure("monitoring_pilot_rest", _LABEL, f"left in duty {number}", left, least, at_least=True)


def _room_after(cruises: list[int], rest: int, turns: int) -> int:
    """The longest stretch of cruise that so many rests of this length can leave. It is 0 if they do not fit."""
    longest = 0
    for chosen in product(range(len(cruises)), repeat=turns):
        left = [cruise - rest * chosen.count(leg) for leg, cruise in enumerate(cruises)]
        if min(left) >= 0:
            longest = max(longest, *left)
    return longest
