import os
import subprocess
import sys
import threading

import pytest
from PySide6.QtWidgets import QApplication, QWidget

from cpop_gui.shell.unexpected import ErrorCatcher

linux = pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")


def python(code, **variables):
    screens = "DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"
    environment = {name: value for name, value in os.environ.items() if name not in screens} | variables
    return subprocess.run([sys.executable, "-c", code], env=environment, capture_output=True, text=True, timeout=120)


@linux
@pytest.mark.parametrize("variables", [{}, {"QT_QPA_PLATFORM": "absent"}])
def test_with_no_way_to_show_a_window_it_says_what_to_do(variables):
    done = python("import cpop_gui; raise SystemExit(cpop_gui.main([]))", **variables)
    assert done.returncode == 2
    assert "cpop solve SCHEDULE" in done.stderr
    assert "Traceback" not in done.stderr


def test_qt_waits_for_main_and_the_window_loads_no_heavy_library():
    code = "import sys, cpop_gui; print('PySide6' in sys.modules); import cpop_gui.shell.app; print(*sys.modules)"
    qt_at_once, *modules = python(code).stdout.split()
    assert qt_at_once == "False"
    assert "cpop_gui.shell.window" in modules
    assert not {"numba", "highspy", "pandas", "airportsdata", "xlsxwriter"}.intersection(modules)


def test_an_unexpected_error_on_any_thread_offers_a_log_to_copy(qtbot, monkeypatch):
    monkeypatch.setattr(sys, "excepthook", sys.excepthook)
    monkeypatch.setattr(threading, "excepthook", threading.excepthook)
    parent = QWidget()
    qtbot.addWidget(parent)
    dialog = ErrorCatcher(parent, lambda: None).dialog
    threading.Thread(target=lambda: 1 / 0).start()
    qtbot.waitUntil(dialog.isVisible)
    dialog.copy.click()
    assert "ZeroDivisionError" in QApplication.clipboard().text()
    dialog.close()
