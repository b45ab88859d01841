"""Opening schedules, rules and plans, and choosing the rules that a new schedule starts with."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QTimer, Signal
from PySide6.QtWidgets import QFileDialog

from cpop_engine.errors import CpopError
from cpop_engine.formats.plan import check_plan_file
from cpop_engine.formats.rules import read_rules
from cpop_engine.formats.samples import SAMPLES
from cpop_engine.formats.schedule import Imported
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import Report, check
from cpop_engine.model.rules import Rules
from cpop_engine.workbench import is_project
from cpop_gui.commands.files.importing import ScheduleOpener
from cpop_gui.commands.files.project import ProjectFile
from cpop_gui.commands.revising import Reviser
from cpop_gui.widgets.banner import Banner

_SUFFIXES = "*.csv *.tsv *.txt *.xlsx *.xls *.ods *.gz *.ssim *.dat"
SCHEDULES = f"Schedules ({_SUFFIXES});;All files (*)"
ANYTHING = f"Schedules and projects (*.cpop {_SUFFIXES});;Projects (*.cpop);;All files (*)"
BREATH_MS = 10  # between the steps of opening, which for a whole airline would add up to a stall
_MAPPING = ("Columns: ", "Columns not needed: ")  # the import dialog shows these notes better
PLANS = "Plans (*.csv *.xlsx);;All files (*)"


class Opening(QObject):
    began = Signal(str)  # what is being opened, or nothing once that is over
    failed = Signal(str)
    done = Signal()  # the schedule is open, under its rules

    def __init__(self, project_file: ProjectFile, notes: Banner) -> None:
        super().__init__(project_file)
        self.project_file, self.preferences, self.workspace, self.notes = (
            project_file,
            project_file.preferences,
            project_file.workspace,
            notes,
        )
        self.panel, self.runner = self.workspace.side.rules, self.workspace.runner
        self.opener, self.reviser = ScheduleOpener(self.panel), Reviser(self.workspace, notes)
        self.source: Path | None = None  # the schedule's file, unless it came in a project
        self._wanted, self._revising = Path(), False
        self._wanted_rules: str | None = None
        self._sample_open = False
        self.opener.opened.connect(self._opened)
        self.opener.failed.connect(self.failed)
        self.reviser.failed.connect(self.failed)
        project_file.opened.connect(self._project_opened)
        self.opener.busy.connect(lambda busy: self.began.emit(f"Opening {self._wanted.name}" if busy else ""))

    @property
    def folder(self) -> Path:
        """Where the planner last worked, for file dialogs to start in."""
        recent = self.preferences.recent
        return recent[0].parent if recent else Path.home()

    def choose_schedule(self) -> None:
        if name := QFileDialog.getOpenFileName(self.panel, "Open a schedule or project", str(self.folder), ANYTHING)[0]:
            self.schedule(Path(name))

    def choose_folder(self) -> None:
        if name := QFileDialog.getExistingDirectory(self.panel, "Open a schedule folder", str(self.folder)):
            self.schedule(Path(name))

    def review(self) -> None:
        """Open the schedule again, through the import dialog."""
        if self.source and self.project_file.may_discard():
            self._read(self.source, review=True)

    def choose_revision(self) -> None:
        if name := QFileDialog.getOpenFileName(self.panel, "Open a revised schedule", str(self.folder), SCHEDULES)[0]:
            self._read(Path(name), revising=True)

    def choose_plan(self, *, current: bool = False) -> None:
        title = "Open the airline's current plan" if current else "Open a plan"
        if name := QFileDialog.getOpenFileName(self.panel, title, str(self.folder), PLANS)[0]:
            self._price(Path(name).name, partial(check_plan_file, name), current)

    def dropped(self, paths: list[Path]) -> None:
        """A schedule, its rules, or both."""
        rules = [str(path) for path in paths if path.suffix.lower() == ".toml"]
        schedules = [path for path in paths if path.suffix.lower() != ".toml"]
        if len(rules) > 1 or len(schedules) > 1:
            self.failed.emit("Drop one schedule at a time, with or without its rules file.")
        elif schedules:
            self.schedule(schedules[0], *rules)
        elif rules:
            self.rules(rules[0])

    def schedule(self, path: Path, rules: str | None = None) -> None:
        """Open a schedule or a project in place of the work on screen, once that is saved or given up."""
        if not self.project_file.may_discard():
            return
        if is_project(path):
            self.opener.shutdown()
            self._wanted_rules = rules
            self.project_file.open(path.absolute())
        else:
            self._read(path / "schedule.csv" if (path / "schedule.csv").is_file() else path, rules)

    def _read(self, path: Path, rules: str | None = None, *, review: bool = False, revising: bool = False) -> None:
        self.project_file.cancel_opening()
        self._wanted, self._wanted_rules, self._revising = path.absolute(), rules, revising
        self.opener.open(path, review=review)

    def _project_opened(self, warning: str) -> None:
        rules, self.source, self._wanted_rules, self._sample_open = self._wanted_rules, None, None, False
        if rules:
            self.rules(rules)
        self.notes.say(warning)
        self.done.emit()

    def rules(self, source: str) -> None:
        try:
            rules = read_rules(source)
        except CpopError as error:
            self.failed.emit(str(error))
            return
        self._sample_open = False
        self.panel.set_rules(rules, Path(source) if Path(source).is_file() else None)

    def _opened(self, imported: Imported) -> None:
        path, rules, self._wanted_rules = self._wanted, self._wanted_rules, None
        if self._revising:
            self.source = None  # reading it again would start afresh, without the plans
            self.reviser.revise(imported)
            return
        self.source = path
        self.workspace.start_afresh(imported.schedule)
        self.project_file.start_afresh()
        QTimer.singleShot(BREATH_MS, self, lambda: self._furnish(imported, path, rules))

    def _furnish(self, imported: Imported, path: Path, rules: str | None) -> None:
        sample = next((sample for sample in SAMPLES if sample.schedule == path.resolve()), None)
        if sample is None:
            self.preferences.remember(path)
        if self._sample_open:
            self.panel.set_rules(Rules())  # the planner's own rules serve the next schedule too, but a sample's do not
        if source := rules or (sample and str(sample.rules)):
            self.rules(source)
        self._sample_open = sample is not None and not rules
        self._tell(imported, None if source else _rules_beside(path))
        self.project_file.start_afresh()
        if plan := imported.plan:
            self._price("The published plan", lambda problem: check(problem, plan), current=True)
        QTimer.singleShot(BREATH_MS, self, self.done.emit)

    def _price(self, label: str, check: Callable[[Problem], Report], current: bool) -> None:
        try:
            self.runner.price(label, self.panel.problem(), check, current)
        except CpopError as error:
            self.failed.emit(str(error))

    def _tell(self, imported: Imported, beside: Path | None) -> None:
        notes = " ".join(note for note in imported.notes if not note.startswith(_MAPPING))
        if beside:
            found = f"{notes} There is a rules file beside this schedule.".strip()
            self.notes.say(found, f"Use {beside.name}", lambda: self.rules(str(beside)))
        else:
            self.notes.say(notes)


def _rules_beside(path: Path) -> Path | None:
    names = f"{path.stem}.toml", "rules.toml"
    return next((path.parent / name for name in names if (path.parent / name).is_file()), None)
