"""Remakes docs/images from the samples, in the real window: `xvfb-run -a python docs/screenshots.py [FOLDER]`.

Set QT_SCALE_FACTOR=2 for double density.
"""

import sys
import tempfile
from dataclasses import replace
from pathlib import Path
from unittest import mock

from PySide6.QtCore import QEventLoop, QTimer

from cpop_engine.formats.samples import SAMPLES
from cpop_engine.methods import Settings
from cpop_gui.shell import app
from cpop_gui.shell.side_panel import METHOD, PAIRING
from cpop_gui.shell.window import MainWindow
from cpop_gui.shell.workspace import COMPARE, STUDIES
from cpop_gui.widgets import theme

SIZE = 1366, 768


def wait(signal):
    loop = QEventLoop()
    signal.connect(loop.quit)
    loop.exec()


def pause():
    timer = QTimer(singleShot=True)
    timer.start(600)
    wait(timer.timeout)


def shoot(window, path):
    pause()
    window.grab().save(str(path))


def run(window, settings):
    window.session.document.settings = settings
    window.menus.run.trigger()
    wait(window.commands.runner.ended)


def tour(window, folder):
    workspace = window.workspace
    shoot(window, folder / "welcome.png")
    window.begin(next(sample for sample in SAMPLES if sample.name == "hub").schedule)
    wait(window.commands.opening.done)
    shoot(window, folder / "schedule.png")
    window.menus.review.trigger()
    while (dialog := window.commands.opening.opener.dialog) is None:
        pause()
    shoot(dialog, folder / "import.png")
    dialog.reject()

    run(window, Settings(time=20))
    rows = workspace.timeline.view.chart.rows
    shown = next((row for row in rows if row.deadheads and row.hotel_nights), rows[0])
    window.session.select(shown)
    workspace.timeline.view.verticalScrollBar().setValue(
        (rows.index(shown) - 3) * workspace.timeline.view.chart.row_height
    )
    shoot(window, folder / "window.png")

    study(window, folder)
    workbench(window, folder, shown)

    theme.apply("dark")
    workspace.session.document.settings = Settings(method="ga3")
    workspace.timeline.order.setCurrentText("Dearest first")
    workspace.timeline.view.fit()
    workspace.side.setCurrentIndex(METHOD)
    workspace.results.setCurrentWidget(
        workspace.results.uncovered if window.session.report.uncovered else workspace.results.pairings
    )
    shoot(window, folder / "dark.png")


def study(window, folder):
    workspace = window.workspace
    workspace.session.document.settings = Settings(time=90)
    workspace.tabs.setCurrentIndex(STUDIES)
    tab = workspace.studies.page().tabs["front"]
    tab.start()
    wait(workspace.studies.busy_changed)
    shoot(window, folder / "study.png")
    workspace.show_plan_page()
    workspace.side.setCurrentIndex(PAIRING)


def workbench(window, folder, shown):
    workspace = window.workspace
    session = window.session
    view = workspace.timeline.view
    window.menus.lock.trigger()
    workspace.results.setCurrentWidget(workspace.results.charts)
    for row in view.chart.rows[:12]:
        if row is not shown:
            view.drag.pick(session.plans, "tail", row.pairing.name, len(row.pairing.legs) - 2)
            wait(view.drag.changed)
            if near := [each for each in view.chart.rows[:8] if each.pairing.name in view.drag.options]:
                view.drag.hover(near[0].pairing.name)
                break
    shoot(window, folder / "editing.png")
    view.drag.cancel()

    rules = session.document.problem.rules
    session.document.show(session.plans.origin)
    workspace.session.load_rules(replace(rules, min_sit=rules.min_sit + 15))
    run(window, Settings(time=20))
    workspace.tabs.setCurrentIndex(COMPARE)
    page = workspace.compare.page()
    page.list.unticked = {session.plans.working}
    session.runs_changed.emit()
    shoot(window, folder / "compare.png")
    page.changes.click()
    wait(session.filter_changed)
    shoot(window, folder / "changes.png")
    session.set_filter(None)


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
        window = MainWindow()
        theme.apply("light")
        window.resize(*SIZE)
        window.show()
        tour(window, folder)
        window.close_unasked()


if __name__ == "__main__":
    main()
