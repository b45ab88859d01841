"""Everything that turns a schedule into a problem: bases, rules, costs, a carry-in plan and an own rule."""

import dataclasses
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFileDialog, QLabel, QPushButton, QVBoxLayout, QWidget

from cpop_engine.errors import CpopError
from cpop_engine.formats.plan import read_carry_in
from cpop_engine.formats.rules import read_rules, write_rules
from cpop_engine.model.hook import Hook
from cpop_engine.model.law import law_warnings
from cpop_engine.model.plan import Plan
from cpop_engine.model.problem import Problem, unserved_airports
from cpop_engine.model.rules import Rules
from cpop_engine.model.schedule import Schedule
from cpop_gui.jobs.saving import ask_where_to_save
from cpop_gui.views.rules.bases import BasePicker
from cpop_gui.views.rules.presets import PresetPicker, with_limits
from cpop_gui.widgets.controls import strip
from cpop_gui.widgets.forms.file_row import FileRow
from cpop_gui.widgets.forms.fold import Fold, unfold_to
from cpop_gui.widgets.forms.form import SectionForm
from cpop_gui.widgets.text import count
from cpop_gui.widgets.theme import label

_REGULATED = "The limits under Regulation, below, apply as well as these, and are often tighter."
_GROUPS = {
    "Airports and positioning": ("airports", "co_terminals", "transfers", "positioning"),
    "Augmented crews": (
        *("pilots", "rest_facility", "augmented", "augmented_max_legs"),
        *("landing_pilot_rest", "monitoring_pilot_rest", "climb_and_descent"),
    ),
    "Acclimatisation": (
        *("clock", "theater_degrees", "theater_stay", "theater_rest"),
        *("unacclimated_cut", "acclimatisation", "unknown_fdp"),
    ),
    "Rest": (
        *("rest_matches_duty", "deadhead_rest", "deadhead_rest_matches", "long_duty", "long_duty_rest"),
        *("zone_crossing", "zone_crossing_rest", "position_before_rest"),
    ),
    "Nights": ("night_start", "night_end", "night_applies_to", "max_consecutive_nights", "max_legs_consecutive_nights"),
    "Cumulative limits and weekly rest": (
        *("cumulative", "weekly_rest", "weekly_rest_nights"),
        *("max_since_weekly_rest", "weekly_rest_checked_at"),
    ),
}


