"""What every group of commands has: the session, a window for its dialogs, and three ways to speak."""

from collections.abc import Callable
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from cpop_engine import CpopError
from cpop_engine.workbench import Run
from cpop_gui.views.state.session import Session


class Notice(NamedTuple):
    """A message for the banner at the top of the window, perhaps with a button that takes up an offer."""

    text: str
    button: str = ""
    offer: Callable[[], object] | None = None


class Commands(QObject):
    """The main window shows these signals of every such object that belongs to its session."""

    told = Signal(str)  # for the status bar
    failed = Signal(str)  # for the red banner
    noted = Signal(object)  # a Notice

    def __init__(self, session: Session, window: QWidget) -> None:
        super().__init__(session)
        self.session = session
        self.window = window

    def fail(self, error: CpopError) -> None:
        self.failed.emit(str(error))

    def show_run(self, run: Run) -> None:
        """Put a run's plan on screen, if the document still has it."""
        try:
            self.session.document.show(run)
        except CpopError as error:
            self.fail(error)
