"""The value of one rule, against its limit, at one place in a plan."""

from typing import NamedTuple


class Measure(NamedTuple):
    """A rule's value against its limit. A rule that is simply kept or broken has no unit, and a limit of 0."""

    rule: str  # its key in a rules file
    label: str
    where: str
    value: float
    limit: float
    unit: str = "min"
    at_least: bool = False

    @property
    def slack(self) -> float:
        return self.value - self.limit if self.at_least else self.limit - self.value

    @property
    def broken(self) -> bool:
        return self.slack < -1e-6

    def __str__(self) -> str:
        if not self.unit:
            return f"{self.label} {self.where} ({self.rule})"
        bound = "at least" if self.at_least else "at most"
        value, limit = (f"{round(number, 2):.10g}" for number in (self.value, self.limit))
        return f"{self.label} {self.where}: {value} {self.unit}, but {self.rule} is {bound} {limit}"


def fault(rule: str, label: str, where: str) -> Measure:
    """A broken rule that has no number to it."""
    return Measure(rule, label, where, 1, 0, unit="")
