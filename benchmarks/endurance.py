"""Whether long use leaves memory, threads and processes flat.

    xvfb-run -a python benchmarks/endurance.py [--cycles 200] [--clicks 2000] [--seed 0]

Each cycle runs a method and stops it at a random moment. The clicker then works every command, control and gesture at
random. Each is measured after its first third, when everything has been loaded, and at its end. Any exception fails,
and so does a step that hangs. Every file is in a temporary folder, no link opens, and no study leaves this computer.
"""

import argparse
import contextlib
import faulthandler
import gc
import importlib
import random
import shutil
import sys
import tempfile
import threading
import traceback
from pathlib import Path
from unittest import mock

import psutil
from common import Row, report
from PySide6.QtCore import QEventLoop, QPoint, Qt, QTimer
from PySide6.QtGui import QDesktopServices
from PySide6.QtTest import QTest
from PySide6.QtWidgets import (
    QAbstractButton,
    QAbstractItemView,
    QAbstractSpinBox,
    QComboBox,
    QDialog,
    QFileDialog,
    QMessageBox,
    QTabBar,
    QWidget,
)

from cpop_engine import Problem, read_rules, read_schedule, solve
from cpop_engine.formats.samples import SAMPLES
from cpop_engine.methods import METHODS, Settings
from cpop_engine.system.temporary_files import own_mark
from cpop_gui.shell import app
from cpop_gui.shell.window import MainWindow

MOST_GROWTH = {"memory, MB": 60, "the workers' memory, MB": 100, "threads": 4, "processes": 1, "open files": 6}
HANG_SECONDS = 120  # no single step should come near this, so one that does has hung
LEFT = Qt.MouseButton.LeftButton
Held = Qt.KeyboardModifier
KEYS = [getattr(Qt.Key, f"Key_{name}") for name in ("Up", "Down", "Left", "Right", "N", "Return", "Escape", "Delete")]
HELD = Held.NoModifier, Held.NoModifier, Held.ShiftModifier, Held.ControlModifier


def pause(milliseconds):
    loop = QEventLoop()
    QTimer.singleShot(milliseconds, loop.quit)
    loop.exec()


def at_rest(window):
    window.commands.runs.clear_queue()
    window.commands.runner.stop()
    window.workspace.studies.stop()
    while window.commands.runner.busy or window.workspace.studies.busy:
        pause(20)
    window.session.plans.remove(window.session.plans.all)
    for method in "auto", "ga3":  # or a worker that Stop had killed would be missing, or bare, in one reading
        run_apart(window, method)
    pause(500)
    gc.unfreeze()
    gc.collect()
    me = psutil.Process()
    workers = me.children(recursive=True)
    files = me.num_handles() if psutil.WINDOWS else me.num_fds()
    largest = max(worker.memory_info().rss for worker in workers)
    return me.memory_info().rss / 1e6, largest / 1e6, me.num_threads(), len(workers), files


def run_apart(window, method):
    """A short run of the sample on the window's workers, whatever the window shows."""
    problem = Problem(read_schedule(SAMPLES[0].schedule), read_rules(SAMPLES[0].rules))
    solve(problem, Settings(method=method, generations=2, gap=0), pool=window.commands.runner.workers())


def keep_last(window, runs):
    if old := window.session.plans.all[:-runs]:
        window.session.plans.remove(old)


def cycle(window, rng):
    window.session.document.settings = Settings(method=rng.choice(list(METHODS)), gap=0)
    window.menus.run.trigger()
    pause(rng.choice((0, 30, 200, 800)))
    window.menus.stop.trigger()
    while window.commands.runner.busy:
        pause(10)
    keep_last(window, 2)


