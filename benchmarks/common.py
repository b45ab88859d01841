"""What the benchmarks share: the whole command measured, its plan checked from outside, and a table of targets."""

import argparse
import contextlib
import json
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

import psutil
from release import Version
from rich.console import Console
from rich.table import Table

SHARED = Path(__file__).resolve().parents[2] / "shared"
CPOP = (sys.executable, "-c", "from cpop_engine.cli import main; main()")
_ROUNDING = 0.011  # money: the checker and the command each round a cost to the cent
_SAMPLE_SECONDS = 0.25  # sampling takes a core from the command, so it is rare


class Case(NamedTuple):
    schedule: Path
    rules: Path

    @classmethod
    def named(cls, folder: str, schedule: str = "schedule.csv", rules: str = "rules.toml") -> "Case":
        return cls(SHARED / "cases" / folder / schedule, SHARED / "cases" / folder / rules)


DALLAS = Case.named("dallas")
DALLAS_OPTIMUM = 492_021.67  # the cost of the case's optimal-plan.csv


class Measured(NamedTuple):
    answer: dict[str, Any]
    seconds: float
    megabytes: float  # the peak of all processes' resident memory, so shared pages count once for each
    plan: bytes = b""


class Row(NamedTuple):
    what: str
    value: str
    target: str = ""
    met: bool | None = None


def measure(*arguments: object, worst_status: int = 0, version: Version | None = None) -> Measured:
    """Run `cpop ARGUMENTS --json`, of today's code unless a version is given. A failure ends the benchmark."""
    with tempfile.TemporaryFile() as out, tempfile.TemporaryFile() as err:
        began = time.perf_counter()
        peak = 0
        tree, environment = version or (None, None)
        command = [*CPOP, *map(str, arguments), "--json"]
        process = subprocess.Popen(command, cwd=tree, env=environment, stdout=out, stderr=err)
        waiting = threading.Thread(target=process.wait)  # Popen.wait with a timeout polls, and so ends late
        waiting.start()
        while waiting.is_alive():
            peak = max(peak, _resident(process.pid))
            waiting.join(_SAMPLE_SECONDS)
        seconds = time.perf_counter() - began
        out.seek(0)
        err.seek(0)
        if not 0 <= process.returncode <= worst_status:
            sys.exit(f"cpop {arguments[0]} ended with status {process.returncode}:\n{err.read().decode()}")
        return Measured(json.load(out), seconds, peak / 1e6)


def solve(case: Case, *flags: object, version: Version | None = None) -> Measured:
    """Measure `cpop solve`, and have the outside checker accept its plan at the same cost."""
    with tempfile.TemporaryDirectory() as folder:
        plan = Path(folder) / "plan.csv"
        measured = measure("solve", case.schedule, "--rules", case.rules, "--out", plan, *flags, version=version)
        checker = [sys.executable, SHARED / "check_plan.py", *case, plan]
        verdict = json.loads(subprocess.run(checker, stdout=subprocess.PIPE, check=False).stdout)
        claimed = measured.answer
        if verdict["violations"] or abs(verdict["cost"] - claimed["cost"]) > _ROUNDING:
            sys.exit(
                f"The checker finds a cost of {verdict['cost']}, not {claimed['cost']}: {verdict['violations'][:5]}"
            )
        if verdict["covered"] != claimed["covered"]:
            sys.exit(f"The checker finds {verdict['covered']} flights covered, not {claimed['covered']}.")
        return measured._replace(plan=plan.read_bytes())


@contextlib.contextmanager
def loopback_cluster(workers: int) -> Iterator[str]:
    """The address of a Dask cluster on this computer, whose workers are processes with one thread each."""
    from distributed import LocalCluster

    loopback = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "scheduler_kwargs": {"dashboard": False}}
    with LocalCluster(n_workers=workers, threads_per_worker=1, **loopback) as started:
        yield started.scheduler_address


def compile_kernels(version: Version) -> None:
    solve(DALLAS, "--gap", 0, "--time", 3, version=version)


def run_parts(title: str, usage: str, parts: dict[str, Callable[[], Iterator[Row]]], *versions: Version) -> None:
    """Measure the parts that the command line names, or else all, once these versions are compiled."""
    parser = argparse.ArgumentParser(description=usage)
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(parts))
    names = parser.parse_args().parts or list(parts)
    if unknown := set(names) - set(parts):
        parser.error(f"There is no part {unknown.pop()}.")
    for version in versions:
        compile_kernels(version)
    rows = []
    for name in names:
        for row in parts[name]():
            print(*row, file=sys.stderr)
            rows.append(row)
    report(title, rows)


def report(title: str, rows: list[Row]) -> None:
    """Print the table, and exit with 1 if a target is missed."""
    table = Table("", "measured", "target", "", title=title)
    for row in rows:
        table.add_row(row.what, row.value, row.target, {True: "met", False: "MISSED", None: ""}[row.met])
    Console(markup=False, width=120).print(table)
    sys.exit(any(row.met is False for row in rows))


def _resident(pid: int) -> int:
    total = 0
    with contextlib.suppress(psutil.Error):
        parent = psutil.Process(pid)
        for process in parent, *parent.children(recursive=True):
            with contextlib.suppress(psutil.Error):
                total += process.memory_info().rss
    return total
