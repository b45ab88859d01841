"""What the commands print. Answers go to standard output, and everything else to standard error."""

import contextlib
import json
import math
import os
import re
import sys
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Annotated, TextIO

import typer

import cpop_engine  # which loads each of its names only when it is used
from cpop_engine.errors import CpopError
from cpop_engine.model.carry_in import carried_in
from cpop_engine.model.fleets import fleet_results
from cpop_engine.model.law import law_warnings
from cpop_engine.model.period_cost import assumed_legs, cost_inside
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import Report
from cpop_engine.model.rules import Rules
from cpop_engine.run.events import Result

JsonFlag = Annotated[bool, typer.Option("--json", help="Print the answer as one JSON object.")]
_MOST_LISTED = 10  # lines under one heading, so that the whole answer fits a screen
_MOST_NAMED = 3  # flights before a reason, so that it fits a line or two
_CONTROLS = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f]")


def say(text: str) -> None:
    _answer(_plain(text))


def tell(text: str) -> None:
    with surviving_a_lost_terminal():
        typer.echo(_plain(text), err=True)


@contextlib.contextmanager
def surviving_a_lost_terminal() -> Iterator[None]:
    """Ignore a closed terminal or a full log, which is no reason to lose a run."""
    try:
        yield
    except OSError:
        _drop(sys.__stderr__)


def print_json(answer: Mapping[str, object]) -> None:
    _answer(json.dumps(answer, indent=1))


def print_table(rows: Mapping[str, str]) -> None:
    width = max(map(len, rows))
    for label, value in rows.items():
        say(f"{label:<{width}}  {value}")


def print_columns(headings: Sequence[str], rows: Sequence[Sequence[str]], figures: Sequence[int]) -> None:
    """Print a table. The columns whose places are in `figures` line up on the right."""
    widths = [max(map(len, column)) for column in zip(headings, *rows, strict=True)]
    for row in headings, *rows:
        cells = (f"{cell:{'>' if i in figures else '<'}{widths[i]}}" for i, cell in enumerate(row))
        say("  ".join(cells).rstrip())


def print_some(heading: str, lines: Iterable[str], most: int = _MOST_LISTED) -> None:
    if listed := list(lines):
        say(f"\n{heading}")
        for line in listed[:most]:
            say(f"  {line}")
        if len(listed) > most:
            say(f"  and {len(listed) - most:,} more, which --json lists")


def print_law_warnings(rules: Rules) -> None:
    for warning in law_warnings(rules):
        say(f"\nWarning. {warning}")


def print_causes(report: Report, reasons: Mapping[str, str]) -> None:
    """Each cause of open flights once, the commonest first, with its remedy and its first few flights."""
    lines = []
    for cause, remedy, names in cpop_engine.uncovered_causes(report, reasons):
        more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
        lines.append(f"{', '.join(names[:_MOST_NAMED])}{more}: {cause}\n    {remedy}")
    print_some("Flights with no crew", lines)


def print_fleets(report: Report) -> None:
    if results := fleet_results(report):
        counts = ([f"{count:,}" for count in result[1:-1]] for result in results)
        rows = [(result.fleet, *row, f"{result.cost:,.2f}") for result, row in zip(results, counts, strict=True)]
        say("")
        headings = "Fleet", "Flights", "Covered", "Pairings", "Deadheads", "Hotel nights", "Cost"
        print_columns(headings, rows, figures=range(1, len(headings)))


@contextlib.contextmanager
def answer_only() -> Iterator[None]:
    """Keep off standard output whatever an airline's own rule prints."""
    with contextlib.redirect_stdout(sys.stderr):
        yield


