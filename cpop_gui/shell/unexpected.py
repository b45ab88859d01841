"""What the planner sees of a bug: a plain message, and a log to copy."""

import contextlib
import sys
import threading
import traceback
from collections.abc import Callable
from types import TracebackType

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QApplication, QDialog, QDialogButtonBox, QPlainTextEdit, QVBoxLayout, QWidget

from cpop_engine.system.about import about
from cpop_gui.widgets.theme import label

MOST_LINES = 2000  # of the log: an error in painting comes again with every frame
ADVICE = "Your files are untouched. Save your project, and send this log with your report."
KEPT = "A copy of your unsaved work is safe: if the program ends, the next start offers it."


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
        self.advice = label(ADVICE, wrap=True)
        layout.addWidget(self.advice)
        layout.addWidget(self.log)
        layout.addWidget(buttons)

    def add(self, trace: str) -> None:
        self.log.appendPlainText(trace)
        self.show()

    def _copy(self) -> None:
        QApplication.clipboard().setText(f"{about()}\n\n{self.log.toPlainText()}")


class ErrorCatcher(QObject):
    """Shows each exception that nothing else caught, from any thread."""

    _caught = Signal(str)

    def __init__(self, window: QWidget, autosave: Callable[[], None]) -> None:
        super().__init__(window)
        self.dialog = ErrorDialog(window)
        self._autosave = autosave
        self._caught.connect(self._show, Qt.ConnectionType.QueuedConnection)
        sys.excepthook = self._catch
        threading.excepthook = lambda args: self._catch(args.exc_type, args.exc_value, args.exc_traceback)

    def _show(self, trace: str) -> None:
        if not self.dialog.isVisible():
            self.dialog.advice.setText(ADVICE)
            with contextlib.suppress(Exception):  # the same error may stand in the way, and must not hide the log
                self._autosave()
        self.dialog.add(trace)

    def reassure(self) -> None:
        """For when the unsaved work has been copied."""
        self.dialog.advice.setText(f"{KEPT} {ADVICE}")

    def _catch(self, kind: type[BaseException], error: BaseException | None, trace: TracebackType | None) -> None:
        text = "".join(traceback.format_exception(kind, error, trace))
        self._caught.emit(text)
        if sys.stderr:  # a window started from the desktop may have none, and a terminal can be closed
            with contextlib.suppress(OSError):
                sys.stderr.write(text)