class RulesPanel(QWidget):
    """For a scrolling dock. `changed` tells of every change, the caller's own included.

    While a field is wrong, `rules()` and `problem()` raise the CpopError that is shown beside it.
    """

    changed = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._schedule: Schedule | None = None
        self._source: Path | None = None
        self._carry_in = Plan()
        self._hook: Hook | None = None
        self._problem: Problem | None = None
        self.bases = BasePicker()
        self.presets = PresetPicker()
        self.form = SectionForm(Rules, exclude=("bases",), groups=_GROUPS)
        self.carry_in = FileRow(
            "Last period's plan", "The flights that it operates here need no crew.", "Plans (*.csv *.xlsx)"
        )
        self.hook = FileRow("Own rule", "A Python file. It is run, so choose only one that you trust.", "Python (*.py)")
        self.message = label("", "error", wrap=True)
        self.warning = label("", "warning", wrap=True)
        self.unlawful = label("", "error", wrap=True)
        self.regulated = label(_REGULATED, "muted", wrap=True)
        self._lay_out()
        self.bases.changed.connect(self._settle)
        self.form.changed.connect(self._settle)
        self.presets.chosen.connect(self._take_preset)
        self.carry_in.chosen.connect(self.open_carry_in)
        self.hook.chosen.connect(self.open_hook)
        self._settle()

    def _lay_out(self) -> None:
        opener, saver = QPushButton("Open…"), QPushButton("Save…")
        for button, name, action in (opener, "Open rules", self.ask_to_open), (saver, "Save rules", self.ask_to_save):
            button.setAccessibleName(name)
            button.setToolTip(f"{name} as a TOML file.")
            button.clicked.connect(action)
        extras = QWidget()
        _stack(extras, self.carry_in, self.hook)
        self._extras = Fold("Carry-in and own rule", extras)
        messages = self.regulated, self.unlawful, self.message, self.warning
        layout = _stack(self, self.bases, self.presets, *messages, self.form, self._extras)
        layout.insertLayout(1, strip(label("Rules", "heading"), None, opener, saver, margins=(0, 8, 0, 0)))
        layout.addStretch(1)

    def set_schedule(self, schedule: Schedule) -> None:
        """Bases give way to the suggested ones only if there are none, or they belong to the schedule before."""
        bases = self.bases.bases()
        belonged = self._schedule is not None and set(bases) <= set(self._schedule.airports)
        if not bases or (belonged and not set(bases) <= set(schedule.airports)):
            bases = schedule.suggested_bases()
        self._schedule = schedule
        self.bases.set_schedule(schedule)
        self.bases.set_bases(bases)
        self._settle()

    def set_rules(self, rules: Rules, source: Path | None = None) -> None:
        """Show rules. `source` is the file that they came from, whose comments a later save keeps."""
        self._source = source
        self.form.set_value(rules)
        self.bases.set_bases(rules.bases or (self._schedule.suggested_bases() if self._schedule else ()))
        self._settle()

    def set_problem(self, problem: Problem) -> None:
        """Show a problem of the open schedule: its rules, its carry-in and its own rule."""
        self._carry_in, self._hook, carried = problem.carry_in, problem.hook, len(problem.carry_in.pairings)
        self.carry_in.show_name(count(carried, "pairing") if carried else "")
        self.hook.show_name(problem.hook.path.name if problem.hook else "")
        self._problem = problem  # it has its flights sorted out already
        self.set_rules(problem.rules)

    def rules(self) -> Rules:
        if self._schedule and not self.bases.bases():
            raise CpopError("Tick at least one base.", "bases")
        return dataclasses.replace(self.form.value(), bases=self.bases.bases())

    def problem(self) -> Problem:
        if self._schedule is None:
            raise CpopError("Open a schedule first.")
        rules, old = self.rules(), self._problem
        inputs = rules, self._carry_in, self._hook, ()
        if not (
            old and old.schedule is self._schedule and (old.rules, old.carry_in, old.hook, old.connections) == inputs
        ):
            old = self._problem = Problem(self._schedule, rules, carry_in=self._carry_in, hook=self._hook)
        return old

    def ask_to_open(self) -> None:
        start = str(self._source.parent) if self._source else ""
        if path := QFileDialog.getOpenFileName(self, "Open rules", start, "Rules (*.toml);;All files (*)")[0]:
            self.open_rules(Path(path))

    def open_rules(self, path: Path) -> None:
        """Load a file. One that names no bases keeps the ticked ones; one that is wrong changes nothing."""
        try:
            rules = read_rules(path)
        except CpopError as error:
            _say(self.message, str(error))
        else:
            self.set_rules(dataclasses.replace(rules, bases=rules.bases or self.bases.bases()), path)

    def ask_to_save(self) -> None:
        if path := ask_where_to_save(self, "Save rules", self._source or Path("rules"), {"Rules": ".toml"}):
            self.save_rules(path)

    def save_rules(self, path: Path) -> None:
        try:
            rules = self.rules()
            like = self._source or (None if path.exists() else self.presets.preset_under(rules))
            write_rules(rules, path, like=like)
        except CpopError as error:
            _say(self.message, f"Not saved. {error}")
        else:
            self._source = path
            self._show_state()

    def open_carry_in(self, path: Path | None) -> None:
        try:
            self._carry_in = read_carry_in(path) if path else Plan()
        except CpopError as error:
            _say(self.carry_in.error, str(error))
        else:
            self.carry_in.show_name(f"{path.name}, {count(len(self._carry_in.pairings), 'pairing')}" if path else "")
            self._settle()

    def open_hook(self, path: Path | None) -> None:
        hook = Hook(path.absolute()) if path else None
        try:
            if hook:
                hook.load()
        except CpopError as error:
            _say(self.hook.error, str(error))
        else:
            self._hook = hook
            self.hook.show_name(path.name if path else "")
            self._settle()

    def _take_preset(self, preset: Rules) -> None:
        self.form.set_value(with_limits(self.form.last_good(), preset))
        self._settle()

    def _settle(self) -> None:
        self._show_state()
        self.changed.emit()

    def _show_state(self) -> None:
        for shown in self.message, self.warning, self.bases.error, self.carry_in.error, self.hook.error:
            _say(shown, "")
        self._extras.mark(bool(self._hook or self._carry_in.pairings))
        self.regulated.setVisible(self.form.last_good().regulation != Rules().regulation)
        _say(self.unlawful, "\n".join(law_warnings(self.form.last_good())))
        self.presets.follow(self.form.last_good(), self._source.name if self._source else "Your own limits")
        try:
            self.form.value()
        except CpopError:
            return  # the form shows its own faults
        self.form.show_error(None)
        try:
            if self._schedule:
                strangers = ", ".join(unserved_airports(self.problem()))
                _say(self.warning, strangers and f"The rules name airports with no flights here: {strangers}.")
        except CpopError as error:
            if error.field == "bases":
                _say(self.bases.error, str(error))
            else:
                self.form.show_error(error)


def _stack(parent: QWidget, *widgets: QWidget) -> QVBoxLayout:
    layout = QVBoxLayout(parent)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.setSpacing(4)
    for widget in widgets:
        layout.addWidget(widget)
    return layout


def _say(shown: QLabel, text: str) -> None:
    shown.setText(text)
    shown.setVisible(bool(text))
    if text:
        unfold_to(shown)
