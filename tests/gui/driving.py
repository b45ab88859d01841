"""What a planner does at the window."""

from PySide6.QtCore import QPoint, Qt

from cpop_engine.formats.plan import write_plan
from cpop_engine.formats.samples import SAMPLES
from cpop_engine.methods import Settings

SHORT = Settings(method="ga3", generations=5, gap=0, workers=1)
ENDLESS = Settings(method="ga1", time=3600, gap=0, workers=1)
SMALL, HUB = SAMPLES[:2]
QUICK = Settings(time=20, workers=1)
PATIENCE = 300_000  # milliseconds: the first run on a computer compiles the kernels
CLICK = Qt.MouseButton.LeftButton
Key = Qt.Key
Held = Qt.KeyboardModifier


def load(qtbot, window, path, rules=None):
    with qtbot.waitSignal(window.commands.opening.done, timeout=30_000):  # opening compiles nothing
        window.commands.opening.open(path, rules and str(rules))


def run(qtbot, window, settings, until=None):
    window.session.document.settings = settings
    with qtbot.waitSignal(until or window.commands.runner.ended, timeout=PATIENCE):
        qtbot.mouseClick(window.toolbar.run, CLICK)


def open_plan(qtbot, window, answer, path, report, command="open_plan"):
    write_plan(report, answer(path))
    with qtbot.waitSignal(window.commands.plans.checked, timeout=PATIENCE):
        getattr(window.menus, command).trigger()


def listed(window):
    return [row.pairing.name for row in window.workspace.timeline.view.chart.rows]


def trips(window):
    """The plan on screen as flight numbers, with a deadhead in brackets."""
    return {
        pairing.name: " ".join(f.number if operated else f"({f.number})" for f, operated in pairing.legs)
        for pairing in window.session.report.plan.pairings
    }


def spot(window, name, flight=None):
    """The middle of a leg on the timeline, or else the pairing's name."""
    chart = window.workspace.timeline.view.chart
    row = listed(window).index(name)
    x = chart.of_row(chart.rows[row]).x((flight.departure + flight.arrival) / 2) if flight else 20
    return QPoint(round(x), chart.y(row) + chart.row_height // 2)


def click(qtbot, window, name, flight=None, held=Held.NoModifier):
    qtbot.mouseClick(window.workspace.timeline.view.viewport(), CLICK, held, spot(window, name, flight))


def press(qtbot, window, key, held=Held.ControlModifier):
    qtbot.keyClick(window.windowHandle(), key, held)


def carry(qtbot, window, start, end, held=Held.NoModifier):
    """Drag without letting go, until the legal places are known."""
    view = window.workspace.timeline.view
    qtbot.mousePress(view.viewport(), CLICK, held, start)
    qtbot.mouseMove(view.viewport(), end)
    qtbot.waitUntil(lambda: window.session.drag.options is not None)
    return view.drag


def drag(qtbot, window, start, end, held=Held.NoModifier):
    carry(qtbot, window, start, end, held)
    qtbot.mouseRelease(window.workspace.timeline.view.viewport(), CLICK, held, end)
