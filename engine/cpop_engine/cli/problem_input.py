"""The flags that turn a schedule into a problem, for every command that solves or checks."""

import dataclasses
from pathlib import Path
from typing import Annotated

import typer

from cpop_engine.cli.flags import Command, with_flags
from cpop_engine.cli.output import tell
from cpop_engine.cli.schedule_input import load_schedule
from cpop_engine.errors import CpopError
from cpop_engine.formats.plan import read_carry_in
from cpop_engine.formats.rules import read_rules
from cpop_engine.formats.schedule import ImportOptions
from cpop_engine.model.hook import Hook
from cpop_engine.model.plan import Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.rules import Rules
from cpop_engine.model.schedule import Schedule


def _option(metavar: str, help: str) -> object:
    return typer.Option(metavar=metavar, help=help, show_default=False, rich_help_panel="Rules")


@dataclasses.dataclass(frozen=True)
class RuleFlags:
    rules: Annotated[str | None, _option("R", "A TOML file of rules and costs, or the name of a preset.")]
    bases: Annotated[str | None, _option("A,B", "The crew bases. Unset, the rules' own, or else the hubs.")]
    fleet: Annotated[str | None, _option("NAME", "Crew this fleet alone. Crews may still ride on the others.")]
    carry_in: Annotated[Path | None, _option("PLAN", "The last period's plan, whose flights need no crew here.")]
    hook: Annotated[Path | None, _option("FILE", "A Python file with the airline's own rule(pairing). It is run.")]


def with_rule_flags(command: Command) -> Command:
    """Give a command these flags, in place of its parameter `flags`."""
    return with_flags(command, "flags", RuleFlags.__annotations__, RuleFlags)


def load_problem(path: Path, options: ImportOptions, flags: RuleFlags) -> Problem:
    rules = Rules() if flags.rules is None else read_rules(flags.rules)
    hook = Hook(flags.hook) if flags.hook else None
    if hook:
        hook.load()
    schedule = load_schedule(path, options)
    if flags.bases is not None:
        rules = dataclasses.replace(rules, bases=_bases(flags.bases, schedule))
    if flags.fleet is not None:
        rules = dataclasses.replace(rules, fleet=flags.fleet)
    problem = Problem(schedule, rules, carry_in=read_carry_in(flags.carry_in) if flags.carry_in else Plan(), hook=hook)
    if not rules.bases:
        tell(f"No base was given, so crews are based at {', '.join(problem.rules.bases)}. Use --bases for others.")
    return problem


def _bases(listed: str, schedule: Schedule) -> tuple[str, ...]:
    names = [name.strip() for name in listed.split(",") if name.strip()]
    if not names:
        raise CpopError(f"--bases names no airport. Write it as --bases {','.join(schedule.suggested_bases())}.")
    return tuple(dict.fromkeys(name if name in schedule.airports else name.upper() for name in names))
