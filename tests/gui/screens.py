"""A walk through every screen and dialog. Each is given, with its name, while it is in view."""

from PySide6.QtWidgets import QApplication, QTabWidget

from cpop_engine.methods import Settings
from cpop_gui.shell.unexpected import ErrorDialog
from cpop_gui.shell.workspace import PLAN, STUDIES
from cpop_gui.views.dialogs.flight_chooser import FlightChooser
from cpop_gui.views.importing.dialog import ImportDialog
from cpop_gui.widgets.forms.fold import Fold
from cpop_gui.widgets.forms.table import TableDialog, TableEditor
from tests.gui.driving import PATIENCE


def unfold(widget):
    for fold in widget.findChildren(Fold):
        fold.header.setChecked(True)


def each_tab(tabs: QTabWidget, screen):
    for index in range(tabs.count()):
        if tabs.isTabVisible(index):
            tabs.setCurrentIndex(index)
            unfold(tabs.currentWidget())
            yield tabs.tabText(index), screen


def pages(window):
    """The window has a plan that leaves a flight uncovered."""
    workspace = window.workspace
    session = window.session
    session.document.settings = Settings(method="ga3")
    session.select(session.report.pairings[0])
    yield from each_tab(workspace.side, window)
    session.select_flight(next(iter(session.report.uncovered)))
    yield "An uncovered flight", window
    yield from each_tab(workspace.results, window)
    for page in range(PLAN + 1, workspace.tabs.count()):
        workspace.tabs.setCurrentIndex(page)
        yield workspace.tabs.tabText(page), window
    workspace.tabs.setCurrentIndex(STUDIES)
    yield from each_tab(workspace.studies.page(), window)
    workspace.tabs.setCurrentIndex(PLAN)


def dialogs(qtbot, window):
    for dialog in _opened(qtbot, window):
        unfold(dialog)
        yield dialog.windowTitle(), dialog
        for tabs in dialog.findChildren(QTabWidget):
            yield from each_tab(tabs, dialog)
        dialog.reject()


def _opened(qtbot, window):
    window.menus.manual.trigger()
    yield window.manual
    window.menus.reoptimise.trigger()
    yield window.commands.runs.dialog
    window.session.select(window.session.report.pairings[0])
    window.menus.add_deadhead.trigger()
    yield _in_view(qtbot, FlightChooser)
    error = ErrorDialog(window)
    error.add("Traceback")
    yield error
    for editor in window.workspace.side.rules.findChildren(TableEditor):
        editor.click()
        yield _in_view(qtbot, TableDialog)
    window.menus.review.trigger()
    yield _in_view(qtbot, ImportDialog)


def _in_view(qtbot, kind):
    def found():
        return [each for each in QApplication.topLevelWidgets() if isinstance(each, kind) and each.isVisible()]

    qtbot.waitUntil(lambda: bool(found()), timeout=PATIENCE)
    return found()[0]
