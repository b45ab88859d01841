"""What a search is given, and what it writes in."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpop_engine.network.columns import Floats, Longs
from cpop_engine.network.graph import Records, record

DEADLINE_STEPS = 16  # the bounds tell a duty's time left to about an hour; finer steps cost more than they prune
LABELS_KEPT = 12  # labels kept at each start of a duty, since looking through more costs more than it prunes

# The search looks at nodes in [first, last), and starts pairings in [first, last_start). `scale` multiplies the costs
# of sits and hotels. `width` is the minutes in one step of deadline. `loose` lets a pairing operate a flight of a
# repeating timetable twice, and `exact` makes dominance tell apart the labels that this rule tells apart.
# `no_dominance` turns dominance off, and `claims` lets no two pairings that are found operate the same flight.
# `estimates` makes the completion bounds estimates, which are enough to find pairings but prove nothing.
# `depth` and `top` say where the search stands; `visits` counts its steps.
QUERY = record(
    "base first last last_start width loose exact no_dominance claims estimates depth top budget",
    "scale cutoff value visits",
)
BRANCH = record("node rides link", "bound")
LEVEL = record("bottom", "value")


class Prices(NamedTuple):
    duals: Floats  # by row: the reward for operating the flight, or minus infinity where that is not allowed
    times_found: Floats  # by row: 1, plus the attractive pairings found on it so far
    rides: Floats  # by node: the cost of a deadhead on it, or infinity
    weights: Floats  # by term: the cost of a minute of duty credit
    opens: Floats  # [term, node]: the part that depends on where the pairing starts
    closes: Floats  # [term, node]: and on where it ends
    judged: Longs  # the sorted hashes of pairings that the airline's own rule makes dearer
    verdicts: Floats  # and by how much


class CompletionBounds(NamedTuple):
    """Lower bounds on what is left to pay, for each term and number of rests still allowed."""

    onward: Floats  # [node, term, deadline × rests]: once the node is flown
    resting: Floats  # [node, term × rests]: once the duty ends with the node, by a rest
    fresh: Floats  # [place, term × rests]: before a duty that starts with the node


class SearchState(NamedTuple):
    query: Records
    branches: Records
    levels: Records
    label_counts: NDArray[np.int32]  # [node, duty]: how many labels are kept
    states: Longs  # [node, duty, slot]
    label_costs: Floats  # [node, duty, slot, term]
