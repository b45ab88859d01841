"""The worker's side of `cpop cover`."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from cpop_engine.columns.listed_source import ListedSource
from cpop_engine.columns.listener import RunListener
from cpop_engine.columns.parts import LocalParts
from cpop_engine.columns.solver import Solver, SolverSettings
from cpop_engine.formats.orlib import CoverFile


def solve(file: CoverFile, partition: bool, seed: int, workers: int) -> None:
    with ThreadPoolExecutor(workers) as threads:
        parts = LocalParts(threads, workers)
        Solver(ListedSource(file, partition), SolverSettings(0.0, seed), RunListener(), parts).solve()


def rehearse() -> None:
    """Solve a toy problem in silence, so that the solver's kernels are compiled and cached for another worker."""
    rng = np.random.default_rng(0)
    rows = 12
    columns = 40
    size = 3
    covered = np.concatenate([np.sort(rng.choice(rows, size, replace=False)) for _ in range(columns)])
    toy = CoverFile(rows, rng.uniform(1, 2, columns), np.full(columns, size), covered)
    with ThreadPoolExecutor(1) as threads:
        silent = RunListener(emit=lambda _: None)
        Solver(ListedSource(toy, False), SolverSettings(0.0), silent, LocalParts(threads)).solve()
