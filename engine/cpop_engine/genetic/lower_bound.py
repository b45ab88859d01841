"""The lower bound of a run that evolves on a list of all pairings."""

import time
from typing import NamedTuple

import numpy as np

from cpop_engine.columns.master import Master
from cpop_engine.columns.relaxation import Relaxation
from cpop_engine.genetic.growing_pool import PRECISION
from cpop_engine.genetic.limits import LimitReporter
from cpop_engine.genetic.plans import source
from cpop_engine.network.columns import Columns, Floats
from cpop_engine.pool import inside
from cpop_engine.protocol.worker import network

_MOST_ROUNDS = 150  # of pricing: a schedule that can be listed settles sooner, and a run with no time limit needs one


class LpSolution(NamedTuple):
    """A proven bound, the LP's duals, and the `shares` in which it flies the pairings of its `mix`."""

    bound: float
    duals: Floats
    mix: Columns
    shares: Floats


def relax(seconds: float) -> LpSolution:
    """Work on the LP for about so long at most, and prove a bound from where it stands."""
    pairings = source()
    if not network().needed.any():
        return LpSolution(0.0, pairings.guess(), pairings.first, np.zeros(pairings.first.size))
    master = Master(pairings, np.random.default_rng(0))
    deadline = None
    relaxation = Relaxation(master)
    for done, _ in enumerate(relaxation.rounds(PRECISION)):
        deadline = deadline or time.monotonic() + seconds  # from the first round's end, since that one may compile
        if done >= _MOST_ROUNDS or time.monotonic() > deadline or inside.cancelled():
            relaxation.prove()
            break
    assert relaxation.proven is not None, "the rounds end only on a proof"
    LimitReporter().tell(master, relaxation.nearly_solved)
    flown = np.flatnonzero(master.shares)
    return LpSolution(max(0.0, relaxation.proven.bound), master.duals, master.columns.take(flown), master.shares[flown])
