"""A file that the planner may add to the rules."""

from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFileDialog, QLineEdit, QPushButton, QVBoxLayout, QWidget

from cpop_gui.widgets.controls import strip
from cpop_gui.widgets.theme import label


class FileRow(QWidget):
    chosen = Signal(object)  # a path, or None for no file

    def __init__(self, title: str, about: str, kinds: str) -> None:
        super().__init__()
        self._title = title
        self._kinds = kinds
        self._name = QLineEdit(readOnly=True, placeholderText="none")
        self._name.setAccessibleName(title)
        self._button = QPushButton()
        self._button.clicked.connect(self._clicked)
        self.error = label("", "error", wrap=True)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 4)
        layout.setSpacing(3)
        layout.addWidget(label(title))
        layout.addLayout(strip(self._name, self._button))
        layout.addWidget(label(about, "muted", wrap=True))
        layout.addWidget(self.error)
        self.error.hide()
        self.show_name("")

    def show_name(self, name: str) -> None:
        self._name.setText(name)
        self._button.setText("Remove" if name else "Choose…")
        self._button.setAccessibleName(f"{self._button.text()} {self._title.lower()}")

    def _clicked(self) -> None:
        if self._name.text():
            self.chosen.emit(None)
        elif path := QFileDialog.getOpenFileName(self, self._title, "", f"{self._kinds};;All files (*)")[0]:
            self.chosen.emit(Path(path))
