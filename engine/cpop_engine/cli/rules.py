"""`cpop rules`: learn an airline's rules from a plan of its own, and set that plan beside a new one."""

from itertools import groupby
from pathlib import Path
from typing import Annotated

import typer

from cpop_engine.cli import output
from cpop_engine.cli.output import JsonFlag
from cpop_engine.cli.problem_input import RuleFlags, load_problem, with_rule_flags
from cpop_engine.cli.schedule_input import ScheduleArgument, with_import_flags
from cpop_engine.errors import CpopError
from cpop_engine.formats.plan import check_plan_file
from cpop_engine.formats.plan.assumed_days import assuming_as_planned
from cpop_engine.formats.schedule import ImportOptions
from cpop_engine.learning.learn import Learned
from cpop_engine.learning.proposal import Proposal
from cpop_engine.learning.reading import learn_from_file
from cpop_engine.learning.side_by_side import side_by_side
from cpop_engine.learning.writing import write_learned
from cpop_engine.model.contract.rule import nearest_word
from cpop_engine.model.law import law_warnings

rules = typer.Typer(no_args_is_help=True, help="Learn an airline's rules from its own plan, and compare plans by them.")
_PLAN = "A plan of this schedule, as CSV or a workbook."


@rules.command()
@with_import_flags
@with_rule_flags
def learn(
    path: ScheduleArgument,
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help=_PLAN)],
    options: ImportOptions,
    flags: RuleFlags,
    out: Annotated[Path, typer.Option(metavar="FILE", help="The rules file to write.", show_default=False)],
    tick: Annotated[list[str] | None, typer.Option(metavar="TITLE", help="Take this proposal too.")] = None,
    untick: Annotated[list[str] | None, typer.Option(metavar="TITLE", help="Leave this proposal out.")] = None,
    as_json: JsonFlag = False,
) -> None:
    """Write rules under which the plan is legal, and which hold a new plan to its habits. Prices come from --rules."""
    for given in path, plan, flags.carry_in, flags.hook:
        if given and out.is_file() and given.exists() and out.samefile(given):
            raise CpopError(f"Writing the rules to {out} would lose that input. Give --out another name.")
    with output.answer_only():
        problem = load_problem(path, options, flags, tell_bases=False)
        learned = learn_from_file(problem, plan)
    chosen = _chosen(learned, tick or [], untick or [])
    result = learned.rules_with(chosen)
    write_learned(learned, chosen, out)
    notes = [
        *learned.notes,
        *(f'Without "{p.title}", the plan is illegal.' for p in learned.proposals if p.needed and p not in chosen),
    ]
    if as_json:
        keys = "group", "title", "sentence", "evidence", "needed"
        proposals = [{key: getattr(p, key) for key in keys} | {"ticked": p in chosen} for p in learned.proposals]
        output.print_json({"proposals": proposals, "notes": notes, "law_warnings": law_warnings(result)})
        return
    for group, members in groupby(learned.proposals, key=lambda proposal: proposal.group):
        output.say(group)
        for proposal in members:
            output.say(f"  [{'x' if proposal in chosen else ' '}] {proposal.title}. {proposal.sentence}")
            output.say(f"      {proposal.evidence}")
    for note in notes:
        output.say(f"\nWarning. {note}")
    output.print_law_warnings(result)
    output.say(
        f"\nThe {len(chosen)} ticked proposals are saved in {out}. Use --untick TITLE for one that is not policy."
    )


def _chosen(learned: Learned, tick: list[str], untick: list[str]) -> list[Proposal]:
    titles = {proposal.title.lower(): proposal.title for proposal in learned.proposals}
    for title in *tick, *untick:
        if title.lower() not in titles:
            raise CpopError(f"There is no proposal called {title!r}. {nearest_word(title, list(titles.values()))}")
    ticks = {title.lower(): True for title in tick} | {title.lower(): False for title in untick}
    return [proposal for proposal in learned.proposals if ticks.get(proposal.title.lower(), proposal.ticked)]


@rules.command()
@with_import_flags
@with_rule_flags
def compare(
    path: ScheduleArgument,
    first: Annotated[Path, typer.Argument(metavar="FIRST", help=_PLAN)],
    second: Annotated[Path, typer.Argument(metavar="SECOND", help="Another plan of it.")],
    options: ImportOptions,
    flags: RuleFlags,
    as_json: JsonFlag = False,
) -> None:
    """Set two plans side by side: their cost and every habit, under the same rules."""
    with output.answer_only():
        problem = load_problem(path, options, flags)
        both = side_by_side(*(check_plan_file(plan, assuming_as_planned(problem, plan)) for plan in (first, second)))
    if as_json:
        rows = [{"group": row.group, "label": row.label, "first": row.first, "second": row.second} for row in both.rows]
        output.print_json({"rows": rows, "saving": both.saving, "notes": both.notes})
        return
    cells = []
    for group, members in groupby(both.rows, key=lambda row: row.group):
        cells.append((group, "", "", ""))
        cells += [(f"  {row.label}", row.first_text, row.second_text, row.change_text) for row in members]
    output.print_columns(("", first.name, second.name, "Change"), cells, figures=(1, 2, 3))
    output.say("\n" + " ".join([both.verdict, *both.notes]))
