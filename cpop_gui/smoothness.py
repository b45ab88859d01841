"""Keeps the interpreter from holding up the window."""

import gc
import sys

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication

_SWITCH_SECONDS = 0.0005  # Qt waits for the interpreter's lock at each call into Python while another thread is busy
_OLDEST = 2


def keep_smooth(app: QGuiApplication) -> None:
    """A full garbage collection stops every thread, and with a large plan in memory that is a visible stall.

    So what survives one is set aside, and looked at again only when the planner turns to another program. Whatever
    is in no cycle, as schedules and plans are, is freed at once all the same.
    """
    sys.setswitchinterval(_SWITCH_SECONDS)
    gc.freeze()
    gc.callbacks.append(_set_survivors_aside)
    app.applicationStateChanged.connect(_collect_when_away)


def _set_survivors_aside(phase: str, collection: dict[str, int]) -> None:
    if phase == "stop" and collection["generation"] == _OLDEST:
        gc.freeze()


def _collect_when_away(state: Qt.ApplicationState) -> None:
    if state != Qt.ApplicationState.ApplicationActive:
        gc.unfreeze()
        gc.collect()
