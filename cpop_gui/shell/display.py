"""Advice for a computer that cannot show a window, where Qt itself would abort."""

import contextlib
import os
import shutil
import subprocess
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
_REMEDY = (
    """\
  - Check that DISPLAY names a running desktop session.
  - On Debian or Ubuntu, ./cpop.sh in the source folder installs Qt's libraries."""
    if sys.platform == "linux"
    else "  - Install CPOP Planner again. If that does not help, this system may be too old for Qt."
)
NO_LIBRARIES = f"""\
CPOP Planner cannot open its window, because the display does not answer or a library that Qt needs is missing.
{_REMEDY}
  - {_INSTEAD}"""
_TITLE = "CPOP Planner"
_ERROR_ICON = 0x10  # MB_ICONERROR of Windows
_MESSAGE_PROGRAMS = (  # each shows its last argument in a box: macOS's, then those of Linux desktops
    ("osascript", "-e", "on run given", "-e", f'display alert "{_TITLE}" message (item 1 of given)', "-e", "end run"),
    ("zenity", "--error", "--no-markup", "--title", _TITLE, "--text"),
    ("kdialog", "--title", _TITLE, "--error"),
    ("xmessage", "-center"),
)


def missing_display() -> str | None:
    named = any(os.environ.get(name) for name in ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    return None if named or sys.platform in ("win32", "darwin") else NO_DISPLAY


def tell_without_qt(message: str) -> None:
    """Say why there is no window. A start from the desktop has no console, and gets the system's own message box."""
    if sys.stderr:
        print(message, file=sys.stderr, flush=True)
    if sys.platform == "win32":
        if not sys.stderr:
            import ctypes

            ctypes.windll.user32.MessageBoxW(None, message, _TITLE, _ERROR_ICON)
    elif not (sys.stderr and sys.stderr.isatty()) and not missing_display():
        _start_message_program(message)


def _start_message_program(message: str) -> None:
    """It is not waited for, so a script that starts the window still hears at once that it failed."""
    if command := next((command for command in _MESSAGE_PROGRAMS if shutil.which(command[0])), None):
        with contextlib.suppress(OSError):
            subprocess.Popen([*command, message], stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
