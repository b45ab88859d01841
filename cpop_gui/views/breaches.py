"""A broken rule in the words of the rules form. The engine's own text names keys of a rules file, and minutes."""

from cpop_engine.model.measure import Measure
from cpop_engine.model.report import Report, Violation
from cpop_gui.views.wording import amount


def breach(measure: Measure) -> str:
    if not measure.unit:
        return f"{measure.label} {measure.where}"
    if measure.rule == "min_sit" and measure.value < 0:
        return f"Two legs overlap by {amount(-measure.value, measure)}, {measure.where}"
    value = amount(measure.value, measure)
    limit = amount(measure.limit, measure)
    bound = "at least" if measure.at_least else "at most"
    unit = " hours" if measure.unit == "h" else ""
    return f"{measure.label} {measure.where}: {value}{unit}, but the rule is {bound} {limit}"


def new_breach(before: Report, after: Report) -> str:
    """The first rule that an edit breaks, with its pairing, or nothing."""
    known = set(before.violations)
    found = next((each for each in after.violations if each not in known), None)
    return named_breach(found) if found else ""


def named_breach(violation: Violation) -> str:
    return f"{violation.pairing}: {breach(violation.measure)}" if violation.pairing else breach(violation.measure)
