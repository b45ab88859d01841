"""A document's plans: its runs, the queue, the working plan with its undo history, and which of them is shown."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace

from cpop_engine.errors import CpopError
from cpop_engine.model.report import Report
from cpop_engine.run.events import Event, Finished, Improved, Progress, Result
from cpop_engine.workbench.change_log import Change, ChangeLog
from cpop_engine.workbench.comparison import same_rules
from cpop_engine.workbench.draft import Draft
from cpop_engine.workbench.history import History
from cpop_engine.workbench.runs import Run, RunRequest

WORKING = "Working plan"
EARLIER = "Earlier working plan"
BUSY = "A run is working on this plan. Let it finish, or stop it, and then edit."


class Plans:
    """Every edit goes to the working plan, so a run's plan never changes.

    A job notes the document's revision when it is asked for. If the planner has changed the working plan since, the
    job's plan is only listed: it replaces neither the working plan nor the plan that is shown.
    """

    def __init__(self, log: ChangeLog) -> None:
        self._log = log
        self._edited_at = 0  # the revision of the planner's last change to the working plan
        self.all: list[Run] = []  # with the working plan and the run under way among them
        self.waiting: list[Run] = []
        self.running: Run | None = None
        self.shown: Run | None = None
        self.draft: Draft | None = None  # the shown plan, as edits take it
        self.working: Run | None = None
        self.history: History | None = None  # of the working plan
        self.origin: Run | None = None  # the run that the working plan last came from

    @property
    def report(self) -> Report | None:
        return self.shown.report if self.shown else None

    @property
    def current(self) -> Run | None:
        """The airline's own plan, if one is marked."""
        return next((run for run in self.all if run.current and run.report), None)

    @property
    def editable(self) -> bool:
        """Whether the shown plan takes edits. That of a run under way does not, since its next plan replaces it."""
        return self.draft is not None and self.shown is not self.running

    @property
    def proven(self) -> Run | None:
        """The run whose bound speaks for the shown plan: its own, unless that plan has been edited since."""
        if self.shown is None or self.shown is not self.working:
            return self.shown
        origin = self.origin
        report = self.report
        if not (origin and origin.report and report and origin.report.cost == report.cost and not report.violations):
            return None
        same = origin.report.pairings == report.pairings and same_rules(origin.problem, report.problem)
        return origin if same else None

    def edited_since(self, revision: int) -> bool:
        """Whether the planner has changed the working plan since this revision of the document."""
        return self._edited_at > revision

    def is_late(self, run: Run) -> bool:
        """Whether the planner has changed the working plan since this run was asked for."""
        return run.request is not None and self.edited_since(run.request.revision)

    def show(self, run: Run | None) -> None:
        self.shown = run
        if self.history and run is self.working:
            self.draft = self.history.draft
        else:
            self.draft = run.draft() if run else None
        self._log.record(Change.SHOWN_PLAN)

    def restore(self, runs: Sequence[Run], draft: Draft | None) -> None:
        """Take a project's plans, and show its working plan or else its last run."""
        self.all = list(runs)
        self.origin = runs[-1] if runs else None
        if draft:
            self.history = History(draft)
            self._show_working()
        else:
            self.show(self.origin)

    def add(self, run: Run, revision: int) -> None:
        """List a plan that was worked out from this revision, and show it unless the planner has edited since."""
        run.label = self._free_label(run.label)
        self.all.append(run)
        if not self.edited_since(revision):
            self.show(run)
        self.mark_current(run if run.current else self.current)

    def mark_current(self, chosen: Run | None) -> None:
        for run in self.all:
            run.current = run is chosen
        self._log.record(Change.RUNS)

    def rename(self, run: Run, label: str) -> None:
        if run is self.working:
            raise CpopError("The working plan keeps its name. Choose a run to rename.")
        if label != run.label:
            run.label = self._free_label(label)
            self._log.record(Change.RUNS)

    def remove(self, runs: Iterable[Run]) -> None:
        """Delete runs, or take them out of the queue. The run under way stays."""
        gone = set(runs) - {self.running}
        if gone.intersection(self.waiting):
            self.waiting = [run for run in self.waiting if run not in gone]
            self._log.record(Change.QUEUE)
        if not gone.intersection(self.all):
            return
        self.all = [run for run in self.all if run not in gone]
        if self.working in gone:
            self.working = None
            self.history = None
            self.note_edit()
        if self.origin in gone:
            self.origin = None
        if self.shown in gone:
            self.show(next((run for run in reversed(self.all) if run.report), None))
        self._log.record(Change.RUNS)

    def _free_label(self, label: str) -> str:
        taken = {run.label for run in (*self.all, *self.waiting)}
        labels = (f"{label} ({number})" if number > 1 else label for number in range(1, len(taken) + 2))
        return next(each for each in labels if each not in taken)

    # The queue

    def queue(self, request: RunRequest, locked: frozenset[str], revises: Draft | None) -> Run:
        numbers = (re.match(r"Run ([0-9]{1,9})", run.label) for run in (*self.all, *self.waiting))
        number = 1 + max((int(found[1]) for found in numbers if found), default=0)
        start = request.start
        kind = "" if start is None else ", repair" if start.repair else ", re-optimised"
        label = f"Run {number}: {request.settings.label}{kind}"
        run = Run(label, request.problem, locked=locked, request=request, revises=revises)
        if start and (start.locked or start.repair):
            run.bound_of = "plans that keep what this run keeps"  # its result will have the exact words
        self.waiting.append(run)
        self._log.record(Change.QUEUE)
        return run

    def begin_next(self) -> Run | None:
        """Take the first run from the queue, unless one is under way. The caller records its events, and ends it."""
        if self.running or not self.waiting:
            return None
        run = self.running = self.waiting.pop(0)
        assert run.request is not None
        run.request = replace(run.request, after=self._last_priced(run.request.settings.method))
        self.all.append(run)
        self._log.record(Change.RUNS)
        self._log.record(Change.QUEUE)
        return run

    def _last_priced(self, method: str) -> Result | None:
        """The method's last run that has prices. Another method's would spoil a comparison of the two."""
        results = (run.result for run in reversed(self.all) if run.result)
        return next((result for result in results if result.prices and result.settings.method == method), None)

    def record(self, event: Event) -> None:
        """Take in what the run under way has found. Its first plan is shown, unless the planner has edited since."""
        run = self.running
        assert run is not None
        followed = self.shown is run or (run.report is None and not self.is_late(run))
        match event:
            case Progress():
                run.history.append(event)
                run.lower_bound = event.lower_bound
            case Improved(report=report):
                run.report = report
            case Finished(result=result):
                run.finish(result)
        up_to_date = self.shown is run and self.draft is not None and self.draft.report is run.report
        if followed and run.report and not up_to_date:
            self.show(run)
        elif isinstance(event, Finished):
            self._log.record(Change.REASONS)
        self._log.record(Change.PROGRESS)

    def end_run(self) -> None:
        """Keep the run if it has a plan, however it ended. One that re-optimised in time becomes the working plan."""
        run = self.running
        assert run is not None
        self.running = None
        run.request = run.request and replace(run.request, after=None)  # a deleted run can then be freed
        draft = run.draft()
        if draft is None:
            self.remove([run])
        else:
            if run.revises and self.history and not self.is_late(run):
                self.origin = run
                self.history.push(run.label, draft)
                self._show_working()
            self._log.record(Change.RUNS)
        self._log.record(Change.QUEUE)

    # The working plan

    def editable_draft(self) -> Draft:
        if self.draft is None:
            raise CpopError("There is no plan yet. Make one with a run, or open one.")
        if not self.editable:
            raise CpopError(BUSY)
        return self.draft

    def work_on_shown(self) -> Draft:
        """Make the shown plan the working plan. The one that was is kept among the runs."""
        draft = self.editable_draft()
        if self.shown is not self.working:
            self._history_from_shown()
            self.note_edit()
            self._show_working()
        return draft

    def keep_working(self, label: str = EARLIER) -> None:
        """List the working plan among the runs unless one has it, since a saved project holds no undo history."""
        if not (self.working and self.history and self.history.draft.plan.pairings):
            return
        old = self.history.draft
        if all(run is self.working or not run.report or run.report.plan != old.plan for run in self.all):
            earlier = Run(self._free_label(label), old.problem, report=old.report, locked=old.locked)
            self.all.insert(self.all.index(self.working), earlier)
            self._log.record(Change.RUNS)

    def push(self, label: str, draft: Draft) -> None:
        """Take one step from the shown plan, which undo takes back."""
        if self.shown is None and self.history is None:
            self.history = History(draft)  # the project's first plan
        else:
            self._history_from_shown().push(label, draft)
        self.note_edit()
        self._show_working()

    def undo(self) -> None:
        if self.history and self.history.undo_label:
            self.history.undo()
            self.note_edit()
            self._show_working()

    def redo(self) -> None:
        if self.history and self.history.redo_label:
            self.history.redo()
            self.note_edit()
            self._show_working()

    def note_edit(self) -> None:
        """Record an edit, so that no job asked for before now can replace the working plan."""
        self._edited_at = self._log.revision + 1
        self._log.record(Change.WORKING_PLAN)

    def _history_from_shown(self) -> History:
        draft = self.editable_draft()
        assert self.shown is not None
        if self.history is None:
            self.history = History(draft)
        elif self.shown is self.working:
            return self.history
        else:
            assert self.working is not None
            old = self.history.draft
            earlier = Run(self._free_label(EARLIER), old.problem, report=old.report, locked=old.locked)
            self.all.insert(self.all.index(self.working), earlier)
            self.history.push(f"Start from {self.shown.label}", draft)
        self.origin = self.shown
        return self.history

    def _show_working(self) -> None:
        assert self.history is not None
        draft = self.history.draft
        newly_shown = self.working is None or self.shown is not self.working
        if self.working is None:
            self.working = Run(WORKING, draft.problem)
            self.all.append(self.working)
        working = self.working
        known = working.reasons if working.problem is draft.problem else {}
        if self.origin and self.origin.report and self.origin.problem is draft.problem:
            known = self.origin.reasons | _uncovered_by_edits(self.origin.report, draft.report) | known
        working.problem = draft.problem
        working.report = draft.report
        working.locked = draft.locked
        working.reasons = known
        self.show(working)
        if newly_shown:
            self._log.record(Change.RUNS)

    # Why flights are uncovered

    def unexplained(self) -> list[str]:
        """The shown plan's uncovered flights that have no reason yet. A run gives its own when it ends."""
        run = self.shown
        if run is None or run.report is None or run is self.running:
            return []
        return [flight for flight in run.report.uncovered if flight not in run.reasons]

    def add_reasons(self, run: Run, reasons: dict[str, str]) -> None:
        run.reasons = run.reasons | reasons
        self._log.record(Change.REASONS)


def _uncovered_by_edits(before: Report, after: Report) -> dict[str, str]:
    """The reasons of the flights that had a legal crew before the planner's edits. These need no search."""
    crews = before.crewing.crews
    return {
        flight: f"Your changes took it out of {crews[flight].pairing.name}."
        for flight in after.uncovered
        if flight in crews and not crews[flight].broken
    }
