"""What each view plots: bars or dots, each with the pairings behind it."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from typing import NamedTuple

from cpop_engine.model.report import Report
from cpop_engine.publishing.statistics import class_labels
from cpop_engine.workbench import breakdowns
from cpop_gui.widgets.text import count, hours

_BAR = 0.8  # of the distance from one bar to the next, which leaves a gap between them


class DataPoint(NamedTuple):
    x: float
    y: float
    title: str
    pairings: tuple[str, ...]
    series: int = 0


class ChartData(NamedTuple):
    """With a `width` the points are bars, and with none they are dots."""

    across: str
    up: str
    points: list[DataPoint]
    width: float = _BAR
    ticks: list[tuple[float, str]] | None = None
    series: tuple[str, ...] = ()


def _bars(across: str, up: str, tallies: Mapping[str, breakdowns.Tally], title: Callable[[str, int], str]) -> ChartData:
    points = [DataPoint(x, value, title(key, value), names) for x, (key, (value, names)) in enumerate(tallies.items())]
    return ChartData(across, up, points, ticks=list(enumerate(tallies)))


def crews(report: Report) -> ChartData:
    tallies = breakdowns.crews_by_day(report)
    bases = tuple(dict.fromkeys([*report.problem.rules.bases, *(base for base, _ in tallies)]))
    days = {day: x for x, day in enumerate(sorted({day for _, day in tallies}))}
    width = _BAR / len(bases)
    points = [
        DataPoint(
            days[day] + (bases.index(base) + 0.5) * width - _BAR / 2,
            value,
            f"{count(value, 'crew')} of {base} on duty on {day:%a %d %b}",
            names,
            bases.index(base),
        )
        for (base, day), (value, names) in tallies.items()
    ]
    return ChartData("Day", "Crews", sorted(points), width, [(x, f"{day:%a %d}") for day, x in days.items()], bases)


def hotels(report: Report) -> ChartData:
    return _bars(
        "Airport", "Nights", breakdowns.hotel_nights(report), lambda at, n: f"{count(n, 'hotel night')} at {at}"
    )


def lengths(report: Report) -> ChartData:
    tallies = {count(days, "day"): tally for days, tally in breakdowns.pairing_lengths(report).items()}
    return _bars("Length", "Pairings", tallies, lambda days, n: f"{count(n, 'pairing')} of {days}")


def rests(report: Report) -> ChartData:
    labels = class_labels(breakdowns.REST_CLASSES)
    tallies = {labels[least]: tally for least, tally in breakdowns.rests_by_length(report).items()}
    return _bars("Length", "Rests", tallies, lambda length, n: f"{count(n, 'rest')} of {length.lower()}")


def sits(report: Report) -> ChartData:
    labels = class_labels(breakdowns.SIT_CLASSES)
    tallies = {labels[least]: tally for least, tally in breakdowns.sits_by_length(report).items()}
    return _bars("Length", "Sits", tallies, lambda length, n: f"{count(n, 'sit')} of {length.lower()}")


def credit(report: Report) -> ChartData:
    """Pairings within the same quarter of an hour share a dot, which would hide one behind another anyway."""
    names: dict[tuple[float, float], list[str]] = defaultdict(list)
    for point in breakdowns.credit_against_block(report):
        names[round(point.block_hours * 4) / 4, round(point.credit_hours * 4) / 4].append(point.pairing)
    points = [
        DataPoint(
            x, y, f"{count(len(found), 'pairing')} of about {hours(x * 60)} block and {hours(y * 60)} credit", (*found,)
        )
        for (x, y), found in sorted(names.items())
    ]
    return ChartData("Block hours", "Credit hours", points, width=0)


VIEWS: dict[str, Callable[[Report], ChartData]] = {
    "Crews by base and day": crews,
    "Hotel nights by airport": hotels,
    "Pairing lengths": lengths,
    "Rests by length": rests,
    "Sits by length": sits,
    "Credit against block": credit,
}
