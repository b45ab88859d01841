"""Where compiled kernels are kept. It can be asked without loading numba."""

import contextlib
import hashlib
import os
import re
import tempfile
from collections.abc import Iterator
from pathlib import Path

import platformdirs

CACHE_VARIABLE = "CPOP_CACHE_DIR"
_ENGINE = Path(__file__).parents[1]
_IMPORT = re.compile(r"^from cpop_engine([\w.]*) import ([\w, ]*)", re.MULTILINE)
_JIT = re.compile(rb"cpop_engine\.jit")


def cache_name(package: Path, numba_version: str) -> Path:
    """The place under a root of a folder's kernels, as its sources now stand."""
    key = hashlib.sha256(b"".join([numba_version.encode(), *_sources(package)])).hexdigest()[:16]
    return Path(f"kernels-{package.name}", key)


def compiled_kernels(numba_version: str) -> tuple[Path | None, int]:
    """The first root that can be written, and the number of this version's kernels in it."""
    for root in cache_roots():
        nearest = next((folder for folder in (root, *root.parents) if os.path.exists(folder)), root)  # noqa: PTH110
        if nearest.is_dir() and os.access(nearest, os.W_OK):
            cached = {folder.name.removeprefix("kernels-") for folder in root.glob("kernels-*")}
            packages = (path.parent for path in _ENGINE.rglob("__init__.py") if path.parent.name in cached)
            return root, sum(len(list((root / cache_name(each, numba_version)).rglob("*.nbi"))) for each in packages)
    return None, 0


def _sources(package: Path) -> list[bytes]:
    """The folder's kernel files, and every module of the engine that they import, directly or not."""
    waiting = [path for path in sorted(package.glob("*.py")) if _JIT.search(path.read_bytes())]
    found: dict[Path, bytes] = {}
    while waiting:
        if (path := waiting.pop()) not in found and path.is_file():
            found[path] = path.read_bytes()
            for module, names in _IMPORT.findall(found[path].decode()):
                stem = _ENGINE.joinpath(*module.split("."))
                waiting += (
                    [stem / f"{name}.py" for name in names.split(", ")] if stem.is_dir() else [Path(f"{stem}.py")]
                )
    return list(found.values())


def cache_roots() -> Iterator[Path]:
    if chosen := os.environ.get(CACHE_VARIABLE):
        yield Path(chosen).absolute()
    yield platformdirs.user_cache_path("cpop-planner", appauthor=False)
    # A cache is code, so one in the shared temporary folder is used only if no other user can have written it.
    user = os.getuid() if hasattr(os, "getuid") else 0
    with contextlib.suppress(OSError):
        spare = Path(tempfile.gettempdir()) / f"cpop-cache-{user}"
        spare.mkdir(mode=0o700, exist_ok=True)
        if spare.lstat().st_uid == user:
            yield spare
