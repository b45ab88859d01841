"""Tunes thread switching and garbage collection so that neither stalls the window."""

import gc
import sys

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QGuiApplication

_SWITCH_SECONDS = 0.0005  # Qt waits for the interpreter's lock at each call into Python while another thread is busy
_OLDEST_GENERATION = 2  # a collection of it is a full one
_THRESHOLDS = 700, 10, 1  # for gc.set_threshold: a full collection comes so often that it has few objects to look at
_BULK_OBJECTS = 20_000  # so many new objects at once were made while collecting was off, as the rows of a file are
_AWAY_MS = 30_000  # in another program: a planner who only glances at one must not come back to a stalled window


def tune_interpreter(app: QGuiApplication) -> None:
    """A full garbage collection stops every thread, and with a large plan in memory that is a visible stall.

    So what survives one is frozen, and looked at again only once the planner has turned to another program.
    Whatever is in no cycle, as schedules and plans are, is freed at once all the same.
    """
    sys.setswitchinterval(_SWITCH_SECONDS)
    gc.freeze()
    gc.set_threshold(*_THRESHOLDS)
    gc.callbacks.append(_freeze_survivors)
    away = QTimer(app, singleShot=True, interval=_AWAY_MS)
    away.timeout.connect(_collect_everything)
    app.applicationStateChanged.connect(
        lambda state: away.stop() if state == Qt.ApplicationState.ApplicationActive else away.start()
    )


def _freeze_survivors(phase: str, collection: dict[str, int]) -> None:
    after_full_collection = phase == "stop" and collection["generation"] == _OLDEST_GENERATION
    before_bulk = phase == "start" and gc.get_count()[0] > _BULK_OBJECTS
    if after_full_collection or before_bulk:
        gc.freeze()


def _collect_everything() -> None:
    gc.unfreeze()
    gc.collect()
