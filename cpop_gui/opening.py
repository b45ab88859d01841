"""Opening schedules, rules and plans, and choosing the rules that a new schedule starts with."""

from collections.abc import Callable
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
from cpop_gui.banner import Banner
from cpop_gui.importing import ScheduleOpener
from cpop_gui.preferences import Preferences
from cpop_gui.rules_form import RulesPanel
from cpop_gui.runner import Runner
from cpop_gui.session import Session

SCHEDULES = "Schedules (*.csv *.tsv *.txt *.xlsx *.xls *.ods *.gz *.ssim *.dat);;All files (*)"
BREATH_MS = 10  # between the steps of opening, which for a whole airline would add up to a stall
RECHECKED = ", new rules"
PLANS = "Plans (*.csv *.xlsx);;All files (*)"


class Opening(QObject):
    began = Signal(str)  # what is being opened, or nothing once that is over
    failed = Signal(str)
    done = Signal()  # the schedule is open, under its rules

    def __init__(self, panel: RulesPanel, runner: Runner, preferences: Preferences, notes: Banner) -> None:
        super().__init__(panel)
        self.panel, self.runner, self.preferences, self.notes = panel, runner, preferences, notes
        self.session: Session = runner.session
        self.opener = ScheduleOpener(panel)
        self._open = self._wanted = Path()
        self._wanted_rules: str | None = None
        self._sample_open = False
        self.opener.opened.connect(self._opened)
        self.opener.failed.connect(self.failed)
        self.opener.busy.connect(lambda busy: self.began.emit(f"Opening {self._wanted.name}" if busy else ""))

    @property
    def folder(self) -> Path:
        """Where the planner last worked, for file dialogs to start in."""
        recent = self.preferences.recent
        return recent[0].parent if recent else Path.home()

    def choose_schedule(self) -> None:
        if name := QFileDialog.getOpenFileName(self.panel, "Open a schedule", str(self.folder), SCHEDULES)[0]:
            self.schedule(Path(name))

    def choose_folder(self) -> None:
        if name := QFileDialog.getExistingDirectory(self.panel, "Open a schedule folder", str(self.folder)):
            self.schedule(Path(name))

    def review(self) -> None:
        """Open the schedule again, through the import dialog."""
        self._wanted, self._wanted_rules = self._open, None
        self.opener.open(self._open, review=True)

    def choose_plan(self) -> None:
        if name := QFileDialog.getOpenFileName(self.panel, "Open a plan", str(self.folder), PLANS)[0]:
            self._price(Path(name).name, lambda problem: check_plan_file(name, problem))

    def recheck(self) -> None:
        """Price the plan on screen under today's rules, as a plan of its own."""
        if (run := self.session.shown) and (report := run.report):
            self._price(f"{run.label.removesuffix(RECHECKED)}{RECHECKED}", lambda problem: check(problem, report.plan))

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
        if path.is_dir() and (path / "schedule.csv").is_file():
            path /= "schedule.csv"
        self._wanted, self._wanted_rules = path.absolute(), rules
        self.opener.open(path)

    def rules(self, source: str) -> None:
        try:
            rules = read_rules(source)
        except CpopError as error:
            self.failed.emit(str(error))
            return
        self._sample_open = False
        self.panel.set_rules(rules, Path(source) if Path(source).is_file() else None)

    def _opened(self, imported: Imported) -> None:
        path, rules = self._wanted, self._wanted_rules
        self._open = path
        self.session.open(imported.schedule)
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
        if plan := imported.plan:
            self._price("The published plan", lambda problem: check(problem, plan))
        QTimer.singleShot(BREATH_MS, self, self.done.emit)

    def _price(self, label: str, check: Callable[[Problem], Report]) -> None:
        try:
            self.runner.price(label, self.panel.problem(), check)
        except CpopError as error:
            self.failed.emit(str(error))

    def _tell(self, imported: Imported, beside: Path | None) -> None:
        notes = " ".join(imported.notes)
        if beside:
            found = f"{notes} There is a rules file beside this schedule.".strip()
            self.notes.say(found, f"Use {beside.name}", lambda: self.rules(str(beside)))
        else:
            self.notes.say(notes)


def _rules_beside(path: Path) -> Path | None:
    names = f"{path.stem}.toml", "rules.toml"
    return next((path.parent / name for name in names if (path.parent / name).is_file()), None)
