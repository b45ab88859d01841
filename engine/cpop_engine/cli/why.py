"""`cpop why`: what keeps a flight from a crew, and what holds a pairing or a plan back."""

from pathlib import Path
from typing import Annotated

import typer

from cpop_engine import CpopError, why_flight, why_pairing, why_plan
from cpop_engine.cli import output
from cpop_engine.cli.contract_output import charges_of, print_charges
from cpop_engine.cli.output import JsonFlag
from cpop_engine.cli.problem_input import RuleFlags, load_problem, with_rule_flags
from cpop_engine.cli.schedule_input import ScheduleArgument, with_import_flags
from cpop_engine.explain.flight import FlightAnswer, route
from cpop_engine.explain.plan import ALLOCATION
from cpop_engine.explain.slack import NEAR, rule_label
from cpop_engine.formats.plan import check_plan_file
from cpop_engine.formats.plan.assumed_days import assuming_as_planned
from cpop_engine.formats.schedule import ImportOptions
from cpop_engine.model.law import law_warnings
from cpop_engine.model.plan import Pairing
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import Report
from cpop_engine.model.rules import Rules
from cpop_engine.pool import Pool
from cpop_engine.run.events import Stage


@with_import_flags
@with_rule_flags
def why(
    context: typer.Context,
    path: ScheduleArgument,
    options: ImportOptions,
    flags: RuleFlags,
    plan: Annotated[
        Path | None, typer.Option("--plan", metavar="PLAN", help="Show its binding rules and dearest flights.")
    ] = None,
    flight: Annotated[
        str | None, typer.Option(metavar="ID", help="Find the smallest changes that would cover this flight.")
    ] = None,
    pairing: Annotated[
        str | None, typer.Option(metavar="NAME", help="Show each rule's slack in this pairing of the plan.")
    ] = None,
    as_json: JsonFlag = False,
) -> None:
    """Explain a flight with no crew, a pairing or a plan."""
    if flight is not None and pairing is not None:
        raise CpopError("Ask about one thing at a time: give --flight or --pairing.")
    if plan is None and flight is None:
        raise CpopError("Say what to explain: --flight ID, --plan PLAN, or --plan PLAN --pairing NAME.")
    with output.answer_only():
        problem = load_problem(path, options, flags)
        problem = problem if plan is None else assuming_as_planned(problem, plan)
        report = None if plan is None else check_plan_file(plan, problem)
    if flight is not None:
        _flight(_searched(problem, flight, context.obj), problem.rules, report, as_json)
    elif report and pairing is not None:
        _pairing(report, pairing, as_json)
    elif report:
        _plan(report, as_json)
    if not as_json:
        output.print_law_warnings(problem.rules)


def _searched(problem: Problem, flight: str, pool: Pool) -> FlightAnswer:
    from cpop_engine.cli.progress import progress_shown

    with progress_shown() as show:

        def show_stage(answer: FlightAnswer) -> None:
            if answer.left:
                show(Stage("Easing each rule in turn"))

        show(Stage("Looking for a legal pairing"))
        return why_flight(problem, flight, pool=pool, progress=show_stage)


def _flight(answer: FlightAnswer, rules: Rules, report: Report | None, as_json: bool) -> None:
    flight = answer.flight
    pairings = report.plan.pairings if report else ()
    crew = next((p.name for p in pairings for leg in p.legs if leg.operated and leg.flight.id == flight.id), None)
    if as_json:
        remedies = [
            {"rule": r.rule, "amount": r.amount, "unit": r.unit, "text": r.text, "legs": _legs(r.pairing)}
            for r in answer.remedies
        ]
        found = {"coverable": bool(answer.pairing), "reason": answer.reason, "at_edge": answer.at_edge}
        found["exact"] = answer.exact
        found |= {"barred": [each.rule for each in answer.barred], "law_warnings": law_warnings(rules)}
        output.print_json({"flight": flight.id, "pairing": crew, **found, "remedies": remedies})
        return
    output.say(f"{flight.id}: {flight.origin} to {flight.destination}, {flight.local_departure:%a %d %b %H:%M}")
    output.say(answer.reason)
    if crew:
        output.say(f"In this plan, pairing {crew} operates it.")
    elif answer.pairing:
        output.say(f"  Such as {route(answer.pairing, rules)}")
    if answer.verdict:
        output.say(f"\n{answer.verdict}")
    for remedy in answer.remedies:
        output.say(f"  {remedy.label}. {remedy.text}\n    Such as {route(remedy.pairing, remedy.rules)}")


def _legs(pairing: Pairing) -> list[dict[str, str]]:
    return [{"flight_id": leg.flight.id, "role": leg.role} for leg in pairing.legs]


def _pairing(report: Report, name: str, as_json: bool) -> None:
    with output.answer_only():
        measured = why_pairing(report, name)
    if as_json:
        keys = "rule", "where", "value", "limit", "slack", "unit"
        rules = [{"label": rule_label(m)} | {key: getattr(m, key) for key in keys} for m in measured]
        output.print_json({"pairing": name, "rules": rules, "contract": charges_of(report, name)})
        return
    rows = [
        (rule_label(m), m.where, *(f"{n:,.10g}" for n in (m.value, m.limit, m.slack)), m.unit)
        for m in measured
        if m.unit
    ]
    output.print_columns(("Rule", "Tightest", "Value", "Limit", "Slack", ""), rows, figures=(2, 3, 4))
    print_charges(report, name)
    output.print_some("Broken", (str(measure) for measure in measured if measure.broken))


def _plan(report: Report, as_json: bool) -> None:
    with output.answer_only():
        binding, dearest, uncovered = why_plan(report)
    if as_json:
        rules = [{"rule": b.rule, "label": b.label, "pairings": b.names} for b in binding]
        flights = [
            {"flight": d.flight.id, "pairing": d.pairing, "share": round(d.share, 2), "extra": round(d.extra, 2)}
            for d in dearest
        ]
        output.print_json({"binding": rules, "dearest": flights, "uncovered": uncovered})
        return
    output.say(f"Rules that bind: pairings at the limit, or within {NEAR} minutes of it.\n")
    rows = [(b.label, f"{b.pairings:,}", f"{b.share:.0%}") for b in binding]
    output.print_columns(("Rule", "Pairings", "Of all"), rows, figures=(1, 2))
    output.say(f"\nDearest flights. {ALLOCATION}\n")
    shares = [(d.flight.id, d.pairing, f"{d.share:,.2f}", f"{d.extra:,.2f}") for d in dearest]
    output.print_columns(("Flight", "Pairing", "Share", "Extra"), shares, figures=(2, 3))
    output.print_some("Flights with no crew (ask about one with --flight)", (f"{k}: {v}" for k, v in uncovered.items()))
