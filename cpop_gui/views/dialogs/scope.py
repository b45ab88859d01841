"""Asks which part of the plan to re-optimise."""

from datetime import date, timedelta

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QDialog, QDialogButtonBox, QRadioButton, QSpinBox, QVBoxLayout, QWidget

from cpop_engine.workbench import Draft, Repair, breakdowns
from cpop_gui.widgets.controls import Picker, strip
from cpop_gui.widgets.text import count
from cpop_gui.widgets.theme import label, styled

ABOUT = "The run starts from the plan on screen, with the rules and the method at the side. Undo takes it back."


class ScopeDialog(QDialog):
    # The names of the pairings that may change, or None for all but the locked; and a Repair if little is to change.
    chosen = Signal(object, object)

    def __init__(self, draft: Draft, selected: list[str], parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Re-optimise")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._draft = draft
        self._selected = selected
        self.rest = QRadioButton("Everything that is not &locked" if draft.locked else "The whole p&lan")
        self.rest.setChecked(True)
        self.selection = QRadioButton(f"The &selection: {count(len(selected), 'pairing')}")
        self.selection.setEnabled(bool(selected))
        self.one_base = QRadioButton("One &base")
        self.days = QRadioButton("&Days from")
        self.base = Picker("Base", {base: base for base in draft.problem.rules.bases})
        flights = draft.problem.schedule.flights
        first = flights[0].date
        last = max(flights[0].date, flights[-1].date)
        dates = [first + timedelta(days) for days in range((last - first).days + 1)]
        self.first, self.last = (
            Picker(name, {f"{day:%a %d %b %Y}": day.toordinal() for day in dates}) for name in ("First day", "Last day")
        )
        self.little = QCheckBox("&Change as little as pays: give a pairing up only to save")
        self.penalty = QSpinBox(minimum=1, maximum=100, suffix="% of its cost", value=round(Repair().change_penalty))
        self.penalty.setAccessibleName("Reluctance to change")
        self.penalty.valueChanged.connect(lambda: self.little.setChecked(True))
        self.effect = label(role="heading")
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.go = styled(self.buttons.addButton("Re-optimise", QDialogButtonBox.ButtonRole.AcceptRole), "primary")
        self.go.setDefault(True)
        self.selection.setChecked(len(selected) > 1)
        self._lay_out()
        for picker, radio in (self.base, self.one_base), (self.first, self.days), (self.last, self.days):
            picker.currentIndexChanged.connect(lambda _, radio=radio: radio.setChecked(True))
            picker.currentIndexChanged.connect(self._count)
        for radio in self.findChildren(QRadioButton):
            radio.clicked.connect(self._count)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        self._count()

    def _lay_out(self) -> None:
        layout = QVBoxLayout(self)
        layout.setSpacing(8)
        layout.addWidget(label("What may change?", "heading"))
        layout.addWidget(self.rest)
        layout.addWidget(self.selection)
        layout.addLayout(strip(self.one_base, self.base, None))
        layout.addLayout(strip(self.days, self.first, label("to"), self.last, None))
        layout.addLayout(strip(self.little, self.penalty, None))
        for widget in self.effect, label(ABOUT, "muted", wrap=True), self.buttons:
            layout.addWidget(widget)

    def names(self) -> list[str] | None:
        if self.one_base.isChecked():
            return breakdowns.at_base(self._draft.report, self.base.currentData())
        if self.days.isChecked():
            days = sorted(date.fromordinal(picker.currentData()) for picker in (self.first, self.last))
            return breakdowns.on_days(self._draft.report, *days)
        return self._selected if self.selection.isChecked() else None

    def _count(self) -> None:
        names = self.names()
        every = self._draft.by_name
        free = len(set(every if names is None else names) - self._draft.locked)
        self.effect.setText(f"{count(free, 'pairing')} may change, and {len(every) - free:,} will stay.")
        self.go.setEnabled(bool(free or self._draft.report.uncovered))

    def accept(self) -> None:
        names = self.names()
        repair = Repair(change_penalty=self.penalty.value()) if self.little.isChecked() else None
        super().accept()
        self.chosen.emit(names, repair)
