"""Starts Qt and the main window."""

import os
import signal
import sys
from pathlib import Path

from PySide6.QtCore import QMessageLogContext, Qt, QTimer, QtMsgType, qInstallMessageHandler
from PySide6.QtWidgets import QApplication

from cpop_engine.system.signals import ending_signals
from cpop_gui.shell.display import NO_LIBRARIES, tell_without_qt
from cpop_gui.shell.interpreter import tune_interpreter
from cpop_gui.shell.unexpected import ErrorCatcher
from cpop_gui.shell.window import NAME, MainWindow
from cpop_gui.widgets.icons import icon

_SIGNAL_MS = 200  # the longest that a signal to end the program goes unheard


def application() -> QApplication:
    qInstallMessageHandler(_explain_failure)
    app = QApplication([NAME])
    qInstallMessageHandler(None)
    app.setApplicationName(NAME)
    app.setWindowIcon(icon("app"))
    tune_interpreter(app)
    return app


def launch(schedule: Path | None, rules: str | None) -> int:
    app = application()
    window = MainWindow()
    catch_errors(window)
    _close_on_signals(window)
    # Logging out of Windows or macOS sends no signal, and may end the program as soon as this returns.
    app.commitDataRequest.connect(window.commands.project_file.autosave_now, Qt.ConnectionType.DirectConnection)
    app.aboutToQuit.connect(window.close_unasked)
    window.show_on_screen()
    QTimer.singleShot(0, window, lambda: window.begin(schedule, rules))
    return app.exec()


def catch_errors(window: MainWindow) -> ErrorCatcher:
    """From now on, a bug shows its log and has the unsaved work copied."""
    project_file = window.commands.project_file
    catcher = ErrorCatcher(window, project_file.autosave)
    project_file.autosaver.saved.connect(catcher.reassure)
    return catcher


def _explain_failure(kind: QtMsgType, context: QMessageLogContext, message: str) -> None:
    if kind == QtMsgType.QtFatalMsg:
        tell_without_qt(NO_LIBRARIES)
        os._exit(2)  # Qt aborts as soon as this returns
    print(message, file=sys.stderr)


def _close_on_signals(window: MainWindow) -> None:
    def close(*_: object) -> None:
        # Not at once: a handler runs between any two lines of Python, even in the middle of an edit.
        QTimer.singleShot(0, window, window.close_unasked)

    for number in ending_signals():
        signal.signal(number, close)
    awake = QTimer(window, interval=_SIGNAL_MS)  # Python hears of a signal only while it runs
    awake.timeout.connect(lambda: None)
    awake.start()