def use_timeline(window, rng):
    view = window.workspace.timeline.view
    start, end = (QPoint(rng.randrange(view.width() // 2), rng.randrange(view.height())) for _ in range(2))
    if view.isVisible():
        QTest.mousePress(view.viewport(), LEFT, held := rng.choice(HELD), start)
        QTest.mouseMove(view.viewport(), end := rng.choice((start, end)))
        QTest.mouseRelease(view.viewport(), LEFT, held, end)
        QTest.keyClick(view, rng.choice(KEYS), rng.choice(HELD))


def use_command(window, rng):
    menus = window.menus
    edits = menus.edit.actions() * 4
    actions = [action for menu in window.menuBar().actions() for action in (*menu.menu().actions(), *edits[:20])]
    rng.choice([each for each in actions if each.isEnabled() and each is not menus.quit]).trigger()


def use_control(window, rng):
    kinds = QAbstractButton | QAbstractSpinBox | QComboBox | QTabBar | QAbstractItemView
    found = [each for each in window.findChildren(QWidget) if isinstance(each, kinds) and each.isVisible()]
    match rng.choice([each for each in found if each.isEnabled() and each is not window.workspace.timeline.edit]):
        case QAbstractButton() as button:
            button.click()
        case QComboBox() as box if box.count():
            box.setCurrentIndex(rng.randrange(box.count()))
            box.activated.emit(box.currentIndex())
        case QAbstractSpinBox() as box if box.accessibleName() != "Workers":
            box.stepBy(rng.choice((-9, -1, 1, 9)))
        case QTabBar() as tabs:
            QTest.mouseClick(tabs, LEFT, pos=tabs.tabRect(rng.randrange(tabs.count())).center())
        case QAbstractItemView() as view:
            QTest.mouseClick(view.viewport(), LEFT, pos=QPoint(rng.randrange(1, 90), rng.randrange(1, 60)))


def click(window, rng):
    if not window.session.report and not window.commands.runner.busy:
        window.session.document.settings = Settings(time=2)
        window.menus.run.trigger()
    keep_last(window, 6)
    rng.choice((use_timeline, use_timeline, use_command, use_control))(window, rng)
    pause(rng.choice((0, 0, 15, 40)))


def answer_dialogs(window, rng):
    for dialog in window.findChildren(QDialog):
        if dialog.isVisible():
            rng.choice((dialog.accept, dialog.reject))()


def endure(window, name, step, times, rng):
    readings = []
    for share in times // 3, times - times // 3:
        for _ in range(share):
            faulthandler.dump_traceback_later(HANG_SECONDS, exit=True)
            step(window, rng)
        readings.append(at_rest(window))
        print(f"{share:,} {name}:", *map(round, readings[-1]), file=sys.stderr)
    for (what, most), before, after in zip(MOST_GROWTH.items(), *readings, strict=True):
        yield Row(
            f"{times:,} {name}: {what}", f"{before:,.0f} to {after:,.0f}", f"+{most} at most", after <= before + most
        )


def measure(options, home):
    rng = random.Random(options.seed)
    errors = []
    sys.excepthook = lambda *error: (errors.append(error[1]), traceback.print_exception(*error))
    threading.excepthook = lambda error: sys.excepthook(*error[:3])
    QDesktopServices.openUrl = lambda _: True
    files = [Path(shutil.copy(SAMPLES[0].schedule, home)), home / "work.cpop", home / "plan.csv"]
    QFileDialog.getOpenFileName = lambda *_: (str(rng.choice(files)), "")
    QFileDialog.getSaveFileName = lambda _, title, start, kinds: (
        str(home / ("work" if "cpop" in kinds else "plan")),
        "",
    )
    QFileDialog.getExistingDirectory = lambda *_: ""
    QMessageBox.question = lambda _, title, text, buttons, *__: rng.choice(list(buttons))
    window = MainWindow()
    window.resize(1366, 768)
    window.show()
    window.begin(SAMPLES[0].schedule)
    while window.commands.runner.warm_up.jobs.busy or window.session.schedule is None:
        pause(100)
    window.commands.runner.warm_up.close()
    for library in "scipy.stats", "xlsxwriter":  # loaded at their first use, which is no leak
        importlib.import_module(library)
    for method in METHODS:  # a run that is stopped so soon would never finish compiling
        run_apart(window, method)
    dialogs = QTimer(interval=50)
    dialogs.timeout.connect(lambda: answer_dialogs(window, rng))
    dialogs.start()
    rows = [
        *endure(window, "cycles", cycle, options.cycles, rng),
        *endure(window, "clicks", click, options.clicks, rng),
    ]
    dialogs.stop()
    window.close_unasked()
    files = list(Path(tempfile.gettempdir()).glob(f"cpop-run-{own_mark()}*"))
    left = [each for each in psutil.Process().children(recursive=True) if "resource_tracker" not in str(each.cmdline())]
    return [
        *rows,
        Row("exceptions", str(len(errors)), "0", not errors),
        Row("workers left", str(len(left)), "0", not left),
        Row("temporary folders left", str(len(files)), "0", not files),
    ]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    for name, default in ("cycles", 200), ("clicks", 2000), ("seed", 0):
        parser.add_argument(f"--{name}", type=int, default=default)
    options = parser.parse_args()
    faulthandler.enable()
    app.application()
    with tempfile.TemporaryDirectory() as home, contextlib.chdir(home):
        folders = dict.fromkeys(("user_config_path", "user_state_path"), lambda *_, **__: Path(home))
        with mock.patch.multiple("platformdirs", **folders):
            rows = measure(options, Path(home))
    report("Endurance", rows)


if __name__ == "__main__":
    main()
