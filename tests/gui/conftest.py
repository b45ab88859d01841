import pytest
from PySide6.QtCore import QCoreApplication, QEvent
from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from cpop_engine.formats.rules import write_rules
from cpop_engine.formats.schedule import write_schedule
from cpop_engine.pool import Pool
from cpop_gui.shell.window import MainWindow
from tests.gui.driving import PATIENCE, load, open_plan
from tests.gui.plans import RULES, SCHEDULE, report_of


@pytest.fixture(autouse=True)
def no_leftover_widgets(qapp):
    """With no event loop running, the widgets that a test closed would pile up and slow every change of theme."""
    yield
    QCoreApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture(autouse=True)
def no_unasked_fitting(request, monkeypatch):
    """It would start the solver in any test that lasts half a second."""
    if request.path.name != "test_fit.py":
        monkeypatch.setattr("cpop_gui.commands.fit._PAUSE_MS", 2 * PATIENCE)


class LastingPool(Pool):
    def close(self):
        """It outlives each window, so that the workers start once."""


@pytest.fixture(scope="session")
def lasting_pool():
    pool = LastingPool(0)
    yield pool
    Pool.close(pool)


@pytest.fixture
def reply(monkeypatch):
    """Answers every question with one button, and lists the titles of those asked."""
    asked = []

    def give(name):
        button = QMessageBox.StandardButton[name]
        monkeypatch.setattr(QMessageBox, "question", lambda _, title, *__: asked.append(title) or button)
        return asked

    return give


@pytest.fixture
def new_window(qtbot, monkeypatch, lasting_pool, reply):
    monkeypatch.setattr("cpop_gui.commands.runs.runner.Pool", lambda count: lasting_pool)
    reply("Discard")

    def make():
        window = MainWindow()
        qtbot.addWidget(window, before_close_func=lambda _: reply("Discard"))
        window.resize(1366, 700)
        window.show()
        return window

    return make


@pytest.fixture
def window(new_window):
    return new_window()


@pytest.fixture
def parent(qtbot):
    """A bare widget, for what needs a parent but no main window."""
    made = QWidget()
    qtbot.addWidget(made)
    return made


@pytest.fixture
def paper(tmp_path):
    write_schedule(SCHEDULE, tmp_path / "paper.csv")
    write_rules(RULES, tmp_path / "paper.toml")
    return tmp_path / "paper.csv"


@pytest.fixture
def answer(monkeypatch):
    """Answers every file dialog with a path."""

    def give(path, kind=""):
        for dialog in "getOpenFileName", "getSaveFileName":
            monkeypatch.setattr(QFileDialog, dialog, lambda *_: (str(path), kind))
        return path

    return give


@pytest.fixture
def planned(qtbot, window, paper, answer):
    """The window, with the paper plan on screen and the keyboard on the timeline."""
    load(qtbot, window, paper, paper.with_suffix(".toml"))
    open_plan(qtbot, window, answer, paper.with_name("mine.csv"), report_of())
    with qtbot.waitActive(window):
        window.activateWindow()
    window.workspace.focus_timeline()
    return window
