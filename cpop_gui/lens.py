"""A way of looking at the plan on the timeline: only some pairings, or with something marked."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from cpop_engine.model.plan import Pairing, Plan
from cpop_engine.model.report import PairingReport, Report
from cpop_engine.workbench import Baseline


@dataclass(frozen=True, slots=True)
class Sight:
    """What a lens shows of one plan."""

    only: frozenset[str] | None = None  # names of pairings
    tags: Mapping[str, str] = field(default_factory=dict)  # a word for a pairing, by its name
    dropped: tuple[PairingReport, ...] = ()  # of another plan, listed beside this one's
    fragile: frozenset[tuple[str, str]] = frozenset()  # connections, by their flights' ids


class Lens(NamedTuple):
    """It looks again whenever the plan changes, so it stays true through edits and runs."""

    title: str
    look: Callable[[Report], Sight]


def against(label: str, old: Report) -> Lens:
    """The pairings kept, dropped and new since another plan."""
    baseline = Baseline(old.plan)

    def look(report: Report) -> Sight:
        found = baseline.changes(report.plan)
        gone = set(found.dropped)
        return Sight(
            tags=dict.fromkeys(found.kept, "kept") | dict.fromkeys(found.new, "new"),
            dropped=tuple(priced for priced in old.pairings if priced.pairing.name in gone),
        )

    return Lens(f"Kept, dropped and new since {label}", look)


def named(title: str, names: Iterable[str], report: Report) -> Lens:
    """These pairings of one plan. In any other, it shows those that are the same trips."""
    wanted = set(names)
    trips = Baseline(Plan(tuple(pairing for pairing in report.plan.pairings if pairing.name in wanted)))
    return Lens(title, lambda shown: Sight(only=frozenset(trips.changes(shown.plan).kept)))


def fragile(connections: Iterable[tuple[str, str]]) -> Lens:
    """The pairings that make any of these connections."""
    marked = frozenset(connections)

    def makes_one(pairing: Pairing) -> bool:
        return not marked.isdisjoint(pairwise(leg.flight.id for leg in pairing.legs))

    def look(report: Report) -> Sight:
        return Sight(frozenset(each.name for each in report.plan.pairings if makes_one(each)), fragile=marked)

    return Lens("Pairings with a fragile connection, marked !", look)
