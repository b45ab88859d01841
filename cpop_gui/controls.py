"""Small controls that several panels use."""

from collections.abc import Mapping

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QLineEdit, QWidget


class Picker(QComboBox):
    """A drop-down of plain values by their labels. New options keep the choice if it is still among them."""

    def __init__(self, name: str, options: Mapping[str, str | int | None] | None = None) -> None:
        super().__init__()
        self._options: dict[str, str | int | None] = {}
        self.setAccessibleName(name)
        self.setToolTip(name)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.offer(options or {})

    def offer(self, options: Mapping[str, str | int | None]) -> None:
        if options == self._options:
            return  # an open list is not closed by each better plan
        self._options, chosen = dict(options), self.currentText()
        with QSignalBlocker(self):
            self.clear()
            for text, value in options.items():
                self.addItem(text, value)
            self.setCurrentIndex(max(self.findText(chosen), 0))


def search_box(hint: str) -> QLineEdit:
    box = QLineEdit(placeholderText=hint, clearButtonEnabled=True)
    box.setAccessibleName(hint)
    return box


def strip(*widgets: QWidget | None, margins: tuple[int, int, int, int] = (0, 0, 0, 0)) -> QHBoxLayout:
    """Widgets side by side. None is a space that stretches."""
    layout = QHBoxLayout()
    layout.setContentsMargins(*margins)
    layout.setSpacing(6)
    for widget in widgets:
        if widget is None:
            layout.addStretch()
        else:
            layout.addWidget(widget)
    return layout
