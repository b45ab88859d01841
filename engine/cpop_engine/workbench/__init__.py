"""The planner's workbench. `Document` owns an open project, and the rest of this folder is what it is made of.

    document = Document(problem, settings)
    document.solve()
    document.lock(["P003"])
    document.split("P007", 2)
    document.reoptimise()
    document.save("week.cpop")

A `Draft`, a `Project` and the snapshots that a document gives never change, and so are safe to hand to another thread.
"""

from cpop_engine.formats.project.container import is_project
from cpop_engine.run.start import Repair, Start
from cpop_engine.workbench import breakdowns, edits
from cpop_engine.workbench.autosave import Autosave
from cpop_engine.workbench.comparison import (
    Baseline,
    Changes,
    Comparison,
    Saving,
    compare,
    plan_changes,
    same_rules,
    saving,
)
from cpop_engine.workbench.document import Document
from cpop_engine.workbench.draft import Draft, Edit
from cpop_engine.workbench.history import History
from cpop_engine.workbench.legal_edits import Option, tail_swaps, targets, ways_to_cover
from cpop_engine.workbench.plan_files import read_old_plan, with_locked
from cpop_engine.workbench.project import Project, SavedRun
from cpop_engine.workbench.project_file import read_project, write_project
from cpop_engine.workbench.revision import Revision, ScheduleChanges, revise
from cpop_engine.workbench.runs import Run

__all__ = [
    "Autosave",
    "Baseline",
    "Changes",
    "Comparison",
    "Document",
    "Draft",
    "Edit",
    "History",
    "Option",
    "Project",
    "Repair",
    "Revision",
    "Run",
    "SavedRun",
    "Saving",
    "ScheduleChanges",
    "Start",
    "breakdowns",
    "compare",
    "edits",
    "is_project",
    "plan_changes",
    "read_old_plan",
    "read_project",
    "revise",
    "same_rules",
    "saving",
    "tail_swaps",
    "targets",
    "ways_to_cover",
    "with_locked",
    "write_project",
]
