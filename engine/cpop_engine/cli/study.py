"""`cpop study`: many runs that answer one question."""

from pathlib import Path
from typing import Annotated, Any

import typer

from cpop_engine.cli import output
from cpop_engine.cli.flags import Command, with_flags
from cpop_engine.cli.problem_input import RuleFlags, load_document, load_problem, with_rule_flags
from cpop_engine.cli.schedule_input import ScheduleArgument, with_import_flags
from cpop_engine.cli.settings_input import with_settings_flags
from cpop_engine.cli.study_running import StudyFlags, carry_out, exit_with, with_study_flags
from cpop_engine.errors import CpopError
from cpop_engine.formats.files import check_writable
from cpop_engine.formats.project.container import is_project
from cpop_engine.formats.rules import write_rules
from cpop_engine.formats.schedule import ImportOptions
from cpop_engine.genetic.catalogue import OPERATORS
from cpop_engine.methods import Settings
from cpop_engine.model.problem import Problem
from cpop_engine.studies.sweep import SweepDesign
from cpop_engine.workbench import Document

study = typer.Typer(no_args_is_help=True, help="Make many runs that answer one question. A stopped study resumes.")


def _option(metavar: str, help: str, *names: str) -> Any:
    return typer.Option(*names, metavar=metavar, help=help, show_default=False)


def _with_usual_flags(command: Command) -> Command:
    return with_import_flags(with_settings_flags(with_rule_flags(with_study_flags(command)), in_study=True))


def _without_method_flags(command: Command) -> Command:
    """--methods names each method and its operators. A genetic one stands in, so that --population is accepted."""
    for name in OPERATORS:
        command = with_flags(command, name, {}, lambda: None)
    return with_flags(command, "method", {}, lambda: "ga1")


def _load(path: Path, options: ImportOptions, flags: RuleFlags) -> Problem | Document:
    """A project comes whole, so that the study keeps its locks."""
    with output.answer_only():
        return load_document(path, options, flags) if is_project(path) else load_problem(path, options, flags)


@study.command()
@_without_method_flags
@_with_usual_flags
def compare(
    path: ScheduleArgument,
    options: ImportOptions,
    settings: Settings,
    flags: RuleFlags,
    how: StudyFlags,
    methods: Annotated[str | None, _option("A,B", "Such as cg,ga3,ga3+greedy. Default: ga1,ga2,ga3,ga4,cg.")] = None,
    seeds: Annotated[int | None, _option("N", "Runs of each method, from --seed upward. Default: 8.")] = None,
) -> None:
    """Run several methods with several seeds, and test whether they really differ. --time is each run's."""
    problem = _load(path, options, flags)
    raise exit_with(carry_out("compare", problem, settings, how, methods=methods, seeds=seeds))


@study.command()
@_with_usual_flags
def front(
    path: ScheduleArgument,
    options: ImportOptions,
    settings: Settings,
    flags: RuleFlags,
    how: StudyFlags,
    against: Annotated[str, _option("deadheads|hotel-nights", "What to trade. Default: deadheads.")] = "deadheads",
) -> None:
    """Trade cost against deadheads or hotel nights, down to the fewest. --time is the whole study's."""
    problem = _load(path, options, flags)
    raise exit_with(carry_out("front", problem, settings, how, against=against.lower().replace("_", "-")))


@study.command()
@_with_usual_flags
def patterns(
    path: ScheduleArgument,
    options: ImportOptions,
    settings: Settings,
    flags: RuleFlags,
    how: StudyFlags,
    prices: Annotated[str | None, _option("A,B", "Of one pattern. Default: 1/4, 1 and 4 hours' pay.")] = None,
) -> None:
    """See what fewer patterns add to the other costs. --time is each run's."""
    problem = _load(path, options, flags)
    raise exit_with(carry_out("patterns", problem, settings, how, prices=prices))


@study.command()
@_with_usual_flags
def sweep(
    path: ScheduleArgument,
    options: ImportOptions,
    settings: Settings,
    flags: RuleFlags,
    how: StudyFlags,
    vary: Annotated[str | None, _option("KEY", "A rule or cost, such as max_duty or hotel_night.")] = None,
    rule: Annotated[str | None, _option("NAME", "The contract rule, to vary its price, max_count or percent.")] = None,
    values: Annotated[str | None, _option("A,B", "Its values: a list, or a range such as 600..720/30.")] = None,
    add_base: Annotated[str | None, _option("A,B", "Airports to try as one more base, each in turn.")] = None,
    close_base: Annotated[str | None, _option("A,B", "Bases to do without, each in turn.")] = None,
) -> None:
    """See what a rule, a cost or a base is worth. --time is each run's."""
    if (vary is None) != (values is None) or not (values or add_base or close_base):
        raise CpopError("Give --vary with --values, as in --vary max_duty --values 600,660, or a base to add or close.")
    if rule and not SweepDesign(vary=vary or "max_duty", rule=rule).rule:
        raise CpopError("With --rule, give --vary price, max_count, min_percent or max_percent.")
    problem = _load(path, options, flags)
    question = {"vary": vary, "rule": rule, "values": values, "add_base": add_base, "close_base": close_base}
    raise exit_with(carry_out("sweep", problem, settings, how, **question))


@study.command()
@_with_usual_flags
def delays(
    path: ScheduleArgument,
    options: ImportOptions,
    settings: Settings,
    flags: RuleFlags,
    how: StudyFlags,
    plan: Annotated[Path | None, _option("PLAN", "The plan to replay. Unset, the cheapest is made.", "--plan")] = None,
    replay: Annotated[str | None, _option("FILE", "These flights' recorded delays. Unset, they are drawn.")] = None,
    fit: Annotated[str | None, _option("FILE", "Other days' recorded delays, to fit the model on.")] = None,
    prices: Annotated[str | None, _option("A,B", "Make a robust plan at each price of a minute passed on.")] = None,
    buffers: Annotated[str | None, _option("A,B", "Make a plan with each buffer on changes of aircraft.")] = None,
    turn: Annotated[int | None, _option("MINUTES", "An aircraft's shortest turn. Default: 25.")] = None,
    draws: Annotated[int | None, _option("N", "How many times delays are drawn. Default: 20.")] = None,
    late_share: Annotated[float | None, _option("PERCENT", "Flights that draw a delay. Default: 25.")] = None,
    mean_delay: Annotated[float | None, _option("MINUTES", "The mean drawn delay. Default: 25.")] = None,
    save_rules: Annotated[Path | None, _option("FILE", "Save the rules with the model, at the first price.")] = None,
) -> None:
    """Fly a plan through recorded or drawn delays, and try more robust ones. --time is each run's."""
    if save_rules:
        if save_rules.suffix.lower() != ".toml" or not (prices or "").strip(" ,;"):
            raise CpopError("--save-rules needs a name that ends in .toml, and --prices for the price to save.")
        check_writable(save_rules)
    problem = _load(path, options, flags)
    question = {"plan": plan, "replay": replay, "fit": fit, "prices": prices, "buffers": buffers, "turn": turn}
    drawing = {"draws": draws, "late_share": late_share, "mean_delay": mean_delay}
    result = carry_out("delays", problem, settings, how, import_options=options, **question, **drawing)
    if save_rules:
        write_rules(result.robust_rules(), save_rules, like=flags.rules)
    raise exit_with(result)
