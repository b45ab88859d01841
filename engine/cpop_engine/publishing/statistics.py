"""Base statistics: the figures by which a plan is judged, each with the pairings behind it."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from datetime import date
from itertools import pairwise
from typing import Any, Literal, NamedTuple

from cpop_engine.model.report import PairingReport, Report
from cpop_engine.publishing.wording import WEEKDAYS, count, hours, weekday_and_date
from cpop_engine.system.cancellation import cancellation_point
from cpop_engine.workbench import breakdowns
from cpop_engine.workbench.breakdowns import Tally

Unit = Literal["count", "minutes", "percent", "mean", "money"]
Part = date | int | str | None
TOTALS = "Totals"
NO_BASE = "No base"  # stands for the base of the broken pairings that start at none


class Statistic(NamedTuple):
    """One figure of one base, or of the whole plan if `base` is empty."""

    base: str
    figure: str  # a key of FIGURES
    part: Part  # the day, airport, number, or shortest length in minutes that it counts; None for a total
    label: str
    value: float  # a duration is minutes
    pairings: tuple[str, ...]


class Figure(NamedTuple):
    """How a figure is shown."""

    group: str
    label: str = ""  # empty for a figure that has parts, each with its own label
    unit: Unit = "count"

    def text(self, value: float) -> str:
        if self.unit == "minutes":
            return hours(value)
        return {"percent": "{:,.1f}%", "mean": "{:,.2f}"}.get(self.unit, "{:,.0f}").format(value)


FIGURES = {
    "pairings": Figure(TOTALS, "Pairings"),
    "patterns": Figure(TOTALS, "Patterns"),
    "credit": Figure(TOTALS, "Credit", "minutes"),
    "credit_share": Figure(TOTALS, "Share of all credit", "percent"),
    "block": Figure(TOTALS, "Block", "minutes"),
    "credit_above_block": Figure(TOTALS, "Credit above block", "minutes"),
    "percent_above_block": Figure(TOTALS, "Credit above block, %", "percent"),
    "pay_above_block": Figure(TOTALS, "Pay above block", "money"),
    "time_away": Figure(TOTALS, "Time away", "minutes"),
    "duties": Figure(TOTALS, "Duties"),
    "legs_per_duty": Figure(TOTALS, "Legs a duty", "mean"),
    "block_per_duty": Figure(TOTALS, "Block a duty", "minutes"),
    "deadheads": Figure(TOTALS, "Deadheads"),
    "red_eyes": Figure(TOTALS, "Red-eyes"),
    "hotel_nights": Figure(TOTALS, "Hotel nights"),
    "most_crews": Figure(TOTALS, "Most crews on a day"),
    "trip_lengths": Figure("Trip lengths"),
    "duty_legs": Figure("Duties by legs"),
    "duty_block": Figure("Duties by block"),
    "rests": Figure("Rests by length"),
    "sits": Figure("Sits by length"),
    "crews": Figure("Crews needed"),
    "hotels": Figure("Hotel nights by city"),
}


class StatisticRow(NamedTuple):
    """One figure in several columns. A column that has none of it has None."""

    figure: Figure
    label: str
    cells: tuple[Statistic | None, ...]


def base_statistics(report: Report) -> list[Statistic]:
    """Every figure of the whole plan, and then of each base."""
    return [each for statistics in statistics_by_base(report).values() for each in statistics]


def statistics_by_base(report: Report, among: Sequence[PairingReport] | None = None) -> dict[str, list[Statistic]]:
    """The figures of some or all of a plan's pairings: together under "", and by base. An idle base is listed too."""
    pairings = report.pairings if among is None else among
    bases = report.problem.rules.bases
    own = {"": pairings} | {base: [priced for priced in pairings if priced.base == base] for base in sorted(bases)}
    if stray := [priced for priced in pairings if priced.base not in bases]:
        own[NO_BASE] = stray
    return {base: statistics_of(report, chosen, base) for base, chosen in own.items()}


