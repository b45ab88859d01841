"""Which clock a file's times are on, by its block times, its distances and the hours that its flights keep."""

from collections import Counter

from cpop_engine.formats.schedule.clock import SLACK, SUMMER, WINTER, Clock
from cpop_engine.formats.schedule.codes import (
    NEAR_USUAL,
    are_confirmed,
    are_disguised,
    log_over_usual,
    reassigned_codes,
)
from cpop_engine.formats.schedule.dates import day_of
from cpop_engine.formats.schedule.entries import Entry
from cpop_engine.formats.schedule.findings import Findings, listed
from cpop_engine.formats.schedule.options import ImportOptions, Question
from cpop_engine.formats.schedule.zones import (
    WrittenTimes,
    Zone,
    given_zones,
    local_block,
    offset_at,
    propagate_zones,
    real_zone,
    return_imbalance,
    zone_differences,
    zone_name,
)
from cpop_engine.formats.tables.progress import checked
from cpop_engine.model.airports import known_airport
from cpop_engine.model.clocks import DAY
from cpop_engine.model.routes import look_disguised, route_between

_WEIGHED = 4000  # distinct flights that are weighed: more would slow a large file and change no majority
_CHOICES = "local, utc or one"
# These two are logs of a block time over the usual one.
_CLEAR_LEAD = 0.12  # a reading must be nearer than the other by more than schedule padding explains
_HUGE_LEAD = 1.0  # a reading so much nearer wins even if it is not near, as with a slow aircraft
_SMALL_HOURS = range(30, 300)  # minutes after midnight, 00:30 to 05:00, when few flights leave
_BACKWARDS = 180  # minutes: a flight that lands up to so long before it leaves has crossed zones westward


