"""The methods to compare, ticked by name."""

from typing import Any

from PySide6.QtWidgets import QCheckBox, QGridLayout, QLineEdit, QWidget

from cpop_engine.methods import METHODS
from cpop_gui.widgets.forms.form import SectionForm
from cpop_gui.widgets.text import tooltip


class MethodTicks(QWidget):
    """It edits the form's list of methods, and leaves alone the mixes of operators that are typed there."""

    def __init__(self, form: SectionForm[Any]) -> None:
        super().__init__()
        self._form = form
        self.boxes = {name: QCheckBox(method.label) for name, method in METHODS.items()}
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 4, 0, 4)
        for place, (name, box) in enumerate(self.boxes.items()):
            box.setToolTip(tooltip(METHODS[name].label, METHODS[name].explanation))
            box.clicked.connect(self._write)
            grid.addWidget(box, *divmod(place, 2))
        form.changed.connect(self.follow)
        self.follow()

    def follow(self) -> None:
        for name, box in self.boxes.items():
            box.setChecked(name in self._written())

    @property
    def _box(self) -> QLineEdit:
        box = self._form.editor("methods")
        assert isinstance(box, QLineEdit)
        return box

    def _written(self) -> list[str]:
        return self._box.text().lower().replace(",", " ").split()

    def _write(self) -> None:
        ticked = [name for name, box in self.boxes.items() if box.isChecked()]
        self._box.setText(", ".join([*ticked, *(mix for mix in self._written() if mix not in METHODS)]))
        self._box.editingFinished.emit()
