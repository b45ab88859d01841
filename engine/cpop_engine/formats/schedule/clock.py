"""Which clock a file's times are on: local, UTC or one clock. The evidence is weighed, and never guessed past."""

import math
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from zoneinfo import ZoneInfo

from cpop_engine.formats.schedule.dates import day_of
from cpop_engine.formats.schedule.entries import Entry
from cpop_engine.formats.schedule.findings import Findings, listed
from cpop_engine.formats.schedule.layout import Layout
from cpop_engine.formats.schedule.options import ImportOptions, Question
from cpop_engine.formats.schedule.vocabulary import fold
from cpop_engine.formats.schedule.zones import (
    Sighting,
    Zone,
    given_zones,
    local_block,
    lopsidedness,
    offset_at,
    spread,
    steps_by_duration,
    zone_name,
)
from cpop_engine.formats.tables.progress import checked
from cpop_engine.model.clocks import DAY, known_airport
from cpop_engine.model.routes import look_disguised, route_between

WINTER, SUMMER = day_of(date(2026, 1, 5)), day_of(date(2026, 7, 6))  # Mondays that stand in for missing dates
SLACK = 5  # minutes by which a stated block time may differ from the clocks
_WEIGHED = 4000  # distinct flights are evidence enough
_CHOICES = "local, utc or one"
# Headings that only one publisher uses, and the clock that it keeps: Eurocontrol UTC, Brazil's ANAC the capital's.
_PUBLISHERS = (({"ectrl id"}, ""), ({"partida prevista", "situacao voo"}, "America/Sao_Paulo"))


@dataclass(frozen=True)
class Clock:
    """How to read times that carry no offset. An airport that is not in `zones` is on UTC."""

    zones: Mapping[str, Zone] = field(default_factory=dict)
    common: Zone | None = None  # the clock that all times are written on, if they are not local
    real_airports: bool = False
    stand_in: int = WINTER

    def at(self, airport: str, given: Zone | None) -> tuple[Zone, Zone]:
        """The zone that a time is written in, and the airport's own. `given` is the zone that the row names."""
        local = self.zones.get(airport, 0)
        if given is None:
            return local if self.common is None else self.common, local
        if self.common is None:
            return given, given
        return (given, local) if self.zones else (self.common, given)


def settle_clock(entries: list[Entry], layout: Layout, options: ImportOptions, findings: Findings) -> Clock:
    written = {entry.departure_zone for entry in entries}
    if "arrival" in layout.roles:
        written |= {entry.arrival_zone for entry in entries}
    stated, common = _stated_clock(layout)
    chosen = "" if options.clock == "auto" else options.clock
    if None not in written:
        own_form = "flight_id" in map(fold, layout.headings) and "+00:00" in "".join(layout.cells("departure", 9))
        if written != {0} or (own_form and chosen != "utc") or chosen == "one":
            return _written_offsets(entries, layout, "utc" in (stated, chosen))
        chosen = "utc"  # instants that say nothing of the airports' own clocks
    if chosen == "one":
        if "*" not in (given := given_zones(options.zones)):
            return Clock()
        chosen, common = "utc", given["*"]
    elif chosen:
        common = 0
    return _Evidence(entries, options, findings, common).clock(chosen, stated)


def _written_offsets(entries: list[Entry], layout: Layout, utc: bool) -> Clock:
    if "arrival" not in layout.roles:  # an arrival's offset is then the one that the airport's departures show
        return Clock({entry.origin: entry.departure_zone or 0 for entry in entries})
    return Clock(common=0 if utc and "departure_zone" in layout.roles else None)


def _airports(entries: list[Entry]) -> Counter[str]:
    return Counter(entry.origin for entry in entries) + Counter(entry.destination for entry in entries)


def _stated_clock(layout: Layout) -> tuple[str, Zone]:
    """What the headings, the title or the publisher say that the times are, and the zone if it is one clock."""
    said = {idea for role in ("departure", "arrival", "date") for idea in layout.ideas(role) & {"utc", "local"}}
    if len(said) > 1:
        raise Question("Some of the date and time columns are local and some UTC.", "columns", "departure=…,arrival=…")
    if not said:
        title = fold(layout.title)
        patterns = {"utc": r"\b(utc|gmt|zulu)\b(?! ?[+-])", "local": r"\b(local|locales?|lt|ortszeit\w*)\b"}
        untimed = re.sub(r"\d:\d\d(:\d\d)? ?(utc|gmt|lt)", "", title)  # "printed 09:14 UTC" says nothing of the flights
        said = {clock for clock, pattern in patterns.items() if re.search(pattern, untimed)}
    headings = set(map(fold, layout.headings))
    for telltales, zone in _PUBLISHERS:
        if not said and telltales <= headings:
            return "utc", ZoneInfo(zone) if zone else 0
    return said.pop() if len(said) == 1 else "", 0


