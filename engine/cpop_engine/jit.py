"""How kernels, the functions that numba compiles, are declared and cached. Import this, never numba itself.

Numba does not notice a change in a function or a constant that a kernel takes from another file. So each folder has a
cache of its own, keyed on that folder's kernel files and on every module of the engine that they import.
"""

import contextlib
import functools
import importlib
import inspect
import os
import shutil
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import caching, event, sigutils
from numba.core.runtime import rtsys

from cpop_engine.system.kernel_cache import cache_name, cache_roots

F = TypeVar("F", bound=Callable[..., Any])
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
_KEYS_KEPT = 3  # caches of one folder: enough to switch between a few installed versions without compiling again
_SECONDS_KEPT = 86_400  # an older cache is kept for a day after its last use, since a running program may need it


def kernel(function: F) -> F:
    """Compile a function once per machine. It releases the GIL, so threads can run it side by side."""
    return _compiled(function)


def lean(function: F) -> F:
    """A kernel that allocates no array, and so can skip numba's reference counting, which is slow in an inner loop."""
    return _compiled(function, _nrt=False)


def vectorised(function: F) -> F:
    """A lean kernel whose loops may take minima in any order, several values at once. It must never meet a NaN."""
    return _compiled(function, _nrt=False, fastmath={"nnan", "nsz", "reassoc", "contract"})


def inner(function: F) -> F:
    """A lean kernel that only other kernels call. It compiles much faster, since Python cannot call it."""
    dispatcher = numba.njit(**_OPTIONS, _nrt=False, no_cpython_wrapper=True)(function)
    return cast(F, _with_64_bit_integers(dispatcher))


def _with_64_bit_integers(dispatcher: Any) -> Any:
    """Make callers pass every integer as 64 bits. Otherwise numba compiles a version for each width and constant."""
    resolve = dispatcher.get_call_template

    def widened(args: Any, keywords: Any) -> Any:
        plain = [numba.types.unliteral(arg) for arg in args]
        return resolve([numba.int64 if isinstance(arg, numba.types.Integer) else arg for arg in plain], keywords)

    dispatcher.get_call_template = widened
    return dispatcher


def on_compile(tell: Callable[[bool], None]) -> None:
    """Have `tell(True)` called when compilation starts, and `tell(False)` when it ends. A cache load is not told."""
    event.register("numba:compile", _CompileListener(tell))


def _compiled(function: F, **options: object) -> F:
    dispatcher = numba.njit(**_OPTIONS, **options)(function)
    if folder := cache_folder(Path(inspect.getfile(function)).parent):
        usual = numba.config.CACHE_DIR
        numba.config.CACHE_DIR = str(folder)
        try:
            # If the folder can no longer be written, numba raises, or picks another folder whose cache may be stale.
            with contextlib.suppress(RuntimeError):
                if Path((cache := _FaultTolerantCache(function)).cache_path).is_relative_to(folder):
                    dispatcher._cache = cache
        finally:
            numba.config.CACHE_DIR = usual
    return cast(F, dispatcher)


@functools.cache
def cache_folder(package: Path) -> Path | None:
    """Where a folder's kernels are cached, as its sources now stand. None if nowhere can be written."""
    name = cache_name(package, numba.__version__)
    for root in cache_roots():
        folder = root / name
        with contextlib.suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            os.utime(folder)
            _prune(folder.parent)
            return folder
    return None


def _prune(parent: Path) -> None:
    """Remove the keys that are neither among the newest nor lately used: another version may be running."""
    with contextlib.suppress(OSError):
        used = sorted(((folder.stat().st_mtime, folder) for folder in parent.glob("[0-9a-f]" * 16)), reverse=True)
        for when, folder in used[_KEYS_KEPT:]:
            if time.time() - when > _SECONDS_KEPT:
                shutil.rmtree(folder, ignore_errors=True)


class _FaultTolerantCache(caching.FunctionCache):  # type: ignore[misc]
    """A cache that compiles the kernel again, instead of failing, if its files are damaged or the disk is full."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            # numba would first import all of its compiler, which takes longer than loading every kernel does. Code that
            # is already compiled needs only the runtime, and the secret that hashes are salted with.
            importlib.import_module("numba.cpython.hashing")
            rtsys.initialize(target_context)
            found = self._load_overload(sig, target_context)
        except Exception:
            with contextlib.suppress(OSError):
                self.flush()
            return None
        # Two processes that save different signatures at once can leave one's code under the other's name.
        return found if found and tuple(found.signature.args) == tuple(sigutils.normalize_signature(sig)[0]) else None

    def save_overload(self, sig: Any, data: Any) -> None:
        with contextlib.suppress(OSError):
            super().save_overload(sig, data)


class _CompileListener(event.Listener):  # type: ignore[misc]
    def __init__(self, tell: Callable[[bool], None]) -> None:
        self._tell = tell
        self._depth = 0  # compiling one kernel compiles those that it calls

    def on_start(self, _: object) -> None:
        self._depth += 1
        if self._depth == 1:
            self._tell(True)

    def on_end(self, _: object) -> None:
        self._depth -= 1
        if self._depth == 0:
            self._tell(False)
