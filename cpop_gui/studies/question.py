"""A tab's form: what to study, and for how long."""

import dataclasses
from dataclasses import dataclass
from typing import Any

from PySide6.QtWidgets import QFileDialog, QLineEdit, QVBoxLayout, QWidget

from cpop_engine.errors import CpopError
from cpop_engine.run.settings import Settings
from cpop_engine.setting import Section, setting
from cpop_engine.studies.front import Front
from cpop_engine.studies.study import Study
from cpop_engine.studies.sweep import VARIABLES
from cpop_gui.icons import icon
from cpop_gui.rules_form import SectionForm
from cpop_gui.theme import label

_UNSET = "Unset, the limit under Method applies."
_WORDING = {
    "vary": {key: (declared.label, declared.help or key) for key, (_, declared) in VARIABLES.items()},
    "against": {
        "deadheads": ("Deadheads", "Legs that crews ride as passengers."),
        "hotel-nights": ("Hotel nights", "Rests away from base."),
    },
}
_HINTS = {
    "values": "10:00 to 12:00 by 30",
    "records": "drawn delays",
    "fit": "the same delays",
    "prices": "such as 5, 10",
    "buffers": "such as 15, 30",
}
_FILES = "records", "fit"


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
        self.design: SectionForm[Any] = SectionForm(kind.design_type, wording=_WORDING)
        self.limit: SectionForm[Any] = SectionForm(_InAll if kind is Front else _EachRun)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 4, 0)
        layout.setSpacing(4)
        for widget in label(kind.purpose, "muted", wrap=True), self.limit, self.design:
            layout.addWidget(widget)
        layout.addStretch()
        for box in self.design.findChildren(QLineEdit):
            box.setPlaceholderText(_HINTS.get(box.objectName(), box.placeholderText()))
            if box.objectName() in _FILES:
                browse = box.addAction(icon("open", "gray"), QLineEdit.ActionPosition.TrailingPosition)
                browse.setToolTip("Choose a file")
                browse.triggered.connect(lambda _=False, box=box: self._browse(box))

    def settings(self, usual: Settings) -> Settings:
        return dataclasses.replace(usual, time=self.limit.value().time or usual.time)

    def show_study(self, study: Study[Any] | None) -> None:
        self.design.set_value(study.design if study else self._kind.design_type())
        self.limit.set_value(dataclasses.replace(self.limit.last_good(), time=study and study.settings.time))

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
