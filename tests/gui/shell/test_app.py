import os
import subprocess
import sys
import threading
from types import SimpleNamespace

import pytest
from PySide6.QtWidgets import QApplication, QMessageBox, QWidget

import cpop_gui
from cpop_gui.shell.help import show_about
from cpop_gui.shell.unexpected import ErrorCatcher

linux = pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")


def python(code, **variables):
    """With no PATH, it finds no program that could show a message box."""
    screens = "DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"
    variables.setdefault("PATH", "")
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


@linux
def test_when_qt_does_not_load_a_desktop_shows_the_reason_in_a_box(qtbot, tmp_path):
    program = tmp_path / "zenity"
    program.write_text(f'#!/bin/sh\nprintf "%s" "$*" > "{tmp_path}/shown"\n')
    program.chmod(0o755)
    code = "import sys, cpop_gui; sys.stderr = sys.modules['PySide6'] = None; raise SystemExit(cpop_gui.main([]))"
    assert python(code, QT_QPA_PLATFORM="offscreen", PATH=str(tmp_path)).returncode == 2
    qtbot.waitUntil(lambda: any("a library that Qt needs" in shown.read_text() for shown in tmp_path.glob("shown")))


def test_with_no_console_windows_shows_any_failed_start_in_a_box(monkeypatch):
    shown = []
    user32 = SimpleNamespace(MessageBoxW=lambda _, text, *__: shown.append(text))
    with monkeypatch.context() as patch:
        patch.setattr("cpop_gui.shell.app.launch", lambda *_: 1 / 0)
        patch.setattr("ctypes.windll", SimpleNamespace(user32=user32), raising=False)
        patch.setattr("cpop_gui.shell.display.sys", SimpleNamespace(platform="win32", stderr=None))
        assert cpop_gui.main([]) == 1
    assert "ZeroDivisionError" in shown[0]


def test_about_copies_a_report(parent):
    show_about(parent)
    box = parent.findChild(QMessageBox)
    next(button for button in box.buttons() if button.text().startswith("Copy")).click()
    assert QApplication.clipboard().text().splitlines()[-1].startswith("Cache: ")
