"""A run's clock."""

import math
import time


class Clock:
    """Counts a run's seconds toward its limit. It is paused while kernels compile for the first time."""

    def __init__(self, limit: float | None, spent: float = 0.0) -> None:
        self.limit = limit
        self._counted = spent
        self._since = time.monotonic()
        self._paused = False

    @property
    def seconds(self) -> float:
        return self._counted + (0.0 if self._paused else time.monotonic() - self._since)

    @property
    def left(self) -> float:
        return math.inf if self.limit is None else max(0.0, self.limit - self.seconds)

    def pause(self, paused: bool) -> None:
        self._counted = self.seconds
        self._since = time.monotonic()
        self._paused = paused
