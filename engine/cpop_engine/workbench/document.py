"""The one owner of all that a project file holds. The window, the commands and scripts work through it."""

from collections.abc import Callable, Generator, Iterable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any

from cpop_engine.errors import CpopError
from cpop_engine.formats.plan import check_plan_file, read_plan
from cpop_engine.formats.schedule import ImportOptions
from cpop_engine.methods import Settings
from cpop_engine.model.plan import Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import Report
from cpop_engine.model.rules import Rules
from cpop_engine.model.schedule import Schedule
from cpop_engine.pool import Pool
from cpop_engine.run.events import Event, Result
from cpop_engine.run.start import Repair
from cpop_engine.workbench.change_log import Change, ChangeLog
from cpop_engine.workbench.comparison import same_rules
from cpop_engine.workbench.draft import Draft
from cpop_engine.workbench.editing import PlanEditing
from cpop_engine.workbench.inputs import Inputs
from cpop_engine.workbench.plan_files import read_old_plan, with_locked
from cpop_engine.workbench.plans import Plans
from cpop_engine.workbench.project import Project
from cpop_engine.workbench.project_file import read_project, write_project
from cpop_engine.workbench.revision import Revision, revise
from cpop_engine.workbench.runs import Run, RunRequest
from cpop_engine.workbench.snapshots import Recheck, Snapshot

_NEW_RULES = ", new rules"
_NEW_SCHEDULE = ", revised schedule"
_BEFORE_REVISION = "Plan before the revised schedule"


