"""Starts Qt and the main window."""

import os
import signal
import sys
from pathlib import Path

from PySide6.QtCore import QMessageLogContext, QTimer, QtMsgType, qInstallMessageHandler
from PySide6.QtWidgets import QApplication

from cpop_gui.display import NO_LIBRARIES
from cpop_gui.icons import icon
from cpop_gui.smoothness import keep_smooth
from cpop_gui.unexpected import ErrorCatcher
from cpop_gui.window import NAME, MainWindow

_SIGNAL_MS = 200


def application() -> QApplication:
    qInstallMessageHandler(_explain_failure)
    app = QApplication([NAME])
    qInstallMessageHandler(None)
    app.setApplicationName(NAME)
    app.setWindowIcon(icon("app"))
    keep_smooth(app)
    return app


def launch(schedule: Path | None, rules: str | None) -> int:
    app = application()
    window = MainWindow()
    ErrorCatcher(window, window.keeper.keep_copy)
    _close_on_signals(window)
    window.show()
    QTimer.singleShot(0, window, lambda: window.begin(schedule, rules))
    return app.exec()


def _explain_failure(kind: QtMsgType, context: QMessageLogContext, message: str) -> None:
    if kind == QtMsgType.QtFatalMsg:
        print(NO_LIBRARIES, file=sys.stderr, flush=True)
        os._exit(2)  # Qt aborts as soon as this returns
    print(message, file=sys.stderr)


def _close_on_signals(window: MainWindow) -> None:
    def close(*_: object) -> None:
        window.close_unasked()

    signal.signal(signal.SIGINT, close)
    signal.signal(signal.SIGTERM, close)
    awake = QTimer(window, interval=_SIGNAL_MS)  # Python hears of a signal only while it runs
    awake.timeout.connect(lambda: None)
    awake.start()
