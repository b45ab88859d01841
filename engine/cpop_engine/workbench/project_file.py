"""Projects to and from their files. docs/project-file.md describes the format."""

import dataclasses
import typing
from pathlib import Path
from typing import Any

from cpop_engine.errors import CpopError
from cpop_engine.formats.project.container import damaged, read_parts, write_parts
from cpop_engine.formats.project.data import typed
from cpop_engine.formats.project.tables import TableReader, TableWriter
from cpop_engine.formats.rules.data import rules_from_data, rules_to_data, section_from_data, section_to_data
from cpop_engine.formats.schedule import ImportOptions
from cpop_engine.run.events import Progress, Result
from cpop_engine.workbench.draft import Draft
from cpop_engine.workbench.project import Project, SavedRun
from cpop_engine.workbench.stored_settings import settings_from_data, settings_to_data

_RUN_FIELDS = {"label": str, "hook": str, "notes": str, "current": bool}
_OUTCOME_FIELDS = {
    name: kind for name, kind in typing.get_type_hints(Result).items() if name not in ("report", "settings", "history")
}


def write_project(project: Project, path: str | Path) -> None:
    """Save a project. Whatever happens meanwhile, the old file or the new one is there whole."""
    tables = TableWriter()
    draft = project.draft
    last_priced = next((run for run in reversed(project.runs) if run.outcome and run.outcome.prices), None)
    data = {
        "problem": tables.problem(project.problem),
        "settings": settings_to_data(project.settings),
        "runs": [_run_data(run, tables, run is last_priced) for run in project.runs],
        "working": draft
        and {"problem": tables.problem(draft.problem), "plan": tables.plan(draft.plan), "locked": sorted(draft.locked)},
        "notes": project.notes,
        "hook": _hook_name(project),
        "import_options": project.import_options and section_to_data(project.import_options),
        "unfit_rules": project.unfit_rules and rules_to_data(project.unfit_rules),
    }
    write_parts({"project.json": data, **tables.parts(), "studies.json": project.studies}, path)


def read_project(path: str | Path) -> Project:
    data, studies, *parts = read_parts(path, "project.json", "studies.json", *TableReader.PARTS)
    try:
        tables = TableReader(*parts)
        working = data["working"]
        import_options = data.get("import_options")
        unfit_rules = data.get("unfit_rules")
        return Project(
            problem=tables.problem(data["problem"]),
            settings=settings_from_data(data["settings"]),
            runs=tuple(_run(run, tables) for run in typed(list, data["runs"])),
            draft=None if working is None else _draft(working, tables),
            notes=typed(str, data["notes"]),
            studies=typed(dict, studies),
            hook=typed(str, data["hook"]),
            import_options=None if import_options is None else section_from_data(ImportOptions, import_options),
            unfit_rules=None if unfit_rules is None else rules_from_data(typed(dict, unfit_rules)),
        )
    except KeyError as error:
        raise damaged(path, f"{error} is missing") from error
    except (CpopError, ValueError, TypeError, IndexError, OverflowError) as error:
        raise damaged(path, error) from error


def _hook_name(project: Project) -> str:
    hook = project.problem.hook or (project.draft.problem.hook if project.draft else None)
    return hook.path.name if hook else project.hook


def _draft(data: Any, tables: TableReader) -> Draft:
    return Draft.of(tables.problem(data["problem"]), tables.plan(data["plan"]), typed(tuple[str, ...], data["locked"]))


def _run_data(run: SavedRun, tables: TableWriter, with_prices: bool) -> dict[str, Any]:
    """Prices are as long as the schedule, and only the next run needs them, so one run keeps its own."""
    data = {name: getattr(run, name) for name in _RUN_FIELDS}
    data["locked"] = sorted(run.locked)
    outcome = run.outcome and {
        **{name: getattr(run.outcome, name) for name in _OUTCOME_FIELDS},
        "settings": settings_to_data(run.outcome.settings),
        "prices": run.outcome.prices if with_prices else {},
        "history": [dataclasses.astuple(point) for point in run.outcome.history],
    }
    return {**data, "problem": tables.problem(run.problem), "plan": tables.plan(run.plan), "outcome": outcome}


def _run(data: Any, tables: TableReader) -> SavedRun:
    return SavedRun(
        problem=tables.problem(data["problem"]),
        plan=tables.plan(data["plan"]),
        outcome=None if data["outcome"] is None else _outcome(data["outcome"]),
        locked=frozenset(typed(tuple[str, ...], data.get("locked", []))),
        **{name: typed(kind, data[name]) for name, kind in _RUN_FIELDS.items()},
    )


def _outcome(data: Any) -> Result:
    points = typed(tuple[tuple[*typing.get_type_hints(Progress).values()], ...], data["history"])  # type: ignore[misc]
    return Result(
        report=None,
        settings=settings_from_data(data["settings"]),
        history=tuple(Progress(*point) for point in points),
        **{name: typed(kind, data[name]) for name, kind in _OUTCOME_FIELDS.items() if name in data},
    )
