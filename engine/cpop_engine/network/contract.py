"""The airline's contract as tables of bits, for kernels.

A *counter* is a rule's `when`, or the things of which a rule's share is taken. Each counter is one bit of a word, and a
word holds counters of one kind. For each value of each fact, `masks` has the bits of the counters that allow it, so the
counters that a thing matches are the AND of a few look-ups, however many there are.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpop_engine.model.clocks import DAY
from cpop_engine.model.contract.rule import Condition, ContractRule
from cpop_engine.model.problem import Problem
from cpop_engine.model.schedule import Flight
from cpop_engine.network.columns import Bools, Floats, Ints, Longs

KINDS = "leg", "sit", "rest", "duty", "pairing"
LEG, SIT, REST_KIND, DUTY_KIND, PAIRING = range(5)
NUMBERS = "length", "block", "legs", "deadheads", "reports", "releases", "duties", "days"
LENGTH, BLOCK, LEGS, DEADHEADS, REPORTS, RELEASES, DUTIES, DAYS = range(8)
_PLACES = {name: place for place, name in enumerate(NUMBERS)} | {"departs": REPORTS, "arrives": RELEASES}
_PLACES["last"] = DUTIES  # a duty has no count of duties, so that place says whether it ends its pairing
BITS = 63  # counters in a word; the sign bit stays clear
# The first rows of `masks`. A row FREE + n has the counters that neither ask for the number n nor are priced by it.
ANY_BASE, EVERY_BASE, SAME_AIRCRAFT, OTHER_AIRCRAFT, FREE_OF_LEGS, FREE_OF_CHANGE, FREE = range(7)
BASES = FREE + len(NUMBERS)  # and then come a row for each base, two for each class of leg, and the numbers' tables

# `words[kind]` to `words[kind + 1]` are a kind's words, and `priced[kind]` says whether any of its counters costs.
# A number's table is the rows from `tables[n]`, and its last row, for the value `caps[n]`, serves all higher values.
# A class of leg has the row `classes + 2 × class` as itself or as the leg before a gap, and the next as the leg after.
# `rests_by_legs` says whether the charge of a rest can depend on more than its length.
# `remembered` has a bit for each number that a pairing's price can depend on in a way that dominance must know of.
LAYOUT = np.dtype(
    [
        ("words", "i8", len(KINDS) + 1),
        ("priced", "i8", len(KINDS)),
        ("tables", "i8", len(NUMBERS)),
        ("caps", "i8", len(NUMBERS)),
        *((name, "i8") for name in ("active", "classes", "remembered", "rests_by_legs")),
    ]
)
# A match costs `price`, which is infinite if it is forbidden, plus the line through `points[first:last]` at `by`.
COUNTER = np.dtype([("price", "f8"), ("by", "i8"), ("first", "i8"), ("last", "i8")])


class Contract(NamedTuple):
    layout: NDArray[Any]  # one record
    masks: Longs  # [word, row]
    counters: NDArray[Any]  # by word × BITS + bit
    points: Floats  # [point]: x, y and the slope after it


class Counters(NamedTuple):
    """Where each rule's counters are. `among` is -1 for a rule with no share."""

    matches: Longs
    among: Longs
    by_place: dict[int, ContractRule]


