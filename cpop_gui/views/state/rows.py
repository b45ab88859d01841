"""From the listed pairings to the timeline's rows: one row a pattern, and a heading over each base."""

from collections.abc import Collection, Iterable, Sequence
from itertools import groupby
from operator import attrgetter
from typing import NamedTuple

from cpop_engine.model.report import PairingReport
from cpop_engine.workbench.pattern_index import PatternIndex


class Group(NamedTuple):
    """One base's rows. Its heading stands above the row `first`."""

    base: str
    first: int
    size: int
    closed: bool  # its rows are left out


def one_a_pattern(
    listed: Sequence[PairingReport], index: PatternIndex, preferred: Iterable[PairingReport]
) -> list[PairingReport]:
    """Each pattern stands where its first listed pairing does, and shows that one or else the last preferred.

    A pairing of another plan has a row to itself.
    """
    ids = list(map(id, listed))
    patterns = list(map(id, map(index.by_pairing.get, ids, listed)))
    rows = dict(zip(patterns, listed, strict=True))
    rows.update(zip(reversed(patterns), reversed(listed), strict=True))
    pattern_of = dict(zip(ids, patterns, strict=True))
    rows.update((pattern_of[id(priced)], priced) for priced in preferred if id(priced) in pattern_of)
    return list(rows.values())


def by_base(rows: Sequence[PairingReport], closed: Collection[str]) -> tuple[list[PairingReport], list[Group]]:
    """The rows of the bases that are open, with every base's heading."""
    base_of = attrgetter("base")
    shown: list[PairingReport] = []
    groups = []
    for base, together in groupby(sorted(rows, key=base_of), base_of):
        members = list(together)
        groups.append(Group(base, len(shown), len(members), base in closed))
        if base not in closed:
            shown += members
    return shown, groups
