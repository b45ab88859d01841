"""Advice for a computer that cannot show a window, where Qt itself would abort."""

import os
import shutil
import sys
import sysconfig
from pathlib import Path

from cpop_engine.system.bundled import SAMPLE_DATA

_CPOP = "cpop" if shutil.which("cpop") else Path(sysconfig.get_path("scripts")) / "cpop"
_INSTEAD = f"Or make a plan with no window: {_CPOP} solve SCHEDULE --out plan.csv"
NO_DISPLAY = f"""\
CPOP Planner cannot open its window, because there is no display here.
  - Start it from a desktop session, or connect with `ssh -X`.
  - {_INSTEAD}
    There are sample schedules in {SAMPLE_DATA}"""
NO_LIBRARIES = f"""\
CPOP Planner cannot open its window, because the display does not answer or a library that Qt needs is missing.
  - Check that DISPLAY names a running desktop session.
  - On Debian or Ubuntu, ./cpop.sh in the source folder installs Qt's libraries.
  - {_INSTEAD}"""


def missing_display() -> str | None:
    named = any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    return None if named or sys.platform in ("win32", "darwin") else NO_DISPLAY
