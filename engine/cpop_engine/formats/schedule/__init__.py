"""Schedules in, as planners have them, and out in our own CSV."""

from cpop_engine.formats.schedule.importer import Imported, Importer, ScheduleSource
from cpop_engine.formats.schedule.options import ImportOptions
from cpop_engine.formats.schedule.writing import write_schedule
from cpop_engine.formats.tables.progress import CancelCheck, ProgressCallback
from cpop_engine.model.schedule import Schedule

__all__ = ["ImportOptions", "Imported", "import_schedule", "read_schedule", "write_schedule"]


def import_schedule(
    path: ScheduleSource,
    options: ImportOptions | None = None,
    *,
    cancelled: CancelCheck | None = None,
    progress: ProgressCallback | None = None,
) -> Imported:
    """Read a schedule in any form, with notes on what was inferred or left out.

    It reports to `progress`, and raises `concurrent.futures.CancelledError` soon after `cancelled()` turns true.
    """
    options = options or ImportOptions()
    importer = Importer(path, options.encoding, cancelled=cancelled, progress=progress)
    draft = importer.draft(options, cancelled=cancelled, progress=progress)
    if draft.error:
        raise draft.error
    assert draft.imported
    return draft.imported


def read_schedule(path: ScheduleSource, options: ImportOptions | None = None) -> Schedule:
    """Read a schedule from a file in any form, or from a pandas frame. Its `notes` say what was inferred or left out.

    What the source leaves open raises a `CpopError` whose `field` names the option that settles it.
    """
    return import_schedule(path, options).schedule
