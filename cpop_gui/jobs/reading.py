"""The work of reading a schedule's file, and of getting its preview ready."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from cpop_engine import ImportOptions
from cpop_engine.formats.schedule.importer import ImportDraft
from cpop_engine.formats.schedule.selection import Dated
from cpop_engine.model.health import Concern, check_health
from cpop_engine.model.schedule import Schedule
from cpop_engine.workbench.schedule_reader import Reader
from cpop_gui.jobs.import_memory import recall
from cpop_gui.jobs.job import Job, Step

REMEMBERED = "Read with the choices remembered from the last file with these headings."


class Reading(NamedTuple):
    """`flights` has the doubtful ones first. It and `concerns` are empty if the file opens with no dialog."""

    path: Path
    importer: Reader
    draft: ImportDraft
    flights: list[Dated]
    concerns: list[Concern]


def read_first(job: Job, path: Path, review: bool, chosen: ImportOptions | None) -> Reading:
    """`chosen` is how the planner last read this very file, which a review starts from."""

    def progress(text: str, fraction: float) -> None:
        job.report(Step(text, fraction))

    if review and chosen:
        importer = Reader(path, chosen.encoding, progress)
        return _previewed(path, importer, importer.draft(chosen, progress=progress))
    importer = Reader(path, progress=progress)
    draft = importer.draft(ImportOptions(), preview=review, progress=progress)
    remembered = recall(draft.layout.headings) if draft.layout.inferred else None
    if remembered is not None:
        plain = draft
        draft = importer.draft(remembered, progress=progress)
        if draft.imported:
            # What was settled last time is not asked again, unless this file itself says otherwise.
            if plain.imported and not remembered.columns and plain.imported.schedule != draft.imported.schedule:
                draft.findings.assume("The remembered choices give other flights than the file alone does.")
            draft.imported = replace(draft.imported, notes=(REMEMBERED, *draft.imported.notes))
        draft.findings.notes.insert(0, REMEMBERED)
    if review or not draft.imported or not draft.clean:
        return _previewed(path, importer, draft)
    _fill_caches(draft.imported.schedule)
    return Reading(path, importer, draft, [], [])


def read_again(reading: Reading, options: ImportOptions) -> Reading:
    same_text = options.encoding == reading.importer.encoding
    importer = reading.importer if same_text else Reader(reading.path, options.encoding)
    return _previewed(reading.path, importer, importer.draft(options))


def _fill_caches(schedule: Schedule) -> None:
    """The window asks for these at once, and they take a pass over all the flights."""
    _ = schedule.airports, schedule.departures


def _previewed(path: Path, importer: Reader, draft: ImportDraft) -> Reading:
    doubts = draft.findings.doubts
    flights = sorted(draft.flights, key=lambda dated: (dated.entry.row not in doubts, dated.entry.row))
    return Reading(path, importer, draft, flights, check_health(draft.imported.schedule) if draft.imported else [])
