"""Which flights any legal pairing can operate: exact at any size, and with a pairing to show for each."""

import numpy as np

from cpop_engine.network.columns import Bools, Columns, Floats
from cpop_engine.network.network import Network, legal
from cpop_engine.network.outlook import look_ahead
from cpop_engine.network.sweep import price_starts
from cpop_engine.network.workspace import free_prices, kept, room_for, whole, with_verdicts, workspace

_HOOK_ROUNDS = 60  # the airline's own rule can only be asked pairing by pairing, so under it the search has to give up


def witnesses(network: Network) -> Columns:
    """Legal pairings that operate every coverable flight. It narrows `network.needed` to those flights.

    A crew can ride only a flight that another crew operates, so each flight that drops out may take others with it.
    """
    network.needed = network.required.copy()
    found = Columns.joined([])
    while True:
        found = Columns.joined([found, reach(network, network.needed & ~covered_rows(network, found))])
        network.needed &= covered_rows(network, found)
        sound = ride_only_crewed(network, found)
        if sound.all():
            return found
        found = found.take(np.flatnonzero(sound))


def ride_only_crewed(network: Network, columns: Columns) -> Bools:
    """The pairings that hold no flight which has dropped out of `network.needed`."""
    crewed = network.by_node(network.needed | ~network.required, 1.0)
    return np.asarray(columns.legs.sums(crewed[columns.legs.items >> 1] == 0) == 0)


def covered_rows(network: Network, columns: Columns) -> Bools:
    return np.bincount(columns.rows.items, minlength=network.row_count) > 0


def reach(network: Network, wanted: Bools, apart: bool = False) -> Columns:
    """Pairings that operate as many of the wanted rows as can be operated.

    If `apart`, they operate no other row and none twice, and ride instead. That needs a network where roles matter.
    """
    rides = network.ride_prices(network.operable)
    wanted, parts = wanted.copy(), []
    budget, bases = 50, list(range(len(network.problem.rules.bases)))
    for _ in range(_HOOK_ROUNDS if network.problem.hook else 2**31):
        for base in list(bases):
            if wanted.any():
                columns, settled = _sweep(network, base, wanted, rides, budget, apart)
                parts.append(legal(network.judged(columns)))
                wanted &= ~covered_rows(network, parts[-1])
                if settled and parts[-1].size == columns.size:
                    bases.remove(base)
        if not (bases and wanted.any()):
            break
        budget = min(budget * 4, 50_000 if network.problem.hook else 2**30)
    return Columns.joined(parts)


def _sweep(network: Network, base: int, wanted: Bools, rides: Floats, budget: int, apart: bool) -> tuple[Columns, bool]:
    """Each wanted row is worth 1, and every pairing is free. Also whether this base can reach no other."""
    duals = np.where(wanted if apart else network.operable, wanted.astype(float), -np.inf)
    prices = with_verdicts(network, free_prices(network, duals, rides))
    prices.verdicts[prices.verdicts < np.inf] = 0.0  # a dearer pairing covers its flights as well as any
    space = workspace(network, whole(network, base), len(prices.weights), 0.0)
    space.scratch.job["exact"] = 1
    space.scratch.job["claims"] = apart
    if network.problem.hook:
        space.scratch.job["forgets"] = 1
    count = int(wanted.sum())
    found, doubts = room_for(count, count * len(space.trail.steps)), np.zeros(len(network.flights))
    look_ahead(network.graph, prices, *space, 100)
    price_starts(network.graph, prices, *space, found, -0.5, 0.0, budget, count + 1, np.inf, doubts)
    return kept(network, found), not doubts.any()