def counters_of(contract: Sequence[ContractRule]) -> Counters:
    """Rules that only count are left out, as -1."""
    wanted = [rule if rule.forbid or rule.priced or rule.limited else None for rule in contract]
    wholes = [None if rule.min_percent is rule.max_percent is None else _whole(rule) for rule in contract]
    places: dict[ContractRule | None, int] = {None: -1}
    word = 0
    for kind in KINDS:
        own = [rule for rule in dict.fromkeys([*wanted, *wholes]) if rule and rule.each == kind]
        places |= {rule: word * BITS + index for index, rule in enumerate(own)}
        word += -(-len(own) // BITS)
    matches, among = (np.array([places[rule] for rule in rules], np.int64) for rules in (wanted, wholes))
    return Counters(matches, among, {place: rule for rule, place in places.items() if rule})


def _whole(rule: ContractRule) -> ContractRule:
    """A rule that matches everything of which this one's share is taken."""
    return ContractRule(f"Every {rule.each}", rule.each, tuple(each for each in rule.when if each.fact == "base"))


def compile_contract(problem: Problem, flights: list[Flight]) -> tuple[Contract, Ints]:
    """The contract at its own prices, and the class of each coded leg. Legs of one class match the same counters."""
    rules = counters_of(problem.rules.contract).by_place
    words = max(rules, default=-1) // BITS + 1
    layout = np.zeros(1, LAYOUT)
    for kind, name in enumerate(KINDS):
        ends = [place // BITS + 1 for place, rule in rules.items() if rule.each == name]
        layout["words"][0, kind + 1] = max(ends, default=layout["words"][0, kind])
    caps = _caps(problem, list(rules.values()))
    legs = _LegFacts(flights)
    by_leg = np.zeros((2 * len(flights), 2, words), np.int64)
    for place, rule in rules.items():
        for side, matching in enumerate(legs.sides(rule)):
            by_leg[:, side, place // BITS] |= matching.astype(np.int64) << place % BITS
    by_class, classes = _classes(by_leg)
    layout["classes"] = BASES + len(problem.rules.bases)
    layout["caps"] = caps
    layout["tables"] = layout["classes"] + len(by_class) + np.cumsum(caps + 1) - caps - 1
    masks = np.zeros((words, int(layout["tables"][0, -1] + caps[-1] + 1)), np.int64)
    masks[:, layout["classes"][0] : layout["tables"][0, 0]] = by_class.T
    for place, rule in rules.items():
        for first, allowed in _rows(problem, rule, layout[0]):
            masks[place // BITS, first : first + len(allowed)] |= np.array(allowed, np.int64) << place % BITS
    return Contract(layout, masks, *_prices(rules, words)), classes


def _classes(by_leg: Longs) -> tuple[Longs, Ints]:
    """The distinct pairs of masks, as two rows each, and the one that each coded leg has."""
    count, _, words = by_leg.shape
    if not words:
        return np.zeros((2, 0), np.int64), np.zeros(count, np.int32)
    packed = by_leg.reshape(count, -1).view(np.dtype((np.void, 16 * words))).ravel()
    firsts, classes = np.unique(packed, return_index=True, return_inverse=True)[1:]
    return by_leg[firsts].reshape(-1, words), classes.astype(np.int32)


def _caps(problem: Problem, rules: list[ContractRule]) -> Longs:
    """For each number, a value past which no counter tells one from another, or which no pairing reaches."""
    caps = np.zeros(len(NUMBERS), np.int64)
    for rule in rules:
        named: list[tuple[str, float | None]] = [(rule.by, x) for x, _ in rule.points]
        named += [(each.fact, x) for each in rule.when for x in (*each.values, each.low, each.high)]
        for fact, x in named:
            if fact in _PLACES and x is not None:
                caps[_PLACES[fact]] = max(caps[_PLACES[fact]], min(int(x), problem.rules.max_time_away) + 1)
    caps[[REPORTS, RELEASES]] = np.where(caps[[REPORTS, RELEASES]], DAY - 1, 0)
    return caps


def _rows(problem: Problem, rule: ContractRule, layout: Any) -> Iterator[tuple[int, list[bool]]]:
    """The first of each run of rows in `masks`, and whether the rule allows each row of the run."""

    facts = {NUMBERS[_PLACES[each.fact]] if each.fact in _PLACES else each.fact: each for each in rule.when}

    def allowed(fact: str, values: Sequence[object]) -> list[bool]:
        return list(map(facts[fact].holds, values)) if fact in facts else [True] * len(values)

    bases = allowed("base", problem.rules.bases)
    yield ANY_BASE, [any(bases), all(bases), *allowed("aircraft_change", (False, True))]
    yield FREE_OF_LEGS, [not facts.keys() & {"before", "after", "has", "airport"}, "aircraft_change" not in facts]
    yield FREE, [name not in facts and _PLACES.get(rule.by) != number for number, name in enumerate(NUMBERS)]
    yield BASES, bases
    for name, first, cap in zip(NUMBERS, layout["tables"].tolist(), layout["caps"].tolist(), strict=True):
        yield first, allowed(name, range(cap + 1))


def _prices(rules: dict[int, ContractRule], words: int) -> tuple[NDArray[Any], Floats]:
    counters = np.zeros(words * BITS, COUNTER)
    points: list[tuple[float, float, float]] = []
    for place, rule in rules.items():
        first = len(points)
        if rule.points:
            points += [(x, y, (next_y - y) / (next_x - x)) for (x, y), (next_x, next_y) in pairwise(rule.points)]
            points.append((*rule.points[-1], 0.0))
        counters[place] = np.inf if rule.forbid else rule.price, _PLACES.get(rule.by, 0), first, len(points)
    return counters, np.array(points, float).reshape(-1, 3)


class _LegFacts:
    """The facts of every coded leg. A condition is put to each distinct value once."""

    def __init__(self, flights: list[Flight]) -> None:
        self._flights = flights
        self._distinct: dict[str, tuple[list[object], Longs]] = {}

    def sides(self, rule: ContractRule) -> tuple[Bools, Bools]:
        """Whether each coded leg can be the rule's own leg, or the one before its gap; and the one after its gap."""
        if rule.each == "leg":
            own = [each for each in rule.when if each.fact != "base"]
        else:
            own = [inner for each in rule.when if each.fact in ("before", "has") for inner in each.leg or ()]
        after = [inner for each in rule.when if each.fact == "after" for inner in each.leg or ()]
        return self._matching(own), self._matching([*after, *(each for each in rule.when if each.fact == "airport")])

    def _matching(self, conditions: list[Condition]) -> Bools:
        matching = np.ones(2 * len(self._flights), bool)
        for condition in conditions:
            values, places = self._values(condition.fact)
            matching &= np.array([condition.holds(value) for value in values])[places]
        return matching

    def _values(self, fact: str) -> tuple[list[object], Longs]:
        if fact == "operated":
            return [True, False], np.arange(2 * len(self._flights)) & 1
        if fact not in self._distinct:
            values, places = np.unique([_LEG_FACTS[fact](flight) for flight in self._flights], return_inverse=True)
            self._distinct[fact] = values.tolist(), np.repeat(places, 2)
        return self._distinct[fact]


_LEG_FACTS: dict[str, Callable[[Flight], Any]] = {
    "origin": lambda flight: flight.origin,
    "airport": lambda flight: flight.origin,  # of the gap before it
    "destination": lambda flight: flight.destination,
    "fleet": lambda flight: flight.fleet,
    "block": lambda flight: flight.block,
    "departs": lambda flight: (flight.departure + flight.origin_offset) % DAY,
    "arrives": lambda flight: (flight.arrival + flight.destination_offset) % DAY,
}
