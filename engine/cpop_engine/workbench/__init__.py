"""The planner's workbench: keep, compare, edit and re-optimise. None of it needs the compiled solver.

    history = History(Draft(result.report))                    # the working plan, with undo and redo
    history.apply(edits.split(history.draft, "P007", 2))       # an edit as asked, legal or not
    history.apply(targets(history.draft, "P001", [0])["P002"].edit)      # a legal one, with its cost_change
    history.apply(ways_to_cover(history.draft, flight_id)[0].edit)
    history.push("Lock", history.draft.lock(["P003"]))         # likewise unlock, connect, and under (other rules)

    draft = history.draft
    start = draft.start(only=views.at_base(draft.report, "DAL"))         # or any names, views.on_days, or all
    result = solve(draft.problem, settings, start=start)       # `run` takes the same; show result.bound with bound_of
    history.push("Re-optimise", draft.after(result.report))

    revision = revise(draft, Problem(new_schedule, rules))     # .changes, .broken, .draft
    solve(revision.draft.problem, settings, start=revision.draft.start(repair=Repair()))

    runs = SavedRun.of("Current", report, current=True), SavedRun.of("Run 1", result.report, result)
    compare(runs), changes(old_plan, new_plan), saving(runs[0].report, runs[1].report)
    write_project(Project(problem, settings, runs, history.draft), "week.cpop")          # read_project, Autosave

All but `History`, `Baseline` and `Autosave` is immutable, and so safe to hand to another thread. Bad input raises
CpopError.
"""

from cpop_engine.formats.project import is_project
from cpop_engine.run.start import Repair, Start
from cpop_engine.workbench import edits, views
from cpop_engine.workbench.autosave import Autosave
from cpop_engine.workbench.comparison import Baseline, Changes, Comparison, Saving, changes, compare, same_rules, saving
from cpop_engine.workbench.draft import Draft, Edit
from cpop_engine.workbench.history import History
from cpop_engine.workbench.options import Option, tail_swaps, targets, ways_to_cover
from cpop_engine.workbench.plan_files import read_old_plan, with_locked
from cpop_engine.workbench.project import Project, SavedRun
from cpop_engine.workbench.project_file import read_project, write_project
from cpop_engine.workbench.revision import Revision, ScheduleChanges, revise

__all__ = [
    "Autosave",
    "Baseline",
    "Changes",
    "Comparison",
    "Draft",
    "Edit",
    "History",
    "Option",
    "Project",
    "Repair",
    "Revision",
    "SavedRun",
    "Saving",
    "ScheduleChanges",
    "Start",
    "changes",
    "compare",
    "edits",
    "is_project",
    "read_old_plan",
    "read_project",
    "revise",
    "same_rules",
    "saving",
    "tail_swaps",
    "targets",
    "views",
    "ways_to_cover",
    "with_locked",
    "write_project",
]
