"""The worker's side of `cpop cover`."""

from concurrent.futures import ThreadPoolExecutor

from cpop_engine.columns.listed import ListedSource
from cpop_engine.columns.solver import Aim, Solver
from cpop_engine.formats.orlib import CoverFile
from cpop_engine.run.column_tasks import Relay


def solve(file: CoverFile, partition: bool, seed: int, workers: int) -> None:
    with ThreadPoolExecutor(workers) as threads:
        Solver(ListedSource(file, partition), Aim(0.0, seed, workers), Relay(), threads).solve()
