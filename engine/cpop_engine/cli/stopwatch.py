"""How long the present command has taken: `--time` bounds all of it."""

import time

_started = time.monotonic()


def restart(started: float | None = None) -> None:
    global _started
    _started = time.monotonic() if started is None else started


def seconds() -> float:
    return time.monotonic() - _started
