"""One run on a Dask cluster: two workers against two local ones, and what limits a larger cluster.

Run it as `python benchmarks/cluster.py`. It starts its own cluster, on loopback.
"""

import argparse
import contextlib
import math
import time
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, ThreadPoolExecutor
from typing import NamedTuple

import numpy as np
from common import Case, Row, loopback_cluster, report, solve

import cpop_engine as cpop
from cpop_engine.columns.cluster_parts import ClusterParts
from cpop_engine.columns.master import Master
from cpop_engine.columns.neighbourhood_search import Neighbourhood
from cpop_engine.columns.pairing_source import PairingSource
from cpop_engine.columns.parts import Attempt, LocalParts, PartSolvers
from cpop_engine.columns.remote_search import RemoteSearch, RemoteSource, packed_part, packed_root, packed_source
from cpop_engine.columns.solver import Solver, SolverSettings
from cpop_engine.columns.source import Solution, solution
from cpop_engine.network.columns import Floats
from cpop_engine.network.network import Network
from cpop_engine.network.threads import Threads

CASES = {"gerad 5": Case.named("gerad", "schedule5.csv"), "delta": Case.named("delta", "schedule.csv.gz")}
MOST_RATIO = 1.25  # of the cluster's time to the local threads'
SIDE_BY_SIDE = 2, 16, 64
MOST_PARTS = 192  # that are solved again: enough to give each of 64 workers three
ROUNDS = 300  # of the whole command on the smaller case, most of which are parts
DELTA_GAP = 0.3  # per cent


class Outcome(NamedTuple):
    """What came of solving the parts."""

    seconds: float
    saved: float  # money
    changes: int  # parts that found a cheaper plan
    collided: int  # those of them that were of no use, since another had changed the same pairings
    applying: float  # processor seconds that the calling thread took over the changes


class FirstParts(LocalParts):
    """Runs the solver through its first parts, and keeps them, with the plan and the LP that the first one had."""

    def __init__(self, case: Case, threads: Executor) -> None:
        super().__init__(threads, 2)
        self.parts: list[Neighbourhood] = []
        began = time.process_time()
        problem = cpop.Problem(cpop.read_schedule(case.schedule), cpop.read_rules(case.rules))
        self.source = PairingSource(Network(problem), Threads(threads, 2))
        with contextlib.suppress(_EnoughPartsError):
            Solver(self.source, SolverSettings(cpop.Settings().gap / 100), self, self).solve()
        self.seconds_before = self._first_part - began

    def begin(self, root: Master, stopped: Callable[[], bool]) -> None:
        super().begin(root, stopped)
        if not self.parts:
            self.root = root
            self._first_part = time.process_time()

    def submit(self, best: Solution, part: Neighbourhood, rng: np.random.Generator) -> Attempt:
        if not self.parts:
            self.best = best
        if len(self.parts) == MOST_PARTS:
            raise _EnoughPartsError
        self.parts.append(part)
        return super().submit(best, part, rng)

    def phase(self, phase: str) -> None: ...
    def found(self, best: Solution) -> None: ...
    def proved(self, bound: float) -> None: ...
    def priced(self, duals: Floats) -> None: ...
    def round(self) -> None: ...

    def stopped(self) -> bool:
        return False

    def seconds_left(self) -> float:
        return math.inf

    def again(self, solvers: PartSolvers) -> Outcome:
        """The same parts, from the same plan and LP, with the same seeds each time."""
        began = time.perf_counter()
        solvers.begin(self.root, bool)
        best = self.best
        waiting = deque(enumerate(self.parts))
        running: deque[Attempt] = deque()
        changes = 0
        used = 0
        applying = 0.0
        while waiting or running:
            while waiting and len(running) < solvers.side_by_side():
                seed, part = waiting.popleft()
                running.append(solvers.submit(best, part, np.random.default_rng(seed)))
            if change := running.popleft().result():
                changes += 1
                applying -= time.thread_time()
                columns = change.applied(best.columns)
                if columns and (found := solution(self.source, columns)).value < best.value:
                    best = found
                    used += 1
                applying += time.thread_time()
        return Outcome(time.perf_counter() - began, self.best.value - best.value, changes, changes - used, applying)


class _EnoughPartsError(Exception):
    pass


