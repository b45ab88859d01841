"""Going on to the next period: a new schedule, with the plan on screen carried in."""

from cpop_engine import Document, ImportOptions
from cpop_engine.formats.schedule import Imported
from cpop_engine.model.carry_in import carried_in, carry_in_note
from cpop_engine.workbench.next_period import next_inputs
from cpop_gui.commands.command import Notice
from cpop_gui.widgets.text import count


def next_document(last: Document, imported: Imported, options: ImportOptions) -> tuple[Document, Notice]:
    """The next period's project, and what to tell the planner of it. It raises `CpopError` if there can be none."""
    document = Document.from_inputs(next_inputs(last, imported.schedule), last.settings, options)
    problem = document.problem
    carried = f"The last plan is carried in. Its trips operate {count(carried_in(problem), 'flight')} of this schedule."
    return document, Notice(f"{carried} {carry_in_note(problem)}".strip())
