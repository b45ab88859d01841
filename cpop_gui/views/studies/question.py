"""A tab's form: what to study, and for how long."""

import dataclasses
from dataclasses import dataclass
from typing import Any

from PySide6.QtWidgets import QFileDialog, QLineEdit, QVBoxLayout, QWidget

from cpop_engine import CpopError, Problem, Rules, Settings
from cpop_engine.setting import Section, setting
from cpop_engine.studies.compare import Compare
from cpop_engine.studies.front import Front
from cpop_engine.studies.patterns import PatternsDesign, usual_prices
from cpop_engine.studies.study import Study
from cpop_engine.studies.sweep import SweepDesign
from cpop_engine.studies.variables import VARIABLES
from cpop_gui.views.studies.methods import MethodTicks
from cpop_gui.views.studies.swept_rule import SweptRule
from cpop_gui.widgets.forms.form import SectionForm
from cpop_gui.widgets.icons import icon
from cpop_gui.widgets.text import elapsed
from cpop_gui.widgets.theme import label

_UNSET = "Left empty, the limit under Method applies."
_WORDING = {
    "vary": {key: (each.declared.label, each.declared.help or key) for key, each in VARIABLES.items()},
    "against": {
        "deadheads": ("Deadheads", "Legs that crews ride as passengers."),
        "hotel-nights": ("Hotel nights", "Rests away from base."),
    },
}
_HINTS = {
    "records": "drawn delays",
    "fit": "the same delays",
    "prices": "such as 5, 10",
    "buffers": "such as 15, 30",
}
_FILES = "records", "fit"
_GROUPS = {"Mixes of operators": ("methods",)}


@dataclass(frozen=True)
class _EachRun(Section):
    time: float | None = setting(None, "Time for each run", _UNSET, unit="s", low=0.1, high=30 * 86_400)


@dataclass(frozen=True)
class _InAll(Section):
    time: float | None = setting(None, "Time in all", _UNSET, unit="s", low=0.1, high=30 * 86_400)


class Question(QWidget):
    def __init__(self, kind: type[Study[Any]]) -> None:
        super().__init__()
        self._kind = kind
        self.design: SectionForm[Any] = SectionForm(
            kind.design_type, wording=_WORDING, groups=_GROUPS, editors={"rule": SweptRule}, explained=True
        )
        self.limit: SectionForm[Any] = SectionForm(_InAll if kind is Front else _EachRun)
        self.ticks = MethodTicks(self.design) if kind is Compare else None
        self.workload = label(role="muted", wrap=True)
        self.workload.hide()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 4, 0)
        layout.setSpacing(6)
        for widget in label(kind.purpose, wrap=True), self.limit, self.workload, self.ticks, self.design:
            if widget:
                layout.addWidget(widget)
        layout.addStretch()
        for box in self.design.findChildren(QLineEdit):
            box.setPlaceholderText(_HINTS.get(box.objectName(), box.placeholderText()))
            if box.objectName() in _FILES:
                browse = box.addAction(icon("open", "gray"), QLineEdit.ActionPosition.TrailingPosition)
                browse.setText("Choose a file")
                browse.triggered.connect(lambda _=False, box=box: self._browse(box))

    def show_study(self, study: Study[Any] | None) -> None:
        self.design.set_value(study.design if study else self._kind.design_type())
        self.limit.set_value(dataclasses.replace(self.limit.last_good(), time=study and study.settings.time))
        if self.ticks:
            self.ticks.follow()

    def show_workload(self, problem: Problem, usual: Settings) -> None:
        """Show what the empty fields stand for, and how much work Start would begin."""
        design = self.design.last_good()
        settings = dataclasses.replace(usual, time=self.limit.last_good().time or usual.time)
        seconds = settings.time_limit(len(problem.schedule))
        self.limit.hint("time", f"{seconds:g}" if seconds else "none")
        if isinstance(design, SweepDesign):
            self._show_swept(design, problem.rules)
        if isinstance(design, PatternsDesign):
            self.design.hint("prices", ", ".join(f"{price:.10g}" for price in usual_prices(problem.rules.costs)))
        try:
            runs = 0 if self._kind is Front else len(self._kind(design, problem.rules, settings).jobs())
        except CpopError:
            runs = 0  # Start says what is missing
        self.workload.setText(f"{runs:,} runs" + (f", of up to {elapsed(seconds)} each." if seconds else "."))
        self.workload.setVisible(runs > 1)

    def _show_swept(self, design: SweepDesign, rules: Rules) -> None:
        """Offer the contract's rules if one of their numbers is varied, and show that number as it is now."""
        variable = VARIABLES[design.vary]
        editor = self.design.editor("rule")
        assert isinstance(editor, SweptRule)
        editor.offer([rule.name for rule in rules.contract] if variable.of_a_rule else None)
        try:
            present = variable.read(rules, editor.value())
        except CpopError:
            present = None  # Start says what is missing
        self.design.hint("values", f"now {'not set' if present is None else design.text(present)}")

    def take_error(self, error: CpopError) -> bool:
        """Show an error beside its field, if it is one of this form's."""
        own = error.field is not None and hasattr(self.design.last_good(), error.field)
        if own:
            self.design.show_error(error)
        return own

    def _browse(self, box: QLineEdit) -> None:
        if name := QFileDialog.getOpenFileName(self, "Open recorded delays", box.text())[0]:
            box.setText(name)
            box.editingFinished.emit()
