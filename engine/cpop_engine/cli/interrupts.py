"""Ctrl+C during a run."""

import contextlib
import signal
import threading
from collections.abc import Callable, Iterator

from cpop_engine.system.signals import ending_signals


@contextlib.contextmanager
def interrupts_caught() -> Iterator[Callable[[], bool]]:
    """Give a function that says whether Ctrl+C, a polite kill or a closed terminal has asked the run to stop."""
    caught = threading.Event()
    usual = {number: signal.signal(number, lambda *_: caught.set()) for number in ending_signals()}
    try:
        yield caught.is_set
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)
