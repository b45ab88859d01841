"""How long the window stalls, and how long the timeline takes to repaint, beside the last release.

    xvfb-run -a python benchmarks/window.py CASES [--cases dallas delta] [--time SECONDS] [--rounds N] [--no-release]
        [--rules NAME] [--plan FILE]

CASES holds a folder a case, with rules.toml and schedule.csv or schedule.csv.gz. A stall is the longest time between
two ticks of a 5 ms timer on the window's thread. It is given by the clock, which is what the planner feels, and in that
thread's processor time, which a busy machine changes little but which leaves out the waits for other threads.
"""

import argparse
import contextlib
import json
import statistics
import subprocess
import sys
import tempfile
import time
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple
from unittest import mock

from PySide6.QtCore import QEventLoop, Qt, QTimer
from release import compile_kernels, in_turns, release, report_ratios, today

import cpop_engine as cpop
import cpop_gui

IS_RELEASE = not (Path(cpop_gui.__file__).parent / "shell").is_dir()  # this file also measures the release's window
if IS_RELEASE:
    from cpop_gui import app
else:
    from cpop_gui.shell import app

SECONDS = {"dallas": 15, "delta": 60}  # of each run: long enough for several plans to come on screen
TARGETS_MS = {"stall": 100, "repaint": 16, "window shown": 2000}  # an unfelt pause, a frame at 60 Hz, a short wait
SHOW = (
    "from {package} import app; qt = app.application(); window = app.MainWindow(); window.show(); "
    "qt.processEvents(); window.repaint(); print(flush=True)"
)


class Stall(NamedTuple):
    """Milliseconds by the clock, and of the window's thread on a processor."""

    clock: float
    processor: float


def now():
    return Stall(1000 * time.perf_counter(), 1000 * time.thread_time())


def start_time():
    began = time.perf_counter()
    command = [sys.executable, "-c", SHOW.format(package=app.__package__)]
    with subprocess.Popen(command, stdout=subprocess.PIPE) as process:
        if not process.stdout.readline():
            sys.exit("The window did not show.")
        return 1000 * (time.perf_counter() - began)


def longest_stall(steps, until=()):
    """Take one step every 50 ms of a live event loop. It ends with a signal of `until`, or else with the steps."""
    loop = QEventLoop()
    steps = iter(steps)
    ticks = [now()]
    clock = QTimer(timerType=Qt.TimerType.PreciseTimer)
    stepper = QTimer(singleShot=True)

    def step():
        if action := next(steps, None):
            action()
            stepper.start(50)
        elif not until:
            loop.quit()

    for signal in until:
        signal.connect(lambda *_: QTimer.singleShot(200, loop.quit), Qt.ConnectionType.SingleShotConnection)
    clock.timeout.connect(lambda: ticks.append(now()))
    stepper.timeout.connect(step)
    clock.start(5)
    stepper.start(0)
    loop.exec()
    clock.stop()
    stepper.stop()
    ticks.append(now())
    return Stall(*(max(after - before for before, after in pairwise(times)) for times in zip(*ticks, strict=True)))


