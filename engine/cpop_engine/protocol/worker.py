"""What the tasks of every method start from, in a worker."""

import numpy as np

from cpop_engine.network.network import Network
from cpop_engine.pool import inside
from cpop_engine.protocol.findings import Uncoverable


def network() -> Network:
    """The run's network, which each worker builds once."""
    return inside.kept("network", lambda: Network(inside.shared("problem")))


def tell_uncoverable() -> bool:
    """Also says whether any flight is left to cover."""
    net = network()
    flights = net.problem.schedule.flights
    inside.emit(Uncoverable(frozenset(flights[row].id for row in np.flatnonzero(net.required & ~net.needed))))
    return bool(net.needed.any())
