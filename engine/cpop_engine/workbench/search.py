"""Finds flights and pairings by what a planner types: a route, an airport, a date, a tail, a number or a name."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import compress, pairwise
from operator import attrgetter
from typing import TypeVar

from cpop_engine.model.clocks import DAY
from cpop_engine.model.report import PairingReport
from cpop_engine.model.schedule import Flight, Schedule, date_of

T = TypeVar("T")
_MONTHS = "JANUARY FEBRUARY MARCH APRIL MAY JUNE JULY AUGUST SEPTEMBER OCTOBER NOVEMBER DECEMBER".split()  # noqa: SIM905
_MONTH = "(?P<month>" + "|".join(f"{name}|{name[:3]}" for name in _MONTHS) + ")"
_DAY = r"(?P<day>\d{1,2})"
_YEAR = r"(?P<year>20\d\d)"
_DATES = tuple(
    re.compile(rf"(?<!\S){form}(?!\S)")
    for form in (
        rf"{_YEAR}-(?P<month>\d{{1,2}})-{_DAY}",
        rf"{_DAY}[ -]?{_MONTH}(?:[ -]?{_YEAR})?",
        rf"{_MONTH} ?{_DAY}(?:,? {_YEAR})?",
        rf"(?P<either>{_DAY}[/.](?P<month>\d{{1,2}}))(?:[/.]{_YEAR}?)?",
    )
)
_DASH = re.compile("[-–—/>]")
_MARGIN_DAYS = 31  # before and after the schedule: no trip over its edges runs on for longer


@dataclass(frozen=True, slots=True)
class Search:
    """Each of `words` must be found. If a date was typed, only the flights that leave on one of `days` are looked in.

    Words are upper case. An airport or a route has a space at each end, so that it matches no part of a tail or an id.
    Days are local, and counted from 1970.
    """

    words: tuple[str, ...] = ()
    days: frozenset[int] | None = None

    @classmethod
    def of(cls, text: str, schedule: Schedule) -> "Search":
        """Read what was typed. The schedule says which words are airports, and which year and month a date means."""
        rest = " ".join(text.upper().split())
        days: frozenset[int] | None = None
        for form in _DATES:
            for written in form.finditer(rest):
                days = (days or frozenset()).union(_days(written, schedule))
            rest = form.sub("", rest)
        airports = set(map(str.upper, schedule.airports))
        return cls(tuple(word for typed in rest.split() for word in _words(typed, airports)), days)

    def __bool__(self) -> bool:
        return bool(self.words) or self.days is not None

    def finds(self, flight: Flight) -> bool:
        """Whether a flight is a reason for finding its pairing."""
        if not self or not self._on_day(flight):
            return False
        keywords = flight.keywords.upper()
        return not self.words or any(word in keywords for word in self.words)

    def flights(
        self, flights: Sequence[Flight], text: Callable[[Flight], str] = attrgetter("keywords")
    ) -> Sequence[Flight]:
        """The flights that match. `text` gives what is looked in."""
        dated = flights if self.days is None else list(filter(self._on_day, flights))
        return self._holding(dated, map(str.upper, map(text, dated)))

    def pairings(self, pairings: Sequence[PairingReport]) -> Sequence[PairingReport]:
        found = self._holding(pairings, map(attrgetter("keywords"), pairings))
        if self.days is None:
            return found
        first = (min(self.days, default=0) - 1) * DAY  # no clock is a whole day from UTC
        last = (max(self.days, default=0) + 2) * DAY
        return [priced for priced in found if priced.end > first and priced.start < last and self._flies(priced)]

    def _holding(self, things: Sequence[T], texts: Iterable[str]) -> Sequence[T]:
        for word in self.words:
            texts = list(texts)
            matches = [word in text for text in texts]
            things = list(compress(things, matches))
            texts = compress(texts, matches)
        return things

    def _on_day(self, flight: Flight) -> bool:
        return self.days is None or (flight.departure + flight.origin_offset) // DAY in self.days

    def _flies(self, priced: PairingReport) -> bool:
        dated = [flight.keywords for flight, _ in priced.pairing.legs if self._on_day(flight)]
        text = " ".join([priced.pairing.name, *dated]).upper()
        return bool(dated) and all(word in text for word in self.words)


def _words(typed: str, airports: set[str]) -> list[str]:
    """One word for an airport, one for each leg of a route, or else the word as it is. A route may be half typed."""
    *stops, last = _DASH.split(typed)
    if not airports.issuperset(stops or [last]):
        return [typed]
    end = f"{last} " if last in airports else last
    route = [*(f"{stop} " for stop in stops), end]
    return [f" {origin}{destination}" for origin, destination in pairwise(route)] or [f" {end}"]


def _days(written: re.Match[str], schedule: Schedule) -> Iterator[int]:
    """The schedule's days that a date can mean. 3/4 is both 3 April and 4 March."""
    name = written["month"]
    month = int(name) if name.isdigit() else [each[:3] for each in _MONTHS].index(name[:3]) + 1
    readings = {(month, int(written["day"]))}
    if "either" in written.groupdict():
        readings.add((int(written["day"]), month))
    first = schedule.flights[0].departure // DAY - _MARGIN_DAYS
    last = schedule.flights[-1].departure // DAY + _MARGIN_DAYS
    for day in range(first, last + 1):
        date = date_of(day)
        if (date.month, date.day) in readings and written["year"] in (None, str(date.year)):
            yield day
