"""Lets a long Python loop stand aside for another thread.

Threads share one interpreter lock, so a busy one makes each of a window's thousands of calls into Qt wait for its turn.
"""

import threading
from collections.abc import Callable


class _Manners(threading.local):
    wait: Callable[[], None] | None = None


_manners = _Manners()


def stand_aside_by(wait: Callable[[], None]) -> None:
    """From now on, the calling thread calls `wait` between the steps of its long loops."""
    _manners.wait = wait


def stand_aside() -> None:
    """For a long loop to call at each step. It raises if the work is no longer wanted."""
    if _manners.wait:
        _manners.wait()
