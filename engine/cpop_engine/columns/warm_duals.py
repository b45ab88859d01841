"""An earlier run's duals, adjusted to today's costs."""

import numpy as np

from cpop_engine.network.columns import Floats
from cpop_engine.network.network import Network
from cpop_engine.protocol.warm_start import WarmStart


def warm_duals(network: Network, warm: WarmStart) -> Floats:
    """By row. A flight that is new starts at its usual cost.

    The change in the old pairings' costs is fitted as so much a block minute and so much a flight, and every dual moves
    by that. A fit with more terms follows the old plan more closely, and gives a weaker bound.
    """
    columns = network.columns(warm.legs)
    legal = columns.costs < np.inf
    terms = np.stack([network.blocks, np.ones(network.row_count)], axis=1)
    sums = np.stack([columns.rows.sums(term[columns.rows.items]) for term in terms.T], axis=1)
    rates = np.linalg.lstsq(sums[legal], columns.costs[legal] - warm.costs[legal], rcond=None)[0]
    duals = np.where(np.isnan(warm.duals), network.usual_costs, warm.duals + terms @ rates)
    return np.asarray(duals * network.needed)
