"""The program of a worker process."""

import gc
import inspect
import mmap
import os
import pkgutil
import queue
import shutil
import signal
import threading
import traceback
from collections.abc import Generator
from typing import IO, Any, NoReturn

from cpop_engine.errors import CpopError, no_memory
from cpop_engine.pool import wire
from cpop_engine.pool.inside import LINE, emit
from cpop_engine.pool.wire import Frame, Kind

_SPARE_BYTES = 64 << 20


def serve() -> NoReturn:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    orders_pipe, LINE.pipe = _take_pipes()
    orders: queue.SimpleQueue[Frame] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(orders_pipe, orders), daemon=True).start()
    _load_compiler()
    try:
        while True:
            _obey(orders.get())
    except OSError:  # the pipe broke: the caller is gone
        _leave()
    except MemoryError:  # outside any task. The caller sees a death, and tells of it in plain words
        os._exit(1)


def _take_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Move the pipes off standard input and output, so that whatever a library prints goes to standard error."""
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return pipes


def _load_compiler() -> None:
    """Load numba while the caller is still reading its files. Nothing that it makes is garbage, so skip the search."""
    gc.disable()
    from cpop_engine.jit import on_compile

    on_compile(_tell_compiling)
    gc.freeze()
    gc.enable()


def _tell_compiling(compiling: bool) -> None:
    """The compiler makes objects by the million, and searching them for garbage as it goes only slows it."""
    (gc.disable if compiling else gc.enable)()
    LINE.send(Frame.of(Kind.COMPILING, compiling))


def _listen(pipe: IO[bytes], orders: queue.SimpleQueue[Frame]) -> NoReturn:
    """Read on a thread of its own, so that a cancel, or the caller's death, is seen in the middle of a task."""
    try:
        _sort(pipe, orders)
    except MemoryError:  # a worker that could not listen would never end
        os._exit(1)
    _leave()


def _sort(pipe: IO[bytes], orders: queue.SimpleQueue[Frame]) -> None:
    while (frame := wire.read(pipe)).kind is not Kind.GONE:
        if frame.kind is Kind.CANCEL:
            LINE.cancel.set()
        elif frame.kind is Kind.POST:
            LINE.posts.put(frame)
        else:
            if frame.kind is Kind.START:  # the last task has ended, or no new one would have been sent
                LINE.cancel.clear()
                LINE.posts = queue.SimpleQueue()
            orders.put(frame)


def _leave() -> NoReturn:
    if LINE.folder:
        shutil.rmtree(LINE.folder, ignore_errors=True)
    os._exit(0)


def _obey(order: Frame) -> None:
    if order.kind is Kind.RESET:
        LINE.state.clear()
        ended, LINE.folder = LINE.folder, order.value()
        gc.collect()
        if ended:  # on Windows, only the last process to let go of its mapped files can remove them
            shutil.rmtree(ended, ignore_errors=True)
    elif order.kind is Kind.SHARE:
        LINE.state.update(order.value())
    else:
        LINE.send(_outcome(order))


def _outcome(order: Frame) -> Frame:
    try:
        name, arguments = order.value()
        value = pkgutil.resolve_name(name)(*arguments)
        return Frame.of(Kind.RETURNED, _stream(value) if inspect.isgenerator(value) else value)
    except CpopError as error:
        return Frame.of(Kind.FAILED, error)
    except MemoryError:
        return Frame.of(Kind.FAILED, no_memory())
    except Exception:
        if _short_of_memory():
            return Frame.of(Kind.FAILED, no_memory())
        return Frame.of(Kind.FAILED, RuntimeError(f"A worker failed.\n{traceback.format_exc()}"))


def _short_of_memory() -> bool:
    """A lack of memory has many faces: a thread that cannot start, a library that cannot load, a file not mapped."""
    try:
        mmap.mmap(-1, _SPARE_BYTES).close()
    except (OSError, MemoryError):
        return True
    return False


def _stream(task: Generator[object, Any, object]) -> object:
    while True:
        try:
            message = next(task)
        except StopIteration as end:
            return end.value
        emit(message)
