"""The priority of worker processes."""

import contextlib
from collections.abc import Iterable

import psutil

# Windows has priority classes, and the other systems niceness.
LOW: int = getattr(psutil, "BELOW_NORMAL_PRIORITY_CLASS", 5)
IDLE: int = getattr(psutil, "IDLE_PRIORITY_CLASS", 19)


def lower_priority(pids: Iterable[int], priority: int = LOW) -> None:
    """With a busy worker on every core, the window should still get one as soon as it asks."""
    for pid in pids:
        with contextlib.suppress(psutil.Error):
            psutil.Process(pid).nice(priority)


def lower_all_priorities() -> None:
    """Lower the priority of each of the window's workers that still has the window's own."""
    window = psutil.Process()
    for worker in window.children():
        with contextlib.suppress(psutil.Error):
            if worker.nice() == window.nice():
                worker.nice(LOW)