def plan_figures(report: Report) -> dict[str, object]:
    """The JSON keys that `solve` and `check` have in common."""
    return {
        "flights": len(report.problem.schedule),
        "covered": report.covered,
        "pairings": len(report.pairings),
        "deadheads": report.deadheads,
        "hotel_nights": report.hotel_nights,
        "cost": round(float(report.cost), 2),
        "cost_inside": round(float(cost_inside(report)), 2),
        "patterns": report.patterns,
        "credit": {base: round(minutes, 2) for base, minutes in report.credit.items()},
        "contract": {tally.rule.name: tally.matches for tally in report.contract},
        "contract_charges": {tally.rule.name: round(tally.charged, 2) for tally in report.contract},
        "fleets": [each._asdict() | {"cost": round(each.cost, 2)} for each in fleet_results(report)],
        "violations": [str(violation) for violation in report.violations],
        "law_warnings": report.law_warnings,
    }


def as_data(problem: Problem, result: Result) -> dict[str, object]:
    """A result under its JSON keys. With no plan, nothing is covered and the cost is null."""
    if result.report:
        figures = plan_figures(result.report) | {"uncovered": result.report.uncovered}
        figures["causes"] = [cause._asdict() for cause in cpop_engine.uncovered_causes(result.report, result.reasons)]
    else:
        flights = problem.schedule.flights
        figures = {"flights": len(flights), **dict.fromkeys(("covered", "pairings", "deadheads", "hotel_nights"), 0)}
        figures |= {"cost": None, "violations": [], "uncovered": [f.id for f in flights if f.id in problem.required]}
        figures |= {"cost_inside": None, "patterns": 0, "credit": {}, "contract": {}, "fleets": [], "causes": []}
        figures["contract_charges"] = {}
        figures["law_warnings"] = law_warnings(problem.rules)
    mix = result.settings.mix
    return figures | {
        "reasons": result.reasons,
        "lower_bound": None if result.lower_bound is None else rounded_down(result.lower_bound),
        "restricted_bound": None if result.restricted_bound is None else rounded_down(result.restricted_bound),
        "bound_of": result.bound_of or None,
        "gap": result.gap,
        "limit_prices": {name: round(price, 2) for name, price in result.limit_prices.items()},
        "conflicts": result.conflicts,
        "method": result.settings.method,
        "operators": mix and mix._asdict(),
        "seed": result.settings.seed,
        "generations": result.generations,
        "stopped_by": result.stopped_by,
        "notes": result.notes,
        "fitted": [],
        "fit_forecast": None,
        "seconds": round(result.seconds, 3),
    }


def rounded_down(bound: float) -> float:
    """A lower bound rounded down to the cent, so that it is still a bound."""
    return math.floor(round(bound * 100, 4)) / 100


def plan_rows(report: Report) -> dict[str, str]:
    carried = carried_in(report.problem)
    rows = {
        "Flights covered": f"{report.covered:,} of {len(report.problem.schedule):,}"
        + (f", and {carried:,} more by the carry-in plan" if carried else ""),
        "Bases": ", ".join(report.problem.rules.bases),
        "Pairings": f"{len(report.pairings):,}",
        "Patterns": f"{report.patterns:,}",
        "Deadheads": f"{report.deadheads:,}",
        "Hotel nights": f"{report.hotel_nights:,}",
        "Cost": f"{report.cost:,.2f}",
    }
    if (inside := cost_inside(report)) != report.cost:
        rows["Inside the period"] = f"{inside:,.2f}"
    if assumed := assumed_legs(report):
        rows["Assumed legs"] = f"{assumed:,}"
    return rows


def _answer(text: str) -> None:
    try:
        typer.echo(text)
    except BrokenPipeError:  # the reader has all that it wants
        _drop(sys.stdout)
    except OSError as error:
        _drop(sys.stdout)
        raise CpopError(f"The answer cannot be printed ({error.strerror}). Send the output elsewhere.") from error


def _drop(stream: TextIO | None) -> None:
    """Send the rest of a failed stream nowhere, or Python would fail on it again as it exits."""
    if stream:
        with contextlib.suppress(OSError), Path(os.devnull).open("wb") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())


def _plain(text: str) -> str:
    """The text without control characters, so that a user's file cannot steer the terminal."""
    return _CONTROLS.sub("?", text)
