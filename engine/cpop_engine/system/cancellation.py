"""Checkpoints in long Python loops, at which a window's job can wait for the window or be cancelled.

Threads share one interpreter lock, so a busy one makes each of a window's thousands of calls into Qt wait for its turn.
"""

import threading
from collections.abc import Callable


class _ThreadState(threading.local):
    checkpoint: Callable[[], None] | None = None


_state = _ThreadState()


def set_checkpoint(checkpoint: Callable[[], None]) -> None:
    """From now on, `cancellation_point` calls this function on the calling thread."""
    _state.checkpoint = checkpoint


def cancellation_point() -> None:
    """For a long loop to call at each step. It raises `CancelledError` if the thread's job has been cancelled."""
    if _state.checkpoint:
        _state.checkpoint()
