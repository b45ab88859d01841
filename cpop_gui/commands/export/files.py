"""The window's export commands."""

import re
import threading
from collections.abc import Mapping
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QWidget

from cpop_engine.errors import CpopError
from cpop_engine.formats.plan import write_plan
from cpop_engine.model.report import Report
from cpop_gui.commands.export.sheets import write_sheets
from cpop_gui.jobs.saving import ask_where_to_save, save_aside, show_failure
from cpop_gui.widgets.pictures import Paint, drawn, with_footnote, write_picture


def export_plan(parent: QWidget, report: Report, reasons: Mapping[str, str] | None = None) -> Path | None:
    """Save the plan as CSV or as a workbook. A run's `reasons` spare the workbook from working them out."""
    path = ask_where_to_save(parent, "Export plan", _named(report, "plan"), {"CSV": ".csv", "Excel workbook": ".xlsx"})
    return path if path and save_aside(parent, path, lambda: write_plan(report, path, reasons or None)) else None


def export_sheets(parent: QWidget, report: Report) -> Path | None:
    """Save printable pairing sheets."""
    path = ask_where_to_save(parent, "Export pairing sheets", _named(report, "pairings"), {"PDF": ".pdf"})
    cancel = threading.Event()
    return path if path and save_aside(parent, path, lambda: write_sheets(report, path, cancel), cancel) else None


def export_picture(
    parent: QWidget, title: str, size: QSize, paint: Paint, *, aside: bool = False, footnote: str = ""
) -> Path | None:
    """Save what `paint` draws in an area of `size` screen pixels.

    `paint` is called on the window's thread or, with `aside`, on another: for a large picture that needs no widget.
    """
    kinds = {"PNG image": ".png", "SVG drawing": ".svg", "PDF": ".pdf"}
    path = ask_where_to_save(parent, "Export picture", Path(_file_name(title.lower())), kinds)
    if path is None:
        return None
    if footnote:
        size, paint = with_footnote(size, paint, footnote, parent.font())
    draw = partial(drawn, path.suffix.lower(), title, size, paint)
    try:
        picture = None if aside else draw()
    except CpopError as error:
        show_failure(parent, error)
        return None
    return (
        path if save_aside(parent, path, lambda: write_picture(draw() if picture is None else picture, path)) else None
    )


def _named(report: Report, what: str) -> Path:
    return Path(f"{_file_name(Path(report.problem.schedule.name).stem)}-{what}")


def _file_name(text: str) -> str:
    return re.sub(r"[^\w.-]+", "-", text).strip("-.") or "export"
