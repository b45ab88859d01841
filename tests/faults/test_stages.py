"""Stop, Run, Open and Close at every stage of every method."""

import threading

import pytest
from PySide6.QtWidgets import QApplication

from cpop_engine.formats.samples import SAMPLES
from cpop_engine.methods import METHODS, Settings
from cpop_engine.protocol.findings import FIRST_USE
from cpop_engine.run import run
from cpop_engine.run.events import Finished, Improved, Stage
from cpop_gui.jobs.job import Job
from tests.gui.driving import PATIENCE, load

SMALL = SAMPLES[0].schedule


class Gate:
    """Holds a run at one stage, or at its first plan or its result, until it is stopped or let go."""

    def __init__(self):
        self.seen = {}
        self.at = None
        self.reached = threading.Event()
        self.free = threading.Event()

    def run(self, *arguments, cancelled, **options):
        for event in run(*arguments, cancelled=cancelled, **options):
            yield event
            moment = event.text if isinstance(event, Stage) else type(event)
            if isinstance(event, Stage | Improved | Finished) and event != FIRST_USE:
                self.seen[moment] = None
            if moment == self.at:
                self.reached.set()
                while not (cancelled() or self.free.wait(0.01)):
                    pass

    def hold(self, qtbot, window, settings, moment):
        self.at = moment
        self.reached.clear()
        self.free.clear()
        window.session.document.settings = settings
        window.menus.run.trigger()
        qtbot.waitUntil(lambda: self.reached.is_set() or not window.commands.runner.busy, timeout=PATIENCE)


def settle(qtbot, window):
    qtbot.waitUntil(lambda: not window.commands.runner.busy, timeout=PATIENCE)
    assert not window.alert.isVisible() and window.menus.run.isEnabled()
    assert all(each.report and not each.report.violations for each in window.session.plans.all)
    return len(window.session.plans.all)


@pytest.mark.parametrize("method", METHODS)
def test_stop_run_open_and_close_at_every_stage(qtbot, new_window, monkeypatch, method):
    gate = Gate()
    settings = Settings(method=method, generations=2, population=4, gap=0, workers=1)
    window = new_window()
    monkeypatch.setattr("cpop_engine.workbench.runs.run", gate.run)
    load(qtbot, window, SMALL)
    gate.hold(qtbot, window, settings, None)
    assert len(gate.seen) >= 4
    for moment in list(gate.seen):
        runs = settle(qtbot, window)
        gate.hold(qtbot, window, settings, moment)
        window.menus.run.trigger()  # does nothing while one runs
        window.menus.queue.trigger()
        gate.free.set()
        assert settle(qtbot, window) == runs + 2

        gate.hold(qtbot, window, settings, moment)
        window.menus.stop.trigger()
        assert settle(qtbot, window) >= runs + 2 + (moment in (Improved, Finished))

        gate.hold(qtbot, window, settings, moment)
        load(qtbot, window, SMALL)
        assert settle(qtbot, window) == 0

        gate.hold(qtbot, window, settings, moment)
        assert window.close()
        assert all(job.join(0) for job in QApplication.instance().findChildren(Job))
        window = new_window()
        load(qtbot, window, SMALL)
