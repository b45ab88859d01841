"""Legal edits to offer, with their change in cost: where dragged legs can go, and how an open flight can be covered."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain, product
from typing import NamedTuple

from cpop_engine.errors import CpopError
from cpop_engine.model.capacity import capacity_penalty
from cpop_engine.model.costs import pairing_cost
from cpop_engine.model.duty import duties_of
from cpop_engine.model.plan import Leg, Pairing
from cpop_engine.model.plan_effects import PlanEffects
from cpop_engine.model.report import PairingReport, check_pairing
from cpop_engine.system.cancellation import cancellation_point
from cpop_engine.workbench.draft import Draft, Edit
from cpop_engine.workbench.edits import flight_near, parted, spoken, swap_tails, with_legs
from cpop_engine.workbench.rides import Legs, Rides

_Changes = dict[str, PairingReport | None]  # by name; None deletes


class Option(NamedTuple):
    """An edit that leaves each pairing that it changes legal, and breaks no limit of the whole plan."""

    edit: Edit
    pairing: str  # the one that takes the legs
    cost_change: float


def targets(draft: Draft, source: str, places: Iterable[int]) -> dict[str, Option]:
    """The pairings that can legally take these legs, by name.

    Deadheads are added or dropped where that joins the route up, and the crew that gives the legs away rides them if it
    must. For the bare move, use `edits.move`.
    """
    moved, left = parted(draft, source, places)
    if source in draft.locked:
        return {}
    fitter = _Fitter(draft)
    found = {}
    remains = fitter.without(source, moved, left)
    if remains is None and any(leg.operated for leg in left):
        if not draft.by_name[source].broken:
            return {}
        remains = check_pairing(draft.problem, Pairing(source, left))  # broken before, and so no reason to refuse
    for name, taker in fitter.takers(moved, source):
        if option := fitter.option(f"Move {spoken(moved)} to {name}", {source: remains, name: taker}, name):
            found[name] = option
    return found


def tail_swaps(draft: Draft, source: str, place: int) -> dict[str, Option]:
    """The pairings with which this one can legally exchange its legs from this place on, by name."""
    if source in draft.locked:
        return {}
    fitter = _Fitter(draft)
    found = {}
    for name in sorted(draft.by_name.keys() - draft.locked - {source}):
        cancellation_point()
        edit = swap_tails(draft, source, place, name)
        if edit.legs[name] == draft.legs(source):
            continue  # they would only trade names
        changes = fitter.as_they_are(edit)
        if changes and (option := fitter.option(edit.label, changes, name)):
            found[name] = option
    return found


def ways_to_cover(draft: Draft, flight_id: str, most: int = 8) -> list[Option]:
    """Legal ways to crew an open flight, cheapest first: inside a pairing, in place of a deadhead, or in a new one."""
    if flight_id in draft.crews:
        raise CpopError(f"{draft.crews[flight_id].pairing.name} operates {flight_id} already. Choose an open flight.")
    fitter = _Fitter(draft)
    legs = (Leg(flight_near(draft, flight_id)),)
    options = []
    for name, taker in fitter.takers(legs):
        deed = f"Operate {spoken(legs)} in" if flight_id in draft.by_name[name].rides else f"Add {spoken(legs)} to"
        options.append(fitter.option(f"{deed} {name}{_riding(draft, taker)}", {name: taker}, name))
    name = draft.new_name()
    for base in draft.problem.rules.bases:
        if new := fitter.alone(name, base, legs):
            options.append(fitter.option(f"New pairing from {base}{_riding(draft, new)}", {name: new}, name))
    return sorted(filter(None, options), key=lambda option: option.cost_change)[:most]


def _riding(draft: Draft, priced: PairingReport) -> str:
    old = draft.by_name.get(priced.pairing.name)
    new = [leg.flight.number for leg in priced.pairing.legs if not (leg.operated or (old and leg in old.pairing.legs))]
    return f", riding {', '.join(new)}" if new else ""


class _Fitter:
    """Fits legs into a plan's pairings, adding and dropping deadheads to keep each route whole."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._problem = draft.problem
        self._rides = Rides(draft)
        self._effects = PlanEffects(draft.report)

    def takers(self, legs: Legs, but: str = "") -> Iterator[tuple[str, PairingReport]]:
        for name, priced in self._draft.by_name.items():
            cancellation_point()
            if name != but and name not in self._draft.locked:
                ways = (way for placed in self._rounds(legs, priced) for way in self._insertions(priced, placed))
                if best := self._cheapest(name, ways):
                    yield name, best

    def alone(self, name: str, base: str, legs: Legs) -> PairingReport | None:
        cycle = self._problem.rules.period.cycle  # a round later, so that there are flights to ride before it
        placed = [legs, tuple(Leg(f.shifted(cycle), role) for f, role in legs)] if cycle else [legs]
        return self._cheapest(name, (way for each in placed for way in self._joined(base, (), each, (), 2)))

    def without(self, name: str, moved: Legs, left: Legs) -> PairingReport | None:
        """The cheapest legal pairing that operates what is left."""
        if not any(leg.operated for leg in left):
            return None
        ridden = with_legs(left, (Leg(leg.flight, False) for leg in moved))
        return self._cheapest(name, [left, _trimmed(left), _trimmed(ridden), ridden])

    def as_they_are(self, edit: Edit) -> _Changes | None:
        """The pairings that an edit leaves, if each is legal with no deadhead added or dropped."""
        left = [Pairing(name, legs) for name, legs in edit.legs.items() if legs]
        if not all(self._fits(pairing.legs) for pairing in left):
            return None
        checked = {pairing.name: check_pairing(self._problem, pairing) for pairing in left}
        return None if any(p.broken for p in checked.values()) else {name: checked.get(name) for name in edit.legs}

    def _rounds(self, legs: Legs, priced: PairingReport) -> list[Legs]:
        """The legs, in each round of a repeating timetable that is near the pairing."""
        rules = self._problem.rules
        if not (cycle := rules.period.cycle):
            return [legs]
        nearest = (priced.start - legs[0].flight.departure) // cycle
        rounds = range(nearest, nearest + rules.max_time_away // cycle + 2)
        return [tuple(Leg(flight.shifted(n * cycle), role) for flight, role in legs) for n in rounds]

    def _insertions(self, priced: PairingReport, legs: Legs) -> Iterator[Legs]:
        own = priced.pairing.legs
        leaves = legs[0].flight.departure
        lands = legs[-1].flight.arrival
        reach = self._problem.rules.max_time_away
        if lands - own[-1].flight.departure > reach or own[0].flight.departure - leaves > reach:
            return
        before = tuple(leg for leg in own if leg.flight.arrival <= leaves)
        after = tuple(leg for leg in own if leg.flight.departure >= lands)
        if any(leg.operated for leg in own[len(before) : len(own) - len(after)]):
            return
        heads = [before] if not before or before[-1].operated else [before, _trimmed(before, start=False)]
        tails = [after] if not after or after[0].operated else [after, _trimmed(after, end=False)]
        for head, tail in product(heads, tails):
            yield from self._joined(priced.base, head, legs, tail, 1)

    def _joined(self, base: str, head: Legs, legs: Legs, tail: Legs, most: int) -> Iterator[Legs]:
        if (tail or legs)[-1].flight.arrival - (head or legs)[0].flight.departure > self._problem.rules.max_time_away:
            return
        if there := self._rides.between(head[-1].flight if head else base, legs[0].flight, most):
            back = self._rides.between(legs[-1].flight, tail[0].flight if tail else base, most)
            yield from ((*head, *out, *legs, *home, *tail) for out, home in product(there, back))

    def _cheapest(self, name: str, ways: Iterable[Legs]) -> PairingReport | None:
        pairings = [Pairing(name, legs) for legs in dict.fromkeys(filter(self._fits, ways))]
        if len(pairings) > 1:  # pricing is much quicker than checking
            pairings.sort(key=lambda p: pairing_cost(self._problem, p, duties_of(p, self._problem.rules)).total)
        checked = (check_pairing(self._problem, pairing) for pairing in pairings)
        return next((priced for priced in checked if not priced.broken), None)

    def _fits(self, legs: Legs) -> bool:
        """A quick look at the limits that most ways break, to spare them the full check."""
        rules = self._problem.rules
        start = landed = legs[0].flight.departure
        duties = 1
        longest = rules.max_duty - rules.shortest_brief - rules.debrief
        for flight, _ in legs:
            if flight.departure - landed > rules.max_sit:
                start = flight.departure
                duties = duties + 1
            if (landed := flight.arrival) - start > longest:
                return False
        return duties <= rules.max_duties and landed - legs[0].flight.departure <= rules.max_time_away

    def option(self, label: str, changes: _Changes, taker: str) -> Option | None:
        draft = self._draft
        old = [draft.by_name[name] for name in changes if name in draft.by_name]
        new = [priced for priced in changes.values() if priced]
        penalty = self._capacity_change(changes, old, new)
        if penalty is None or self._overfills(old, new) or self._effects.worsens_the_contract(old, new):
            return None
        penalty += self._effects.pattern_cost_change(old, new)
        edit = Edit(label, {name: priced.pairing.legs if priced else () for name, priced in changes.items()})
        return Option(edit, taker, sum(p.cost for p in new) - sum(p.cost for p in old) + penalty)

    def _overfills(self, old: list[PairingReport], new: list[PairingReport]) -> bool:
        if (cap := self._problem.rules.max_deadheads_per_flight) is None:
            return False
        more = Counter(name for p in new for name in p.rides) - Counter(name for p in old for name in p.rides)
        return any(self._draft.report.crewing.riders[name] + count > cap for name, count in more.items())

    def _capacity_change(self, changes: _Changes, old: list[PairingReport], new: list[PairingReport]) -> float | None:
        """The change in the penalty of soft base limits, or None if the plan goes further past hard ones."""
        problem = self._problem
        report = self._draft.report
        if not problem.rules.capacity.bases:
            return 0.0
        unchanged = (priced for priced in report.pairings if priced.pairing.name not in changes)
        measured = report.totals.after(old, new).capacity(problem, chain(unchanged, new))
        excess = [sum(-m.slack for m in each if m.broken) for each in (report.capacity, measured)]
        if problem.rules.capacity.hard and excess[1] > excess[0] + 1e-6:
            return None
        return capacity_penalty(problem, measured) - report.parts.capacity


def _trimmed(legs: Legs, start: bool = True, end: bool = True) -> Legs:
    """Without the deadheads at its start, its end or both."""
    operated = [place for place, leg in enumerate(legs) if leg.operated]
    return legs[operated[0] if start else 0 : operated[-1] + 1 if end else None] if operated else ()
