"""Which clock a file's times are on: local, UTC or one clock. The evidence is weighed, and never guessed past."""

import math
import re
from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date

from cpop_engine.formats.schedule.codes import are_confirmed, are_disguised, reassigned_codes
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
    real_zone,
    spread,
    steps_by_duration,
    zone_name,
)
from cpop_engine.formats.tables.progress import checked
from cpop_engine.model.airports import known_airport
from cpop_engine.model.clocks import DAY
from cpop_engine.model.routes import look_disguised, route_between
from cpop_engine.model.timezones import time_zone

WINTER, SUMMER = day_of(date(2026, 1, 5)), day_of(date(2026, 7, 6))  # Mondays that stand in for missing dates
SLACK = 5  # minutes by which a stated block time may differ from the clocks
TAXI_AND_DELAY = 45  # minutes by which an airborne or an actual time may differ from a scheduled block time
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
    stand_in: int = WINTER  # the first day of a timetable that has no dates
    reassigned: frozenset[str] = frozenset()  # codes that belong to other airports today
    stated_offsets: bool = False  # whether the rows give their own UTC offsets
    false_durations: bool = False  # whether the stated block times are just one local clock less the other

    def knows_route(self, origin: str, destination: str) -> bool:
        """Whether the distance between these codes' real airports is the flight's."""
        return self.real_airports and origin not in self.reassigned and destination not in self.reassigned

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
    written |= {entry.arrival_zone for entry in entries if entry.arrival is not None}
    stated, common = _stated_clock(layout)
    chosen = "" if options.clock == "auto" else options.clock
    if None not in written:
        own_form = "flight_id" in map(fold, layout.headings) and "+00:00" in "".join(layout.cells("departure", 9))
        own_form = own_form and not layout.instants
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
    stand_in = _season_of_offsets(entries) if entries[0].repeat else WINTER
    if any(entry.arrival is None for entry in entries):
        # Such an arrival's offset is the one that the airport's departures show.
        zones = {entry.destination: entry.departure_zone or 0 for entry in entries}
        zones |= {entry.origin: entry.departure_zone or 0 for entry in entries}
        return Clock(zones, stand_in=stand_in, stated_offsets=True)
    common = 0 if utc and "departure_zone" in layout.roles else None
    return Clock(common=common, stand_in=stand_in, stated_offsets=True)


def _season_of_offsets(entries: list[Entry]) -> int:
    """The stand-in day on which all the stated offsets are their airports' own; winter's if there is none."""
    stated = {(entry.origin, entry.departure_zone) for entry in entries if entry.repeat and not entry.repeat.first}
    for day in (WINTER, SUMMER):
        real = [offset_at(zone, day * DAY) == offset for code, offset in stated if (zone := real_zone(code))]
        if all(real):
            return day
    return WINTER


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
            return "utc", time_zone(zone) if zone else 0
    return said.pop() if len(said) == 1 else "", 0


