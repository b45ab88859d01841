"""Which flights share an aircraft, where the file names each aircraft's next flight and gives no tails."""

from bisect import bisect_left
from collections import defaultdict

from cpop_engine.formats.schedule.findings import Findings, plural
from cpop_engine.formats.schedule.selection import Dated
from cpop_engine.formats.tables.progress import checked
from cpop_engine.model.clocks import DAY


def with_rotations(flights: list[Dated], findings: Findings) -> list[Dated]:
    """The flights, with a made-up tail for each chain of flights that one aircraft flies."""
    if not any(entry.onward for _, entry in flights) or any(flight.tail for flight, _ in flights):
        return flights
    in_order = sorted(range(len(flights)), key=lambda index: (flights[index].flight.departure, flights[index].flight))
    onward = _onward_flights(flights, in_order)
    tails: dict[int, str] = {}
    count = 0
    for index in in_order:
        if index in onward:
            if index not in tails:
                count += 1
                tails[index] = f"ROT{count}"
            tails[onward[index]] = tails[index]
    if not tails:
        return flights
    findings.notes.append(
        f"Onward flights link {len(tails):,} flights into {plural(count, 'aircraft rotation')}, each with a tail such "
        "as ROT1. A crew that goes from one rotation to another counts as changing aircraft."
    )
    return [
        Dated(dated.flight._replace(tail=tails[index]), dated.entry) if index in tails else dated
        for index, dated in enumerate(checked(flights))
    ]


def _onward_flights(flights: list[Dated], in_order: list[int]) -> dict[int, int]:
    """Each flight's successor: the one with the onward number and the same type that leaves within a day."""
    leaving = defaultdict(list)
    for index in checked(in_order):
        flight = flights[index].flight
        leaving[_plain(flight.number), flight.origin, flight.fleet].append((flight.departure, index))
    feeder: dict[int, int] = {}  # if several flights name the same successor, the last to leave has it
    for index in checked(in_order):
        flight, entry = flights[index]
        if entry.onward:
            candidates = leaving.get((_plain(entry.onward), flight.destination, flight.fleet), [])
            ready = flight.arrival + DAY * entry.layover_days
            place = bisect_left(candidates, (ready, 0))
            if place < len(candidates) and candidates[place][0] < ready + DAY:
                feeder[candidates[place][1]] = index
    return {before: after for after, before in feeder.items()}


def _plain(number: str) -> str:
    return number.replace(" ", "").upper()