def statistics_of(report: Report, pairings: Sequence[PairingReport], base: str = "") -> list[Statistic]:
    """The figures of these pairings of a plan."""
    crews = _crews(report, pairings)
    totals = _totals(report, pairings, max(crews.values(), key=lambda tally: tally.value, default=Tally(0, ())))
    found = [Statistic(base, key, None, FIGURES[key].label, value, names) for key, value, names in totals]

    def add(key: str, tallies: Mapping[Any, Tally], label: Callable[[Any], str]) -> None:
        found.extend(Statistic(base, key, part, label(part), *tally) for part, tally in tallies.items())

    add("trip_lengths", breakdowns.pairing_lengths(report, pairings), lambda days: count(days, "day"))
    add("duty_legs", breakdowns.duties_by_legs(report, pairings), lambda legs: count(legs, "leg"))
    add("duty_block", breakdowns.duties_by_block(report, pairings), class_labels(breakdowns.BLOCK_CLASSES).__getitem__)
    add("rests", breakdowns.rests_by_length(report, pairings), class_labels(breakdowns.REST_CLASSES).__getitem__)
    add("sits", breakdowns.sits_by_length(report, pairings), class_labels(breakdowns.SIT_CLASSES).__getitem__)
    add("crews", crews, lambda day: _day_label(report, day))
    add("hotels", breakdowns.hotel_nights(report, pairings), str)
    return found


def class_labels(limits: Sequence[int]) -> dict[int, str]:
    """The words for each class of lengths, by its lower limit."""
    labels = {low: f"{hours(low)} to {hours(high - 1)}" for low, high in pairwise(limits)}
    return labels | {limits[0]: f"Under {hours(limits[1])}", limits[-1]: f"{hours(limits[-1])} or more"}


def _day_label(report: Report, day: date) -> str:
    repeating = {"daily": "Each day", "weekly": f"Each {WEEKDAYS[day.weekday()]}"}
    return repeating.get(report.problem.rules.period.repeat) or weekday_and_date(day)


def _crews(report: Report, pairings: Sequence[PairingReport]) -> dict[date, Tally]:
    """The crews that are out on each day, of all bases together."""
    days: dict[date, Tally] = defaultdict(lambda: Tally(0, ()))
    for (_, day), tally in breakdowns.crews_by_day(report, pairings).items():
        days[day] = Tally(days[day].value + tally.value, days[day].pairings + tally.pairings)
    return dict(sorted(days.items()))


def _totals(
    report: Report, pairings: Sequence[PairingReport], most_crews: Tally
) -> Iterator[tuple[str, float, tuple[str, ...]]]:
    def total(amount: Callable[[PairingReport], float]) -> tuple[float, tuple[str, ...]]:
        """The sum, and the pairings that add to it."""
        cancellation_point()
        amounts = {priced.pairing.name: each for priced in pairings if (each := amount(priced))}
        return sum(amounts.values()), tuple(amounts)

    everyone = tuple(priced.pairing.name for priced in pairings)
    credit, _ = total(lambda priced: priced.credit)
    block, _ = total(lambda priced: priced.block)
    duties, _ = total(lambda priced: len(priced.duties))
    legs, _ = total(lambda priced: len(priced.pairing.legs) - priced.deadheads)
    above, paid_above = total(lambda priced: priced.credit - priced.block)
    yield "pairings", len(pairings), everyone
    yield "patterns", len({priced.pattern for priced in pairings}), everyone
    yield "credit", credit, everyone
    yield "credit_share", _ratio(100 * credit, 60 * report.credit_hours), everyone
    yield "block", block, everyone
    yield "credit_above_block", above, paid_above
    yield "percent_above_block", _ratio(100 * above, block), paid_above
    yield "pay_above_block", report.problem.rules.costs.pay_per_hour * above / 60, paid_above
    yield "time_away", *total(lambda priced: priced.time_away)
    yield "duties", duties, everyone
    yield "legs_per_duty", _ratio(legs, duties), everyone
    yield "block_per_duty", _ratio(block, duties), everyone
    yield "deadheads", *total(lambda priced: priced.deadheads)
    yield "red_eyes", *total(lambda priced: _red_eyes(report, priced))
    yield "hotel_nights", *total(lambda priced: priced.hotel_nights)
    yield "most_crews", *most_crews


def _red_eyes(report: Report, priced: PairingReport) -> int:
    clocks = report.problem.schedule.clocks
    return sum(breakdowns.is_red_eye(clocks, leg.flight) for leg in priced.pairing.legs if leg.operated)


def _ratio(amount: float, whole: float) -> float:
    return amount / whole if whole else 0.0


def statistic_rows(columns: Sequence[Sequence[Statistic]]) -> list[StatisticRow]:
    """A row for each figure that any column has. Cities come in the order of the first column that has them."""
    cells: dict[str, dict[Any, list[Statistic | None]]] = {key: {} for key in FIGURES}
    labels = {}
    for place, column in enumerate(columns):
        for each in column:
            cells[each.figure].setdefault(each.part, [None] * len(columns))[place] = each
            labels[each.figure, each.part] = each.label
    return [
        StatisticRow(FIGURES[key], labels[key, part], tuple(parts[part]))
        for key, parts in cells.items()
        for part in (parts if key == "hotels" else sorted(parts))
    ]
