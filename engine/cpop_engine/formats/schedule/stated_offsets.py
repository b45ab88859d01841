"""The UTC offsets that a file states, held against the real clocks of its airports."""

import functools
from zoneinfo import ZoneInfo

from cpop_engine.formats.schedule.entries import Entry
from cpop_engine.formats.schedule.findings import Findings, counted, listed
from cpop_engine.formats.schedule.layout import Layout
from cpop_engine.formats.schedule.options import ImportOptions
from cpop_engine.formats.schedule.selection import Dated
from cpop_engine.formats.schedule.zones import Zone, given_zones, offset_at, offsets_for, real_zone
from cpop_engine.formats.tables.progress import checked
from cpop_engine.model.airports import known_airport
from cpop_engine.model.clocks import DAY
from cpop_engine.model.routes import look_disguised, too_far_from_all
from cpop_engine.model.schedule import Flight

_SEASONS = (-180, -90, 0, 90, 180)  # days from a flight, on which its airport's winter and summer clocks both show


def on_real_clocks(
    flights: list[Dated], options: ImportOptions, layout: Layout, utc_rows: frozenset[int], findings: Findings
) -> list[Dated]:
    """The flights with each real airport on its own clock, where the file states another offset for it.

    A row that repeats has one offset for its whole period, which a clock change outdates. Its local time then holds,
    unless it is among `utc_rows`. In a dated row the instant holds. `options.clock` overrules both.
    """
    zones = _zones(flights, options)
    instants = layout.instants
    written_in_utc = "departure_zone" in layout.roles and "utc" in layout.ideas("departure")

    def local_time_holds(entry: Entry) -> bool:
        if options.clock != "auto":
            return options.clock == "local"
        return entry.repeat is not None and entry.row not in utc_rows and not (instants or written_in_utc)

    result = []
    moved_rows = set()
    airports = set()
    for dated in checked(flights):
        flight, entry = dated
        local = local_time_holds(entry)
        departure, here = _real_time(zones.get(flight.origin), flight.departure, flight.origin_offset, local)
        arrival, there = _real_time(zones.get(flight.destination), flight.arrival, flight.destination_offset, local)
        if here == flight.origin_offset and there == flight.destination_offset:
            result.append(dated)
            continue
        if entry.arrival is None:
            arrival = departure + flight.block
        if arrival <= departure:
            findings.bad_rows[entry.row] = "on the airports' real clocks it does not land after it leaves"
            continue
        real = flight._replace(departure=departure, arrival=arrival, origin_offset=here, destination_offset=there)
        if real.block != flight.block:
            findings.doubts[entry.row] = f"a clock change makes it {real.block} min on {real.date}, not {flight.block}"
        moved_rows.add(entry.row)
        airports |= _changed_ends(flight, real)
        result.append(Dated(real, entry))
    if moved_rows and instants:
        findings.notes.append("Times are instants, and are shown on each airport's own clock.")
    elif moved_rows:
        _note(
            counted(sorted(moved_rows), layout.row_word),
            sorted(airports),
            {local_time_holds(e) for _, e in flights if e.row in moved_rows},
            findings,
        )
    return result


def _note(rows: str, airports: list[str], local: set[bool], findings: Findings) -> None:
    kept = " or ".join("local times" if holds else "times in UTC" for holds in sorted(local))
    findings.assume(
        f"The file's UTC offsets are not always those of the clocks at {listed(airports)}, in "
        f"{rows}. The real clocks are used, and the {kept} are kept."
    )


def _changed_ends(stated: Flight, real: Flight) -> set[str]:
    ends = {stated.origin} if stated.origin_offset != real.origin_offset else set()
    return ends | {stated.destination} if stated.destination_offset != real.destination_offset else ends


def _zones(flights: list[Dated], options: ImportOptions) -> dict[str, Zone]:
    """The planner's zones, and the real ones of the airports that lie where their flights say."""
    blocks = {(flight.origin, flight.destination, flight.block) for flight, _ in flights}
    airports = {airport for block in blocks for airport in block[:2]}
    given = given_zones(options.zones)
    zones: dict[str, Zone] = {}
    if 2 * sum(map(bool, map(known_airport, airports))) > len(airports):
        misplaced = too_far_from_all(blocks)
        if not look_disguised(block for block in blocks if misplaced.isdisjoint(block[:2])):
            zones = {airport: zone for airport in airports - misplaced if (zone := real_zone(airport))}
    if "*" in given:
        zones = dict.fromkeys(airports, given["*"]) | zones
    return zones | given


def _real_time(zone: Zone | None, instant: int, offset: int, local_time_holds: bool) -> tuple[int, int]:
    """An instant and its offset, on this zone's clock."""
    if zone is None:
        return instant, offset
    real = offset_at(zone, instant)
    if real == offset:
        return instant, offset
    # An offset that the airport never has is that of another clock, so the time beside it is not local.
    if local_time_holds and (isinstance(zone, int) or offset in _seasonal_offsets(zone, instant // DAY)):
        instant += offset - offsets_for(zone, instant + offset)[0]
    return instant, offset_at(zone, instant)


@functools.lru_cache(maxsize=65536)
def _seasonal_offsets(zone: ZoneInfo, day: int) -> frozenset[int]:
    return frozenset(offset_at(zone, (day + days) * DAY) for days in _SEASONS)
