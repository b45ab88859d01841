"""What the planner sees of a bug: a plain message, and a log to copy."""

import platform
import sys
import threading
import traceback
from importlib.metadata import version
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QApplication, QDialog, QDialogButtonBox, QPlainTextEdit, QVBoxLayout, QWidget

from cpop_gui.theme import label

MOST_LINES = 2000  # an error in painting comes again with every frame


class ErrorDialog(QDialog):
    """One for the window's life: later errors join the log, and do not pile up as dialogs."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Something went wrong")
        self.resize(640, 380)
        self.log = QPlainTextEdit(readOnly=True, maximumBlockCount=MOST_LINES)
        self.log.setAccessibleName("Log of the error")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.copy = buttons.addButton("Copy the log", QDialogButtonBox.ButtonRole.ActionRole)
        self.copy.clicked.connect(self._copy)
        buttons.rejected.connect(self.reject)
        layout = QVBoxLayout(self)
        layout.addWidget(label("CPOP Planner met an error of its own.", "heading"))
        advice = "Your files are untouched. Export any plan that you want to keep, and send this log with your report."
        layout.addWidget(label(advice, wrap=True))
        layout.addWidget(self.log)
        layout.addWidget(buttons)

    def add(self, trace: str) -> None:
        self.log.appendPlainText(trace)
        self.show()

    def _copy(self) -> None:
        about = f"CPOP Planner {version('cpop-planner')}, Python {platform.python_version()}, {platform.platform()}"
        QApplication.clipboard().setText(f"{about}\n\n{self.log.toPlainText()}")


class ErrorCatcher(QObject):
    """Shows each exception that nothing else caught, from any thread."""

    _caught = Signal(str)

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.dialog = ErrorDialog(window)
        self._caught.connect(self.dialog.add, Qt.ConnectionType.QueuedConnection)
        sys.excepthook = self._catch
        threading.excepthook = lambda args: self._catch(args.exc_type, args.exc_value, args.exc_traceback)

    def _catch(self, kind: type[BaseException], error: BaseException | None, trace: TracebackType | None) -> None:
        text = "".join(traceback.format_exception(kind, error, trace))
        if sys.stderr:  # a window started from the desktop may have none
            sys.stderr.write(text)
        self._caught.emit(text)
