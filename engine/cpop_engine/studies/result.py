"""What a study has found, for scripts and the commands: its runs, its tables as frames, and its files."""

import re
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

from cpop_engine.errors import CpopError
from cpop_engine.formats.files import check_writable
from cpop_engine.formats.plan import write_plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.rules import Rules
from cpop_engine.run.differences import PROVEN
from cpop_engine.run.events import Result
from cpop_engine.studies.delays import Delays
from cpop_engine.studies.study import Study
from cpop_engine.studies.view import View, write_view

if TYPE_CHECKING:
    import pandas as pd

_TABLES_FILE = "tables.csv"


class StudyResult:
    """The answer of a study, as far as its runs were made."""

    def __init__(self, study: Study[Any], problem: Problem) -> None:
        self.study = study
        self.problem = problem

    def __repr__(self) -> str:
        return f"<{self.study.title}: {len(self.study.made()):,} of {len(self.study.jobs()):,} runs made>"

    @property
    def finished(self) -> bool:
        """Whether every run that the study wants has been made."""
        return not self.study.pending()

    @cached_property
    def runs(self) -> dict[str, Result]:
        """The result of each run in the answer, with its plan, by name."""
        return dict(self.study.results(self.problem))

    @cached_property
    def view(self) -> View:
        return self.study.answer()

    @property
    def remarks(self) -> tuple[str, ...]:
        """What the planner must know to read the tables."""
        return tuple(self.view.remarks)

    @property
    def tables(self) -> "dict[str, pd.DataFrame]":
        """The tables as the window words them, by title."""
        from cpop_engine.studies.frames import table_frame  # pandas is slow to load

        return {table.title: table_frame(table) for table in self.view.tables}

    def to_frame(self) -> "pd.DataFrame":
        """One row for each run in the answer, with columns named as the JSON keys are."""
        from cpop_engine.studies.frames import runs_frame  # pandas is slow to load

        return runs_frame(self.runs, self.findings())

    def findings(self) -> dict[str, dict[str, Any]]:
        """What the study adds to each run's own figures, by the run's name."""
        changes = self.study.changes()
        found = {}
        for job, outcome in self.study.answering():
            change = changes.get(job.name)
            found[job.name] = outcome.extra | {
                "change": round(change.amount, 2) if change else None,
                "change_proven": change.verdict == PROVEN if change else None,
            }
        return found

    def robust_rules(self) -> Rules:
        """The rules with the model that a delays study has fitted, at the first of its prices."""
        if not (isinstance(self.study, Delays) and self.study.design.prices):
            raise CpopError("Only a delays study with prices fits a model of delays. Run one, with prices such as 5.")
        return self.study.priced_rules(self.study.design.prices[0])

    def save(self, folder: str | Path) -> None:
        """Write the tables as tables.csv, and each plan as plan-NAME.csv."""
        folder = Path(folder)
        make_folder(folder)
        write_view(self.view, folder / _TABLES_FILE)
        for name, result in self.runs.items():
            if result.report:
                words = re.findall(r"[\w.]+", re.sub(r"(?<=\d),(?=\d)", "", name.lower()))
                write_plan(result.report, folder / f"plan-{'-'.join(words)}.csv", result.reasons)


def make_folder(folder: Path) -> None:
    """Make the folder for a study's files, or refuse it now rather than after the runs."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise CpopError(f"{folder} cannot be made a folder: {error.strerror}. Choose another name.") from error
    check_writable(folder / _TABLES_FILE)
