"""A Dask scheduler and workers as processes that a test can kill, on loopback alone."""

import contextlib
import json
import os
import subprocess
import sys
import time

LOOPBACK = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"


def until(found):
    deadline = time.monotonic() + 300  # a worker may have to compile
    while not (value := found()):
        assert time.monotonic() < deadline
        time.sleep(0.05)
    return value


@contextlib.contextmanager
def dask(folder, program, *arguments, **environment):
    command = [sys.executable, "-m", f"distributed.cli.dask_{program}", *arguments, *LOOPBACK]
    with subprocess.Popen(command, cwd=folder, env=os.environ | environment, stderr=subprocess.DEVNULL) as process:
        try:
            yield process
        finally:
            process.kill()


def worker(folder, address, **environment):
    flags = "--nthreads", "1", "--no-nanny", "--local-directory", folder
    return dask(folder, "worker", address, *flags, **environment)


@contextlib.contextmanager
def scheduler_in(folder):
    """Its address, and its process."""

    def address():
        with contextlib.suppress(OSError, ValueError):
            return json.loads((folder / "scheduler.json").read_text())["address"]

    with dask(folder, "scheduler", "--port", "0", "--scheduler-file", "scheduler.json") as process:
        yield until(address), process
