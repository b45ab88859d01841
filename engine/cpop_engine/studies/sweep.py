"""What a rule costs: one rule or cost over a range of values, or a base added or closed."""

import dataclasses
import difflib
import math
import re
from dataclasses import dataclass

from cpop_engine.errors import CpopError
from cpop_engine.formats.rules.text import item_text, parse_item
from cpop_engine.model.rules import Rules
from cpop_engine.run.differences import CostChange
from cpop_engine.setting import CLOCK, Section, Setting, setting
from cpop_engine.studies import verdicts
from cpop_engine.studies.outcome import Job, Outcome
from cpop_engine.studies.study import Study
from cpop_engine.studies.variables import VARIABLES
from cpop_engine.studies.view import Chart, Row, Series, Table, View

AS_GIVEN = "As given"
MOST_VALUES = 200  # runs: at a minute or more each, any more is likely a slip in a range's step
_RANGE = re.compile(r"(.+?)\s*(?:\.\.|\bto\b)\s*(.+?)(?:\s*(?:/|\bby\b)\s*(.+))?")
_LONGEST_PART = 100  # characters of one value or range; matching a range takes the square of its length, or more
_STEPS = 4  # of a range that gives no step: five points show a curve's shape
_LARGEST = 1e15  # above this a float no longer holds every whole number
_COLUMNS = {"Rules": "", "Cost": ",.2f", "Change": "+,.2f", **verdicts.COLUMNS}
_COLUMNS |= dict.fromkeys(("Uncovered", "Pairings", "Deadheads", "Hotel nights"), ",d") | {"Gap, %": ".2f"}
_AXIS_UNITS = {"": "", "min": ", h:mm", CLOCK: ""}


@dataclass(frozen=True, kw_only=True)
class SweepDesign(Section):
    """The rule or cost to vary and its values, or the bases to add and close."""

    vary: str = setting("max_duty", "Vary", "The rule or cost to change.", choices=tuple(VARIABLES))
    rule: str = setting("", "Contract rule", "The rule whose price or limit is varied.")
    values: str = setting("", "Values", "A list such as 10:00, 11:00, 12:00, or a range such as 10:00 to 12:00 by 30.")
    add_bases: tuple[str, ...] = setting((), "Add a base", "Airports to try as one more base, each in turn.")
    close_bases: tuple[str, ...] = setting((), "Close a base", "Bases to do without, each in turn.")

    def __post_init__(self) -> None:
        if isinstance(self.vary, str) and self.vary not in VARIABLES:
            object.__setattr__(self, "vary", _key_like(self.vary))
        super().__post_init__()
        for name in "add_bases", "close_bases":  # airports are read in capitals
            object.__setattr__(self, name, tuple(airport.upper() for airport in getattr(self, name)))
        if not VARIABLES[self.vary].of_a_rule:  # a form still holds the rule of what was varied before
            object.__setattr__(self, "rule", "")
        self.numbers()

    @property
    def declared(self) -> Setting:
        return VARIABLES[self.vary].declared

    @property
    def label(self) -> str:
        """What is varied, in words."""
        return self.declared.label.replace("A rule's", f"{self.rule},") if self.rule else self.declared.label

    def text(self, number: float) -> str:
        """A value as the form shows it."""
        return item_text(self.declared, int(number) if number == int(number) else number)

    def numbers(self) -> list[float]:
        try:
            parts = [part.strip() for part in re.split("[,;]", self.values) if part.strip()]
            numbers = sorted({number for part in parts for number in _expanded(self.declared, part)})
        except CpopError as error:
            raise CpopError(str(error), "values") from None
        if len(numbers) > MOST_VALUES:
            raise CpopError(f"That makes {len(numbers):,} runs. Give at most {MOST_VALUES} values.", "values")
        return numbers


def _key_like(written: str) -> str:
    bare = written.lower().replace("-", "_").removeprefix("rules.").removeprefix("costs.")
    if same := [key for key in VARIABLES if bare in (key, key.partition(".")[2])]:
        return same[0]
    close = difflib.get_close_matches(bare, VARIABLES, 1)
    advice = f"Did you mean {close[0]}?" if close else f"Choose one of: {', '.join(VARIABLES)}."
    raise CpopError(f"There is no rule or cost {written!r} that is a number. {advice}", "vary")


def _expanded(declared: Setting, part: str) -> list[float]:
    """A range with no step is cut in four."""
    if len(part) > _LONGEST_PART:
        raise CpopError(f"{part[:20]!r}… is too long for a value or a range. Put commas between the values.")
    match = _RANGE.fullmatch(part)
    numbers = [parse_item(declared, text) for text in (match.groups() if match else [part]) if text]
    if not all(abs(number) < _LARGEST for number in numbers):
        raise CpopError(f"{part!r} is too large, or is no number. Check it.")
    if not match:
        return numbers
    first, last, *given = numbers
    step = given[0] if given else (last - first) / _STEPS
    if last <= first or step <= 0 or (last - first) / step > MOST_VALUES:
        raise CpopError(f"{part!r} must rise, in at most {MOST_VALUES} steps. Write it like 600 to 720 by 30.")
    digits = 0 if declared.kind is int else 9
    return [round(first + n * step, digits) for n in range(math.floor((last - first) / step + 1e-9) + 1)]


