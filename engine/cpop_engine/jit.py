"""How kernels are compiled and cached. Import this, never numba itself."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

F = TypeVar("F", bound=Callable[..., Any])


def kernel(function: F) -> F:
    """Compile a function once per machine. It releases the GIL, so threads can run it side by side."""
    return cast(F, numba.njit(cache=True, nogil=True, error_model="numpy")(function))


def lean(function: F) -> F:
    """A kernel that allocates no array, and so can skip numba's reference counting, which is dear in a hot loop."""
    return cast(F, numba.njit(cache=True, nogil=True, error_model="numpy", _nrt=False)(function))
