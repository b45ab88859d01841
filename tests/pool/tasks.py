"""Tasks for the pool's tests to call by name."""

import os
import sys
import time

from cpop_engine.errors import CpopError
from cpop_engine.pool import inside


def count(upto):
    yield from range(upto)
    return "end"


def refuse():
    raise CpopError("No such base.", "bases")


def noisy():
    print("a library's chatter", flush=True)
    os.write(1, b"and its C code's\n")
    return sorted({"PySide6", "pyqtgraph"} & set(sys.modules)), os.environ["OPENBLAS_NUM_THREADS"]


def remember(value):
    return inside.kept("memory", lambda: value), inside.shared("greeting")


def echo_until_cancelled():
    inside.emit("started")
    while not inside.cancelled():
        yield from inside.posted()
        time.sleep(0.005)
    return "cancelled"


def deaf():
    inside.emit("started")
    time.sleep(600)


def die_once():
    marker = inside.folder() / "died"
    if not marker.exists():
        marker.touch()
        os._exit(9)
    return inside.shared("greeting")


def double(stored):
    stored.load()["values"] *= 2