def same_parts(name: str, first: FirstParts, threads: Executor, address: str, repeats: int) -> Iterator[Row]:
    """With one worker here, that one only sends and checks, so the two Dask workers solve every part."""
    with contextlib.closing(ClusterParts(cpop.Settings(scheduler=address, workers=1), threads, print)) as cluster:
        cluster.prepare(first.source)
        while cluster.workers.threads() < 2:
            time.sleep(0.1)
        here = 0.0
        there = 0.0
        for _ in range(repeats):
            here += first.again(LocalParts(threads, 2)).seconds
            first.root = first.root.fork(first.root.rng)  # so that it is sent each time
            there += first.again(cluster).seconds
    yield _compared(f"{name}: the same {repeats * len(first.parts):,} parts", there, here)


def whole_command(name: str, address: str, *flags: object) -> Iterator[Row]:
    here = solve(CASES[name], "--workers", 2, *flags)
    there = solve(CASES[name], "--workers", 2, "--scheduler", address, *flags)
    yield _compared(f"{name}: cpop solve {' '.join(map(str, flags))}", there.seconds, here.seconds)
    yield Row("  the gaps that they prove", f"{there.answer['gap']:.3f}% against {here.answer['gap']:.3f}%")
    yield from (Row("", note) for note in there.answer["notes"] if "cluster" in note)


def limits(name: str, first: FirstParts, threads: Executor) -> Iterator[Row]:
    """Sizes, processor times and collisions, none of which depends on how many machines there are."""
    count = len(first.parts)
    yield Row(f"{name}: before the first part", f"{first.seconds_before:.0f} s of processor time")
    flights = np.mean([part.size for part in first.parts])
    yield Row(f"  {count} parts", f"{flights:.0f} flights each")
    source, packing_source = _timed(lambda: packed_source(first.source))
    remote, building = _timed(lambda: RemoteSource(source))
    yield Row(
        "  the problem", f"{len(source) / 1e6:.1f} MB, packed in {packing_source:.1f} s, built in {building:.1f} s"
    )
    root, packing_root = _timed(lambda: packed_root(first.root))
    building = _timed(lambda: RemoteSearch(remote, root))[1]
    yield Row("  the LP", f"{len(root) / 1e6:.1f} MB, packed in {packing_root:.1f} s, built in {building:.1f} s")
    part, packing = _timed(lambda: packed_part(first.best, first.parts[0], np.random.default_rng(0)))
    yield Row("  a part", f"{len(part) / 1e3:.0f} kB, packed in {1000 * packing:.0f} ms")
    for side_by_side in SIDE_BY_SIDE:
        began = time.process_time()
        outcome = first.again(LocalParts(threads, side_by_side))
        each = f"{1000 * (time.process_time() - began) / count:.0f} ms a part"
        collided = f"{outcome.collided} of {outcome.changes} changes collide"
        applying = f"{each}, {1000 * outcome.applying / count:.0f} of them to check it"
        yield Row(f"  {side_by_side} side by side", f"saves {outcome.saved:,.0f}; {collided}; {applying}")


def _timed(work: Callable[[], object]) -> tuple:
    began = time.thread_time()
    return work(), time.thread_time() - began


def _compared(what: str, there: float, here: float) -> Row:
    ratio = there / here
    return Row(
        what, f"{ratio:.2f} times ({there:.1f} s against {here:.1f} s)", f"{MOST_RATIO} times", ratio <= MOST_RATIO
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("parts", "command", "limits"))
    parser.add_argument("--case", choices=tuple(CASES))
    given = parser.parse_args()
    wanted = {given.only} if given.only else {"parts", "command", "limits"}
    rows: list[Row] = []
    with contextlib.ExitStack() as stack:
        threads = stack.enter_context(ThreadPoolExecutor(2))
        address = "" if wanted == {"limits"} else stack.enter_context(loopback_cluster(2))
        for name in [given.case] if given.case else CASES:
            large = name == "delta"
            first = None if wanted == {"command"} else FirstParts(CASES[name], threads)
            if "parts" in wanted:
                rows += same_parts(name, first, threads, address, repeats=1 if large else 2)
            if "command" in wanted:
                flags = ("--gap", DELTA_GAP) if large else ("--gap", 0, "--generations", ROUNDS)
                rows += whole_command(name, address, *flags)
            if "limits" in wanted:
                rows += limits(name, first, threads)
    report("Two Dask workers against two local ones", rows)


if __name__ == "__main__":
    main()
