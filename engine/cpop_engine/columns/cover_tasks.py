"""The worker's side of `cpop cover`."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from cpop_engine.columns.listed import ListedSource
from cpop_engine.columns.solver import Aim, Solver
from cpop_engine.columns.tasks import Relay
from cpop_engine.formats.orlib import CoverFile


def solve(file: CoverFile, partition: bool, seed: int, workers: int) -> None:
    with ThreadPoolExecutor(workers) as threads:
        Solver(ListedSource(file, partition), Aim(0.0, seed, workers), Relay(), threads).solve()


def rehearse() -> None:
    """Solve a toy problem in silence, so that the solver's kernels are compiled and cached for another worker."""
    rng, rows, columns, size = np.random.default_rng(0), 12, 40, 3
    covered = np.concatenate([np.sort(rng.choice(rows, size, replace=False)) for _ in range(columns)])
    toy = CoverFile(rows, rng.uniform(1, 2, columns), np.full(columns, size), covered)
    with ThreadPoolExecutor(1) as threads:
        Solver(ListedSource(toy, False), Aim(0.0), Relay(emit=lambda _: None), threads).solve()