class _Evidence:
    """What the flights show of the clock that their times are on, and of the zones of their airports."""

    def __init__(self, entries: list[Entry], options: ImportOptions, findings: Findings, common: Zone) -> None:
        self.findings = findings
        self.common = common
        self.reassigned: list[str] = []
        self.airports = _airports(entries)
        self.given = given_zones(options.zones)
        self.zones = self._listed_zones(real=True)
        self.stand_in = day_of(options.first_day) if options.first_day else WINTER
        self.seen = self._sightings(entries)
        undated = all(entry.repeat and entry.repeat.first is None for entry in entries)
        if undated and not options.first_day:
            summer = [seen._replace(day=SUMMER) for seen in self.seen]
            if self._agreeing(summer) > self._agreeing(self.seen):
                self.stand_in = SUMMER
                self.seen = summer
        self.instant = self.seen[0].day * DAY if self.seen else 0
        self.false_durations = self._durations_are_clock_differences()
        if self.false_durations:
            self.seen = [seen._replace(duration=None) for seen in self.seen]
        self.real = self._codes_are_real()
        self.reassigned = self.reassigned if self.real else []
        self.zones = self._listed_zones(self.real)

    def _durations_are_clock_differences(self) -> bool:
        """Whether the stated block times only repeat the two clocks' difference, where distances show local times."""
        crossing = self._crossing()
        stated = [seen for seen, _ in crossing if seen.duration]
        if not stated or any(abs((seen.duration or 0) % DAY - seen.elapsed) > SLACK for seen in stated):
            return False
        routes = {(seen.origin, seen.destination) for seen, _ in crossing}
        decisive = [
            (seen, block)
            for seen, block in crossing
            if (route := route_between(seen.origin, seen.destination))
            and ((seen.destination, seen.origin) in routes or not route.allows(seen.elapsed))
        ]
        local_fits = not look_disguised((seen.origin, seen.destination, block) for seen, block in crossing)
        return local_fits and self._by_distance(decisive) == "local"

    def _codes_are_real(self) -> bool:
        """Whether the codes are real ones, but for a few that are unknown or have been given to other airports."""
        if not any(map(known_airport, self.airports)):
            return False
        self.reassigned = reassigned_codes(self._zoned(), self.zones)
        self.zones = self._listed_zones(real=True)
        unknown = self.airports.keys() - self.zones.keys()
        few_unknown = len(unknown) <= max(1, len(self.airports) // 3)
        seldom_used = 10 * sum(self.airports[airport] for airport in unknown) < self.airports.total()
        seen = [s for s in self._zoned() if s.origin not in self.reassigned and s.destination not in self.reassigned]
        if few_unknown or seldom_used:
            return not are_disguised(seen, self.zones)
        return not self.reassigned and are_confirmed(seen, self.zones)

    def _crossing(self) -> list[tuple[Sighting, int]]:
        """The flights that change zone, each with its block time if the times are local."""
        return [(seen, block) for seen in self._zoned() if (block := local_block(seen, self.zones)) != seen.elapsed]

    def _listed_zones(self, real: bool) -> dict[str, Zone]:
        zones: dict[str, Zone] = {}
        for airport in self.airports:
            if airport in self.given:
                zones[airport] = self.given[airport]
            elif real and airport not in self.reassigned and (zone := real_zone(airport)):
                zones[airport] = zone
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
            sightings.append(Sighting(e.origin, e.destination, day, e.departure, elapsed, e.duration, e.distance))
        return sightings

    def _zoned(self, sightings: list[Sighting] | None = None) -> list[Sighting]:
        return [seen for seen in sightings or self.seen if seen.origin in self.zones and seen.destination in self.zones]

    def _agreeing(self, sightings: list[Sighting]) -> int:
        return sum(seen.duration == local_block(seen, self.zones) for seen in self._zoned(sightings))

    def clock(self, chosen: str, stated: str) -> Clock:
        if not self.real and not self.zones and "utc" not in (chosen, stated):
            return self._without_zones(chosen or stated)
        if self.false_durations:
            self.findings.assume("The stated block times are just one local clock less the other, and are not used.")
        if self.reassigned:
            self.findings.assume(
                f"Codes that now belong to airports too far away for these flights: {listed(self.reassigned)}."
            )
        kind = chosen or self._local_or_utc(stated)
        unknown = sorted(self.airports.keys() - self.zones.keys())
        if unknown and kind == "utc" and self.real:
            doubt = f"No time zone is known for {listed(unknown)}, so local times there cannot be told from UTC."
            raise Question(doubt, "zones", f"{unknown[0]}=Europe/Oslo, or *=+00:00 to keep them on UTC")
        if unknown and kind == "utc":
            self.findings.notes.append(f"No zone is known for {listed(unknown)}, so times there show in UTC.")
        elif unknown:
            self._place(unknown)
        common = self.common if kind == "utc" else None
        return Clock(
            self.zones,
            common,
            self.real,
            self.stand_in,
            frozenset(self.reassigned),
            false_durations=self.false_durations,
        )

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
        # Where no flight has a return or a block time, nothing shows that there is only one clock.
        tell = self.findings.notes.append if halves else self.findings.assume
        tell(f"{unknown}, so all times are read on one clock.")
        return Clock(stand_in=self.stand_in)

    def _place(self, unknown: list[str]) -> None:
        level = {route: 0 for route, half in lopsidedness(self.seen).items() if not half}
        steps = steps_by_duration(self.seen)
        self.zones = spread(self.zones, level | steps, self.instant)
        if left := [airport for airport in unknown if airport not in self.zones]:
            moved = [airport for airport in left if airport in self.reassigned]
            why = f" The airport that has the code {moved[0]} today is too far away for its flights." if moved else ""
            raise Question(
                f"No time zone is known for {listed(left)}.{why}", "zones", f"{left[0]}=Europe/Oslo, or --clock one"
            )
        placed = listed([f"{airport} {zone_name(self.zones[airport])}" for airport in unknown])
        self.findings.assume(f"The zones of unknown airports follow from their flights' times: {placed}.")

    def _local_or_utc(self, stated: str) -> str:
        crossing = self._crossing()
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
