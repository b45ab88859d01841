"""The flags that turn a schedule into a problem, for every command that solves or checks."""

import dataclasses
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from cpop_engine.cli.flags import Command, options_under, with_flags
from cpop_engine.cli.output import tell
from cpop_engine.cli.schedule_input import load_schedule
from cpop_engine.errors import CpopError
from cpop_engine.formats.names import read_code
from cpop_engine.formats.plan import read_carry_in
from cpop_engine.formats.project.container import is_project
from cpop_engine.formats.rules import read_rules
from cpop_engine.formats.schedule import ImportOptions
from cpop_engine.model.carry_in import carry_in_note
from cpop_engine.model.contract.queries import contract_warnings
from cpop_engine.model.hook import Hook
from cpop_engine.model.plan import Plan
from cpop_engine.model.problem import Problem, unserved_airports
from cpop_engine.model.rules import Rules
from cpop_engine.model.schedule import Schedule

if TYPE_CHECKING:
    from cpop_engine import Document
    from cpop_engine.workbench.inputs import Inputs

InputArgument = Annotated[
    Path,
    typer.Argument(
        metavar="SCHEDULE|PROJECT",
        help="The flights (CSV or other text, a workbook, SSIM or a GERAD folder), or a .cpop project.",
    ),
]


_option = options_under("Rules")


@dataclasses.dataclass(frozen=True)
class RuleFlags:
    """The values of the flags that say which rules apply."""

    rules: Annotated[str | None, _option("R", "A TOML file of rules and costs, or the name of a preset.")]
    bases: Annotated[str | None, _option("A,B", "The crew bases. Unset, the rules' own, or else the hubs.")]
    fleet: Annotated[str | None, _option("NAME", "Crew this fleet alone. Crews may still ride on the others.")]
    by_fleet: Annotated[bool | None, _option("", "Keep each crew to one fleet or family. It may ride on the others.")]
    carry_in: Annotated[
        Path | None,
        _option("PLAN|PROJECT", "The last period's plan, whose flights need no crew here. A project brings its rules."),
    ]
    hook: Annotated[Path | None, _option("FILE", "A Python file with the airline's own rule(pairing). It is run.")]


def with_rule_flags(command: Command) -> Command:
    """Give a command these flags, in place of its parameter `flags`."""
    return with_flags(command, "flags", RuleFlags.__annotations__, RuleFlags)


def load_problem(path: Path, options: ImportOptions, flags: RuleFlags, *, tell_bases: bool = True) -> Problem:
    """The problem of a schedule, or of a project with its forced and forbidden connections."""
    if not is_project(path):
        return _problem(path, options, flags, tell_bases=tell_bases)
    document = load_document(path, options, flags)
    return document.report.problem if document.report else document.problem


def load_document(path: Path, options: ImportOptions, flags: RuleFlags) -> "Document":
    """A new project for a schedule, or a saved one with its plan checked under the flags that override its rules."""
    from cpop_engine import Document  # the commands that need no project start sooner without it

    if not is_project(path):
        return Document(_problem(path, options, flags))
    if options != ImportOptions():
        raise CpopError(f"{path} is a project, whose schedule is read already. Leave out the flags for reading one.")
    document = Document.open(path)
    if not flags.hook and (warning := document.warning):
        tell(warning)
    document.problem = _problem(path, options, flags, document.inputs)
    document.plans.keep_working()
    if document.outdated:
        document.plans.work_on_shown()
        document.recheck()
    return document


def _problem(
    path: Path, options: ImportOptions, flags: RuleFlags, saved: "Inputs | None" = None, *, tell_bases: bool = True
) -> Problem:
    """The problem that the flags describe. Each flag that is given overrides what a project has `saved`."""
    rules = None if flags.rules is None else read_rules(flags.rules)
    hook = Hook(flags.hook) if flags.hook else None
    if hook:
        hook.load()
    schedule = saved.schedule if saved and saved.schedule else load_schedule(path, options)
    last = _last_period(flags.carry_in, schedule)
    saved = saved or last
    rules = rules or (saved.rules if saved else Rules())
    if flags.by_fleet is not None:
        families = rules.families if flags.by_fleet else ()
        rules = _stating(rules, "by_fleet", by_fleet=flags.by_fleet, families=families)
    if flags.bases is not None:
        rules = _stating(rules, "bases", bases=_bases(flags.bases, schedule))
    elif saved and not rules.bases:
        rules = dataclasses.replace(rules, bases=saved.rules.bases)
    if flags.fleet is not None:
        rules = dataclasses.replace(rules, fleet=flags.fleet)
    carry_in = saved.carry_in if saved else Plan()
    if flags.carry_in:
        carry_in = last.carry_in if last else read_carry_in(flags.carry_in)
    problem = Problem(schedule, rules, carry_in=carry_in, hook=hook)
    if tell_bases and not rules.bases:
        tell(f"No base was given, so crews are based at {', '.join(problem.rules.bases)}. Use --bases for others.")
    if unserved := unserved_airports(problem):
        tell(f"The rules name airports with no flights here: {', '.join(unserved)}.")
    for warning in contract_warnings(problem):
        tell(warning)
    if note := carry_in_note(problem):
        tell(note)
    return problem


def _last_period(carry_in: Path | None, schedule: Schedule) -> "Inputs | None":
    """The rules and the carry-in plan that this schedule takes from the last period's project, if one is named."""
    if not (carry_in and is_project(carry_in)):
        return None
    from cpop_engine.workbench.document import Document
    from cpop_engine.workbench.next_period import next_inputs

    return next_inputs(Document.open(carry_in), schedule)


def _stating(rules: Rules, key: str, **changes: Any) -> Rules:
    """The rules with the changes of a flag, whose key is then the planner's own as if a file stated it."""
    return dataclasses.replace(rules, provenance=rules.provenance.stating(key), **changes)


def _bases(listed: str, schedule: Schedule) -> tuple[str, ...]:
    names = [name.strip() for name in listed.split(",") if name.strip()]
    if not names:
        raise CpopError(f"--bases names no airport. Write it as --bases {','.join(schedule.suggested_bases())}.")
    return tuple(dict.fromkeys(name if name in schedule.airports else read_code(name) for name in names))
