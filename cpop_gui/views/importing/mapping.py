"""Which column means what, open to change."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QVBoxLayout, QWidget

from cpop_engine.formats.schedule.cells import Column
from cpop_engine.formats.schedule.layout import Layout
from cpop_engine.formats.schedule.roles import ROLES
from cpop_gui.widgets.forms.editors import DropDown
from cpop_gui.widgets.forms.fold import Fold
from cpop_gui.widgets.theme import label, styled

_USUAL = ("flight", "origin", "destination", "date", "departure", "arrival")
_NONE = -1  # stands for no column, which is the first entry of each drop-down


class MappingForm(QWidget):
    changed = Signal()

    def __init__(self, chosen: tuple[str, ...]) -> None:
        super().__init__()
        self._chosen = dict(choice.partition("=")[::2] for choice in chosen)
        self.boxes = {role: DropDown() for role in ROLES}
        self._labels = {role: label(ROLES[role].label) for role in ROLES}
        usual = QWidget()
        more = QWidget()
        for body, roles in ((usual, _USUAL), (more, [role for role in ROLES if role not in _USUAL])):
            form = QFormLayout(body)
            form.setContentsMargins(0, 0, 0, 0)
            form.setVerticalSpacing(4)
            form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
            for role in roles:
                self.boxes[role].setAccessibleName(f"Column for {ROLES[role].label}")
                self.boxes[role].activated.connect(lambda _, role=role: self._choose(role))
                form.addRow(self._labels[role], self.boxes[role])
        self._more = Fold("More columns", more, bold=False)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addWidget(usual)
        layout.addWidget(self._more)

    def value(self) -> tuple[str, ...]:
        """The planner's own choices, as `ImportOptions.columns` has them."""
        return tuple(f"{role}={column}" for role, column in self._chosen.items())

    def forget(self) -> None:
        self._chosen.clear()

    def show_layout(self, layout: Layout) -> None:
        first = layout.rows[0] if layout.rows else ()
        names = [
            heading or f"Column {index + 1}" + (f" ({first[index][:24]})" if index < len(first) else "")
            for index, heading in enumerate(layout.headings)
        ]
        roles = dict(layout.roles)
        if layout.one_airport:  # that column is not in the file, so it cannot be chosen
            del names[roles.pop(layout.one_airport)]
        for role, box in self.boxes.items():
            box.clear()
            box.addItems([_without_column(role, layout), *names])
            box.setCurrentIndex(roles.get(role, _NONE) + 1)
            state = " (needed)" if role in layout.missing else " (guessed)" if role in layout.guessed else ""
            self._labels[role].setText(ROLES[role].label + state)
            styled(self._labels[role], "error" if role in layout.missing else "warning" if state else "muted")
        self._more.mark(any(role not in _USUAL for role in layout.roles))

    def _choose(self, role: str) -> None:
        number = self.boxes[role].currentIndex()
        self._chosen.pop(role, None)  # the newest choice comes last, and takes its column from any other role
        self._chosen[role] = f"#{number}" if number else ""
        self.changed.emit()


def _without_column(role: str, layout: Layout) -> str:
    if role == layout.one_airport:
        return "The same for the whole list"
    if role == "date" and "day" in layout.roles:
        return "From year, month and day"
    if role == "date" and "departure" in layout.roles and Column(0, "", layout.cells("departure", 50)).stamps:
        return "With the departure"
    return "Choose a column" if role in layout.missing else "None"
