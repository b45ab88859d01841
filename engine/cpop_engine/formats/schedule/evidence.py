"""The flights that were read, held against the rest of the file: distances, block times and aircraft."""

from collections import defaultdict
from itertools import pairwise

from cpop_engine.formats.schedule.clock import SLACK, TAXI_AND_DELAY, Clock
from cpop_engine.formats.schedule.findings import Findings, counted, plural
from cpop_engine.formats.schedule.layout import Layout
from cpop_engine.formats.schedule.options import ImportOptions, Question
from cpop_engine.formats.schedule.selection import Dated
from cpop_engine.formats.tables.progress import CHECKING, checked
from cpop_engine.model.health import block_doubt

_FEW = 3  # rows: fewer that disagree are slips of the pen, whatever their share of the file
_TOO_MANY_TO_MARK = 20  # rows: beyond this, one note serves better than a mark on most of the file


def check_against_file(
    flights: list[Dated], layout: Layout, clock: Clock, options: ImportOptions, findings: Findings
) -> None:
    """Doubt the rows that the file's own evidence contradicts. If it contradicts most of them, ask."""
    _check_distances(flights, clock, findings)
    if "duration" in layout.roles:
        _check_block_times(flights, layout, options, findings)
    if "tail" in layout.roles and not layout.own_form:
        _check_turns(flights, layout, findings)


def _check_distances(flights: list[Dated], clock: Clock, findings: Findings) -> None:
    doubts: dict[tuple[str, str, int], str] = {}
    for flight, entry in checked(flights, CHECKING):
        key = flight.origin, flight.destination, flight.arrival - flight.departure
        if key not in doubts:
            doubts[key] = block_doubt(flight, clock.knows_route(flight.origin, flight.destination))
        if doubts[key]:
            findings.doubts[entry.row] = doubts[key]


def _check_block_times(flights: list[Dated], layout: Layout, options: ImportOptions, findings: Findings) -> None:
    stated = set()
    differing = {}
    far_off = set()
    for flight, entry in checked(flights):
        if entry.duration:
            stated.add(entry.row)
            if (difference := abs(flight.block - entry.duration)) > SLACK:
                differing[entry.row] = f"the times give {flight.block} min, not the stated {entry.duration}"
                if difference > TAXI_AND_DELAY:
                    far_off.add(entry.row)
    settled = options.clock != "auto" or "duration" in layout.chosen
    if len(far_off) >= _FEW and 2 * len(far_off) > len(stated) and not settled:
        row = min(far_off)
        doubt = f"Most times disagree with {layout.heading('duration')}: in row {row}, {differing[row]}. "
        doubt += "Either the block time or the arrival must be left unread."
        raise Question(doubt, "columns", "duration= to keep the times, or arrival= to keep the block times")
    if 2 * len(differing) > len(stated) > _TOO_MANY_TO_MARK:
        findings.assume(f"The times are used, though the stated block time differs in {plural(len(differing), 'row')}.")
    else:
        findings.doubts.update(differing)


def _check_turns(flights: list[Dated], layout: Layout, findings: Findings) -> None:
    """An aircraft lands before it leaves again. If many do not, dates are missing or the tails are no tails."""
    by_tail = defaultdict(list)
    for flight, entry in checked(flights):
        if flight.tail and not entry.cancelled:
            by_tail[flight.tail].append((flight.departure, flight.arrival, entry.row))
    turns = sum(len(flown) - 1 for flown in by_tail.values())
    pairs = (pair for flown in checked(by_tail.values()) for pair in pairwise(sorted(flown)))
    early = [after[2] for before, after in pairs if after[0] < before[1]]
    if not early:
        return
    rows = sorted(set(early))
    # Recorded tails overlap now and then, since an aircraft swap leaves the planned times as they were.
    many = len(rows) >= _FEW and 3 * len(early) > turns
    sure_of_dates = flights[0].entry.day is not None and "date" not in layout.guessed
    sure = sure_of_dates and "tail" in layout.ideas("tail")
    if many and not sure and not layout.chosen & {"tail", "date"}:
        doubt = (
            f"Many aircraft under {layout.heading('tail')} leave before they have landed, as in row {rows[0]}. "
            "Either the flights' dates were not found, or that column names no single aircraft."
        )
        raise Question(doubt, "columns", "date=HEADING, or tail= to read no aircraft")
    tell = findings.assume if many else findings.notes.append
    tell(f"The aircraft leaves before it has landed from another flight: {counted(rows, 'row')}.")
