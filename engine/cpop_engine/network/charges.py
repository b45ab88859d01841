"""What the contract charges for a leg, a sit, a rest, a duty or a pairing: the compiled twin of `model.contract`.

A thing is given as its *facts*: a tuple of the numbers that `contract.NUMBERS` names. A charge is infinite if the thing
is forbidden. A base of -1 asks for the least charge over all bases.
"""

from typing import Any

from cpop_engine.jit import inner
from cpop_engine.model.clocks import DAY
from cpop_engine.network.columns import Floats
from cpop_engine.network.contract import (
    ANY_BASE,
    BASES,
    BITS,
    EVERY_BASE,
    FREE,
    FREE_OF_CHANGE,
    FREE_OF_LEGS,
    LEG,
    LENGTH,
    OTHER_AIRCRAFT,
    SAME_AIRCRAFT,
    Contract,
)
from cpop_engine.network.graph import Records

Facts = tuple[int, int, int, int, int, int, int, int]


@inner
def allowing(contract: Contract, word: int, number: int, value: int) -> int:
    """The counters that allow this value of a number."""
    layout = contract.layout[0]
    return int(contract.masks[word, layout.tables[number] + max(0, min(value, layout.caps[number]))])


@inner
def class_row(contract: Contract, node: Any, rides: int) -> int:
    return int(contract.layout[0].classes + 2 * (node.ridden_class if rides else node.operated_class))


@inner
def charge(contract: Contract, word: int, matched: int, known: int, base: int, facts: Facts) -> float:
    """The least that these counters of a word can charge. Those that are not `known` may fail to match after all."""
    masks = contract.masks
    matched &= masks[word, ANY_BASE if base < 0 else BASES + base]
    if base < 0:
        known &= masks[word, EVERY_BASE]
    total = 0.0
    place = word * BITS
    while matched:
        if matched & 1:
            counter = contract.counters[place]
            if known & 1:
                total += counter.price + _line(contract.points, counter.first, counter.last, facts[counter.by])
            else:
                total += min(counter.price, 0.0)
        step = 1 if matched & 255 else 8
        matched >>= step
        known >>= step
        place += step
    return total


@inner
def _line(points: Floats, first: int, last: int, x: int) -> float:
    if first == last:
        return 0.0
    while first + 1 < last and points[first + 1, 0] <= x:
        first += 1
    return float(points[first, 1] + points[first, 2] * max(0.0, x - points[first, 0]))


@inner
def gap_facts(length: int) -> Facts:
    return length, 0, 0, 0, 0, 0, 0, 0


@inner
def leg_charge(contract: Contract, node: Any, rides: int, base: int) -> float:
    departs = (node.departure + node.origin_offset) % DAY
    arrives = (node.arrival + node.destination_offset) % DAY
    facts = 0, node.arrival - node.departure, 0, 0, departs, arrives, 0, 0
    row = class_row(contract, node, rides)
    total = 0.0
    for word in range(contract.layout[0].words[LEG], contract.layout[0].words[LEG + 1]):
        total += charge(contract, word, contract.masks[word, row], -1, base, facts)
    return total


@inner
def gap_matches(contract: Contract, word: int, before: Any, rode: int, after: Any, rides: int, length: int) -> int:
    """The counters that a sit or a rest matches, at some base."""
    masks = contract.masks
    changes = before.tail != after.tail and before.tail > 0 and after.tail > 0
    legs = masks[word, class_row(contract, before, rode)] & masks[word, class_row(contract, after, rides) + 1]
    aircraft = masks[word, OTHER_AIRCRAFT if changes else SAME_AIRCRAFT]
    return int(legs & aircraft & allowing(contract, word, LENGTH, length))


@inner
def gap_charge(
    contract: Contract, kind: int, before: Any, rode: int, after: Any, rides: int, length: int, base: int
) -> float:
    total = 0.0
    for word in range(contract.layout[0].words[kind], contract.layout[0].words[kind + 1]):
        matched = gap_matches(contract, word, before, rode, after, rides, length)
        if matched:
            total += charge(contract, word, matched, -1, base, gap_facts(length))
    return total


@inner
def least_gap_charge(contract: Contract, kind: int, length: int, base: int) -> float:
    """The least charge of a sit or a rest of this length, between any legs."""
    total = 0.0
    for word in range(contract.layout[0].words[kind], contract.layout[0].words[kind + 1]):
        known = contract.masks[word, FREE_OF_LEGS] & contract.masks[word, FREE_OF_CHANGE]
        total += charge(contract, word, allowing(contract, word, LENGTH, length), known, base, gap_facts(length))
    return total


@inner
def work_facts(nodes: Records, steps: Records, last: int, report: int, release: int, days: int) -> Facts:
    """Of the pairing that ends at the `last` of these steps."""
    block = legs = 0
    for index in range(last + 1):
        if not steps[index].rides:
            block += nodes[steps[index].node].arrival - nodes[steps[index].node].departure
            legs += 1
    reports = (report + nodes[steps[0].node].origin_offset) % DAY
    releases = (release + nodes[steps[last].node].destination_offset) % DAY
    return release - report, block, legs, last + 1 - legs, reports, releases, steps[last].day + 1, days


@inner
def having(contract: Contract, word: int, nodes: Records, steps: Records, first: int, last: int) -> int:
    """The counters whose `has` is met by one of these steps. Those with no `has` are met by any."""
    met = 0
    for index in range(first, last + 1):
        met |= contract.masks[word, class_row(contract, nodes[steps[index].node], steps[index].rides)]
    return met


@inner
def work_matches(
    contract: Contract, word: int, nodes: Records, steps: Records, first: int, last: int, facts: Facts
) -> int:
    """The counters that a duty or a pairing matches, at some base."""
    matched = int(contract.masks[word, ANY_BASE])
    for number in range(len(facts)):
        if contract.layout[0].caps[number]:
            matched &= allowing(contract, word, number, facts[number])
    if matched & ~contract.masks[word, FREE_OF_LEGS]:
        matched &= having(contract, word, nodes, steps, first, last)
    return matched


@inner
def work_charge(
    contract: Contract, kind: int, nodes: Records, steps: Records, first: int, last: int, facts: Facts, base: int
) -> float:
    total = 0.0
    for word in range(contract.layout[0].words[kind], contract.layout[0].words[kind + 1]):
        total += charge(contract, word, work_matches(contract, word, nodes, steps, first, last, facts), -1, base, facts)
    return total


@inner
def least_work_charge(contract: Contract, kind: int, facts: Facts, base: int) -> float:
    """The least charge of a duty or a pairing whose legs are not known, nor the numbers that are given as -1."""
    total = 0.0
    for word in range(contract.layout[0].words[kind], contract.layout[0].words[kind + 1]):
        matched = int(contract.masks[word, ANY_BASE])
        known = int(contract.masks[word, FREE_OF_LEGS])
        for number in range(len(facts)):
            if facts[number] < 0:
                known &= contract.masks[word, FREE + number]
            else:
                matched &= allowing(contract, word, number, facts[number])
        total += charge(contract, word, matched, known, base, facts)
    return total
