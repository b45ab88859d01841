"""What passes through the pipes between the calling process and a worker."""

import enum
import pickle
import struct
from typing import IO, Any, NamedTuple

_HEADER = struct.Struct("<BQ")  # the kind, and the length of the body in bytes


class Kind(enum.IntEnum):
    """What a frame asks for or reports."""

    # To a worker.
    RESET = enum.auto()  # forget the last run, and take this folder for the next
    SHARE = enum.auto()  # keep these values for every task of the run
    START = enum.auto()
    POST = enum.auto()  # a message for the running task
    CANCEL = enum.auto()
    # From a worker.
    EMITTED = enum.auto()
    RETURNED = enum.auto()
    FAILED = enum.auto()
    COMPILING = enum.auto()
    GONE = enum.auto()  # never sent: it is what reading a closed pipe gives


class Frame(NamedTuple):
    """One message in a pipe: its kind, and a pickled value."""

    kind: Kind
    body: bytes = b""

    @classmethod
    def of(cls, kind: Kind, value: object = None) -> "Frame":
        return cls(kind, pickle.dumps(value, pickle.HIGHEST_PROTOCOL))

    def value(self) -> Any:
        return pickle.loads(self.body)


def write(pipe: IO[bytes], frame: Frame) -> None:
    pipe.write(_HEADER.pack(frame.kind, len(frame.body)))
    pipe.write(frame.body)
    pipe.flush()


def read(pipe: IO[bytes]) -> Frame:
    try:
        kind, size = _HEADER.unpack(pipe.read(_HEADER.size))
        body = pipe.read(size)
    except (OSError, struct.error):
        return Frame(Kind.GONE)
    return Frame(Kind(kind), body) if len(body) == size else Frame(Kind.GONE)
