"""The workers' side of listing."""

import dataclasses
from collections.abc import Sequence
from typing import Any

import numpy as np

from cpop_engine.network import enumeration
from cpop_engine.network.columns import Columns
from cpop_engine.network.coverage import covered_rows, ride_only_crewed
from cpop_engine.network.network import Network
from cpop_engine.pool import inside
from cpop_engine.pool.arrays import Stored, store
from cpop_engine.protocol.worker import network


def count_part(limit: int, part: int, parts: int) -> tuple[int, int] | None:
    """One part's pairings and legs, or None if it is past the limit."""
    count = enumeration.count_pairings(network(), limit, part, parts)
    return (count.pairings, count.legs) if count.complete else None


def list_part(pairings: int, legs: int, part: int, parts: int) -> Stored[Columns]:
    count = enumeration.Count(pairings, legs, complete=True)
    return store(enumeration.list_pairings(network(), count, part, parts), inside.folder())


def count_duties(limit: int, part: int, parts: int) -> int:
    return enumeration.count_duties(network(), limit, part, parts)


def estimate(changes: dict[str, Any]) -> float:
    """Roughly how many pairings there would be with these rules changed."""
    problem = inside.shared("problem")
    changed = dataclasses.replace(problem, rules=dataclasses.replace(problem.rules, **changes))
    return enumeration.estimate_pairings(Network(changed) if changes else network())


def gather(parts: Sequence[Stored[Columns]]) -> Columns:
    """The pairings that a plan can use. It narrows the network's `needed` to the flights that they cover.

    A crew can ride only a flight that another crew operates, so each flight that drops out may take others with it.
    """
    net = network()
    columns = Columns.joined([part.load() for part in parts])
    while True:
        net.needed = net.required & covered_rows(net, columns)
        if not net.roles_matter or (sound := ride_only_crewed(net, columns)).all():
            return columns
        columns = columns.take(np.flatnonzero(sound))


def coverable_and_pairings(parts: Sequence[Stored[Columns]]) -> tuple[int, int]:
    columns = gather(parts)
    return int(network().needed.sum()), columns.size
