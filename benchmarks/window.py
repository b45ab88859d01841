"""How long the window stalls, and how long the timeline takes to repaint.

    xvfb-run -a python benchmarks/window.py CASES [--cases dallas southwest] [--time SECONDS] [--method M]

CASES holds a folder a case, with schedule.csv and rules.toml. A stall is the time between two ticks of a 5 ms timer
on the window's thread. The targets: none over 100 ms, a repaint under 16 ms, and the window shown within 2 s.
"""

import argparse
import contextlib
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from unittest import mock

from PySide6.QtCore import QEventLoop, Qt, QTimer

from cpop_engine.methods import Settings
from cpop_gui.shell import app
from cpop_gui.shell.window import MainWindow

SECONDS = {"dallas": 15, "southwest": 180}
STALL_MS, REPAINT_MS, START_MS = 100, 16, 2000
SHOW = (
    "from cpop_gui.shell import app; qt = app.application(); window = app.MainWindow(); window.show(); "
    "qt.processEvents(); window.repaint(); print(flush=True)"
)


def tell(case, what, milliseconds, target):
    print(f"| {case} | {what} | {milliseconds:,.0f} ms | {target} ms | {'ok' if milliseconds < target else 'MISS'} |")


def start_time():
    began = time.perf_counter()
    with subprocess.Popen([sys.executable, "-c", SHOW], stdout=subprocess.PIPE) as process:
        if not process.stdout.readline():
            sys.exit("The window did not show.")
        return 1000 * (time.perf_counter() - began)


def longest_stall(steps, until=()):
    """Take one step every 50 ms of a live event loop. It ends with a signal of `until`, or else with the steps."""
    loop, steps, ticks = QEventLoop(), iter(steps), [time.perf_counter()]
    clock, stepper = QTimer(timerType=Qt.TimerType.PreciseTimer), QTimer(singleShot=True)

    def step():
        if action := next(steps, None):
            action()
            stepper.start(50)
        elif not until:
            loop.quit()

    for signal in until:
        signal.connect(lambda *_: QTimer.singleShot(200, loop.quit), Qt.ConnectionType.SingleShotConnection)
    clock.timeout.connect(lambda: ticks.append(time.perf_counter()))
    stepper.timeout.connect(step)
    clock.start(5)
    stepper.start(0)
    loop.exec()
    clock.stop()
    stepper.stop()
    return 1000 * max(after - before for before, after in zip(ticks, [*ticks[1:], time.perf_counter()], strict=True))


def scrolling(view):
    for bar in view.verticalScrollBar(), view.horizontalScrollBar():
        for step in range(21):
            yield lambda bar=bar, step=step: bar.setValue(bar.minimum() + (bar.maximum() - bar.minimum()) * step // 20)


def zooming(view):
    yield view.fit
    for factor in [1.4] * 12 + [1 / 1.4] * 12:
        yield lambda factor=factor: view.zoom(factor)


def searching(workspace):
    timeline, results = workspace.timeline, workspace.results
    airport = workspace.session.schedule.airports[0]
    for text in airport[:1], airport, "":
        yield lambda text=text: timeline.search.setText(text)
    for page in results.flights, results.pairings:
        yield lambda page=page: results.setCurrentWidget(page)
        for column in range(page.source.columnCount()):
            yield lambda page=page, column=column: page.sortByColumn(column, Qt.SortOrder.DescendingOrder)
        for text in airport[:1], airport, "":
            yield lambda page=page, text=text: page.source.search(text)
        yield lambda page=page: page.selectRow(page.source.rowCount() // 2)


def editing(window):
    menus = window.menus
    session = window.session
    for pairing in session.report.pairings[:: len(session.report.pairings) // 5 + 1]:
        yield lambda pairing=pairing: session.select(pairing, pairing.pairing.legs[-1].flight.id)
        for action in menus.move_leg, menus.split, menus.lock, menus.undo, menus.undo:
            yield action.trigger


def repaint_time(view):
    """The median over scroll positions, at the slowest of three zooms."""
    medians = []
    view.fit()
    for _ in range(3):
        times = []
        for move in scrolling(view):
            move()
            began = time.perf_counter()
            view.viewport().repaint()
            times.append(time.perf_counter() - began)
        medians.append(statistics.median(times[:21]))
        view.zoom(3)
    return 1000 * max(medians)


@contextlib.contextmanager
def own_settings():
    """Keep the preferences and autosaves of whoever runs this out of it."""
    with (
        tempfile.TemporaryDirectory() as home,
        mock.patch.multiple(
            "platformdirs", user_config_path=lambda *_, **__: Path(home), user_state_path=lambda *_, **__: Path(home)
        ),
    ):
        yield


def new_window():
    window = MainWindow()
    window.resize(1366, 768)
    window.show()
    longest_stall([lambda: None] * 4)
    return window


def measure(folder, settings):
    window = new_window()
    workspace, view, case = window.workspace, window.workspace.timeline.view, folder.name
    workspace.session.document.settings = settings
    opening = [lambda: window.begin(folder / "schedule.csv", str(folder / "rules.toml"))]
    tell(
        case,
        "stall, loading",
        longest_stall(opening, [window.commands.opening.done, window.commands.opening.failed]),
        STALL_MS,
    )
    if window.session.schedule:
        tell(
            case, "stall, running", longest_stall([window.menus.run.trigger], [window.commands.runner.ended]), STALL_MS
        )
    if report := window.session.report:
        case = f"{case}, {len(report.pairings):,} pairings"
        tell(case, "stall, scrolling", longest_stall(scrolling(view)), STALL_MS)
        tell(case, "stall, zooming", longest_stall(zooming(view)), STALL_MS)
        tell(case, "stall, searching and sorting", longest_stall(searching(workspace)), STALL_MS)
        tell(case, "stall, editing and undoing", longest_stall(editing(window)), STALL_MS)
        tell(case, "timeline repaint", repaint_time(view), REPAINT_MS)
    else:
        print(f"| {case} | no plan to show. {window.alert.message.text()} | | | MISS |")
    window.close_unasked()


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=Path, metavar="CASES")
    parser.add_argument("--cases", nargs="+", default=list(SECONDS))
    parser.add_argument("--time", type=float, help="seconds for each run")
    parser.add_argument("--method", help="by default GA3 on dallas, which keeps the curves moving, and else auto")
    options = parser.parse_args()
    print("| case | what | measured | target | |\n| --- | --- | --- | --- | --- |")
    tell("", "window shown", start_time(), START_MS)
    app.application()
    with own_settings():
        for case in options.cases:
            method = options.method or ("ga3" if case == "dallas" else "auto")
            measure(options.folder / case, Settings(method=method, time=options.time or SECONDS.get(case, 60)))


if __name__ == "__main__":
    main()
