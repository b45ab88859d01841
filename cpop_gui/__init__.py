"""The window of CPOP Planner."""

import argparse
import sys
from collections.abc import Sequence
from pathlib import Path

from cpop_gui.shell.display import NO_LIBRARIES, missing_display


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="cpop-gui", description="Plan crew pairings in a window.")
    parser.add_argument("schedule", nargs="?", type=Path, metavar="SCHEDULE|PROJECT", help="what to open")
    parser.add_argument("--rules", metavar="R", help="a rules file, or the name of a preset")
    options = parser.parse_args(arguments)
    if advice := missing_display():
        print(advice, file=sys.stderr)
        return 2
    try:
        from cpop_gui.shell.app import launch  # Qt is loaded only here, so that no worker process pays for it
    except ImportError as error:
        if "PySide6" not in str(error.path):
            raise
        print(f"{error}\n{NO_LIBRARIES}", file=sys.stderr)
        return 2
    return launch(options.schedule, options.rules)
