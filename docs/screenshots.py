"""Remakes docs/images from a month of a sample, in the real window: `xvfb-run -a python docs/screenshots.py [FOLDER]`.

Set QT_SCALE_FACTOR=2 for double density.
"""

import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from unittest import mock

from PySide6.QtCore import QEventLoop, QTimer

from cpop_engine import Settings, read_schedule
from cpop_engine.formats.samples import SAMPLES
from cpop_engine.formats.schedule import write_schedule
from cpop_engine.model.clocks import DAY
from cpop_engine.model.contract.library import LIBRARY
from cpop_engine.model.schedule import Schedule
from cpop_gui.jobs.job import JobSlot
from cpop_gui.shell import app
from cpop_gui.shell.window import MainWindow
from cpop_gui.shell.workspace import COMPARE, CONTRACT, PUBLISH, STUDIES
from cpop_gui.widgets import theme

SIZE = 1366, 768
WEEKS = 4  # of a sample's timetable, which make the month
SAMPLE = {sample.name: sample for sample in SAMPLES}


def wait(signal):
    loop = QEventLoop()
    signal.connect(loop.quit)
    loop.exec()


def pause():
    timer = QTimer(singleShot=True)
    timer.start(600)
    wait(timer.timeout)


def settle(window):
    """Wait until every job has ended."""
    pause()
    while any(jobs.busy for jobs in window.findChildren(JobSlot)):
        pause()
    pause()


def shoot(window, path):
    settle(window)
    window.grab().save(str(path))


def run(window):
    window.session.document.settings = Settings(time=40, gap=0.5)
    window.menus.run.trigger()
    wait(window.commands.runner.ended)


def new_window():
    window = MainWindow()
    theme.apply("light")
    window.resize(*SIZE)
    window.show()
    return window


def write_month(path):
    week = read_schedule(SAMPLE["network"].schedule).flights
    flights = (each.shifted(7 * DAY * n)._replace(id=f"{each.id}-{n + 1}") for n in range(WEEKS) for each in week)
    write_schedule(Schedule(tuple(flights)), path)


def fit(window, folder):
    window.begin(SAMPLE["long-haul"].schedule, "easa-ftl")
    wait(window.commands.opening.done)
    shoot(window, folder / "schedule.png")


def plan(window, folder, month):
    window.begin(month, str(SAMPLE["network"].rules))
    wait(window.commands.opening.done)
    workspace = window.workspace
    session = window.session
    contract = tuple(entry.rule for entry in LIBRARY if entry.rule.priced or entry.rule.forbid)[:8]
    session.document.rules = replace(session.document.rules, contract=contract)
    run(window)
    window.notes.clear()
    rows = session.chart.rows
    session.select(next(row for row in rows[len(rows) // 20 :] if row.deadheads and row.hotel_nights))
    workspace.timeline.view.verticalScrollBar().setValue((rows.index(session.pairing) - 6) * session.chart.row_height)
    shoot(window, folder / "window.png")
    for page, name in (CONTRACT, "contract"), (PUBLISH, "publish"):
        workspace.tabs.setCurrentIndex(page)
        shoot(window, folder / f"{name}.png")
    workspace.show_plan_page()


def mend(window, folder):
    session = window.session
    menus = window.menus
    for action in menus.fold, menus.patterns, menus.by_base:
        action.trigger()
    settle(window)
    window.workspace.timeline.view.toggle_base(session.chart.groups[0].base)
    session.select(max(session.chart.rows[:20], key=lambda row: len(session.chart.patterns.pattern(row).pairings)))
    shoot(window, folder / "patterns.png")
    for action in menus.patterns, menus.by_base, menus.compact:
        action.trigger()
    rows = session.chart.rows[len(session.chart.rows) // 20 :]
    for row, *near in (rows[first : first + 8] for first in range(40)):
        session.select(row)
        session.drag.pick(session.plans, "tail", row.pairing.name, len(row.pairing.legs) - 2)
        wait(session.drag.changed)
        if legal := [each.pairing.name for each in near if each.pairing.name in session.drag.options]:
            window.workspace.timeline.view.verticalScrollBar().setValue(
                (session.chart.row_of(row) - 2) * session.chart.row_height
            )
            session.drag.hover(legal[0])
            break
    shoot(window, folder / "editing.png")
    session.drag.cancel()


def compare(window, folder):
    document = window.session.document
    document.rules = replace(document.rules, max_duty=document.rules.max_duty - 60)
    run(window)
    settle(window)
    window.notes.clear()
    window.fit_offer.clear()
    window.workspace.tabs.setCurrentIndex(COMPARE)
    shoot(window, folder / "compare.png")


def import_and_study(window, folder):
    window.commands.opening.open(SAMPLE["hub"].schedule)
    wait(window.commands.opening.done)
    window.menus.review.trigger()
    while (dialog := window.commands.opening.opener.dialog) is None:
        pause()
    shoot(dialog, folder / "import.png")
    dialog.reject()
    settle(window)
    window.fit_offer.clear()
    window.session.document.settings = Settings(time=90)
    window.workspace.tabs.setCurrentIndex(STUDIES)
    window.workspace.studies.page().tabs["front"].start()
    shoot(window, folder / "study.png")


def main():
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parent / "images"
    folder.mkdir(parents=True, exist_ok=True)
    app.application()
    with (
        tempfile.TemporaryDirectory() as home,
        mock.patch.multiple(
            "platformdirs", user_config_path=lambda *_, **__: Path(home), user_state_path=lambda *_, **__: Path(home)
        ),
    ):
        month = Path(home, "may.csv")
        write_month(month)
        window = new_window()
        fit(window, folder)
        window.close_unasked()
        window = new_window()
        plan(window, folder, month)
        mend(window, folder)
        compare(window, folder)
        window.close_unasked()
        window = new_window()
        import_and_study(window, folder)
        window.close_unasked()


if __name__ == "__main__":
    main()
