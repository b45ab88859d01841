"""What a planner sends with a report: versions, this computer, and whether the solver is compiled."""

import os
import platform
from importlib import metadata

import psutil

from cpop_engine.system.kernel_cache import compiled_kernels
from cpop_engine.system.version import version

_LIBRARIES = "numba", "numpy", "scipy", "highspy", "pandas", "PySide6-Essentials", "distributed"


def about() -> str:
    """Its first line is the program's name and version."""
    lines = (
        f"CPOP Planner {version()}",
        f"Python {platform.python_version()} on {platform.platform()}",
        f"Libraries: {', '.join(f'{name} {_installed(name)}' for name in _LIBRARIES)}",
        f"Cores: {_usable_cores()} usable of {os.cpu_count()}. Memory: {psutil.virtual_memory().total / 2**30:.1f} GB",
        f"Cache: {_cache_state()}",
    )
    return "\n".join(lines)


def _installed(library: str) -> str:
    try:
        return metadata.version(library)
    except metadata.PackageNotFoundError:
        return "not installed"


def _usable_cores() -> int | None:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()


def _cache_state() -> str:
    root, kernels = compiled_kernels(_installed("numba"))
    if root is None:
        return "no folder can be written, so the solver is compiled at every start"
    if not kernels:
        return f"empty for this version, so the next run first compiles the solver into {root}"
    return f"{kernels} compiled kernels of this version in {root}"
