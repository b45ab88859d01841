"""Ctrl+C during a run."""

import contextlib
import signal
import threading
from collections.abc import Callable, Iterator


@contextlib.contextmanager
def interrupts_caught() -> Iterator[Callable[[], bool]]:
    """Ctrl+C, or a polite kill, becomes a Stop."""
    caught = threading.Event()
    usual = {number: signal.signal(number, lambda *_: caught.set()) for number in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield caught.is_set
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)
