"""From a file to a schedule, step by step. A new file format is one reader in `READERS`."""

import contextlib
import gc
import os
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, TypeAlias

from cpop_engine.errors import CpopError
from cpop_engine.formats.names import read_code
from cpop_engine.formats.schedule import selection
from cpop_engine.formats.schedule.accounting import account_for_columns
from cpop_engine.formats.schedule.clock import Clock
from cpop_engine.formats.schedule.clock_choice import settle_clock, without_false_utc
from cpop_engine.formats.schedule.copies import without_copies, without_through_flights
from cpop_engine.formats.schedule.entries import Entry, read_entries
from cpop_engine.formats.schedule.evidence import check_against_file
from cpop_engine.formats.schedule.expansion import is_undated, operating_days
from cpop_engine.formats.schedule.findings import Findings, counted, listed, plural
from cpop_engine.formats.schedule.gerad import read_gerad
from cpop_engine.formats.schedule.layout import Layout, find_layout, require_columns, with_columns, with_one_airport
from cpop_engine.formats.schedule.listing import Listing
from cpop_engine.formats.schedule.naming import named, spans_months
from cpop_engine.formats.schedule.options import ImportOptions, Question
from cpop_engine.formats.schedule.rotations import with_rotations
from cpop_engine.formats.schedule.selection import Dated
from cpop_engine.formats.schedule.ssim import read_ssim
from cpop_engine.formats.schedule.stated_offsets import on_real_clocks
from cpop_engine.formats.schedule.timing import Impossible, days_late, flights_of
from cpop_engine.formats.schedule.title_period import with_title_period
from cpop_engine.formats.tables import Source, tables_of
from cpop_engine.formats.tables.progress import (
    BUILDING,
    CHECKING,
    CancelCheck,
    ProgressCallback,
    checked,
    checkpoint,
    watched,
)
from cpop_engine.model.plan import Plan
from cpop_engine.model.schedule import Schedule

if TYPE_CHECKING:
    import pandas as pd

ScheduleSource: TypeAlias = "str | Path | pd.DataFrame"
# Each returns None for a file that is not its own. Whatever none of them takes is read as a table.
READERS: tuple[Callable[[Source], Listing | None], ...] = (read_gerad, read_ssim)


@dataclass(frozen=True)
class Imported:
    """A schedule, what was inferred or left out on the way, and the source's own pairings if it had any."""

    schedule: Schedule
    notes: tuple[str, ...] = ()
    plan: Plan | None = None


@dataclass
class ImportDraft:
    """A reading as far as it got, for a preview. It ends in either `imported` or `error`."""

    options: ImportOptions
    sheets: tuple[str, ...]
    layout: Layout
    findings: Findings = field(default_factory=Findings)
    flights: list[Dated] = field(default_factory=list)
    imported: Imported | None = None
    error: CpopError | None = None

    @property
    def clean(self) -> bool:
        """Whether there is nothing for the planner to look at or decide."""
        return not (self.error or self.findings.assumptions or self.findings.doubts or self.findings.bad_rows)


@contextlib.contextmanager
def _without_collecting() -> Iterator[None]:
    """Rows hold no cycles, and searching a growing heap for some would slow a large file and stall the window."""
    was_on = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_on:
            gc.enable()


class Importer:
    """One file, loaded once, and read under any options.

    Loading and drafting each report to `progress`, and raise `CancelledError` soon after `cancelled()` turns true.
    """

    @_without_collecting()
    def __init__(
        self,
        path: ScheduleSource,
        encoding: str = "",
        *,
        cancelled: CancelCheck | None = None,
        progress: ProgressCallback | None = None,
    ) -> None:
        self.encoding = encoding
        with watched(cancelled, progress):
            self._listing, self._name = _load(path, encoding)

    @_without_collecting()
    def draft(
        self, options: ImportOptions, *, cancelled: CancelCheck | None = None, progress: ProgressCallback | None = None
    ) -> ImportDraft:
        """Read the file under these options. A fault or a question ends up in the draft, and is not raised."""
        with watched(cancelled, progress):
            return self._draft(options)

    def _draft(self, options: ImportOptions) -> ImportDraft:
        listing = self._listing
        ranked = sorted(listing.layouts, key=_sheet_rank, reverse=True)
        draft = ImportDraft(options, tuple(layout.sheet for layout in listing.layouts if layout.sheet), ranked[0])
        draft.findings = Findings(list(listing.notes), dict(listing.bad_rows))
        try:
            draft.layout = _sheet(ranked, options.sheet, draft.findings)
            draft.layout = with_columns(draft.layout, options.columns)
            draft.layout = with_one_airport(draft.layout, read_code(options.airport), draft.findings)
            self._read(draft, options if options.clock != "auto" else replace(options, clock=listing.clock))
            draft.imported = self._finish(draft)
        except Question as question:
            draft.error = question.about(draft.layout.place)
        except CpopError as error:
            draft.error = error
        return draft

    def _read(self, draft: ImportDraft, options: ImportOptions) -> None:
        layout = draft.layout
        findings = draft.findings
        if not layout.rows and findings.bad_rows:
            return
        require_columns(layout)
        if layout.inferred:
            account_for_columns(layout, findings)
        every = read_entries(layout, options, findings)
        if layout.inferred and is_undated(every):
            options = with_title_period(options, layout.title, every, findings)
        entries = selection.near_period(selection.filtered(every, options, layout.row_word, findings), options)
        if not entries:
            return
        entries = without_false_utc(entries, layout, options)
        clock = settle_clock(entries, layout, options, findings)
        if clock.false_durations:
            entries = [entry._replace(duration=None) for entry in entries]
        flights = _flights(entries, layout, clock, options, findings)
        if clock.stated_offsets and not layout.own_form and options.clock != "one":
            flights = on_real_clocks(flights, options, layout, self._listing.utc_rows, findings)
        if (options.first_day or options.last_day) and not is_undated(entries):
            flights = selection.inside_period(flights, options)
            period = f"from {options.first_day or 'the start'} to {options.last_day or 'the end'}"
            left_out = "" if every[0].repeat else f", of the file's {len(every):,}"
            findings.notes.append(f"Only the flights {period} are read: {len(flights):,}{left_out}.")
        flights = without_copies(flights, options.code_shares, findings)
        if not layout.own_form:
            flights = without_through_flights(flights, findings)
            flights = with_rotations(flights, findings)
        draft.flights = named(flights, layout, spans_months(every, flights), findings)
        check_against_file(draft.flights, layout, clock, options, findings)

    def _finish(self, draft: ImportDraft) -> Imported:
        layout = draft.layout
        findings = draft.findings
        if bad := sorted(findings.bad_rows):
            if not draft.options.skip_bad_rows or not draft.flights:
                raise _bad_rows(layout, bad, findings.bad_rows[bad[0]], skippable=bool(draft.flights))
            findings.notes.append(f"Skipped as unreadable: {counted(bad, layout.row_word)}.")
        if doubted := sorted(findings.doubts):
            first = (". In the first, " if doubted[1:] else ", where ") + findings.doubts[doubted[0]]
            findings.notes.append(f"Kept, but worth a look: {counted(doubted, layout.row_word)}{first}.")
        if not draft.flights:
            raise CpopError(f"{layout.place} has no flights that pass the filters and the period. Widen them.")
        flights = tuple(dated.flight for dated in draft.flights)
        served = {flight.origin for flight in flights}
        bases = tuple(base for base in self._listing.bases if base in served)
        schedule = Schedule(flights, self._name, bases, tuple(findings.notes))
        checkpoint(CHECKING, 1.0)
        return Imported(schedule, schedule.notes, self._listing.plan(schedule))