def scrolling(view):
    for bar in view.verticalScrollBar(), view.horizontalScrollBar():
        for step in range(21):
            yield lambda bar=bar, step=step: bar.setValue(bar.minimum() + (bar.maximum() - bar.minimum()) * step // 20)


def zooming(view):
    yield view.fit
    for factor in [1.4] * 12 + [1 / 1.4] * 12:
        yield lambda factor=factor: view.zoom(factor)


def searching(workspace):
    timeline = workspace.timeline
    results = workspace.results
    airport = workspace.session.schedule.airports[0]
    flight = workspace.session.schedule.flights[0]
    route_and_date = f"{flight.origin}-{flight.destination}", f"{flight.date}"
    for text in airport[:1], airport, *route_and_date, "":
        yield lambda text=text: timeline.search.setText(text)
    for page in results.flights, results.pairings:
        yield lambda page=page: results.setCurrentWidget(page)
        for column in range(page.source.columnCount()):
            yield lambda page=page, column=column: page.sortByColumn(column, Qt.SortOrder.DescendingOrder)
        for text in airport[:1], airport, "":
            yield lambda page=page, text=text: page.source.search(text)
        yield lambda page=page: page.selectRow(page.source.rowCount() // 2)


def editing(session, menus):
    for pairing in session.report.pairings[:: len(session.report.pairings) // 5 + 1]:
        yield lambda pairing=pairing: session.select(pairing, pairing.pairing.legs[-1].flight.id)
        for action in menus.move_leg, menus.split, menus.lock, menus.undo, menus.undo:
            yield action.trigger


def folding(session, menus):
    yield menus.patterns.trigger
    while session.folding.pending:
        yield lambda: None
    yield lambda: None


def repaint_time(view, clock):
    """The median over scroll positions, at the slowest of three zooms."""
    medians = []
    view.fit()
    for _ in range(3):
        times = []
        for move in scrolling(view):
            move()
            began = clock()
            view.viewport().repaint()
            times.append(clock() - began)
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
    window = app.MainWindow()
    window.resize(1366, 768)
    window.show()
    longest_stall([lambda: None] * 4)
    return window


def measure(folder, settings, options):
    """Every figure of one case, in milliseconds, on whichever version this process has."""
    window = new_window()
    workspace = window.workspace
    view = workspace.timeline.view
    commands = window if IS_RELEASE else window.commands
    menus = window.commands if IS_RELEASE else window.menus
    if IS_RELEASE:
        workspace.side.method.set_settings(settings)
    else:
        window.session.document.settings = settings
    opening = [lambda: window.begin(min(folder.glob("schedule.csv*")), str(folder / options.rules))]
    stalls = {"loading": longest_stall(opening, [commands.opening.done, commands.opening.failed])}
    if window.session.schedule and options.plan:
        checking = [lambda: commands.plans.open(Path(options.plan))]
        stalls["opening a plan"] = longest_stall(checking, [commands.plans.checked, commands.plans.failed])
    elif window.session.schedule:
        stalls["running"] = longest_stall([menus.run.trigger], [commands.runner.ended])
    if not window.session.report:
        window.close_unasked()
        sys.exit(f"{folder.name} has no plan to show. {window.alert.message.text()}")
    stalls["scrolling"] = longest_stall(scrolling(view))
    stalls["zooming"] = longest_stall(zooming(view))
    stalls["searching and sorting"] = longest_stall(searching(workspace))
    stalls["editing and undoing"] = longest_stall(editing(window.session, menus))
    if not IS_RELEASE:
        menus.by_base.trigger()
        stalls["folding to patterns"] = longest_stall(folding(window.session, menus))
        stalls["editing all dates of patterns"] = longest_stall(editing(window.session, menus))
        menus.patterns.trigger()
        menus.by_base.trigger()
    figures = {f"stall, {what}": stall.clock for what, stall in stalls.items()}
    figures |= {f"stall in processor time, {what}": stall.processor for what, stall in stalls.items()}
    figures["timeline repaint"] = repaint_time(view, time.perf_counter)
    figures["timeline repaint in processor time"] = repaint_time(view, time.thread_time)
    window.close_unasked()
    return {f"{folder.name}: {name}": value for name, value in figures.items()}


def method_of(case, options):
    return options.method or ("ga3" if case == "dallas" else "auto")


def measure_all(options):
    with own_settings():
        figures = {"window shown": start_time()}
        app.application()
        for case in options.cases:
            settings = cpop.Settings(method=method_of(case, options), time=options.time or SECONDS.get(case, 60))
            figures |= measure(options.folder / case, settings, options)
    return figures


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("folder", type=lambda name: Path(name).resolve(), metavar="CASES")
    parser.add_argument("--cases", nargs="+", default=list(SECONDS))
    parser.add_argument("--time", type=float, default=0, help="seconds for each run")
    parser.add_argument("--method", default="", help="by default GA3 on dallas, to keep the curves moving, else auto")
    parser.add_argument("--rules", default="rules.toml", help="each case's rules file; a contract needs --no-release")
    parser.add_argument("--plan", default="", help="open this plan of the one case in place of a run, with no release")
    parser.add_argument("--rounds", type=int, default=1, help="measure this many times, and give the medians")
    parser.add_argument("--no-release", action="store_true", help="measure today's code alone")
    parser.add_argument("--measure", action="store_true", help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.measure:
        print(json.dumps(measure_all(options)))
        return
    versions = [today()] if options.no_release or options.plan else [today(), release()]
    for version in versions:
        compile_kernels(version, {"auto", *(method_of(case, options) for case in options.cases)})
    flags = "--measure", "--time", options.time, "--method", options.method, "--cases", *options.cases
    flags += "--rules", options.rules, "--plan", options.plan and Path(options.plan).resolve()
    script = Path(__file__).resolve()
    figures = in_turns(lambda version: version.python(script, options.folder, *flags), versions, options.rounds)
    for earlier in figures[1:]:
        earlier.update(dict.fromkeys(figures[0].keys() - earlier.keys()))  # the release has no patterns
    targets = {name: most for name in figures[0] for kind, most in TARGETS_MS.items() if kind in name}
    report_ratios("The window, in milliseconds", *figures, targets=targets)


if __name__ == "__main__":
    main()
