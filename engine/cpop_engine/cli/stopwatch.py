"""How long the present command has taken: `--time` bounds all of it, first-time compilation aside."""

import time

_started = time.monotonic()
_compiled = 0.0  # seconds of compilation before the run, which has a clock of its own


def restart(started: float | None = None) -> None:
    global _started, _compiled
    _started = time.monotonic() if started is None else started
    _compiled = 0.0


def seconds() -> float:
    return time.monotonic() - _started


def spent() -> float:
    """The seconds that count toward the time limit."""
    return seconds() - _compiled


def leave_out(compiling_seconds: float) -> None:
    global _compiled
    _compiled += compiling_seconds
