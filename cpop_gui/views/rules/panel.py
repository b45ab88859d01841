"""Everything that turns a schedule into a problem: bases, rules, costs, a carry-in plan and an own rule."""

import contextlib
import dataclasses

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLabel, QPushButton, QVBoxLayout, QWidget

from cpop_engine import CpopError, Rules
from cpop_engine.model.law import law_warnings
from cpop_engine.model.problem import unserved_airports
from cpop_engine.model.report import Report
from cpop_engine.system.cancellation import cancellation_point
from cpop_gui.jobs.job import JobSlot
from cpop_gui.views.rules.bases import BasePicker
from cpop_gui.views.rules.night_rig import NightRigEditor
from cpop_gui.views.rules.patterns import PatternSlider
from cpop_gui.views.rules.presets import PresetPicker, with_limits
from cpop_gui.views.state.session import Session
from cpop_gui.widgets.controls import button, strip
from cpop_gui.widgets.forms.file_row import FileRow
from cpop_gui.widgets.forms.fold import Fold, unfold_to
from cpop_gui.widgets.forms.form import SectionForm
from cpop_gui.widgets.forms.messages import in_form_words, with_labels
from cpop_gui.widgets.text import count
from cpop_gui.widgets.theme import label

_REGULATED = "The limits under Regulation, below, apply as well as these, and are often tighter."
_GROUPS = {
    "Airports and positioning": ("airports", "co_terminals", "transfers", "positioning"),
    "Fleets": ("fleet", "by_fleet", "families"),
    "Augmented crews": (
        *("pilots", "max_pilots", "rest_facility", "augmented", "augmented_max_legs"),
        *("long_leg", "long_leg_extra", "long_leg_max_legs", "in_flight_rest"),
        *("landing_pilot_rest", "monitoring_pilot_rest", "climb_and_descent", "augmented_rest"),
    ),
    "Planned extensions": ("extensions", "extended_fdp", "max_extensions", "extension_window", "extension_rest"),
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
    """Each sound edit goes to the document at once. A wrong one stays in its field, with its error beside it."""

    open_asked = Signal()
    save_asked = Signal()
    contract_asked = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self._committing = False
        self._pattern_jobs = JobSlot(self)
        self.bases = BasePicker()
        self.presets = PresetPicker(session)
        self.form = SectionForm(
            Rules, exclude=("bases", "contract"), groups=_GROUPS, editors={"night_duty_rig": NightRigEditor}
        )
        self.patterns = PatternSlider()
        self.contract = button("", self.contract_asked.emit, "The airline's own rules, written as sentences.")
        self.carry_in = FileRow(
            "Last period's plan", "The flights that it operates here need no crew.", "Plans (*.csv *.xlsx)"
        )
        self.hook = FileRow("Own rule", "A Python file. It is run, so choose only one that you trust.", "Python (*.py)")
        self.message = label("", "error", wrap=True)
        self.warning = label("", "warning", wrap=True)
        self.unlawful = label("", "error", wrap=True)
        self.regulated = label(_REGULATED, "muted", wrap=True)
        self._lay_out()
        self.bases.changed.connect(self._commit)
        self.form.changed.connect(self._commit)
        self.presets.chosen.connect(self._take_preset)
        self.patterns.chosen.connect(self._price_patterns)
        session.plan_changed.connect(self._count_patterns)
        session.schedule_changed.connect(self._show_schedule)
        session.rules_changed.connect(self._show_rules)
        session.commit_requested.connect(self._finish_typing)
        self._show_state()

    def _lay_out(self) -> None:
        opener = QPushButton("Open…")
        saver = QPushButton("Save…")
        for each, name, asked in (opener, "Open rules", self.open_asked), (saver, "Save rules", self.save_asked):
            each.setAccessibleName(name)
            each.setToolTip(f"{name} as a TOML file.")
            each.clicked.connect(asked)
        self.contract.setProperty("small", True)
        extras = QWidget()
        _stack(extras, self.carry_in, self.hook)
        self._extras = Fold("Carry-in and own rule", extras)
        messages = self.regulated, self.unlawful, self.message, self.warning
        layout = _stack(
            self, self.bases, self.patterns, self.presets, self.contract, *messages, self.form, self._extras
        )
        layout.insertLayout(2, strip(label("Rules", "heading"), None, opener, saver, margins=(0, 8, 0, 0)))
        layout.addStretch(1)

    def show_refusal(self, part: str, message: str) -> None:
        """Say why a file of "rules", "carry_in" or "hook" could not be opened or saved."""
        _say({"rules": self.message, "carry_in": self.carry_in.error, "hook": self.hook.error}[part], message)

    def _typed_rules(self) -> Rules:
        if self.session.schedule and not self.bases.bases():
            raise CpopError("Tick at least one base.", "bases")
        return dataclasses.replace(self.form.value(), bases=self.bases.bases())

    def _finish_typing(self) -> None:
        self.form.commit()
        self._commit()

    def _commit(self) -> None:
        self._committing = True
        try:
            with contextlib.suppress(CpopError):  # it is shown below, and the last sound rules stand
                self.session.document.rules = self._typed_rules()
        finally:
            self._committing = False
        self._show_state()

    def _take_preset(self, preset: Rules) -> None:
        self.form.set_value(with_limits(self.form.last_good(), preset))
        self._commit()

    def _price_patterns(self, price: float) -> None:
        self.form.editor("costs.pattern").set_value(price)
        self._finish_typing()

    def _count_patterns(self) -> None:
        if report := self.session.report:
            self._pattern_jobs.start(lambda _: _patterns_in(report), self.patterns.show_count)
        else:
            self._pattern_jobs.cancel()
            self.patterns.show_count(None)

    def _show_schedule(self) -> None:
        if self.session.schedule:
            self.bases.set_schedule(self.session.schedule)

    def _show_rules(self) -> None:
        if self._committing:
            return  # filling the form again would reorder the bases under the mouse
        inputs = self.session.document.inputs
        self.form.set_value(inputs.rules)
        self.bases.set_bases(inputs.rules.bases)
        pairings = count(len(inputs.carry_in.pairings), "pairing") if inputs.carry_in.pairings else ""
        file = self.session.carry_in_file
        self.carry_in.show_name(f"{file.name}, {pairings}" if file and pairings else pairings)
        self.hook.show_name(inputs.hook.path.name if inputs.hook else "")
        self._show_state()

    def _show_state(self) -> None:
        inputs = self.session.document.inputs
        file = self.session.rules_file
        for shown in self.message, self.warning, self.bases.error, self.carry_in.error, self.hook.error:
            _say(shown, "")
        self._extras.mark(bool(inputs.hook or inputs.carry_in.pairings))
        rules = len(inputs.rules.contract)
        self.contract.setText(f"Contract: {count(rules, 'rule')}…" if rules else "Add contract rules…")
        self.patterns.show_price(self.form.last_good().costs.pattern)
        self.regulated.setVisible(self.form.last_good().regulation != Rules().regulation)
        _say(self.unlawful, with_labels("\n".join(law_warnings(self.form.last_good())), Rules))
        self.presets.follow(self.form.last_good(), file.name if file else "Your own limits")
        error = self._show_error()
        self.session.note_input_error("rules", error and CpopError(in_form_words(error, Rules), error.field))

    def _show_error(self) -> CpopError | None:
        """Show what is wrong beside its field, and give it."""
        try:
            self.form.value()
        except CpopError as error:
            return error  # the form shows its own faults
        self.form.show_error(None)
        try:
            self._typed_rules()
            if self.session.schedule:
                unserved = ", ".join(unserved_airports(self.session.document.problem))
                _say(self.warning, unserved and f"The rules name airports with no flights here: {unserved}.")
        except CpopError as error:
            if error.field == "bases":
                _say(self.bases.error, str(error))
            else:
                self.form.show_error(error)
            return error
        return None


def _patterns_in(report: Report) -> int:
    for priced in report.pairings:
        cancellation_point()
        _ = priced.pattern
    return report.patterns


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
