import contextlib
import os
import subprocess
import sys

import psutil
import pytest

from cpop_engine.formats.rules import write_rules
from cpop_engine.formats.schedule import write_schedule
from tests.gui.conftest import (  # noqa: F401
    answer,
    lasting_pool,
    new_window,
    no_leftover_widgets,
    paper,
    planned,
    reply,
    window,
)
from tests.run.shuttles import shuttles


@pytest.fixture
def temp(tmp_path_factory):
    """The temporary folder of the programs that `start` starts."""
    return tmp_path_factory.mktemp("temp")


@pytest.fixture
def start(tmp_path, temp, monkeypatch):
    """Starts a Python program in a folder that holds a schedule and its rules, and ends it with the test."""
    monkeypatch.chdir(tmp_path)
    write_schedule(shuttles().schedule, "schedule.csv")
    write_rules(shuttles().rules, "rules.toml")
    with contextlib.ExitStack() as stack:

        def begin(code, *arguments, variables=None, **options):
            variables = os.environ | dict.fromkeys(("TMPDIR", "TEMP"), str(temp)) | (variables or {})
            options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, "env": variables} | options
            process = stack.enter_context(psutil.Popen([sys.executable, "-c", code, *map(str, arguments)], **options))
            stack.callback(lambda: process.poll() is None and process.kill())
            return process

        yield begin
