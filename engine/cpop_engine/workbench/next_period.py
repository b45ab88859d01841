"""The step from one period's project to the next period's schedule."""

from dataclasses import replace

from cpop_engine.errors import CpopError
from cpop_engine.model.clocks import DAY
from cpop_engine.model.plan import Plan
from cpop_engine.model.schedule import Schedule
from cpop_engine.workbench.document import Document
from cpop_engine.workbench.inputs import Inputs


def next_period(document: Document, schedule: Schedule) -> Document:
    """A new project for the next period's schedule, with this one's rules and settings, and its plan carried in."""
    return Document.from_inputs(next_inputs(document, schedule), document.settings, document.import_options)


def next_inputs(document: Document, schedule: Schedule) -> Inputs:
    """The rules lose only their first and last day, and other airlines' flights on other days."""
    if document.report is None:
        raise CpopError("This project has no plan to carry in. Run it first.", "carry_in")
    last = document.report.problem
    if last.rules.period.cycle:
        raise CpopError("A repeating timetable's plan has no real dates to carry in. Plan dated flights.", "carry_in")
    if schedule.flights[0].date <= last.schedule.flights[0].date:
        starts = f"{last.schedule.name}, on {last.schedule.flights[0].date}"
        raise CpopError(f"{schedule.name} begins no later than {starts}. Choose the next period's.", "carry_in")
    inputs = document.inputs.for_next_schedule(schedule)[0]
    period = replace(document.rules.period, start=None, end=None)
    bases = document.inputs.with_schedule(schedule).rules.bases
    rules = replace(document.rules, bases=bases, period=period, positioning=inputs.rules.positioning)
    return replace(inputs, rules=rules, carry_in=_reaching(document.report.plan, schedule))


def _reaching(plan: Plan, schedule: Schedule) -> Plan:
    """The pairings that are still out on the eve of the schedule. No earlier one has a flight or a day in it."""
    eve = schedule.flights[0].departure - 2 * DAY
    return Plan(tuple(pairing for pairing in plan.pairings if pairing.legs[-1].flight.arrival >= eve))