def _load(path: ScheduleSource, encoding: str) -> tuple[Listing, str]:
    """The rows of a file or a frame, and the schedule's name."""
    if not isinstance(path, str | os.PathLike):
        from cpop_engine.formats.schedule.frames import read_frame

        return read_frame(path)
    source = Source(Path(path), encoding)
    listing = next(filter(None, (read(source) for read in READERS)), None) or _read_table(source)
    return listing, source.name if listing.layouts[0].inferred else listing.layouts[0].place


def _read_table(source: Source) -> Listing:
    layouts = [find_layout(table) for table in tables_of(source)]
    if not any(layout.rows for layout in layouts):
        raise CpopError(f"{source.name} holds no flights. Open a schedule with at least one.")
    notes = (f"The text's encoding is taken to be {source.guessed_encoding}.",) if source.guessed_encoding else ()
    return Listing([layout for layout in layouts if layout.rows], notes)


def _sheet_rank(layout: Layout) -> tuple[int, ...]:
    """Of the sheets that hold flights, a visible one comes before a hidden one."""
    return not layout.missing, not layout.hidden, *layout.merit


def _sheet(ranked: list[Layout], chosen: str, findings: Findings) -> Layout:
    """The sheet that the planner chose, or else the only visible one that holds flights."""
    sheets = [layout.sheet for layout in ranked]
    if chosen:
        for layout in ranked:
            if layout.sheet.casefold() == chosen.casefold():
                return layout
        raise CpopError(f"There is no sheet {chosen!r} with rows. The sheets are: {listed(sheets) or 'none'}.", "sheet")
    best = ranked[0]
    complete = [layout for layout in ranked if not layout.missing]
    rivals = [
        layout.sheet for layout in complete if layout.hidden == best.hidden and layout.merit[:2] == best.merit[:2]
    ]
    if len(rivals) > 1:
        raise Question(f"Several sheets hold flights: {listed(rivals)}.", "sheet", "NAME")
    if len(ranked) > 1:
        tell = findings.assume if best.hidden else findings.notes.append
        tell(f"The flights are read from the {'hidden ' * best.hidden}sheet {best.sheet}.")
    if unread := [layout.sheet + " (hidden)" * layout.hidden for layout in complete[1:]]:
        findings.notes.append(f"Sheets that also hold flights, and are not read: {listed(unread)}.")
    return best


def _flights(
    entries: list[Entry], layout: Layout, clock: Clock, options: ImportOptions, findings: Findings
) -> list[Dated]:
    """Every flight that the entries make. An entry whose times are impossible becomes a bad row."""
    flights: list[Dated] = []
    literal = layout.own_form
    date_clock = layout.date_clock
    all_days = operating_days(entries, options, clock.stand_in, findings)
    for entry, days in zip(checked(entries, BUILDING), all_days, strict=True):
        try:
            made = flights_of(entry, days, clock, options.clock_change, literal, findings)
            if date_clock and entry.day is not None and (late := days_late(made[0], entry.day, date_clock)):
                made = flights_of(entry, [entry.day - late], clock, options.clock_change, literal, findings)
            flights += [Dated(flight, entry) for flight in made]
        except Impossible as fault:
            findings.bad_rows[entry.row] = str(fault)
    return flights


def _bad_rows(layout: Layout, rows: list[int], fault: str, skippable: bool) -> CpopError:
    others = f" Also bad: {counted(rows[1:], layout.row_word)}." if rows[1:] else ""
    advice = "Correct the file" + (f", or leave out {plural(len(rows), 'row')} with --skip-bad-rows" * skippable)
    return CpopError(f"{layout.place}, {layout.row_word} {rows[0]}: {fault}.{others} {advice}.", "skip_bad_rows")
