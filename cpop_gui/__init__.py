"""The window of CPOP Planner."""

import argparse
import traceback
from collections.abc import Sequence
from pathlib import Path

from cpop_gui.shell.display import NO_LIBRARIES, missing_display, tell_without_qt

_QT_PACKAGES = "PySide6", "shiboken6"
_NO_START = "CPOP Planner met an error as it started. Please send this with your report."


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="cpop-gui", description="Plan crew pairings in a window.")
    parser.add_argument("schedule", nargs="?", type=Path, metavar="SCHEDULE|PROJECT", help="what to open")
    parser.add_argument("--rules", metavar="R", help="a rules file, or the name of a preset")
    options = parser.parse_args(arguments)
    if advice := missing_display():
        tell_without_qt(advice)
        return 2
    try:
        from cpop_gui.shell.app import launch  # Qt is loaded only here, so that no worker process pays for it

        return launch(options.schedule, options.rules)
    except Exception as error:
        in_qt = isinstance(error, ImportError) and any(part in f"{error.name} {error.path}" for part in _QT_PACKAGES)
        tell_without_qt(f"{NO_LIBRARIES}\n\n{error}" if in_qt else f"{_NO_START}\n\n{traceback.format_exc()}")
        return 2 if in_qt else 1
