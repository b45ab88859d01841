"""From a chromosome's pairings to a legal plan at its true cost, in a worker."""

import numpy as np

from cpop_engine.columns.pairing_source import PairingSource
from cpop_engine.columns.repair_source import RepairSource
from cpop_engine.columns.source import Scope, solution
from cpop_engine.network.columns import Bools, Columns, Longs
from cpop_engine.network.coverage import covered_rows
from cpop_engine.network.network import Network
from cpop_engine.network.roles import settle
from cpop_engine.network.threads import ONE_THREAD, Threads
from cpop_engine.pool import inside
from cpop_engine.protocol.findings import Found
from cpop_engine.protocol.worker import network

_MENDING_PASSES = 4  # each searches twice as long as the last; a flight that four miss is reported as open
_CACHED_PLANS = 2000  # a few dozen generations of children; an older plan seldom comes again


def source(threads: Threads = ONE_THREAD) -> PairingSource:
    """The run's rows, their penalties and its pricing, which each worker makes once."""
    kind = RepairSource if network().problem.favoured else PairingSource
    return inside.kept("source", lambda: kind(network(), threads))


def needs_settled_fitness(net: Network) -> bool:
    """Whether a plan can be far dearer than its pairings and deadheads, or break a rule that none of them breaks."""
    rules = net.problem.rules
    of_plan = rules.costs.pattern or any(rule.limited for rule in rules.contract)
    return bool(rules.capacity.bases or of_plan or net.caps_deadheads or net.problem.hook)


class SettledFitness:
    """Fitness as the cost of the settled plan, with a fine for each flight that it loses and hard limit it breaks."""

    def __init__(self, columns: Columns) -> None:
        self._columns = columns
        self._values: dict[bytes, float] = {}  # many children repeat a parent

    def __call__(self, plan: Longs) -> float:
        plan = np.sort(plan)
        if (name := plan.tobytes()) not in self._values:
            if len(self._values) >= _CACHED_PLANS:
                self._values.clear()
            self._values[name] = round(solution(source(), self._columns.take(plan)).value, 5)
        return self._values[name]


def found(columns: Columns) -> Found:
    """The plan that these pairings make, with one crew operating each flight."""
    net = network()
    plan = settle(net, columns)
    if _open(plan).any():
        plan = _mended(settle(net, source().mended(columns)))
    if needs_settled_fitness(net):
        plan, cost, _, missing = solution(source(), plan)
    else:
        cost = float(plan.costs.sum())
        missing = int(_open(plan).sum())
    return Found(plan.legs, cost, int((plan.legs.items & 1).sum()), missing)


def _open(plan: Columns) -> Bools:
    return network().needed & ~covered_rows(network(), plan)


def _mended(plan: Columns) -> Columns:
    """A pairing can turn illegal when a leg becomes a deadhead. Its flights then get pairings that are built to fit."""
    net = network()
    for level in range(_MENDING_PASSES):
        if not (left := _open(plan)).any():
            break
        prizes = np.zeros(len(source().rows.demand))
        prizes[: net.row_count] = left * source().rows.high[: net.row_count]
        offers = source().price(prizes, Scope(left, _has_a_seat(plan)), level)
        for offer in np.argsort(offers.costs / offers.rows.sizes.clip(min=1), kind="stable").tolist():
            if offers.rows.sizes[offer] and left[offers.rows.at(offer)].all():
                plan = settle(net, Columns.joined([plan, offers.take(np.array([offer]))]))
                left = _open(plan)
    return plan


def _has_a_seat(plan: Columns) -> Bools:
    net = network()
    ridden = net.node_rows[plan.legs.items[plan.legs.items & 1 == 1] >> 1]
    return np.bincount(ridden[ridden >= 0], minlength=net.row_count) < net.seats
