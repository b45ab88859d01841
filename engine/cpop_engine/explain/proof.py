"""Whether one flight can be covered, and the least that a rule must ease for it."""

from dataclasses import replace

import numpy as np

from cpop_engine.explain.nearby import around
from cpop_engine.explain.relaxations import Relaxation
from cpop_engine.model.contract.bans import with_bans_only
from cpop_engine.model.legality import measures
from cpop_engine.model.plan import Leg, Pairing
from cpop_engine.model.problem import Problem
from cpop_engine.model.schedule import Flight
from cpop_engine.model.uncovered.search import too_long
from cpop_engine.network.coverage import search_exactly
from cpop_engine.network.network import Network
from cpop_engine.network.nodes import decode

# Of one search, or a few seconds: on a month, ruling out a flight under a regulation can take many minutes.
_STEPS = 2e7
_LATER_STEPS = 3e6  # once a search has been cut short, since the next ones for that flight are as hard


class Proof:
    """The searches that answer one question. `exact` turns false if one was cut short before it found a pairing."""

    def __init__(self) -> None:
        self.exact = True

    def cover(self, problem: Problem, flight: Flight) -> list[Pairing]:
        """Legal pairings, if there are any: the first operates the flight, and the others all that they ride."""
        problem = with_bans_only(problem)
        shown: dict[str, Pairing] = {}
        lost: set[str] = set()
        wanted = [flight.id]
        while wanted and flight.id not in lost:
            name = wanted.pop()
            if name in shown or name in lost:
                continue
            if pairing := self._operating(problem, problem.schedule.by_id[name], lost):
                shown[name] = pairing
                wanted += _rides(problem, pairing)
            else:
                lost.add(name)
                for rider in [rider for rider, pairing in shown.items() if name in _rides(problem, pairing)]:
                    del shown[rider]
                    wanted.append(rider)
        return [] if flight.id in lost else [shown.pop(flight.id), *shown.values()]

    def least_easing(self, problem: Problem, flight: Flight, relaxation: Relaxation) -> tuple[int, Pairing] | None:
        """The least amount, if any, that covers a flight which the rules now leave out, and a pairing for it."""
        pairings = self.cover(replace(problem, rules=relaxation.eased(relaxation.most)), flight)
        if not pairings:
            return None
        low = 0
        high = _needed(problem, relaxation, pairings, 0, relaxation.most)
        halving = False
        while high - low > 1:
            # What the last pairings need is often the answer already, so every other try only asks whether it is.
            amount = (low + high) // 2 if halving else high - 1
            halving = not halving
            if found := self.cover(replace(problem, rules=relaxation.eased(amount)), flight):
                pairings = found
                high = _needed(problem, relaxation, found, low, amount)
            else:
                low = amount
        return high, pairings[0]

    def _operating(self, problem: Problem, flight: Flight, lost: set[str]) -> Pairing | None:
        """A legal pairing that operates the flight and rides none of the lost ones, with few rides."""
        part = None if too_long(problem, flight) else around(problem, flight)
        if part is None:
            return None
        network = Network(part)
        flights = problem.flights
        network.needed &= np.array([other.id not in lost for other in flights])
        wanted = np.array([other.id == flight.id for other in flights])
        witnesses, settled = search_exactly(network, wanted, _STEPS if self.exact else _LATER_STEPS)
        found = decode(part, witnesses.legs).pairings
        if not found:
            self.exact &= settled
            return None
        pairing = found[0]
        for index, leg in enumerate(pairing.legs):
            if not leg.operated:
                flown = replace(pairing, legs=(*pairing.legs[:index], Leg(leg.flight), *pairing.legs[index + 1 :]))
                pairing = flown if _legal(problem, flown) else pairing
        return pairing


def _needed(problem: Problem, relaxation: Relaxation, pairings: list[Pairing], low: int, high: int) -> int:
    """The least amount above `low` with which these pairings, legal at `high`, stay so."""
    while high - low > 1:
        middle = (low + high) // 2
        eased = with_bans_only(replace(problem, rules=relaxation.eased(middle)))
        held = all(leg.flight.id in eased.rideable for pairing in pairings for leg in pairing.legs)
        low, high = (low, middle) if held and all(_legal(eased, each) for each in pairings) else (middle, high)
    return high


def _legal(problem: Problem, pairing: Pairing) -> bool:
    return not any(measure.broken for measure in measures(problem, pairing))


def _rides(problem: Problem, pairing: Pairing) -> list[str]:
    return [leg.flight.id for leg in pairing.legs if not leg.operated and leg.flight.id in problem.required]
