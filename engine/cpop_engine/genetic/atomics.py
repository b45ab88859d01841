"""Atomic reads and writes of memory that processes share."""

from collections.abc import Callable
from typing import Any

from numba import types
from numba.extending import intrinsic

from cpop_engine.jit import lean
from cpop_engine.network.columns import Longs

_ORDER = "seq_cst"  # whoever sees an atomic write also sees every write that came before it


def _atomic(build: Callable[..., Any]) -> Callable[..., Any]:
    """An instruction on `cells[at]`, with two whole numbers for `build` to use."""

    def typed(_: Any, cells: Any, at: Any, first: Any, second: Any) -> Any:
        def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
            data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
            return build(builder, builder.gep(data, [arguments[1]]), *arguments[2:])

        return types.int64(cells, types.int64, types.int64, types.int64), generate

    instruction: Callable[..., Any] = intrinsic(typed)
    return instruction


_load = _atomic(lambda builder, cell, *_: builder.load_atomic(cell, _ORDER, 8))
_compare_and_swap = _atomic(
    lambda builder, cell, old, new: builder.extract_value(builder.cmpxchg(cell, old, new, _ORDER), 0)
)


@lean
def load(cells: Longs, at: int) -> int:
    value: int = _load(cells, at, 0, 0)
    return value


@lean
def compare_and_swap(cells: Longs, at: int, old: int, new: int) -> bool:
    """Write `new` if the cell still holds `old`, and say whether it did."""
    held: int = _compare_and_swap(cells, at, old, new)
    return held == old


@lean
def store(cells: Longs, at: int, value: int) -> None:
    while not compare_and_swap(cells, at, load(cells, at), value):
        pass
