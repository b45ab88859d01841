"""The last release beside today's code. Machines are noisy, so the ratio of two figures from one run is what counts."""

import io
import json
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Callable, Mapping
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import platformdirs
from rich.console import Console
from rich.table import Table

COMMIT = "45ae717"
ROOT = Path(__file__).resolve().parents[1]
Figures = dict[str, float]


class Version(NamedTuple):
    """A source tree, and the variables under which Python takes the project from it."""

    tree: Path
    environment: dict[str, str]

    def python(self, *arguments: object) -> Any:
        """Run Python on this version, and give the JSON that it prints last. A failure ends the benchmark."""
        command = [sys.executable, *map(str, arguments)]
        done = subprocess.run(command, cwd=self.tree, env=self.environment, stdout=subprocess.PIPE, check=False)
        if done.returncode:
            sys.exit(f"The measurement of {self.tree} ended with status {done.returncode}.")
        return json.loads(done.stdout.splitlines()[-1])


def today() -> Version:
    return _version(ROOT)


def release() -> Version:
    """Unpack the release from its commit. It stays in the user's cache, so that its kernels are compiled only once."""
    tree = platformdirs.user_cache_path("cpop-planner", appauthor=False) / f"release-{COMMIT}"
    if not tree.exists():
        archive = subprocess.run(["git", "archive", COMMIT], cwd=ROOT, stdout=subprocess.PIPE, check=False)
        if archive.returncode:
            sys.exit(f"The release is commit {COMMIT}, which this checkout lacks. Use a clone with its whole history.")
        tree.parent.mkdir(parents=True, exist_ok=True)
        with (
            tempfile.TemporaryDirectory(dir=tree.parent) as folder,
            tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files,
        ):
            files.extractall(Path(folder) / "tree", filter="data")
            (Path(folder) / "tree").rename(tree)
    return _version(tree, CPOP_CACHE_DIR=str(tree / ".kernels"))


def compile_kernels(version: Version, methods: set[str]) -> None:
    """Solve the small sample with each method, so that no figure includes compilation."""
    for method in sorted(methods):
        script = (
            "import cpop_engine as cpop; "
            "problem = cpop.Problem(cpop.read_schedule('sample_data/small.csv'), "
            "cpop.read_rules('sample_data/small.toml')); "
            f"print(cpop.solve(problem, cpop.Settings(method={method!r}, time=2)).seconds)"
        )
        version.python("-c", script)


def in_turns(measure: Callable[[Version], Figures], versions: list[Version], rounds: int) -> list[Figures]:
    """Each version's median figures. The versions take turns, so that a slow minute falls on them alike."""
    turns = [[measure(version) for version in versions] for _ in range(rounds)]
    return [{name: median(each[name] for each in own) for name in own[0]} for own in zip(*turns, strict=True)]


def report_ratios(title: str, now: Figures, then: Figures | None = None, *, targets: Mapping[str, float]) -> None:
    """Print today's figures beside the release's, if there are any, and exit with 1 if one is above its target."""
    missed = {name for name, most in targets.items() if now[name] > most}
    table = Table("", "today", "release", "ratio", "at most", "", title=title)
    for name, value in now.items():
        old = then[name] if then else None
        table.add_row(
            name,
            _figure(value),
            "" if old is None else _figure(old),
            f"{value / old:.2f}" if old else "",
            f"{targets[name]:,g}" if name in targets else "",
            "MISSED" if name in missed else "met" if name in targets else "",
        )
    Console(markup=False, width=120).print(table)
    sys.exit(bool(missed))


def _figure(value: float) -> str:
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def _version(tree: Path, **variables: str) -> Version:
    paths = os.pathsep.join(map(str, (tree, tree / "engine")))
    return Version(tree, {**os.environ, "PYTHONPATH": paths, **variables})