class Document(PlanEditing):
    """A project that is open: its schedule, rules, settings, runs, working plan, locks, notes and studies.

    One plan is shown at a time, and `report` is that plan. The first edit or lock copies it to the working plan, so a
    run's plan never changes. Bad input raises `CpopError` and changes nothing. Use a document from one thread only.
    """

    def __init__(self, problem: Problem | None = None, settings: Settings | None = None) -> None:
        self._log = ChangeLog()
        self._inputs = Inputs.of(problem) if problem else Inputs()
        self._settings = settings or Settings()
        self._notes = ""
        self._studies: dict[str, Any] = {}
        self._import_options: ImportOptions | None = None
        self._missing_hook = ""  # the name of an own rule that the project was made with, and that it does not store
        self._schedule_revision: Revision | None = None
        self._path: Path | None = None
        self.plans = Plans(self._log)
        if problem and problem.connections:
            self.plans.restore([], Draft.of(problem))  # connections belong to the working plan
        self._saved: tuple[object, ...] | None = self._fingerprint()

    @classmethod
    def open(cls, path: str | Path) -> "Document":
        """Read a project file. Its working plan is shown, or else its last run that tried no other contract."""
        return cls.from_project(read_project(path), Path(path).absolute())

    @classmethod
    def from_project(cls, project: Project, path: Path | None = None, *, saved: bool = True) -> "Document":
        """The document of a project that belongs in `path`. `saved` says whether that file holds it already."""
        document = cls(project.problem.with_connections(()), project.settings)
        if project.unfit_rules:
            document._inputs = replace(document._inputs, rules=project.unfit_rules)
        document._notes = project.notes
        document._studies = project.studies
        document._import_options = project.import_options
        document._missing_hook = project.hook
        document._path = path
        document.plans.restore([Run.of(run) for run in project.runs], project.draft)
        own = [run for run in document.runs if not document._tries_another_contract(run)]
        if own and document.working is None:
            document.show(own[-1])
        document._saved = document._fingerprint() if saved else None
        return document

    @classmethod
    def from_inputs(cls, inputs: Inputs, settings: Settings, import_options: ImportOptions | None) -> "Document":
        """A new document, whose rules need not fit its schedule yet."""
        document = cls(settings=settings)
        document._inputs = inputs
        document._import_options = import_options
        document._saved = document._fingerprint()
        return document

    def subscribe(self, listener: Callable[[Change], None]) -> None:
        """Have a function called after each change, with the part that changed."""
        self._log.listeners.append(listener)

    def unsubscribe(self, listener: Callable[[Change], None]) -> None:
        self._log.listeners.remove(listener)

    @property
    def revision(self) -> int:
        """A number that grows with each change to the planner's work."""
        return self._log.revision

    # The schedule, the rules and the settings

    @property
    def inputs(self) -> Inputs:
        """The schedule, the rules, the carry-in plan and the airline's own rule."""
        return self._inputs

    @inputs.setter
    def inputs(self, inputs: Inputs) -> None:
        old = self._inputs
        if inputs.schedule is not old.schedule:
            self._inputs = inputs
            self._schedule_revision = None
            self.plans.note_edit()
            self._log.record(Change.SCHEDULE)
            self._log.record(Change.RULES)
        elif inputs != old or inputs.rules.provenance != old.rules.provenance:
            self._inputs = inputs
            self._log.record(Change.RULES)

    @property
    def problem(self) -> Problem:
        """What the next run will solve. Reading it raises `CpopError` while the rules do not fit the schedule."""
        checked = self._inputs.checked
        if isinstance(checked, CpopError):
            raise CpopError(str(checked), checked.field)
        return checked

    @problem.setter
    def problem(self, problem: Problem) -> None:
        self.inputs = Inputs.of(problem)

    @property
    def schedule(self) -> Schedule | None:
        """The flights. `revise` gives the document others."""
        return self._inputs.schedule

    @property
    def rules(self) -> Rules:
        """The rules of the next run. Setting them changes no plan: `recheck` prices one under them."""
        return self._inputs.rules

    @rules.setter
    def rules(self, rules: Rules) -> None:
        self.inputs = replace(self._inputs, rules=rules)

    @property
    def settings(self) -> Settings:
        """The method and the stop rules of the next run."""
        return self._settings

    @settings.setter
    def settings(self, settings: Settings) -> None:
        if settings != self._settings:
            self._settings = settings
            self._log.record(Change.SETTINGS)

    @property
    def import_options(self) -> ImportOptions | None:
        """How the schedule was read from its file, if that is known."""
        return self._import_options

    @property
    def notes(self) -> str:
        """The planner's own text."""
        return self._notes

    @notes.setter
    def notes(self, text: str) -> None:
        if text != self._notes:
            self._notes = text
            self._log.record(Change.NOTES)

    @property
    def studies(self) -> Mapping[str, Any]:
        """The stored studies by kind, each as plain JSON data."""
        return self._studies

    def store_study(self, kind: str, data: object) -> None:
        """Keep a study's data in the project, in place of the last one of its kind."""
        if data != self._studies.get(kind):
            self._studies = self._studies | {kind: data}
            self._log.record(Change.STUDIES)

    # The plans

    @property
    def report(self) -> Report | None:
        """The shown plan, checked and priced. It is None until there is one."""
        return self.plans.report

    @property
    def runs(self) -> tuple[Run, ...]:
        """The runs and the opened plans, oldest first. The working plan is not among them."""
        return tuple(run for run in self.plans.all if run is not self.plans.working)

    @property
    def working(self) -> Run | None:
        """The plan that takes the edits and locks. It is None until the first of them."""
        return self.plans.working

    @property
    def outdated(self) -> bool:
        """Whether the shown plan was made under other rules, or for another schedule, than the document has now."""
        return self.plans.shown is not None and self.under_other_rules(self.plans.shown)

    def under_other_rules(self, run: Run) -> bool:
        checked = self._inputs.checked
        return isinstance(checked, CpopError) or not same_rules(run.problem, checked)

    def _tries_another_contract(self, run: Run) -> bool:
        """Whether only its contract differs from `rules`, as that of a run which prices a rule by leaving it out."""
        rules = run.problem.rules
        return rules.contract != self.rules.contract and replace(rules, contract=self.rules.contract) == self.rules

    def show(self, run: Run) -> None:
        """Make one of `runs`, or `working`, the shown plan."""
        if run not in self.plans.all or run.report is None:
            raise CpopError(f"{run.label} has no plan in this project. Choose one of its runs.")
        self.plans.show(run)

    def open_plan(self, path: str | Path, *, current: bool = False) -> Run:
        """Check a plan file under the rules, add it to `runs` and show it. `current` says that it is flown today."""
        return self.add_report(Path(path).name, check_plan_file(path, self.problem), current=current)

    def open_old_plan(self, path: str | Path) -> dict[str, str]:
        """Make a plan file of an earlier schedule the working plan, for `repair`. The shown plan's locks stay on.

        It gives why each pairing that broke did, by name.
        """
        shown = self._draft_under_rules()
        old, broken = read_old_plan(path, shown.problem)
        self.plans.push(f"Open {Path(path).name}", with_locked(old, shown.locked_plan))
        return broken

    def lock_plan(self, path: str | Path) -> None:
        """Put a plan file's pairings in the shown plan, locked. Each takes the place of one with the same trip."""
        shown = self._draft_under_rules()
        self.plans.push(f"Lock {Path(path).name}", with_locked(shown, read_plan(path, shown.problem)))

    def _draft_under_rules(self) -> Draft:
        """The shown plan under the present rules and schedule, or an empty plan if none is shown."""
        if self.plans.draft is None:
            return Draft.of(self.problem)
        if not self.outdated:
            return self.plans.editable_draft()
        outcome = self.begin_recheck().compute()
        return outcome.draft if isinstance(outcome, Revision) else outcome

    def add_plan(self, label: str, plan: Plan, *, locked: Iterable[str] = ()) -> Run:
        """Check a plan under the rules, add it to `runs` and show it."""
        draft = Draft.of(self.problem, plan, locked)
        run = Run(label, draft.problem, report=draft.report, locked=draft.locked)
        self.plans.add(run, self.revision)
        return run

    def add_report(
        self,
        label: str,
        report: Report,
        *,
        result: Result | None = None,
        current: bool = False,
        revision: int | None = None,
        locked: frozenset[str] = frozenset(),
    ) -> Run:
        """Add a plan that a job has checked. It is shown unless the planner has edited since the job's `revision`."""
        run = Run(label, report.problem, report=report, current=current, locked=locked)
        if result:
            run.finish(result)
        self.plans.add(run, self.revision if revision is None else revision)
        return run

    def rename_run(self, run: Run, label: str) -> None:
        """Give a run another label. A number is added if the label is taken."""
        self.plans.rename(run, label)

    def delete_run(self, run: Run) -> None:
        """Delete a run or the working plan for good, or take a run out of the queue."""
        self.plans.remove([run])

    # Running

    def solve(self, *, pool: Pool | None = None) -> Result:
        """Run under `rules` and `settings`, and show the plan. The shown plan's locks and connections hold."""
        return self._run_until(self.queue_run(), pool)

    def reoptimise(
        self, only: Iterable[str] | None = None, *, change_penalty: float = 0, pool: Pool | None = None
    ) -> Result:
        """Improve the shown plan, changing all but its locked pairings, or `only` these. Undo takes it back.

        A pairing is given up only if that saves `change_penalty` per cent of its cost.
        """
        repair = Repair(change_penalty=change_penalty) if change_penalty else None
        return self._run_until(self.queue_run(from_plan=True, only=only, repair=repair), pool)

    def repair(self, change_penalty: float = Repair().change_penalty, *, pool: Pool | None = None) -> Result:
        """Mend the shown plan with few changes. A pairing is given up only if that saves this per cent of its cost."""
        return self._run_until(self.queue_run(repair=Repair(change_penalty=change_penalty)), pool)

    def queue_run(
        self, *, from_plan: bool = False, only: Iterable[str] | None = None, repair: Repair | None = None
    ) -> Run:
        """Ask for a run under the rules, settings and locks as they are now. `run_events` carries it out.

        It starts from the shown plan if any argument is given, or if that plan has locks or connections. Its plan then
        becomes the working plan, unless it had to wait for another run or the planner has edited meanwhile.
        """
        problem = self.problem
        plans = self.plans
        draft = plans.draft
        restricted = draft is not None and bool(draft.locked or draft.problem.connections)
        if not (from_plan or repair or restricted or only is not None):
            return plans.queue(RunRequest(problem, self._settings, None, self.revision), frozenset(), None)
        draft = draft or plans.editable_draft()
        if draft.problem.schedule != problem.schedule:
            raise CpopError("The plan on screen is for another issue of the schedule. Carry it over first.")
        start = draft.start(None if only is None else self._known(draft, only), repair)
        revises = None if plans.running or plans.waiting else plans.work_on_shown()
        request = RunRequest(problem.with_connections(draft.problem.connections), self._settings, start, self.revision)
        return plans.queue(request, draft.locked, revises)

    def run_events(
        self, *, pool: Pool | None = None, cancelled: Callable[[], bool] | None = None, spent: float = 0.0
    ) -> Generator[Event, None, None]:
        """Carry out the queued runs in turn, giving their events. Once `cancelled()` is true, the rest stay queued.

        `spent` is the seconds of each run's time limit that are already gone.
        """
        while run := self.plans.begin_next():
            assert run.request is not None
            events = run.request.events(pool, cancelled, spent)
            try:
                for event in events:
                    self.plans.record(event)
                    yield event
            finally:
                events.close()
                self.plans.end_run()
            if cancelled and cancelled():
                return

    def _run_until(self, run: Run, pool: Pool | None) -> Result:
        try:
            if self.plans.running:
                raise CpopError("A run of this project is under way. Let it finish first.")
            for _ in self.run_events(pool=pool):
                pass
        finally:
            if run in self.plans.waiting:
                self.plans.remove([run])
        assert run.result is not None
        return run.result

    # Other rules, and revised schedules

    def recheck(self) -> Report:
        """Check and price the shown plan under the present rules. A run stays as it is, and gets a checked copy."""
        recheck = self.begin_recheck()
        self.finish_recheck(recheck, recheck.compute())
        assert self.report is not None
        return self.report

    def revise(self, schedule: Schedule) -> Revision:
        """Go on to a revised schedule, and carry the shown plan over to it. `repair` then mends what broke."""
        draft = self.plans.editable_draft()
        inputs = self._inputs.with_schedule(schedule)
        if isinstance(inputs.checked, CpopError):
            raise inputs.checked
        revision = revise(draft, inputs.checked)
        self.inputs = inputs
        self._take_revision(revision)
        return revision

    def set_schedule(self, schedule: Schedule, import_options: ImportOptions | None = None) -> None:
        """Go on to a revised schedule. Each plan keeps the schedule that it was made for, until it is rechecked."""
        self._import_options = import_options
        self.inputs = self._inputs.with_schedule(schedule)

    @property
    def schedule_revision(self) -> Revision | None:
        """What the last revised schedule changed and broke, while there is a working plan."""
        return self._schedule_revision if self.plans.working else None

    def begin_recheck(self) -> Recheck:
        """The first step of `recheck`, for a caller that computes on another thread."""
        draft = self.plans.editable_draft()
        assert self.plans.shown is not None
        return Recheck(self.plans.shown, draft, self.problem, self.revision)

    def finish_recheck(self, recheck: Recheck, outcome: Draft | Revision) -> Run:
        """Take a recheck's outcome as a step of the working plan, or else list it as a plan of its own."""
        plans = self.plans
        source = recheck.source
        unmoved = plans.shown is source and plans.report is recheck.draft.report
        in_time = unmoved and not plans.edited_since(recheck.revision)
        if isinstance(outcome, Revision) and in_time:
            self._take_revision(outcome)
        elif isinstance(outcome, Draft) and in_time and source is plans.working:
            plans.push("Check under the new rules", outcome)
        else:
            draft = outcome.draft if isinstance(outcome, Revision) else outcome
            suffix = _NEW_SCHEDULE if isinstance(outcome, Revision) else _NEW_RULES
            label = source.label.partition(suffix)[0] + suffix
            copy = Run(label, draft.problem, report=draft.report, current=source.current, locked=draft.locked)
            plans.add(copy, recheck.revision)
            return copy
        assert plans.working is not None
        return plans.working

    def _take_revision(self, revision: Revision) -> None:
        if self.plans.shown is self.plans.working:
            self.plans.keep_working(_BEFORE_REVISION)  # the change list needs it, also once the project is reopened
        self._schedule_revision = revision
        self.plans.push("Carry over to the revised schedule", revision.draft)

    # Saving

    @property
    def path(self) -> Path | None:
        """The project file that it was opened from or last saved in."""
        return self._path

    @property
    def unsaved(self) -> bool:
        """Whether it has changed since it was made, opened or last saved."""
        return self.schedule is not None and self._fingerprint() != self._saved

    @property
    def warning(self) -> str | None:
        """What the planner must know on opening it, such as that it was made with an own rule that it lacks."""
        return self.snapshot().project.warning

    def save(self, path: str | Path | None = None) -> None:
        """Write the project file, by default to `path`. A failure leaves the old file whole."""
        target = path or self._path
        if target is None:
            raise CpopError("This project has no file yet. Give it a name that ends in .cpop.")
        snapshot = self.snapshot()
        write_project(snapshot.project, target)
        self.mark_saved(snapshot, Path(target))

    def snapshot(self) -> Snapshot:
        """The first step of `save`, for a caller that writes on another thread."""
        inputs = self._inputs
        unfit = isinstance(inputs.checked, CpopError) and inputs.schedule is not None
        stand_in = replace(inputs, rules=Rules()).checked if unfit else None  # the file needs a sound problem
        project = Project(
            problem=stand_in if isinstance(stand_in, Problem) else self.problem,
            settings=self._settings,
            runs=tuple(run.saved() for run in self.runs if run.report),
            draft=self.plans.history.draft if self.plans.history else None,
            notes=self._notes,
            studies=self._studies,
            hook=self._missing_hook,
            import_options=self._import_options,
            unfit_rules=inputs.rules if unfit else None,
        )
        return Snapshot(project, self._fingerprint())

    def mark_saved(self, snapshot: Snapshot, path: Path) -> None:
        """Note that a snapshot is in this file. Any change since the snapshot still counts as unsaved."""
        self._saved = snapshot.fingerprint
        self._path = path.absolute()
        self._log.record(Change.SAVED)

    def _fingerprint(self) -> tuple[object, ...]:
        """Equal at two moments only if the work is the same. Plans are compared by identity, so it is quick."""
        runs = [(run.label, run.current, run.report, run.result is None) for run in self.runs if run.report]
        draft = self.plans.history.draft if self.plans.history else None
        return self._inputs, self._settings, self._import_options, runs, draft, self._notes, self._studies