class Sweep(Study[SweepDesign]):
    """A study that makes one run for each variation of the rules."""

    kind = "sweep"
    title = "What a rule costs"
    design_type = SweepDesign
    purpose = "Makes a plan for each value of one rule or cost, or with a base added or closed."

    def jobs(self) -> list[Job]:
        changed = {**{name: rules for name, (_, rules) in self._by_value().items()}, **self._by_base()}
        if not changed:
            raise CpopError("Give some values to try, or a base to add or close.", "values")
        return [Job(name, rules, self.settings) for name, rules in ({AS_GIVEN: self.rules} | changed).items()]

    def _by_value(self) -> dict[str, tuple[float, Rules]]:
        design = self.design
        if not (numbers := design.numbers()):
            return {}
        variable = VARIABLES[design.vary]
        present = variable.read(self.rules, design.rule)
        found = {}
        for number in sorted({*numbers, *([] if present is None else [present])}):
            try:
                rules = variable.write(self.rules, design.rule, number)
            except CpopError as error:
                raise CpopError(f"With {design.vary} at {number:.10g}: {error}", "values") from None
            name = f"{design.vary} = {design.text(number)}"
            found[AS_GIVEN if number == present else name] = number, rules
        return found

    def _by_base(self) -> dict[str, Rules]:
        rules = self.rules
        found = {}
        for base in self.design.add_bases:
            if base in rules.bases:
                raise CpopError(f"{base} is a base already. Name another airport to add.", "add_bases")
            found[f"With {base}"] = dataclasses.replace(rules, bases=(*rules.bases, base))
        for base in self.design.close_bases:
            if base not in rules.bases or len(rules.bases) == 1:
                bases = ", ".join(rules.bases)
                raise CpopError(f"{base} cannot be closed: the bases are {bases}, and one must stay.", "close_bases")
            left = ((limit, tuple(other for other in limit.bases if other != base)) for limit in rules.capacity.bases)
            limits = tuple(dataclasses.replace(limit, base=others) for limit, others in left if others)
            found[f"Without {base}"] = dataclasses.replace(
                rules,
                bases=tuple(other for other in rules.bases if other != base),
                capacity=dataclasses.replace(rules.capacity, bases=limits),
            )
        return found

    def changes(self) -> dict[str, CostChange]:
        """Each run's change in cost from the run under the rules as given."""
        planned = {name: run for name, run in self.outcomes.items() if run.cost is not None}
        if (given := planned.pop(AS_GIVEN, None)) is None:
            return {}
        return {name: verdicts.change_between(given, run, run.total - given.total) for name, run in planned.items()}

    def view(self) -> View:
        outcomes = self.outcomes
        values = self._by_value()
        bases = list(self._by_base())
        names = [name for name in dict.fromkeys([*values, AS_GIVEN, *bases]) if name in outcomes]
        if not names:
            return View()
        changes = self.changes()
        declared = self.design.declared
        across = self.design.label + _AXIS_UNITS.get(declared.unit, f", {declared.unit}")
        charts = self._charts(across, {name: number for name, (number, _) in values.items()}, [])
        if declared.unit in ("min", CLOCK):
            marks = [(number, self.design.text(number)) for number, _ in values.values()]
            charts = [chart._replace(marks=marks) for chart in charts]
        ticks = [AS_GIVEN, *bases] if bases else []
        charts += self._charts("Bases", {name: place for place, name in enumerate(ticks)}, ticks)
        labels = {name: name.replace(f"{self.design.vary} =", f"{self.design.label}:") for name in names}
        rows = [_row(name, labels[name], outcomes[name], changes.get(name)) for name in names]
        table = Table("Sweep", _COLUMNS, rows, minor=("Both gaps", "Hotel nights", "Pairings"))
        remarks = _remarks({labels[name]: outcomes[name] for name in names})
        remarks += verdicts.remarks({labels[name]: changes[name] for name in names if name in changes})
        return View([table], charts, remarks)

    def _charts(self, across: str, places: dict[str, float], ticks: list[str]) -> list[Chart]:
        runs = {name: run for name in places if (run := self.outcomes.get(name)) and run.cost is not None}
        if not runs:
            return []
        where = [places[name] for name in runs]
        costs = Series("", where, [run.total for run in runs.values()], runs=list(runs), joined=not ticks)
        uncovered = costs._replace(up=[run.uncovered for run in runs.values()])
        bounds = [run.lower_bound for run in runs.values() if run.whole and run.lower_bound is not None]
        if len(bounds) == len(runs) and not ticks:
            costs = costs._replace(low=bounds, high=costs.up)
        return [Chart(across, "Cost", [costs], ticks), Chart(across, "Uncovered flights", [uncovered], ticks)]


def _row(name: str, label: str, run: Outcome, change: CostChange | None) -> Row:
    if run.cost is None:
        return Row((label, *[None] * (len(_COLUMNS) - 1)))
    figures = run.uncovered, run.pairings, run.deadheads, run.hotel_nights, run.gap
    return Row((label, run.cost, change.amount if change else None, *verdicts.cells(change), *figures), name)


def _remarks(runs: dict[str, Outcome]) -> list[str]:
    remarks = []
    if len({(run.uncovered, frozenset(run.reasons)) for run in runs.values() if run.cost is not None}) > 1:
        remarks.append("A plan pays nothing for the flights that it leaves uncovered, so read the two together.")
    if failed := [name for name, run in runs.items() if not run.whole]:
        remarks.append(f"These runs ended with no whole, legal plan: {'; '.join(failed)}.")
    return remarks
