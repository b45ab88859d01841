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
from cpop_engine.pool import frames
from cpop_engine.pool.frames import Frame, Kind
from cpop_engine.pool.inside import WORKER, emit

_SPARE_BYTES = 64 << 20  # with less memory free than this, a new thread or library can fail for lack of it


def serve() -> NoReturn:
    """Carry out the requests of the calling process, one at a time, until its pipe closes."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    request_pipe, WORKER.pipe = _take_pipes()
    requests: queue.SimpleQueue[Frame] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(request_pipe, requests), daemon=True).start()
    _import_numba()
    try:
        while True:
            _handle(requests.get())
    except OSError:  # the pipe broke: the caller is gone
        _exit()
    except MemoryError:  # outside any task. The caller sees a death, and tells of it in plain words
        os._exit(1)


def _take_pipes() -> tuple[IO[bytes], IO[bytes]]:
    """Move the pipes off standard input and output, so that whatever a library prints goes to standard error."""
    pipes = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
    os.dup2(2, 1)
    return pipes


def _import_numba() -> None:
    """Import numba while the caller is still reading its files. Its objects all stay, so none is garbage-collected."""
    gc.disable()
    from cpop_engine.jit import on_compile

    on_compile(_tell_compiling)
    gc.freeze()
    gc.enable()


def _tell_compiling(compiling: bool) -> None:
    """Tell the caller, and pause the garbage collector, which the compiler's millions of objects would keep busy."""
    (gc.disable if compiling else gc.enable)()
    WORKER.send(Frame.of(Kind.COMPILING, compiling))


def _listen(pipe: IO[bytes], requests: queue.SimpleQueue[Frame]) -> NoReturn:
    """Read on a thread of its own, so that a cancel, or the caller's death, is seen in the middle of a task."""
    try:
        _route(pipe, requests)
    except MemoryError:  # a worker that could not listen would never end
        os._exit(1)
    _exit()


def _route(pipe: IO[bytes], requests: queue.SimpleQueue[Frame]) -> None:
    """Pass cancels and posts straight to the running task, and queue every other frame for the main thread."""
    while (frame := frames.read(pipe)).kind is not Kind.GONE:
        if frame.kind is Kind.CANCEL:
            WORKER.cancel.set()
        elif frame.kind is Kind.POST:
            WORKER.posts.put(frame)
        else:
            if frame.kind is Kind.START:  # the last task has ended, or no new one would have been sent
                WORKER.cancel.clear()
                WORKER.posts = queue.SimpleQueue()
            requests.put(frame)


def _exit() -> NoReturn:
    if WORKER.folder:
        shutil.rmtree(WORKER.folder, ignore_errors=True)
    os._exit(0)


def _handle(request: Frame) -> None:
    if request.kind is Kind.RESET:
        WORKER.state.clear()
        ended = WORKER.folder
        WORKER.folder = request.value()
        gc.collect()
        if ended:  # on Windows, only the last process to let go of its mapped files can remove them
            shutil.rmtree(ended, ignore_errors=True)
    elif request.kind is Kind.SHARE:
        WORKER.state.update(request.value())
    else:
        WORKER.send(_outcome(request))


def _outcome(request: Frame) -> Frame:
    try:
        name, arguments = request.value()
        value = pkgutil.resolve_name(name)(*arguments)
        return Frame.of(Kind.RETURNED, _stream(value) if inspect.isgenerator(value) else value)
    except CpopError as error:
        return Frame.of(Kind.FAILED, error)
    except MemoryError:
        return Frame.of(Kind.FAILED, no_memory())
    except Exception:
        if _is_memory_short():
            return Frame.of(Kind.FAILED, no_memory())
        return Frame.of(Kind.FAILED, RuntimeError(f"A worker failed.\n{traceback.format_exc()}"))


def _is_memory_short() -> bool:
    """Whether memory is nearly used up. That also shows as other errors, such as a thread that cannot start."""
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
