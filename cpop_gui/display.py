"""Advice for a computer that cannot show a window, where Qt itself would abort."""

import os
import sys

NO_DISPLAY = """\
CPOP Planner cannot open its window, because there is no display here.
  - Start it from a desktop session, or connect with `ssh -X`.
  - Or make a plan with no window: cpop solve SCHEDULE --out plan.csv"""
NO_LIBRARIES = """\
CPOP Planner cannot open its window, because the display does not answer or a library that Qt needs is missing.
  - Check that DISPLAY names a running desktop session.
  - On Debian or Ubuntu, ./cpop.sh in the source folder installs Qt's libraries.
  - Or make a plan with no window: cpop solve SCHEDULE --out plan.csv"""


def missing_display() -> str | None:
    named = any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    return None if named or sys.platform in ("win32", "darwin") else NO_DISPLAY
