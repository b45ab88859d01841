"""What the planner sees of a bug: a plain message, and where its log is."""

import contextlib
import platform
import sys
import time
import traceback
from importlib.metadata import version

import platformdirs

from cpop_engine.cli.output import tell


def tell_of_bug(error: Exception) -> None:
    about = f"CPOP Planner {version('cpop-planner')}, Python {platform.python_version()}, {platform.platform()}"
    log = f"{about}\n{sys.argv[1:]}\n\n{''.join(traceback.format_exception(error))}"
    path = platformdirs.user_state_path("cpop-planner", appauthor=False) / f"error-{time.strftime('%Y%m%d-%H%M%S')}.log"
    where = f"this log with your report:\n{log}"
    with contextlib.suppress(OSError):
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(log, encoding="utf-8", errors="backslashreplace")
        where = f"{path} with your report."
    tell(f"CPOP Planner met an error of its own. Please send {where}")
