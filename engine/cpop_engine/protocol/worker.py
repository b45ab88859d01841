"""What the tasks of every method start from, in a worker."""

import numpy as np

from cpop_engine.network.columns import Bools
from cpop_engine.network.network import Network
from cpop_engine.pool import inside
from cpop_engine.protocol.findings import Uncoverable


def network() -> Network:
    """The run's network, which each worker builds once."""
    return inside.kept("network", lambda: Network(inside.shared("problem")))


def tell_uncoverable() -> bool:
    """Tell the run which flights it leaves out. This gives whether any flight is left to cover."""
    net = network()
    inside.emit(Uncoverable(_ids(net, net.required & ~net.needed), _ids(net, net.unsettled)))
    return bool(net.needed.any())


def _ids(net: Network, rows: Bools) -> frozenset[str]:
    return frozenset(net.problem.flights[row].id for row in np.flatnonzero(rows))
