"""What crews can ride besides the airline's own flights."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import combinations

from cpop_engine.model.clocks import DAY
from cpop_engine.model.rules import Rules, Transfer
from cpop_engine.model.schedule import Flight, Schedule, minute_of, moment


def other_airlines(rules: Rules) -> Iterator[Flight]:
    for row in rules.positioning:
        offsets = [int(when.utcoffset().total_seconds()) // 60 for when in (row.departure, row.arrival)]  # type: ignore[union-attr]
        times = minute_of(row.departure), minute_of(row.arrival)
        first = Flight("", row.flight, row.origin, row.destination, *times, offsets[0], offsets[1])
        for day in range(row.days):
            flight = first.shifted(day * DAY)
            name = f"{row.flight}-{flight.local_departure:%Y%m%dT%H%M}-{row.origin}"
            yield flight._replace(id=name, kind="positioning", fare=row.fare)


def ground_transfers(
    flights: list[Flight], schedule: Schedule, rules: Rules, min_sit: Callable[[str], int]
) -> Iterator[Flight]:
    """Each transfer, at the moments that a crew would take it: straight off a flight, or just in time for one."""
    routes = list(rules.transfers) + [
        Transfer(origin=a, destination=b, minutes=group.minutes, fare=group.fare)
        for group in rules.co_terminals
        for a, b in combinations(group.airports, 2)
    ]
    arrivals: dict[str, set[int]] = defaultdict(set)
    departures: dict[str, set[int]] = defaultdict(set)
    for flight in flights if routes else ():
        arrivals[flight.destination].add(flight.arrival)
        departures[flight.origin].add(flight.departure)
    for route in routes:
        for origin, destination in (route.origin, route.destination), (route.destination, route.origin):
            lead = route.minutes + min_sit(destination)
            moments = arrivals[origin] | {departure - lead for departure in departures[destination]}
            for leaves in sorted(moments):
                arrives = leaves + route.minutes
                offsets = schedule.clocks.offset(origin, leaves), schedule.clocks.offset(destination, arrives)
                name = f"GROUND-{origin}-{destination}-{moment(leaves):%Y%m%dT%H%MZ}"
                yield Flight(
                    name, "Ground", origin, destination, leaves, arrives, *offsets, "", "", "ground", route.fare
                )
