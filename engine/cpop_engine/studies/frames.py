"""A study's runs and tables as pandas frames. pandas is slow to load, so import this only when one is asked for."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from cpop_engine.model.report_frames import typed_frame
from cpop_engine.run.events import Result
from cpop_engine.studies.view import Table

_RUN_COLUMNS = {
    "name": "string",
    "method": "string",
    "seed": "int64",
    "cost": "float64",
    "lower_bound": "float64",
    "gap": "float64",
    "change": "float64",
    "change_proven": "boolean",
    "covered": "Int64",
    "uncovered": "Int64",
    "pairings": "Int64",
    "deadheads": "Int64",
    "hotel_nights": "Int64",
    "whole": "bool",
    "generations": "int64",
    "seconds": "float64",
    "stopped_by": "string",
    "patterns": "Int64",
}


def runs_frame(runs: Mapping[str, Result], findings: Mapping[str, Mapping[str, Any]]) -> pd.DataFrame:
    """A run with no plan lacks a plan's figures. Each number that the study found of its own is one more column."""
    rows = [_figures(result) | {"name": name, **findings[name]} for name, result in runs.items()]
    numbers = (key for found in findings.values() for key, value in found.items() if isinstance(value, float))
    columns = _RUN_COLUMNS | dict.fromkeys(numbers, "float64")
    return typed_frame(columns, [[row.get(column) for column in columns] for row in rows])


def _figures(result: Result) -> dict[str, Any]:
    figures: dict[str, Any] = {"method": result.settings.method, "seed": result.settings.seed}
    for name in "lower_bound", "gap", "whole", "generations", "seconds", "stopped_by":
        figures[name] = getattr(result, name)
    if report := result.report:
        figures |= {name: getattr(report, name) for name in ("cost", "covered", "deadheads", "hotel_nights")}
        figures |= {"uncovered": len(report.uncovered), "pairings": len(report.pairings), "patterns": report.patterns}
    return figures


def table_frame(table: Table) -> pd.DataFrame:
    """Each column's type follows from the format that shows it."""
    columns = {
        heading: "Int64" if form.endswith("d") else "float64" if form else "string"
        for heading, form in table.columns.items()
    }
    return typed_frame(columns, [row.cells for row in table.rows])
