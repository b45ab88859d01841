"""Gets the solver ready from launch, by solving the small sample while the planner chooses a schedule."""

import threading

from PySide6.QtCore import QObject, Signal

from cpop_engine import Improved, Pool, Problem, Settings, Stage, read_rules, read_schedule, run_events
from cpop_engine.formats.samples import SAMPLES
from cpop_engine.methods import GENETIC_METHODS
from cpop_engine.protocol.findings import FIRST_USE
from cpop_gui.jobs.job import Job, JobSlot
from cpop_gui.jobs.workers import IDLE, lower_priority

_SETTINGS = Settings(time=10, gap=0)  # a limit that the sample never needs: the clock stands still during compilation
_POLL_SECONDS = 0.02  # how soon a waiting run hears of Stop


class WarmUp(QObject):
    """Solves the sample on the window's workers. If that had to compile, it then compiles the genetic methods too."""

    compiling = Signal()  # the solver has to be compiled
    ended = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.jobs = JobSlot(self)
        self._genetic_jobs = JobSlot(self)
        self._workers_free = threading.Event()
        self._workers_free.set()
        self._workers_wanted = threading.Event()
        self._in_compiler = threading.Event()

    def start(self, pool: Pool) -> None:
        self._workers_free.clear()
        self.jobs.start(
            lambda job: self._solve_sample(job, pool),
            self._compile_genetic,
            progress=lambda _: self.compiling.emit(),
            failed=lambda _: None,  # the planner's own run will meet the same fault, and tell it
            ended=self.ended.emit,
        )

    def hand_over(self, job: Job) -> None:
        """For a run's job: wait for the workers. A kernel that is stopped half compiled must start again."""
        self._workers_wanted.set()
        told = False
        while not job.stopping() and not self._workers_free.wait(_POLL_SECONDS):
            if self._in_compiler.is_set() and not told:
                told = True
                job.report(FIRST_USE)

    def close(self) -> None:
        self.jobs.close()
        self._genetic_jobs.close()

    def _solve_sample(self, job: Job, pool: Pool) -> Problem | None:
        """Gives the sample's problem if anything had to be compiled."""
        planned = False
        compiled = False

        def over() -> bool:
            return job.stopping() or (planned and self._workers_wanted.is_set() and not self._in_compiler.is_set())

        try:
            problem = Problem(read_schedule(SAMPLES[0].schedule), read_rules(SAMPLES[0].rules))
            for event in run_events(problem, _SETTINGS, pool=pool, cancelled=over):
                planned |= isinstance(event, Improved)
                if event == FIRST_USE:
                    compiled = True
                    self._in_compiler.set()
                    job.report(event)
                elif isinstance(event, Stage):
                    self._in_compiler.clear()
        finally:
            self._workers_free.set()
        return problem if compiled else None

    def _compile_genetic(self, problem: Problem | None) -> None:
        if problem:
            self._genetic_jobs.start(lambda job: _evolve(job, problem), failed=lambda _: None)


def _evolve(job: Job, problem: Problem) -> None:
    """Run each genetic method briefly, on a worker of its own that no run waits for and that takes only idle time."""
    with Pool(1) as pool:
        lower_priority(pool.pids, IDLE)
        for method in GENETIC_METHODS:
            settings = Settings(method=method, generations=2, gap=0, workers=1)
            for _ in run_events(problem, settings, pool=pool, cancelled=job.stopping):
                pass
            if job.stopping():
                return
