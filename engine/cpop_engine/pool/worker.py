"""One worker process, as the calling process sees it."""

import contextlib
import os
import queue
import subprocess
import sys
import threading
from pathlib import Path
from typing import IO

from cpop_engine.pool import frames
from cpop_engine.pool.frames import Frame, Kind

# A fresh interpreter, unlike multiprocessing's, never imports the caller's script: it needs no guard, and no Qt loads.
_PROGRAM = "import sys; sys.path[:] = sys.argv[1:]; from cpop_engine.pool.serve import serve; serve()"
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"), "1"
)
# A process group of its own keeps Ctrl+C from a worker, even while it is starting.
_WINDOWS_FLAGS = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0) | getattr(subprocess, "CREATE_NO_WINDOW", 0)

Inbox = queue.SimpleQueue[tuple["Worker", Frame]]


def _interpreter() -> tuple[str, dict[str, str]]:
    """The Python program that a worker runs, and the environment variables that it needs.

    On Windows it is the base python.exe. A virtual environment's python.exe only launches that one as a second
    process, which a change of priority would not reach. The window's pythonw.exe cannot redirect its standard streams.
    """
    if not _WINDOWS_FLAGS:
        return sys.executable, {}
    launcher = Path(sys.executable).with_name("python.exe")
    real = Path(vars(sys)["_base_executable"]).with_name("python.exe")
    if not (launcher.is_file() and real.is_file()):
        return sys.executable, {}
    return str(real), {} if real == launcher else {"__PYVENV_LAUNCHER__": str(launcher)}


class Worker:
    """A process with a thread on each pipe, so that neither sending nor receiving ever blocks the caller."""

    def __init__(self, inbox: Inbox) -> None:
        python, variables = _interpreter()
        self._process = subprocess.Popen(
            [python, "-c", _PROGRAM, *(str(Path(entry).absolute()) for entry in sys.path)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=None if sys.__stderr__ else subprocess.DEVNULL,
            env=os.environ | _ONE_THREAD | variables,
            process_group=None if _WINDOWS_FLAGS else 0,
            creationflags=_WINDOWS_FLAGS,
        )
        self._outbox: queue.SimpleQueue[Frame | None] = queue.SimpleQueue()
        self._threads = (
            threading.Thread(target=self._write, args=(self._process.stdin,), name="cpop-send", daemon=True),
            threading.Thread(target=self._read, args=(self._process.stdout, inbox), name="cpop-receive", daemon=True),
        )
        for thread in self._threads:
            thread.start()

    @property
    def pid(self) -> int:
        return self._process.pid

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def send(self, frame: Frame) -> None:
        self._outbox.put(frame)

    def kill(self) -> None:
        self._process.kill()
        self._outbox.put(None)
        self._process.wait()
        for thread in self._threads:
            if thread is not threading.current_thread():  # the garbage collector can end a pool from any thread
                thread.join(timeout=1)

    def _write(self, pipe: IO[bytes]) -> None:
        with contextlib.suppress(OSError), pipe:  # the reading thread reports a dead worker
            while frame := self._outbox.get():
                frames.write(pipe, frame)

    def _read(self, pipe: IO[bytes], inbox: Inbox) -> None:
        with pipe:
            while (frame := frames.read(pipe)).kind is not Kind.GONE:
                inbox.put((self, frame))
        inbox.put((self, frame))
