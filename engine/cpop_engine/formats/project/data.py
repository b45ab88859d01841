"""Plain data back into typed values, trusting nothing: a project may come from anywhere."""

import functools
import types
import typing
from collections.abc import Callable
from typing import Any, Literal

_Reader = Callable[[Any], Any]
_LARGEST = 1e15  # above this a float no longer holds every whole number


def typed(kind: Any, data: Any) -> Any:
    """Data as this type: a plain one, an optional, a literal, a tuple, a dict by text, or a named tuple as a list.

    It raises ValueError or TypeError if the data is something else.
    """
    return _reader(kind)(data)


@functools.cache
def _reader(kind: Any) -> _Reader:
    origin = typing.get_origin(kind)
    arguments = typing.get_args(kind)
    if origin in (types.UnionType, typing.Union):
        present = _reader(arguments[0])
        return lambda data: None if data is None else present(data)
    if origin is Literal:
        return lambda data: arguments[arguments.index(data)]
    if origin is dict:
        value = _reader(arguments[1])
        return lambda data: {key: value(item) for key, item in _plain(dict, data).items()}
    if origin is tuple and arguments[-1] is ...:
        each = _reader(arguments[0])
        return lambda data: tuple(map(each, _plain(list, data)))
    if origin is tuple or hasattr(kind, "_fields"):
        readers = [_reader(hint) for hint in arguments or typing.get_type_hints(kind).values()]
        make = tuple if origin else kind._make
        return lambda data: make([read(item) for read, item in zip(readers, _plain(list, data), strict=True)])
    return functools.partial(_plain, kind)


def _plain(kind: Any, data: Any) -> Any:
    if kind is float and type(data) is int and abs(data) < _LARGEST:
        return float(data)
    if type(data) is not kind or (kind in (int, float) and not abs(data) < _LARGEST**2):
        raise ValueError(f"{data!r:.40} is no {kind.__name__}")
    return data
