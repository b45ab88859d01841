"""Filters that other views put on the timeline: they list only some pairings, or mark some."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from cpop_engine import Problem
from cpop_engine.model.plan import Pairing, Plan
from cpop_engine.model.report import PairingReport, Report
from cpop_engine.system.cancellation import cancellation_point
from cpop_engine.workbench import Baseline

Span = tuple[int, int]  # the first and last minute of a leg, sit, rest, duty or pairing
FindSpans = Callable[[Problem, PairingReport], Iterable[Span]]


@dataclass(frozen=True, slots=True)
class Highlight:
    """What a filter lists and marks in one plan."""

    only: frozenset[str] | None = None  # names of pairings
    tags: Mapping[str, str] = field(default_factory=dict)  # a word for a pairing, by its name
    dropped: tuple[PairingReport, ...] = ()  # of another plan, listed beside this one's
    fragile: frozenset[tuple[str, str]] = frozenset()  # connections, by their flights' ids
    spans: Mapping[str, Sequence[Span]] = field(default_factory=dict)  # the marked parts of a pairing, by its name


class PlanFilter(NamedTuple):
    """It is applied again whenever the plan changes, so it stays true through edits and runs."""

    title: str
    apply: Callable[[Report], Highlight]


def changes_since(label: str, old: Report) -> PlanFilter:
    """The pairings kept, dropped and new since another plan."""
    baseline = Baseline(old.plan)

    def apply(report: Report) -> Highlight:
        found = baseline.changes(report.plan)
        gone = set(found.dropped)
        return Highlight(
            tags=dict.fromkeys(found.kept, "kept") | dict.fromkeys(found.new, "new"),
            dropped=tuple(priced for priced in old.pairings if priced.pairing.name in gone),
        )

    return PlanFilter(f"Kept, dropped and new since {label}", apply)


def only_pairings(title: str, names: Iterable[str], report: Report) -> PlanFilter:
    """These pairings of one plan. In any other, it shows those that are the same trips."""
    wanted = set(names)
    trips = Baseline(Plan(tuple(pairing for pairing in report.plan.pairings if pairing.name in wanted)))
    return PlanFilter(title, lambda shown: Highlight(only=frozenset(trips.changes(shown.plan).kept)))


def matching_spans(title: str, find: FindSpans) -> PlanFilter:
    """The pairings in which `find` gives any span, with those marked. After an edit it sees only what is new."""
    known: dict[int, tuple[PairingReport, tuple[Span, ...]]] = {}  # by `id`, which holds while the pairing is kept here

    def look_at(problem: Problem, priced: PairingReport) -> tuple[PairingReport, tuple[Span, ...]]:
        cancellation_point()
        return priced, tuple(find(problem, priced))

    def apply(report: Report) -> Highlight:
        nonlocal known
        known = {id(priced): known.get(id(priced)) or look_at(report.problem, priced) for priced in report.pairings}
        spans = {priced.pairing.name: found for priced, found in known.values() if found}
        return Highlight(only=frozenset(spans), spans=spans)

    return PlanFilter(title, apply)


def fragile_connections(connections: Iterable[tuple[str, str]]) -> PlanFilter:
    """The pairings that make any of these connections."""
    marked = frozenset(connections)

    def makes_one(pairing: Pairing) -> bool:
        return not marked.isdisjoint(pairwise(leg.flight.id for leg in pairing.legs))

    def apply(report: Report) -> Highlight:
        return Highlight(frozenset(each.name for each in report.plan.pairings if makes_one(each)), fragile=marked)

    return PlanFilter("Pairings with a fragile connection, marked !", apply)