class ClockEvidence:
    """What the flights show of the clock that their times are on, and of the zones of their airports."""

    def __init__(self, entries: list[Entry], options: ImportOptions, findings: Findings, common: Zone) -> None:
        self.findings = findings
        self.common = common
        self.reassigned: list[str] = []
        self.airports = _airports(entries)
        self.given = given_zones(options.zones)
        self.zones = self._listed_zones(real=True)
        self.stand_in = day_of(options.first_day) if options.first_day else WINTER
        self.seen = self._written_times(entries)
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
        return self._shown_by_distance(crossing) == "local"

    def _shown_by_distance(self, crossing: list[tuple[WrittenTimes, int]]) -> str:
        """The reading that distances show beyond doubt: by return flights, or by times that no aircraft could fly."""
        routes = {(seen.origin, seen.destination) for seen, _ in crossing}
        decisive = [
            (seen, block)
            for seen, block in crossing
            if (route := route_between(seen.origin, seen.destination))
            and ((seen.destination, seen.origin) in routes or route.allows(block) != route.allows(seen.elapsed))
        ]
        kind = self._by_distance(decisive)
        blocks = ((s.origin, s.destination, block if kind == "local" else s.elapsed) for s, block in crossing)
        return "" if look_disguised(blocks) else kind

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
            if not are_disguised(seen, self.zones):
                return True
            # The stated block times may be what is wrong.
            timed_only = [times._replace(duration=None) for times in seen]
            return timed_only != seen and are_confirmed(timed_only, self.zones)
        return not self.reassigned and are_confirmed(seen, self.zones)

    def _crossing(self) -> list[tuple[WrittenTimes, int]]:
        """The flights that change zone, each with its block time if the times are local."""
        return [(seen, block) for seen in self._zoned() if (block := local_block(seen, self.zones)) != seen.elapsed]

    def _listed_zones(self, real: bool) -> dict[str, Zone]:
        """The planner's zones, and if the codes are `real`, those of the airports that have them."""
        zones: dict[str, Zone] = {}
        for airport in self.airports:
            if airport in self.given:
                zones[airport] = self.given[airport]
            elif real and airport not in self.reassigned and (zone := real_zone(airport)):
                zones[airport] = zone
            elif "*" in self.given:
                zones[airport] = self.given["*"]
        return zones

    def _written_times(self, entries: list[Entry]) -> list[WrittenTimes]:
        """One for each distinct flight; of a large file, a spread of them that still has every route."""
        distinct = {
            (e.origin, e.destination, e.departure, e.arrival): e for e in checked(entries) if e.arrival is not None
        }
        every = list(distinct.values())
        if len(every) > _WEIGHED:
            every = every[:: len(every) // _WEIGHED] + list({(e.origin, e.destination): e for e in every}.values())
        flights = []
        for e in every:
            day = e.day if e.day is not None else (e.repeat and e.repeat.first) or self.stand_in
            elapsed = ((e.arrival or 0) - e.departure) % DAY
            flights.append(WrittenTimes(e.origin, e.destination, day, e.departure, elapsed, e.duration, e.distance))
        return flights

    def _zoned(self, flights: list[WrittenTimes] | None = None) -> list[WrittenTimes]:
        """The flights whose two airports have zones."""
        return [seen for seen in flights or self.seen if seen.origin in self.zones and seen.destination in self.zones]

    def _agreeing(self, flights: list[WrittenTimes]) -> int:
        """How many stated block times fit local times."""
        return sum(seen.duration == local_block(seen, self.zones) for seen in self._zoned(flights))

    def clock(self, chosen: str, stated: str) -> Clock:
        """`chosen` is the planner's "local" or "utc", and `stated` the file's. Either may be empty."""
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

    def refuse_false_utc(self) -> None:
        """Some programs put a Z after local times. Ask, if the distances show that beyond doubt."""
        if self.real and self._shown_by_distance(self._crossing()) == "local":
            doubt = "The times are marked as UTC, but the distances show that they are local."
            raise Question(doubt, "clock", "local or utc")

    def _without_zones(self, said: str) -> Clock:
        """Disguised or unknown airports are on one clock, unless the times show that there are several.

        A twentieth of the routes with block times, or a tenth of those with return flights, is more than typing slips.
        """
        steps = zone_differences(self.seen)
        unknown = "The airports are not real IATA or ICAO codes"
        if 20 * sum(map(bool, steps.values())) > len(steps):
            hub = self.airports.most_common(1)[0][0]
            zones = propagate_zones({hub: 0}, steps, self.instant)
            if len(zones) == len(self.airports):
                self.findings.assume(f"{unknown}. Their clocks follow from the block times, with {hub} put on UTC.")
                return Clock(zones, stand_in=self.stand_in)
        halves = return_imbalance(self.seen) | steps
        uneven = [route for route, half in halves.items() if half]
        backwards = [(seen.origin, seen.destination) for seen in self.seen if seen.elapsed > DAY - _BACKWARDS]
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
        """Give unknown airports the zones that their block times show, or that their return flights do."""
        level = {route: 0 for route, half in return_imbalance(self.seen).items() if not half}
        steps = zone_differences(self.seen)
        self.zones = propagate_zones(self.zones, level | steps, self.instant)
        if left := [airport for airport in unknown if airport not in self.zones]:
            moved = [airport for airport in left if airport in self.reassigned]
            why = f" The airport that has the code {moved[0]} today is too far away for its flights." if moved else ""
            raise Question(
                f"No time zone is known for {listed(left)}.{why}", "zones", f"{left[0]}=Europe/Oslo, or --clock one"
            )
        placed = listed([f"{airport} {zone_name(self.zones[airport])}" for airport in unknown])
        self.findings.assume(f"The zones of unknown airports follow from their flights' times: {placed}.")

    def _local_or_utc(self, stated: str) -> str:
        """The reading that the strongest evidence shows. If none does, or two disagree, ask."""
        crossing = self._crossing()
        by_duration = _winner(Counter(_closer_to_duration(seen, block) for seen, block in crossing if seen.duration))
        by_distance = self._by_distance(crossing) if self.real else ""
        words = {"local": "local at each airport", "utc": zone_name(self.common) if self.common else "UTC"}
        if stated and by_duration not in ("", stated):
            raise Question(
                f"The file calls its times {words[stated]}, but its block times disagree.", "clock", _CHOICES
            )
        if stated and not by_duration and self.real and self._shown_by_distance(crossing) not in ("", stated):
            raise Question(f"The file calls its times {words[stated]}, but the distances disagree.", "clock", _CHOICES)
        for kind, reason in (
            (by_duration, "the block times agree"),
            (stated, "the file says so"),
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
        if not same_clock or self._flies_by_night(None, rather=0):
            raise Question("The times could be local or UTC.", "clock", _CHOICES)
        if self.seen:
            self.findings.notes.append("Times are taken as local. No flight changes zone, so UTC would fit as well.")
        elif len({offset_at(zone, self.stand_in * DAY) for zone in self.zones.values()}) > 1:
            raise Question("With no arrival times, the departures could be local or UTC.", "clock", _CHOICES)
        else:
            self.findings.notes.append("Times are taken as local, with all airports in one zone.")
        return "local"

    def _by_distance(self, crossing: list[tuple[WrittenTimes, int]]) -> str:
        """Each route votes for the reading that is nearer a usual block time, or more like its own return flight."""
        misses: dict[tuple[str, str], tuple[float, float]] = {}
        for seen, block in crossing:
            if route_between(seen.origin, seen.destination):
                ends = seen.origin, seen.destination
                misses[ends] = log_over_usual(ends, block), log_over_usual(ends, seen.elapsed)
        votes: Counter[str] = Counter()
        for (origin, destination), (local, utc) in misses.items():
            # A slow aircraft is slow both ways, so the return flight is the better yardstick.
            local_back, utc_back = misses.get((destination, origin), (0.0, 0.0))
            local = abs(local - local_back)
            utc = abs(utc - utc_back)
            clear = abs(local - utc) > _CLEAR_LEAD and (min(local, utc) < NEAR_USUAL or abs(local - utc) > _HUGE_LEAD)
            votes["" if not clear else "local" if local < utc else "utc"] += 1
        return _winner(votes)

    def _night_departures(self, written: Zone | None) -> int:
        """How many flights leave in the small hours, if times are written in this zone; None for each airport's own."""
        count = 0
        for seen in self._zoned():
            here = self.zones[seen.origin]
            instant = seen.day * DAY
            ahead = 0 if written is None else offset_at(here, instant) - offset_at(written, instant)
            count += (seen.departure + ahead) % DAY in _SMALL_HOURS
        return count

    def _flies_by_night(self, written: Zone | None, rather: Zone) -> bool:
        """Whether the timetable only keeps daytime hours under the other reading.

        That takes five flights in the small hours, a seventh of all, and four times as many as the other reading has.
        """
        night = self._night_departures(written)
        return night >= 5 and 7 * night > len(self.seen) and 4 * self._night_departures(rather) < night

    def _refuse_other_common_clock(self) -> None:
        """Block times show that there is one clock, but not that it is UTC: some airlines keep their home's."""
        home = next(self.zones[airport] for airport, _ in self.airports.most_common() if airport in self.zones)
        if self._flies_by_night(0, rather=home):
            doubt = f"All times are on one clock, which could be UTC or {zone_name(home)}."
            raise Question(doubt, "clock", f"utc, or --clock one --zones *={zone_name(home)}")


def _closer_to_duration(seen: WrittenTimes, block: int) -> str:
    stated = seen.duration or 0
    return "local" if abs(block - stated) <= SLACK else "utc" if abs(seen.elapsed - stated) <= SLACK else ""


def _winner(votes: Counter[str]) -> str:
    """The reading with four times the other's votes, and a third of all. "" is an abstention."""
    for kind, other in (("local", "utc"), ("utc", "local")):
        if votes[kind] > 0 and votes[kind] >= 4 * votes[other] and 3 * votes[kind] >= votes.total():
            return kind
    return ""


def _airports(entries: list[Entry]) -> Counter[str]:
    return Counter(entry.origin for entry in entries) + Counter(entry.destination for entry in entries)
