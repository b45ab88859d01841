"""Small controls that several panels use."""

from collections.abc import Callable, Mapping

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QAction, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QAbstractButton,
    QComboBox,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QPushButton,
    QSizePolicy,
    QTextBrowser,
    QWidget,
)

from cpop_gui.widgets.text import tooltip

BAR_STEPS = 1000  # of a progress bar: finer than any is wide in pixels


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
        self._options = dict(options)
        chosen = self.currentText()
        with QSignalBlocker(self):
            self.clear()
            for text, value in options.items():
                self.addItem(text, value)
            self.setCurrentIndex(max(self.findText(chosen), 0))


class ElidedLabel(QLabel):
    """One line of plain text that takes the room there is. What does not fit is in its tooltip."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def setText(self, text: str) -> None:
        super().setText(text)
        self.setToolTip(text and tooltip(*text.replace(". ", ".\n").splitlines()))

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, self.width())
            painter.drawText(self.rect(), self.alignment(), text)


def button(text: str, effect: Callable[[], object], tip: str = "") -> QPushButton:
    made = QPushButton(text)
    made.setToolTip(tip)
    made.clicked.connect(lambda: effect())
    return made


def toggle(text: str, tip: str) -> QPushButton:
    """A button that stays down until it is pressed again."""
    made = QPushButton(text)
    made.setToolTip(tip)
    made.setCheckable(True)
    return made


def bind_toggle(made: QAbstractButton, action: QAction) -> None:
    """Keep a menu's tick and a button that stays down in step."""
    action.setCheckable(True)
    action.setChecked(made.isChecked())
    action.toggled.connect(made.setChecked)
    made.toggled.connect(action.setChecked)


def bind_button(made: QPushButton, action: QAction) -> None:
    """Make a button do what a command does, and be enabled when it is."""
    made.setEnabled(action.isEnabled())
    made.clicked.connect(action.trigger)
    action.enabledChanged.connect(made.setEnabled)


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


def replace_html(browser: QTextBrowser, html: str) -> None:
    """Show another text, and stay scrolled to where the reader is."""
    position = browser.verticalScrollBar().value()
    browser.setHtml(html)
    browser.verticalScrollBar().setValue(position)
