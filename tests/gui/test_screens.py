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
    QPlainTextEdit,
    QProgressBar,
    QPushButton,
    QScrollArea,
    QTabBar,
    QWidget,
)

from cpop_gui.shell.workspace import PAGES
from tests.gui import screens
from tests.gui.driving import load, open_plan
from tests.gui.plans import report_of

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


def test_every_page_fits_a_small_screen_and_names_its_controls(planned):
    workspace = planned.workspace
    kinds = (QAbstractButton, QAbstractItemView, QComboBox, QLineEdit, QPlainTextEdit)
    turns = [(workspace.results, index) for index in range(workspace.results.count())]
    for tabs, index in *turns, *((workspace.tabs, index) for index in range(len(PAGES))):
        tabs.setCurrentIndex(index)
        controls = [each for kind in kinds for each in planned.findChildren(kind) if each.isVisible()]
        reached = [each for each in controls if each.focusPolicy() & Qt.FocusPolicy.TabFocus]
        assert not [e for e in reached if not ((e.focusProxy() or e).accessibleName() or e.property("text"))]
    least = planned.minimumSizeHint()
    assert least.width() <= 1366 and least.height() <= 700


def test_a_plan_fits_a_small_screen_and_every_control_has_a_name(qtbot, window, paper, answer):
    load(qtbot, window, paper, paper.with_suffix(".toml"))
    open_plan(qtbot, window, answer, paper.with_name("mine.csv"), report_of())
    least = window.minimumSizeHint()
    assert least.width() <= 1366 and least.height() <= 700
    controls = [each for kind in (QAbstractButton, QComboBox, QLineEdit) for each in window.findChildren(kind)]
    reached = [each for each in controls if each.isVisible() and each.focusPolicy() & Qt.FocusPolicy.TabFocus]
    named = [each for each in reached if (each.focusProxy() or each).accessibleName() or each.property("text")]
    assert named == reached
