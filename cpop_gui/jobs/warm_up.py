"""Gets the solver ready from launch, by solving the small sample while the planner chooses a schedule."""

import contextlib
import threading
import time
from collections.abc import Callable, Iterator

import psutil

from cpop_engine.errors import CpopError
from cpop_engine.formats.rules import read_rules
from cpop_engine.formats.samples import SAMPLES
from cpop_engine.formats.schedule import read_schedule
from cpop_engine.genetic.catalogue import PRESETS
from cpop_engine.methods import Settings
from cpop_engine.model.problem import Problem
from cpop_engine.pool import Pool
from cpop_engine.protocol.findings import FIRST_USE
from cpop_engine.run.coordinator import run
from cpop_engine.run.events import Improved, Stage

_SETTINGS = Settings(time=10, gap=0)  # the clock stands still during compilation
_POLL_SECONDS = 0.02
_LOWEST_PRIORITY = getattr(psutil, "IDLE_PRIORITY_CLASS", 19)  # Windows has classes, and the others niceness


class WarmUp:
    """Its thread touches nothing of Qt's: the window looks at `compiling_for` when it wants to know."""

    def __init__(self) -> None:
        self._thread: threading.Thread | None = None
        self._afterwards: threading.Thread | None = None
        self._since: float | None = None
        self._compiling = self._planned = self._wanted = self._closing = False

    @property
    def active(self) -> bool:
        return self._thread is not None and self._thread.is_alive()

    @property
    def compiling_for(self) -> float | None:
        """The seconds since compilation began. None if there is none to do, or it is over."""
        return time.monotonic() - self._since if self.active and self._since else None

    def start(self, pool: Pool) -> None:
        self._thread = threading.Thread(target=self._solve, args=(pool,), name="warm-up", daemon=True)
        self._thread.start()

    def hand_over(self, stopped: Callable[[], bool]) -> Iterator[Stage]:
        """Wait for the workers. Stopping them in the middle of a kernel would only have it compiled again."""
        self._wanted, told = True, False
        while self.active and not stopped():
            if self._compiling and not told:
                told = True
                yield FIRST_USE
            time.sleep(_POLL_SECONDS)

    def close(self) -> None:
        self._closing = True
        if self._thread:
            self._thread.join()
        if self._afterwards:
            self._afterwards.join()

    def _solve(self, pool: Pool) -> None:
        with contextlib.suppress(CpopError):  # the planner's own run will meet the same fault, and tell it
            sample = SAMPLES[0]
            problem = Problem(read_schedule(sample.schedule), read_rules(sample.rules))
            for event in run(problem, _SETTINGS, pool=pool, cancelled=self._over):
                self._planned |= isinstance(event, Improved)
                if isinstance(event, Stage):
                    self._compiling = event == FIRST_USE
                    self._since = self._since or (time.monotonic() if self._compiling else None)
            if self._since and not self._closing:
                self._afterwards = threading.Thread(target=self._evolve, args=(problem,), name="warm-up", daemon=True)
                self._afterwards.start()

    def _evolve(self, problem: Problem) -> None:
        """Compile the genetic methods too, on a worker of their own that no run waits for and that takes idle time."""
        with contextlib.suppress(CpopError, psutil.Error), Pool(1) as pool:
            for pid in pool.pids:
                psutil.Process(pid).nice(_LOWEST_PRIORITY)
            for method in PRESETS:
                settings = Settings(method=method, generations=2, gap=0, workers=1)
                for _ in run(problem, settings, pool=pool, cancelled=lambda: self._closing):
                    pass
                if self._closing:
                    return

    def _over(self) -> bool:
        return self._closing or (self._wanted and self._planned and not self._compiling)
