"""What fitting has found, in a planner's words."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from cpop_engine.model.clocks import DAY
from cpop_engine.model.law import law_of
from cpop_engine.model.problem import Problem
from cpop_engine.model.rules import Rules

_MOST_FLEETS_NAMED = 6  # so that the sentence fits a line
_FACILITIES = {1: "a bunk", 2: "a flat seat", 3: "a reclining seat"}


class FittedChange(NamedTuple):
    """One change of practice. `flights` are the ids of those that it gains: they have no pairing without it."""

    keys: tuple[str, ...]  # in a rules file
    text: str
    flights: tuple[str, ...]

    def __str__(self) -> str:
        gained = f" This gains {_count(len(self.flights), 'flight')}." if self.flights else ""
        return self.text + gained


@dataclass(frozen=True)
class Fit:
    """`problem` is the given one under the fitted rules. A flight that needs two changes is gained by each."""

    problem: Problem = field(repr=False)
    changes: tuple[FittedChange, ...]
    gained: tuple[str, ...] = field(repr=False)  # the ids of the flights that the changes cover between them
    still_open: tuple[str, ...] = field(repr=False)  # and of those for which no pairing was found even so

    @property
    def rules(self) -> Rules:
        return self.problem.rules


def edges_text(problem: Problem) -> str:
    period = problem.rules.period
    edges = problem.schedule.edges
    sides = [(period.assume_before, "before"), (period.assume_after, "after")]
    days = " and ".join(f"{_count(count, 'day')} {side}" for count, side in sides if count)
    if len(edges.whole_days) > edges.cycle:
        how = "the schedule goes on as its first and last weeks do"
    else:
        how = {1: "the day repeats", 7: "the week repeats"}.get(edges.cycle, f"the {edges.cycle} days repeat")
    return f"Assume that {how}, for {days} the file, so that trips can run over its edges."


def limit_text(key: str, given: Rules, rules: Rules) -> str:
    wordings: dict[str, tuple[str, Callable[[int], str]]] = {
        "max_rest": ("layovers of up to {}", _hours),
        "max_time_away": ("trips of up to {}", _days),
        "max_duties": ("up to {} duties in a trip", str),
        "max_duty": ("duties of up to {}", _hours),
        "max_block": ("up to {} of flying in a duty", _hours),
        "max_legs": ("up to {} legs in a duty", str),
    }
    what, shown = wordings[key]
    text = f"Allow {what.format(shown(getattr(rules, key)))}, in place of {shown(getattr(given, key))} ({key})."
    if key in ("max_duty", "max_block") and not (rules.regulation.active or law_of(rules)):
        return f"{text} These rules name no law: check this against yours, or use a preset."
    return text


def pilots_text(rules: Rules) -> str:
    regulation = rules.regulation
    rest = _FACILITIES[regulation.rest_facility]
    return (
        f"Give up to {regulation.largest_crew} pilots to a duty that needs them, with {rest} to rest in (max_pilots)."
    )


def extensions_text() -> str:
    return "Use planned extensions of the flight duty, within the law's limits (extensions)."


def base_text(airport: str) -> str:
    return f"Open a crew base at {airport} (bases)."


def fleets_text(fleets: list[str]) -> str:
    named = ", ".join(fleets[:_MOST_FLEETS_NAMED]) + ", …" * (len(fleets) > _MOST_FLEETS_NAMED)
    return (
        f"Keep each crew to one of the {len(fleets)} fleets ({named}), riding on the others (by_fleet). "
        "Name a family for fleets that share crews."
    )


def _count(number: float, noun: str) -> str:
    return f"{number:,.10g} {noun}{'s' * (number != 1)}"


def _hours(minutes: int) -> str:
    return f"{minutes // 60}:{minutes % 60:02} hours" if minutes % 60 else _count(minutes // 60, "hour")


def _days(minutes: int) -> str:
    return _hours(minutes) if minutes % (DAY // 2) else _count(minutes / DAY, "day")
