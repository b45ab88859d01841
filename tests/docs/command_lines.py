"""The real command lines, for checking a command without running it."""

import ast
import functools
import os
import re
import tomllib
from unittest import mock

import pytest
import typer

import cpop_gui
from cpop_engine.cli import app
from tests.docs.pages import ROOT

# A command that matches none of these is run, and so must be a `cpop` command.
NOT_RUN = {
    r"(pip|python3? -m venv|source|\.venv\S+) .*|\.venv\S+": "it installs; .ci/run tries an install",
    r"(\./cpop\.sh|\.ci/run)( .*)?": "it installs, and runs these very tests",
    r"(xvfb-run (-a )?)?python (benchmarks|docs)/.*": "it takes minutes, and data or a screen that may not be here",
    r"dask .*|cpop .* --scheduler .*": "it needs other machines; tests/studies starts a cluster on loopback",
    r"cpop .* \.\./shared/.*": "it is a benchmark, on data that may not be here",
    r"cpop-gui( .*)?": "it waits for its window to be closed; tests/gui drives that",
}


def why_not_run(words):
    return next((why for pattern, why in NOT_RUN.items() if re.fullmatch(pattern, " ".join(words))), None)


@functools.cache
def commands():
    """Each `cpop` command and group of commands, by its words."""

    def walk(words, command):
        yield words, command
        for name, inner in getattr(command, "commands", {}).items():
            yield from walk((*words, name), inner)

    return dict(walk(("cpop",), typer.main.get_command(app._app([]))))


def flags_of(command):
    flags = (flag for parameter in command.params for flag in (*parameter.opts, *parameter.secondary_opts))
    return {flag for flag in flags if flag.startswith("--")}


def split(words):
    """A `cpop` command, and its arguments."""
    named = max((name for name in commands() if tuple(words[: len(name)]) == name), key=len)
    command = commands()[named]
    arguments = words[len(named) :]
    assert not (hasattr(command, "commands") and arguments and arguments[0][0] != "-"), f"no such command: {words}"
    return command, arguments


def flags_in(words):
    return {word.partition("=")[0] for word in words if re.match("--[a-z]", word)}


def script_flags(*scripts):
    """Read from the source, since to import a script could start it."""
    nodes = [node for script in scripts for node in ast.walk(ast.parse(script.read_text(encoding="utf-8")))]
    calls = [node for node in nodes if isinstance(node, ast.Call) and getattr(node.func, "attr", "") == "add_argument"]
    return flags_in(argument.value for call in calls for argument in call.args if isinstance(argument, ast.Constant))


def parse(words):
    """Fail unless the program is there and takes these arguments."""
    match words:
        case ["cpop", *_]:
            command, arguments = split(words)
            command.make_context("cpop", arguments)
        case ["cpop-gui", *arguments]:
            with mock.patch.object(cpop_gui, "missing_display", return_value="Parsed, and not opened."):
                assert cpop_gui.main(arguments) == 2
        case ["dask", program, *arguments]:
            pytest.importorskip(f"distributed.cli.dask_{program}").main.make_context(program, arguments)
        case ["xvfb-run", "-a", *inner] | ["xvfb-run", *inner]:
            parse(inner)
        case ["python" | "python3", "-m", "venv", ".venv"] | [r".venv\Scripts\activate"]:
            pass
        case ["source", script]:
            assert script == ".venv/bin/activate"
        case ["python", script, *arguments]:
            assert flags_in(arguments) <= script_flags(ROOT / script, ROOT / "benchmarks" / "common.py"), words
        case ["pip", "install", target]:
            project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
            extras = project["optional-dependencies"]
            assert target in (".", *(f".[{extra}]" for extra in extras), *extras["dev"])
        case [script, *_]:
            assert os.access(ROOT / script, os.X_OK), f"{script} is no script of the project"
