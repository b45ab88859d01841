"""One date's edit, repeated on the other dates of its pattern."""

from collections.abc import Iterator
from typing import NamedTuple

from cpop_engine.model.clocks import DAY
from cpop_engine.model.naming import fresh_names
from cpop_engine.model.plan import Leg, Pairing
from cpop_engine.model.schedule import Flight
from cpop_engine.workbench.draft import Draft, Edit


class RepeatedEdit(NamedTuple):
    """An edit of all the dates that can take it."""

    edit: Edit
    skipped: dict[str, str]  # why each other date of the pattern stays as it is, by the name of its pairing


class _CannotRepeat(Exception):
    """Its text says why one date cannot take the edit."""


def on_all_dates(draft: Draft, edit: Edit) -> RepeatedEdit:
    """Repeat an edit on each date of the pattern of the first pairing that it changes, or of each that it deletes.

    Any other pairing that it changes needs a pairing of its own pattern as many days away, and likewise any flight
    that it adds. A date that lacks one, or whose pairing is locked, is skipped.
    """
    repeater = _Repeater(draft, edit)
    if not any(edit.legs.values()):
        return _deleted_on_all_dates(draft, edit, repeater)
    if not repeater.edited:
        return RepeatedEdit(edit, {})
    first = repeater.edited[0]
    skipped = {}
    dates = 1
    for other in repeater.same_pattern[first.name]:
        if other.name != first.name:
            try:
                repeater.repeat(_first_day(other) - _first_day(first))
                dates += 1
            except _CannotRepeat as why:
                skipped[other.name] = str(why)
    return RepeatedEdit(Edit(f"{edit.label}, on {dates} dates" if dates > 1 else edit.label, repeater.legs), skipped)


def _deleted_on_all_dates(draft: Draft, edit: Edit, repeater: "_Repeater") -> RepeatedEdit:
    others = [each.name for alike in repeater.same_pattern.values() for each in alike if each.name not in edit.legs]
    legs = edit.legs | {name: () for name in others if name not in draft.locked}
    label = edit.label if legs == edit.legs else f"Delete {len(legs):,} pairings"
    return RepeatedEdit(Edit(label, legs), {name: f"{name} is locked" for name in others if name in draft.locked})


def _local_departure(flight: Flight) -> int:
    return flight.departure + flight.origin_offset


def _first_day(pairing: Pairing) -> int:
    return _local_departure(pairing.legs[0].flight) // DAY


def _timetable_entry(flight: Flight) -> tuple[str, str, str, int]:
    """What a flight has in common with itself on another date."""
    return flight.number, flight.origin, flight.destination, _local_departure(flight) % DAY


class _Repeater:
    """Collects in `legs` the edit itself, and its copy for each date."""

    def __init__(self, draft: Draft, edit: Edit) -> None:
        self._draft = draft
        self._edit = edit
        self._cycle_days = draft.problem.rules.period.cycle // DAY
        self._names = fresh_names({*draft.by_name, *edit.legs})
        self.legs = dict(edit.legs)
        self.edited = [draft.by_name[name].pairing for name in edit.legs if name in draft.by_name]
        self.same_pattern = {pairing.name: list(self._same_pattern(pairing)) for pairing in self.edited}
        aboard = {leg.flight for pairing in self.edited for leg in pairing.legs}
        self._added = {leg for legs in edit.legs.values() for leg in legs if leg.flight not in aboard}
        numbers = {leg.flight.number for leg in self._added}
        self._same_number = [flight for flight in draft.problem.rideable.values() if flight.number in numbers]

    def _same_pattern(self, pairing: Pairing) -> Iterator[Pairing]:
        key = self._draft.by_name[pairing.name].pattern
        number = pairing.legs[0].flight.number  # quick to read, and it rules out nearly all
        alike = (priced for priced in self._draft.report.pairings if priced.pairing.legs[0].flight.number == number)
        return (priced.pairing for priced in alike if priced.pattern == key)

    def repeat(self, days: int) -> None:
        """Add the edit as it is so many days later."""
        others = {pairing.name: self._pairing_after(pairing, days) for pairing in self.edited}
        flights = {leg.flight: self._flight_after(leg, days) for leg in self._added}
        for pairing in self.edited:
            for leg, other in zip(pairing.legs, others[pairing.name].legs, strict=True):
                flights[leg.flight] = other.flight
        for name, legs in self._edit.legs.items():
            moved = tuple(Leg(_in_round(flights[flight], flight, days), operated) for flight, operated in legs)
            self.legs[others[name].name if name in others else next(self._names)] = moved

    def _are_apart(self, earlier: int, later: int, days: int) -> bool:
        """Whether one day is so many after another. In a repeating timetable, any round will do."""
        excess = later - earlier - days
        return not (excess % self._cycle_days if self._cycle_days else excess)

    def _pairing_after(self, pairing: Pairing, days: int) -> Pairing:
        day = _first_day(pairing)
        found = [p for p in self.same_pattern[pairing.name] if self._are_apart(day, _first_day(p), days)]
        if not found:
            raise _CannotRepeat(f"the pattern of {pairing.name} does not run on the matching date")
        free = [each for each in found if each.name not in self.legs and each.name not in self._draft.locked]
        if not free:
            name = found[0].name
            raise _CannotRepeat(f"{name} is locked" if name in self._draft.locked else f"{name} is changed already")
        return free[0]

    def _flight_after(self, leg: Leg, days: int) -> Flight:
        day = _local_departure(leg.flight) // DAY
        crews = self._draft.crews
        for flight in self._same_number:
            same = _timetable_entry(flight) == _timetable_entry(leg.flight)
            if same and self._are_apart(day, _local_departure(flight) // DAY, days):
                if leg.operated and flight.id in crews and leg.flight.id not in crews:
                    raise _CannotRepeat(f"{flight.number} has a crew on {flight.date:%a %d %b}")
                return flight
        raise _CannotRepeat(f"{leg.flight.number} does not fly at that time on the matching date")


def _in_round(flight: Flight, original: Flight, days: int) -> Flight:
    """The flight in the round of a repeating timetable that is so many days after the original. Any other stays."""
    return flight.shifted(_local_departure(original) + days * DAY - _local_departure(flight))
