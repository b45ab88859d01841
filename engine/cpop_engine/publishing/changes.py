"""The change list: what crews, hotels and the travel desk must be told when one plan replaces another."""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from itertools import pairwise
from typing import NamedTuple

from cpop_engine.formats.plan.sheets import nights_of
from cpop_engine.model.clocks import DAY
from cpop_engine.model.plan import Leg
from cpop_engine.model.report import PairingReport, Report
from cpop_engine.model.schedule import Flight
from cpop_engine.publishing.wording import date_and_time, day_and_month, flight_title, hours, local_times, plan_warnings
from cpop_engine.system.cancellation import cancellation_point
from cpop_engine.workbench.comparison import plan_changes
from cpop_engine.workbench.revision import matched

_ALIKE = 0.5  # of two pairings' legs: with fewer in common, a crew would call it another trip and not a changed one

Successor = Callable[[Flight], Flight | None]  # what a flight of the old plan is in the new schedule


class PairingChange(NamedTuple):
    """One pairing in the old plan and in the new. A dropped one has no `new`, and a new one no `old`."""

    old: PairingReport | None
    new: PairingReport | None
    how: tuple[str, ...] = ()  # sentences

    @property
    def priced(self) -> PairingReport:
        """The pairing as it is now, or as it was if it is dropped."""
        priced = self.new or self.old
        assert priced is not None
        return priced

    @property
    def date(self) -> date:
        return self.priced.pairing.legs[0].flight.date


class Booking(NamedTuple):
    """Rooms at one airport for one night, or seats on one flight, whose number changes. It counts whole crews."""

    date: date
    airport: str  # the hotel's, or the flight's origin
    flight: Flight | None  # None for a hotel
    old: tuple[str, ...]  # the names of the pairings that needed it
    new: tuple[str, ...]  # and of those that need it now

    @property
    def change(self) -> int:
        """The crews to book for or, below 0, to cancel for."""
        return len(self.new) - len(self.old)


@dataclass(frozen=True, repr=False)
class ChangeList:
    """Each pairing of either plan is in exactly one of the first four. All are in order of date."""

    kept: tuple[PairingChange, ...]
    changed: tuple[PairingChange, ...]
    dropped: tuple[PairingChange, ...]
    new: tuple[PairingChange, ...]
    hotels: tuple[Booking, ...]
    seats: tuple[Booking, ...]
    warnings: tuple[str, ...]  # about the new plan

    @property
    def by_kind(self) -> dict[str, tuple[PairingChange, ...]]:
        return {"Changed": self.changed, "Dropped": self.dropped, "New": self.new, "Kept": self.kept}

    @property
    def counts(self) -> dict[str, int]:
        """The totals, under the JSON keys of `cpop changes`."""
        return {
            "kept": len(self.kept),
            "changed": len(self.changed),
            "dropped": len(self.dropped),
            "new": len(self.new),
            "hotel_nights_to_book": sum(max(each.change, 0) for each in self.hotels),
            "hotel_nights_to_cancel": sum(max(-each.change, 0) for each in self.hotels),
            "seats_to_book": sum(max(each.change, 0) for each in self.seats),
            "seats_to_cancel": sum(max(-each.change, 0) for each in self.seats),
        }

    def __repr__(self) -> str:
        return f"<ChangeList: {', '.join(f'{len(each):,} {kind.lower()}' for kind, each in self.by_kind.items())}>"


def change_list(old: Report, new: Report) -> ChangeList:
    """What changes from one checked plan to another, which may be for a revised schedule or under other rules."""
    successor = _successors(old, new)
    was = {priced.pairing.name: priced for priced in old.pairings}
    now = {priced.pairing.name: priced for priced in new.pairings}
    same, gone, come = plan_changes(old.plan, new.plan)
    alike = _alike([was[name] for name in gone], [now[name] for name in come], successor)
    pairs = [(was[old_name], now[new_name]) for new_name, old_name in (same | alike).items()]
    both = [PairingChange(before, after, tuple(_how(before, after, successor))) for before, after in pairs]
    dropped = (was[name] for name in set(gone).difference(alike.values()))
    return ChangeList(
        kept=_in_order(each for each in both if not each.how),
        changed=_in_order(each for each in both if each.how),
        dropped=_in_order(PairingChange(priced, None, tuple(_cancelled(priced, successor))) for priced in dropped),
        new=_in_order(PairingChange(None, now[name]) for name in come if name not in alike),
        hotels=_hotels(old, new),
        seats=_seats(old, new, successor),
        warnings=plan_warnings(new),
    )


def _in_order(changes: Iterable[PairingChange]) -> tuple[PairingChange, ...]:
    return tuple(sorted(changes, key=lambda each: (each.date, each.priced.start, each.priced.pairing.name)))


def _successors(old: Report, new: Report) -> Successor:
    """Flights are found as a repair finds them, since ids can differ between two issues of a schedule."""
    timetable = old.problem.rideable if old.problem.rules.period.cycle else {}
    flights = {timetable.get(leg.flight.id, leg.flight) for pairing in old.plan.pairings for leg in pairing.legs}
    rideable = new.problem.rideable
    now = {flight: flight for flight in flights if rideable.get(flight.id) == flight}
    now |= matched(sorted(flights - now.keys()), (flight for flight in rideable.values() if flight not in now))

    def successor(flight: Flight) -> Flight | None:
        listed = timetable.get(flight.id, flight)
        found = now.get(listed)
        return found.shifted(flight.departure - listed.departure) if found and listed != flight else found

    return successor


