"""The contract at the prices of one pricing: its own, plus what the duals of its limits add."""

from collections.abc import Iterator

import numpy as np

from cpop_engine.network.columns import Bools, Floats
from cpop_engine.network.contract import (
    ANY_BASE,
    BASES,
    BITS,
    DAYS,
    EVERY_BASE,
    FREE,
    FREE_OF_CHANGE,
    FREE_OF_LEGS,
    KINDS,
    LENGTH,
    NUMBERS,
    PAIRING,
    REPORTS,
    REST_KIND,
    Contract,
)

_NOTHING = np.empty(0)


def tariff(contract: Contract, extra: Floats = _NOTHING) -> Contract:
    """With so much more on each counter's match. Counters that then cost nothing are dropped, to spare searches."""
    counters = contract.counters.copy()
    counters["price"][: len(extra)] += extra
    costing = (counters["price"] != 0) | (counters["last"] > counters["first"])
    layout, masks, _, _ = keeping(contract, costing)
    words = layout["words"][0]
    rests = masks[words[REST_KIND] : words[REST_KIND + 1]]
    layout["rests_by_legs"] = (rests[:, ANY_BASE] & ~(rests[:, FREE_OF_LEGS] & rests[:, FREE_OF_CHANGE])).any()
    priced = Contract(layout, masks, counters, contract.points)
    layout["remembered"] = sum({1 << number for number in _remembered(priced)})
    return priced


def keeping(contract: Contract, kept: Bools) -> Contract:
    """The contract in which only these counters match anything."""
    live = (kept.reshape(-1, BITS).astype(np.int64) << np.arange(BITS)).sum(axis=1)
    layout = contract.layout.copy()
    masks = contract.masks.copy()
    masks[:, [ANY_BASE, EVERY_BASE, *range(BASES, layout["classes"][0])]] &= live[:, None]
    words = layout["words"][0]
    layout["priced"] = [live[words[kind] : words[kind + 1]].any() for kind in range(len(KINDS))]
    layout["active"] = live.any()
    return contract._replace(layout=layout, masks=masks)


def asks_pairings_for(contract: Contract, number: int) -> bool:
    """Whether some priced rule on pairings depends on this number."""
    words = slice(*contract.layout["words"][0, PAIRING : PAIRING + 2])
    return bool((contract.masks[words, ANY_BASE] & ~contract.masks[words, FREE + number]).any())


def _remembered(contract: Contract) -> Iterator[int]:
    """The numbers of a pairing that two labels must share for one to dominate the other.

    A label that dominates has started no earlier. So where a price only rises with time away, it needs no more.
    """
    layout = contract.layout[0]
    for place in range(layout["words"][PAIRING] * BITS, layout["words"][PAIRING + 1] * BITS):
        masks = contract.masks[place // BITS]
        if not masks[ANY_BASE] >> place % BITS & 1:
            continue
        price, by, first, last = contract.counters[place]
        for number in range(len(NUMBERS)):
            if masks[FREE + number] >> place % BITS & 1:
                continue
            table = masks[layout["tables"][number] :][: layout["caps"][number] + 1] >> place % BITS & 1
            line = contract.points[first:last]
            dear = price >= 0 and (np.diff(table) >= 0).all() and (by != number or (line[:, 2] >= 0).all())
            cheap = price <= 0 and (np.diff(table) <= 0).all() and not len(line)
            if number == REPORTS and not (by == REPORTS and len(line)):
                continue  # dominance knows which counters the report time allows
            if number not in (LENGTH, DAYS) or not (dear or cheap):
                yield number
