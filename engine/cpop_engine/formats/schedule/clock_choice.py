"""Which clock a file's times are on, by what the file and the planner say of it."""

import re

from cpop_engine.formats.schedule.cells import read_clock
from cpop_engine.formats.schedule.clock import SUMMER, WINTER, Clock
from cpop_engine.formats.schedule.clock_evidence import ClockEvidence
from cpop_engine.formats.schedule.entries import Entry
from cpop_engine.formats.schedule.findings import Findings
from cpop_engine.formats.schedule.layout import Layout
from cpop_engine.formats.schedule.options import ImportOptions, Question
from cpop_engine.formats.schedule.vocabulary import fold
from cpop_engine.formats.schedule.zones import (
    Zone,
    given_zones,
    offset_at,
    real_zone,
)
from cpop_engine.model.clocks import DAY
from cpop_engine.model.timezones import time_zone

# Headings that only one publisher uses, and the clock that it keeps: Eurocontrol UTC, Brazil's ANAC the capital's.
_PUBLISHERS = (({"ectrl id"}, ""), ({"partida prevista", "situacao voo"}, "America/Sao_Paulo"))


def settle_clock(entries: list[Entry], layout: Layout, options: ImportOptions, findings: Findings) -> Clock:
    """The clock of these rows, from their own offsets, the planner's choice, the headings, or else the flights."""
    written = {entry.departure_zone for entry in entries}
    written |= {entry.arrival_zone for entry in entries if entry.arrival is not None}
    stated, common = _stated_clock(layout)
    chosen = "" if options.clock == "auto" else options.clock
    if None not in written:
        own_form = "flight_id" in map(fold, layout.headings) and "+00:00" in "".join(layout.cells("departure", 9))
        own_form = own_form and not layout.instants
        if written != {0} or (own_form and chosen != "utc") or chosen == "one":
            return _written_offsets(entries, layout, "utc" in (stated, chosen))
        evidence = ClockEvidence(entries, options, findings, 0)  # instants say nothing of the airports' own clocks
        if not chosen and layout.inferred and not layout.instants:
            evidence.refuse_false_utc()
        return evidence.clock("utc", stated)
    if chosen == "one":
        if "*" not in (given := given_zones(options.zones)):
            return Clock()
        chosen = "utc"
        common = given["*"]
    elif chosen:
        common = 0
    return ClockEvidence(entries, options, findings, common).clock(chosen, stated)


def without_false_utc(entries: list[Entry], layout: Layout, options: ImportOptions) -> list[Entry]:
    """Without their offsets, if all times are marked as UTC and the planner says that they are local."""
    if options.clock != "local" or layout.own_form or any(e.departure_zone != 0 or e.arrival_zone for e in entries):
        return entries
    return [entry._replace(departure_zone=None, arrival_zone=None) for entry in entries]


def _written_offsets(entries: list[Entry], layout: Layout, utc: bool) -> Clock:
    """The clock of rows that state their offsets. With `utc`, times beside a column of offsets are in UTC."""
    stand_in = _season_of_offsets(entries) if entries[0].repeat else WINTER
    zones: dict[str, Zone] = {}
    if any(entry.arrival_zone is None for entry in entries):
        # Such an arrival's offset is the one that the airport's departures show.
        zones = {entry.destination: entry.departure_zone or 0 for entry in entries}
        zones |= {entry.origin: entry.departure_zone or 0 for entry in entries}
    common = 0 if utc and "departure_zone" in layout.roles else None
    return Clock(zones, common, stand_in=stand_in, stated_offsets=True)


def _season_of_offsets(entries: list[Entry]) -> int:
    """The stand-in day on which all the stated offsets are their airports' own; winter's if there is none."""
    stated = {(entry.origin, entry.departure_zone) for entry in entries if entry.repeat and not entry.repeat.first}
    for day in (WINTER, SUMMER):
        real = [offset_at(zone, day * DAY) == offset for code, offset in stated if (zone := real_zone(code))]
        if all(real):
            return day
    return WINTER


def _stated_clock(layout: Layout) -> tuple[str, Zone]:
    """What the headings, a column, the title, a footnote or the publisher say of the clock, and its zone if any."""
    roles = ("departure", "arrival") if layout.date_clock else ("departure", "arrival", "date")
    said = {idea for role in roles for idea in layout.ideas(role) & {"utc", "local"}}
    if len(said) > 1:
        mixed = ", ".join(layout.heading(role) for role in roles if layout.ideas(role) & said)
        doubt = f"Some of {mixed} are local and some UTC. Put them on one clock, or read other columns."
        raise Question(doubt, "columns", "departure=HEADING,arrival=HEADING")
    if not said:
        said = set(map(read_clock, set(layout.cells("clock")))) - {""}
        if len(said) > 1:
            doubt = f"{layout.heading('clock')} says that some rows are local and some UTC. Put them on one clock."
            raise Question(doubt, "columns", "clock= if they already are")
    if not said:
        title = fold(f"{layout.title} {layout.footer}")
        patterns = {"utc": r"\b(utc|gmt|zulu)\b(?! ?[+-])", "local": r"\b(local|locales?|lt|ortszeit\w*)\b"}
        untimed = re.sub(r"\d:\d\d(:\d\d)? ?(utc|gmt|lt)", "", title)  # "printed 09:14 UTC" says nothing of the flights
        said = {clock for clock, pattern in patterns.items() if re.search(pattern, untimed)}
    headings = set(map(fold, layout.headings))
    for own_headings, zone in _PUBLISHERS:
        if not said and own_headings <= headings:
            return "utc", time_zone(zone) if zone else 0
    return said.pop() if len(said) == 1 else "", 0
