"""Opening schedules and projects, and choosing the rules that a new schedule starts with."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QTimer, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from cpop_engine import CpopError, Document, ImportOptions, Rules, check, read_rules
from cpop_engine.formats.samples import SAMPLES
from cpop_engine.formats.schedule import Imported
from cpop_engine.workbench import Autosave, is_project
from cpop_engine.workbench.inputs import Inputs, describe_period
from cpop_gui.commands.command import Commands, Notice
from cpop_gui.commands.files.importing import ScheduleOpener
from cpop_gui.commands.files.next_period import next_document
from cpop_gui.commands.files.project import ProjectFile
from cpop_gui.commands.plans import PlanCommands
from cpop_gui.jobs.caches import fill_caches
from cpop_gui.jobs.job import Job
from cpop_gui.views.state.session import Session
from cpop_gui.widgets.text import count

_SUFFIXES = "*.csv *.tsv *.txt *.xlsx *.xls *.ods *.gz *.ssim *.dat"
SCHEDULES = f"Schedules ({_SUFFIXES});;All files (*)"
ANYTHING = f"Schedules and projects (*.cpop {_SUFFIXES});;Projects (*.cpop);;All files (*)"
PLANS = "Plans (*.csv *.xlsx);;All files (*)"
_PAUSE_MS = 10  # between filling the views and showing them, which for a whole airline would add up to a stall
_MAPPING = ("Columns: ", "Columns not needed: ")  # how the notes begin that the import dialog shows better


class _Request(NamedTuple):
    """A schedule that is being read, and what is to be done with it."""

    path: Path
    rules: str | None = None  # a file, or the name of a preset
    revising: bool = False
    next_period: bool = False


class Opening(Commands):
    """One file is opened at a time, and the work on screen stays until the new one is ready."""

    done = Signal()  # the schedule is open, under its rules
    file_used = Signal(Path)

    def __init__(
        self,
        session: Session,
        window: QWidget,
        project_file: ProjectFile,
        plans: PlanCommands,
        folder: Callable[[], Path],
    ) -> None:
        super().__init__(session, window)
        self.opener = ScheduleOpener(window)
        self.jobs = self.opener.jobs
        self.source: Path | None = None  # the schedule's file, if it can be read again
        self._project_file = project_file
        self._plans = plans
        self._folder = folder  # where file dialogs start
        self._request = _Request(Path())
        self._discardable = 0  # the revision of the work that the planner has saved or given up
        self._sample_rules = False  # the rules came with a sample
        self.opener.opened.connect(self._take_schedule)
        self.opener.failed.connect(self.failed)

    def choose_schedule(self) -> None:
        if path := self._choose_file("Open a schedule or project", ANYTHING):
            self.open(path)

    def choose_folder(self) -> None:
        if name := QFileDialog.getExistingDirectory(self.window, "Open a schedule folder", str(self._folder())):
            self.open(Path(name))

    def choose_revision(self) -> None:
        if path := self._choose_file("Open a revised schedule", SCHEDULES):
            self._read(_Request(path, revising=True))

    def choose_next_period(self) -> None:
        if (path := self._choose_file("Open the next period's schedule", SCHEDULES)) and self._may_discard():
            self._read(_Request(path, next_period=True))

    def choose_plan(self, *, current: bool = False) -> None:
        if path := self._choose_file("Open the airline's current plan" if current else "Open a plan", PLANS):
            self._plans.open(path, current=current)

    def review(self) -> None:
        """Open the schedule again, through the import dialog."""
        if self.source and self._may_discard():
            self._read(_Request(self.source), review=True)

    def open_dropped(self, paths: list[Path]) -> None:
        """Open a schedule, its rules, or both."""
        rules = [str(path) for path in paths if path.suffix.lower() == ".toml"]
        schedules = [path for path in paths if path.suffix.lower() != ".toml"]
        if len(rules) > 1 or len(schedules) > 1:
            self.failed.emit("Drop one schedule at a time, with or without its rules file.")
        elif schedules:
            self.open(schedules[0], *rules)
        elif rules:
            self.open_rules(rules[0])

    def open(self, path: Path, rules: str | None = None) -> None:
        """Open a schedule or a project in place of the work on screen, once that is saved or given up."""
        if not self._may_discard():
            return
        path = path.absolute()
        if is_project(path):
            self._read_project(path.name, lambda: Document.open(path), lambda: self._project_opened(path, rules))
        else:
            self._read(_Request(path / "schedule.csv" if (path / "schedule.csv").is_file() else path, rules))

    def recover(self, found: Autosave) -> bool:
        """Open the work that a crash left, and say whether the planner has agreed to that."""
        if not self._may_discard():
            return False
        self._read_project(
            "the unsaved work",
            lambda: Document.from_project(found.read(), found.origin, saved=False),
            lambda: self._project_file.adopt(found),
        )
        return True

    def open_rules(self, source: str) -> None:
        """Load a rules file, or a preset by its name."""
        try:
            rules = read_rules(source)
        except CpopError as error:
            self.fail(error)
        else:
            self._sample_rules = False
            self.session.load_rules(rules, _file_of(source))

    def _choose_file(self, title: str, kinds: str) -> Path | None:
        name = QFileDialog.getOpenFileName(self.window, title, str(self._folder()), kinds)[0]
        return Path(name) if name else None

    def _may_discard(self) -> bool:
        agreed = self._project_file.may_discard()
        if agreed:
            self._discardable = self.session.document.revision
        return agreed

    def _may_still_discard(self) -> bool:
        """The planner can work on while a file is read, and is then asked again."""
        self.session.commit_requested.emit()
        return self.session.document.revision == self._discardable or self._may_discard()

    # Projects

    def _read_project(self, name: str, read: Callable[[], Document], then: Callable[[], None]) -> None:
        def work(job: Job) -> Document:
            document = read()
            if document.report:
                fill_caches(document.report)
            return document

        def take(document: Document) -> None:
            if self._may_still_discard():
                self.source = None
                self._sample_rules = False
                self.session.rules_file = None
                self.session.carry_in_file = None
                self.session.open(document)
                self.noted.emit(Notice(document.warning or ""))
                then()
                QTimer.singleShot(_PAUSE_MS, self, self.done.emit)

        self.opener.cancel()
        self.jobs.start(work, take, failed=self.fail, title=f"Opening {name}")

    def _project_opened(self, path: Path, rules: str | None) -> None:
        self.file_used.emit(path)
        if rules:
            self.open_rules(rules)

    # Schedules

    def _read(self, request: _Request, *, review: bool = False) -> None:
        self._request = request
        self.opener.open(request.path, review=review, chosen=self.session.document.import_options)

    def _take_schedule(self, imported: Imported, options: ImportOptions) -> None:
        if self._request.revising:
            self._revise(imported, options)
        elif not self._may_still_discard():
            return
        elif self._request.next_period:
            self._start_next_period(imported, options)
        else:
            self._start_document(imported, options, self._request)

    def _start_next_period(self, imported: Imported, options: ImportOptions) -> None:
        last = self.session.document
        try:
            document, notice = next_document(last, imported, options)
        except CpopError as error:
            self.fail(error)
            return
        self.source = None  # reading it again would start afresh, without the carry-in plan
        self.session.carry_in_file = last.path
        self.session.open(document)
        self.file_used.emit(self._request.path)
        self.noted.emit(notice)
        QTimer.singleShot(_PAUSE_MS, self, self.done.emit)

    def _revise(self, imported: Imported, options: ImportOptions) -> None:
        self.source = None  # reading it again would start afresh, without the plans
        document = self.session.document
        document.set_schedule(imported.schedule, options)
        notes = " ".join([*imported.notes, *_outside_period(document.inputs)])
        self.noted.emit(Notice(notes))
        self.done.emit()
        self._plans.recheck(notes)

    def _start_document(self, imported: Imported, options: ImportOptions, request: _Request) -> None:
        session = self.session
        sample = next((sample for sample in SAMPLES if sample.schedule == request.path.resolve()), None)
        source = request.rules or (sample and str(sample.rules))
        old = session.document.inputs
        if self._sample_rules:  # the planner's own rules serve the next schedule too, but a sample's do not
            old = replace(old, rules=Rules())
            session.rules_file = None
        try:
            given = read_rules(source) if source else None
            failure = None
        except CpopError as error:
            given = None
            failure = error
        if source and given:
            old = replace(old, rules=Rules())
            session.rules_file = _file_of(source)
        inputs, left_behind = old.for_next_schedule(imported.schedule)
        self.source = request.path
        self._sample_rules = sample is not None and not request.rules
        session.open(
            Document.from_inputs(replace(inputs, rules=given or inputs.rules), session.document.settings, options)
        )
        if sample is None:
            self.file_used.emit(request.path)
        if failure:
            self.fail(failure)
        self.noted.emit(self._notice(imported, None if source else _rules_beside(request.path), old, left_behind))
        if plan := imported.plan:
            self._plans.add("The published plan", lambda problem: check(problem, plan), current=True)
        QTimer.singleShot(_PAUSE_MS, self, self.done.emit)

    def _notice(self, imported: Imported, beside: Path | None, old: Inputs, left_behind: list[str]) -> Notice:
        notes = [note for note in imported.notes if not note.startswith(_MAPPING)]
        if left_behind:
            notes.insert(
                0, f"This schedule has other days than the last, so these are cleared: {'; '.join(left_behind)}."
            )
        if beside:
            notes.append("There is a rules file beside this schedule.")
            return Notice(" ".join(notes), f"Use {beside.name}", lambda: self.open_rules(str(beside)))
        if left_behind:
            return Notice(" ".join(notes), "Put them back", lambda: self._put_back(old))
        return Notice(" ".join(notes))

    def _put_back(self, old: Inputs) -> None:
        document = self.session.document
        document.inputs = document.inputs.with_dated_parts_of(old)


def _file_of(source: str) -> Path | None:
    return Path(source) if Path(source).is_file() else None


def _rules_beside(path: Path) -> Path | None:
    names = f"{path.stem}.toml", "rules.toml"
    return next((path.parent / name for name in names if (path.parent / name).is_file()), None)


def _outside_period(inputs: Inputs) -> list[str]:
    """A note, if the period that a revised schedule inherits leaves any of its flights out."""
    period = inputs.rules.period
    if not (inputs.schedule and (period.start or period.end)):
        return []
    outside = sum(not period.holds(flight.date) for flight in inputs.schedule.flights)
    if not outside:
        return []
    return [f"The period is still {describe_period(period)}, which leaves out {count(outside, 'flight')}."]