def _alike(gone: list[PairingReport], come: list[PairingReport], successor: Successor) -> dict[str, str]:
    """The old name of each changed pairing by its new one. Those that share most of their legs are matched first."""
    aboard = defaultdict(list)
    for place, after in enumerate(come):
        for leg in after.pairing.legs:
            aboard[leg.flight.id].append(place)
    candidates = []
    for before in gone:
        cancellation_point()
        flights = filter(None, (successor(leg.flight) for leg in before.pairing.legs))
        for place, shared in Counter(place for flight in flights for place in aboard.get(flight.id, ())).items():
            after = come[place]
            share = 2 * shared / (len(before.pairing.legs) + len(after.pairing.legs))
            renamed = before.pairing.name != after.pairing.name
            if not renamed or (share >= _ALIKE and before.base == after.base):
                candidates.append((-share, renamed, after.pairing.name, before.pairing.name))
    names: dict[str, str] = {}
    taken = set()
    for _, _, new_name, old_name in sorted(candidates):
        if new_name not in names and old_name not in taken:
            names[new_name] = old_name
            taken.add(old_name)
    return names


def _dated(flight: Flight) -> str:
    return f"{flight_title(flight)} on {day_and_month(flight.date)}"


def _with_role(leg: Leg) -> str:
    return _dated(leg.flight) if leg.operated else f"deadhead {_dated(leg.flight)}"


def _is_cancelled(flight: Flight, successor: Successor) -> bool:
    """Assumed flights and ground transfers come and go with the rules, and nobody cancels them."""
    return successor(flight) is None and not flight.assumed and flight.kind != "ground"


def _cancelled(before: PairingReport, successor: Successor) -> Iterator[str]:
    flights = (leg.flight for leg in before.pairing.legs)
    return (f"{_dated(flight)} is cancelled." for flight in flights if _is_cancelled(flight, successor))


def _how(before: PairingReport, after: PairingReport, successor: Successor) -> Iterator[str]:
    """A sentence for each difference that the crew will notice."""
    cancellation_point()
    if before.duties != after.duties:
        yield from _cancelled(before, successor)
        yield from _leg_changes(before, after, successor)
        yield from _duty_changes(before, after)


def _leg_changes(before: PairingReport, after: PairingReport, successor: Successor) -> Iterator[str]:
    added = {leg.flight.id: leg for leg in after.pairing.legs}
    lost = []
    for was, operated in before.pairing.legs:
        if _is_cancelled(was, successor):
            continue
        flight = successor(was)
        if flight is None or flight.id not in added:
            lost.append(_with_role(Leg(was, operated)))
            continue
        now, operates = added.pop(flight.id)
        if was.number.lstrip("0") != now.number.lstrip("0"):
            yield f"{_dated(was)} is renumbered {now.number}."
        if (was.departure, was.arrival) != (now.departure, now.arrival):
            day = "" if now.date == was.date else f" on {day_and_month(now.date)}"
            yield f"{_dated(was)} is retimed to {local_times(now)}{day}, from {local_times(was)}."
        if operated != operates:
            yield f"{_dated(was)} is now {'operated' if operates else 'a deadhead'}."
    if lost:
        yield f"Loses {', '.join(lost)}."
    if added:
        yield f"Gains {', '.join(map(_with_role, added.values()))}."


def _duty_changes(before: PairingReport, after: PairingReport) -> Iterator[str]:
    for (label, was), now in zip(_outline(before).items(), _outline(after).values(), strict=True):
        if was != now:
            yield f"{label} {now}, was {was}."


def _outline(priced: PairingReport) -> dict[str, str]:
    legs = priced.pairing.legs
    return {
        "Base": priced.base,
        "Report": date_and_time(priced.start + legs[0].flight.origin_offset),
        "Release": date_and_time(priced.end + legs[-1].flight.destination_offset),
        "Layovers": " ".join(duty.origin for duty in priced.duties[1:]) or "none",
        "Credit": hours(priced.credit),
    }


def _hotels(old: Report, new: Report) -> tuple[Booking, ...]:
    guests: dict[tuple[date, str], tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
    for side, report in enumerate((old, new)):
        for priced in report.pairings:
            cancellation_point()
            for before, after in pairwise(priced.duties):
                for night in nights_of(report.problem, before, after):
                    guests[_in_first_round(report, night), before.destination][side].append(priced.pairing.name)
    bookings = (Booking(*key, None, tuple(was), tuple(now)) for key, (was, now) in sorted(guests.items()))
    return tuple(each for each in bookings if each.change)


def _in_first_round(report: Report, night: date) -> date:
    """A repeating timetable needs the same rooms in every round, so its nights are all named by the first."""
    cycle = report.problem.rules.period.cycle // DAY
    first = report.problem.schedule.flights[0].date
    return first + timedelta(days=(night - first).days % cycle) if cycle else night


def _seats(old: Report, new: Report, successor: Successor) -> tuple[Booking, ...]:
    """A seat on a flight that is retimed stays booked."""
    rideable = new.problem.rideable
    riders: dict[Flight, tuple[list[str], list[str]]] = defaultdict(lambda: ([], []))
    for pairing in old.plan.pairings:
        for flight in (leg.flight for leg in pairing.legs if not leg.operated):
            now = successor(flight)
            riders[rideable[now.id] if now else flight][0].append(pairing.name)
    for pairing in new.plan.pairings:
        for flight in (leg.flight for leg in pairing.legs if not leg.operated):
            riders[rideable.get(flight.id, flight)][1].append(pairing.name)
    bookings = (Booking(f.date, f.origin, f, tuple(was), tuple(now)) for f, (was, now) in riders.items())
    in_order = sorted(bookings, key=lambda each: (each.date, each.airport, each.flight))
    return tuple(each for each in in_order if each.change)