class _Evidence:
    def __init__(self, entries: list[Entry], options: ImportOptions, findings: Findings, common: Zone) -> None:
        self.findings, self.common = findings, common
        self.airports = _airports(entries)
        self.given = given_zones(options.zones)
        self.zones = self._listed_zones(real=True)
        self.stand_in = day_of(options.first_day) if options.first_day else WINTER
        self.seen = self._sightings(entries)
        undated = all(entry.repeat and entry.repeat.first is None for entry in entries)
        if undated and not options.first_day:
            summer = [seen._replace(day=SUMMER) for seen in self.seen]
            if self._agreeing(summer) > self._agreeing(self.seen):
                self.stand_in, self.seen = SUMMER, summer
        self.instant = self.seen[0].day * DAY if self.seen else 0
        unknown = self.airports.keys() - self.zones.keys()
        listed_any = any(map(known_airport, self.airports))
        few_unknown = len(unknown) <= max(1, len(self.airports) // 3)
        seldom_used = 10 * sum(self.airports[airport] for airport in unknown) < self.airports.total()
        self.real = listed_any and (few_unknown or seldom_used) and not self._disguised()
        if not self.real:
            self.zones = self._listed_zones(real=False)

    def _disguised(self) -> bool:
        """Whether the real airports with these codes are the wrong distances apart, however the times are read."""
        seen = self._zoned()
        as_local = ((s.origin, s.destination, s.duration or local_block(s, self.zones)) for s in seen)
        as_utc = ((s.origin, s.destination, s.duration or s.elapsed) for s in seen)
        return look_disguised(as_local) and look_disguised(as_utc)

    def _listed_zones(self, real: bool) -> dict[str, Zone]:
        zones: dict[str, Zone] = {}
        for airport in self.airports:
            if airport in self.given:
                zones[airport] = self.given[airport]
            elif real and (known := known_airport(airport)):
                zones[airport] = ZoneInfo(known.zone)
            elif "*" in self.given:
                zones[airport] = self.given["*"]
        return zones

    def _sightings(self, entries: list[Entry]) -> list[Sighting]:
        """One for each distinct flight; of a large file, a spread of them that still has every route."""
        distinct = {
            (e.origin, e.destination, e.departure, e.arrival): e for e in checked(entries) if e.arrival is not None
        }
        every = list(distinct.values())
        if len(every) > _WEIGHED:
            every = every[:: len(every) // _WEIGHED] + list({(e.origin, e.destination): e for e in every}.values())
        sightings = []
        for e in every:
            day = e.day if e.day is not None else (e.repeat and e.repeat.first) or self.stand_in
            elapsed = ((e.arrival or 0) - e.departure) % DAY
            sightings.append(Sighting(e.origin, e.destination, day, e.departure, elapsed, e.duration))
        return sightings

    def _zoned(self, sightings: list[Sighting] | None = None) -> list[Sighting]:
        return [seen for seen in sightings or self.seen if seen.origin in self.zones and seen.destination in self.zones]

    def _agreeing(self, sightings: list[Sighting]) -> int:
        return sum(seen.duration == local_block(seen, self.zones) for seen in self._zoned(sightings))

    def clock(self, chosen: str, stated: str) -> Clock:
        if not self.real and not self.zones and "utc" not in (chosen, stated):
            return self._without_zones(chosen or stated)
        kind = chosen or self._local_or_utc(stated)
        unknown = sorted(self.airports.keys() - self.zones.keys())
        if unknown and kind == "utc":
            self.findings.notes.append(f"No zone is known for {listed(unknown)}, so times there show in UTC.")
        elif unknown:
            self._place(unknown)
        return Clock(self.zones, self.common if kind == "utc" else None, self.real, self.stand_in)

    def _without_zones(self, said: str) -> Clock:
        """Disguised or unknown airports are on one clock, unless the times show that there are several."""
        steps, unknown = steps_by_duration(self.seen), "The airports are not real IATA or ICAO codes"
        if 20 * sum(map(bool, steps.values())) > len(steps):
            hub = self.airports.most_common(1)[0][0]
            zones = spread({hub: 0}, steps, self.instant)
            if len(zones) == len(self.airports):
                self.findings.assume(f"{unknown}. Their clocks follow from the block times, with {hub} put on UTC.")
                return Clock(zones, stand_in=self.stand_in)
        halves = lopsidedness(self.seen) | steps
        uneven = [route for route, half in halves.items() if half]
        backwards = [(seen.origin, seen.destination) for seen in self.seen if seen.elapsed > DAY - 180]
        if 10 * len(uneven) > len(halves) or 10 * len(backwards) > len(self.seen) > 9:
            a, b = (uneven or backwards)[0]
            doubt = f"{unknown}, and the times between {a} and {b} suggest that their clocks differ."
            raise Question(doubt, "zones", f"{a}=+01:00,*=+00:00, or with --clock one")
        if said == "local" and not halves:
            raise Question(f"{unknown}, so their time zones are not known.", "zones", "*=Europe/Oslo, or --clock one")
        self.findings.notes.append(f"{unknown}, so all times are read on one clock.")
        return Clock(stand_in=self.stand_in)

    def _place(self, unknown: list[str]) -> None:
        level = {route: 0 for route, half in lopsidedness(self.seen).items() if not half}
        steps = steps_by_duration(self.seen)
        self.zones = spread(self.zones, level | steps, self.instant)
        if left := [airport for airport in unknown if airport not in self.zones]:
            raise Question(
                f"No time zone is known for {listed(left)}.", "zones", f"{left[0]}=Europe/Oslo, or --clock one"
            )
        placed = listed([f"{airport} {zone_name(self.zones[airport])}" for airport in unknown])
        self.findings.assume(f"The zones of unknown airports follow from their flights' times: {placed}.")

    def _local_or_utc(self, stated: str) -> str:
        crossing = [(seen, block) for seen in self._zoned() if (block := local_block(seen, self.zones)) != seen.elapsed]
        by_duration = _winner(Counter(_closer_to_duration(seen, block) for seen, block in crossing if seen.duration))
        by_distance = self._by_distance(crossing) if self.real else ""
        words = {"local": "local at each airport", "utc": zone_name(self.common) if self.common else "UTC"}
        if stated and by_duration not in ("", stated):
            raise Question(
                f"The file calls its times {words[stated]}, but its block times disagree.", "clock", _CHOICES
            )
        for kind, reason in (
            (by_duration, "the block times agree"),
            (stated, "the headings or the title show it"),
            (by_distance, "only then do the block times fit the distances"),
            ("local" * bool(self.given and not self.real), "their zones were given"),
        ):
            if kind == "utc" and not stated:
                self._refuse_other_common_clock()
            if kind:
                self.findings.notes.append(f"Times are read as {words[kind]}: {reason}.")
                return kind
        same_clock = all(
            offset_at(self.zones[s.origin], s.day * DAY) == offset_at(self.zones[s.destination], s.day * DAY)
            for s, _ in crossing
        )
        if not same_clock or self._unlikely(None, rather=0):
            raise Question("The times could be local or UTC.", "clock", _CHOICES)
        if self.seen:
            self.findings.notes.append("Times are taken as local. No flight changes zone, so UTC would fit as well.")
        elif len({offset_at(zone, self.stand_in * DAY) for zone in self.zones.values()}) > 1:
            raise Question("With no arrival times, the departures could be local or UTC.", "clock", _CHOICES)
        else:
            self.findings.notes.append("Times are taken as local, with all airports in one zone.")
        return "local"

    def _by_distance(self, crossing: list[tuple[Sighting, int]]) -> str:
        """Each route votes for the reading that is nearer a usual block time, or more like its own return flight."""
        misses: dict[tuple[str, str], tuple[float, float]] = {}
        for seen, block in crossing:
            if route := route_between(seen.origin, seen.destination):
                local, utc = (math.log(max(1, minutes) / route.usual_block) for minutes in (block, seen.elapsed))
                misses[seen.origin, seen.destination] = local, utc
        votes: Counter[str] = Counter()
        for (origin, destination), (local, utc) in misses.items():
            # A slow aircraft is slow both ways, so the return flight is the better yardstick.
            local_back, utc_back = misses.get((destination, origin), (0.0, 0.0))
            local, utc = abs(local - local_back), abs(utc - utc_back)
            clear = abs(local - utc) > 0.12 and (min(local, utc) < 0.3 or max(local, utc) > 1 + min(local, utc))
            votes["" if not clear else "local" if local < utc else "utc"] += 1
        return _winner(votes)

    def _night_departures(self, written: Zone | None) -> int:
        """How many flights leave in the small hours, if times are written in this zone; None for each airport's own."""
        count = 0
        for seen in self._zoned():
            here, instant = self.zones[seen.origin], seen.day * DAY
            ahead = 0 if written is None else offset_at(here, instant) - offset_at(written, instant)
            count += 30 <= (seen.departure + ahead) % DAY < 300
        return count

    def _unlikely(self, written: Zone | None, rather: Zone) -> bool:
        """Whether the timetable only keeps daytime hours under the other reading."""
        night = self._night_departures(written)
        return night >= 5 and 7 * night > len(self.seen) and 4 * self._night_departures(rather) < night

    def _refuse_other_common_clock(self) -> None:
        """Block times show that there is one clock, but not that it is UTC: some airlines keep their home's."""
        home = next(self.zones[airport] for airport, _ in self.airports.most_common() if airport in self.zones)
        if self._unlikely(0, rather=home):
            doubt = f"All times are on one clock, which could be UTC or {zone_name(home)}."
            raise Question(doubt, "clock", f"utc, or --clock one --zones *={zone_name(home)}")


def _closer_to_duration(seen: Sighting, block: int) -> str:
    stated = seen.duration or 0
    return "local" if abs(block - stated) <= SLACK else "utc" if abs(seen.elapsed - stated) <= SLACK else ""


def _winner(votes: Counter[str]) -> str:
    """The reading with four times the other's votes, and a third of all. "" is an abstention."""
    for kind, other in (("local", "utc"), ("utc", "local")):
        if votes[kind] > 0 and votes[kind] >= 4 * votes[other] and 3 * votes[kind] >= votes.total():
            return kind
    return ""
