"""What holds on every screen and in every dialog."""

from itertools import chain

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAccessible
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractScrollArea,
    QAbstractSpinBox,
    QComboBox,
    QHeaderView,
    QLabel,
    QLineEdit,
    QProgressBar,
    QPushButton,
    QScrollArea,
    QTabBar,
    QWidget,
)

from tests.gui import screens

LAPTOP = QSize(1366, 768 - 70)  # less a task bar and a title bar


def is_control(widget):
    """Parts of a control, such as a spin box's text or a table's corner, go by its name."""
    parent = widget.parentWidget()
    if isinstance(parent, QAbstractSpinBox | QComboBox | QLineEdit | QTabBar) or isinstance(widget, QHeaderView):
        return False
    if isinstance(widget, QScrollArea | QTabBar) or widget.inherits("QTableCornerButton"):
        return False
    takes_keys = widget.focusPolicy() & Qt.FocusPolicy.TabFocus and not isinstance(parent, QAbstractScrollArea)
    return bool(takes_keys) or isinstance(widget, QAbstractButton | QAbstractItemView | QProgressBar)


def spoken_name(widget):
    """A drop-down with no name of its own is read out by its value, which says nothing of what it sets."""
    if isinstance(widget, QComboBox):
        return widget.accessibleName()
    return QAccessible.queryAccessibleInterface(widget).text(QAccessible.Text.Name)


def is_squeezed(widget):
    whole = isinstance(widget, QPushButton) or (type(widget) is QLabel and not widget.wordWrap())
    return whole and bool(widget.text()) and widget.width() < widget.minimumSizeHint().width()


def in_view(screen):
    return [widget for widget in screen.findChildren(QWidget) if widget.isVisible() and widget.window() is screen]


def every_screen(qtbot, planned, new_window):
    return chain([("Welcome", new_window())], screens.pages(planned), screens.dialogs(qtbot, planned))


def test_every_control_has_a_name_for_screen_readers(qtbot, planned, new_window):
    named = set()
    nameless = set()
    for title, screen in every_screen(qtbot, planned, new_window):
        for control in filter(is_control, in_view(screen)):
            if any(map(str.isalpha, name := spoken_name(control))):
                named.add(name)
            else:
                nameless.add(f"{title}: {type(control).__name__} in {type(control.parentWidget()).__name__}")
    assert sorted(nameless) == []
    assert {"Shortest sit", "Crossover", "Cost against", "Log of the error", "Search the manual"} <= named


def test_every_screen_fits_a_small_laptop(qtbot, planned, new_window):
    faults = set()
    for title, screen in every_screen(qtbot, planned, new_window):
        qtbot.wait(1)  # layouts settle in the event loop
        if screen.minimumSizeHint().expandedTo(LAPTOP) != LAPTOP:
            faults.add(f"{title} needs {screen.minimumSizeHint()}")
        for widget in in_view(screen):
            if is_squeezed(widget):
                faults.add(f"{title}: {widget.text()!r} is cut short")
            if isinstance(widget, QScrollArea) and widget.widget().width() > widget.viewport().width():
                faults.add(f"{title}: a form is wider than its panel")
    assert sorted(faults) == []
