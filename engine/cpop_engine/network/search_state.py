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
# `relaxed` charges a pairing only the least that the contract's rules on pairings could, given where it ends.
# The starts report from `first_day` to `last_day` on the base's calendar, and their clocks' offsets are from
# `low_offset` to `high_offset`. `depth` and `top` say where the search stands;
# `visits` counts its steps.
QUERY = record(
    "base term first last last_start width loose exact no_dominance claims estimates relaxed "
    "first_day last_day low_offset high_offset depth top budget",
    "scale cutoff value visits",
)
BRANCH = record("node rides link", "bound")
LEVEL = record("bottom", "legs value")  # the prices of the legs so far; and with the costs between them


class Prices(NamedTuple):
    duals: Floats  # by row: the reward for operating the flight, or minus infinity where that is not allowed
    times_found: Floats  # by row: 1, plus the attractive pairings found on it so far
    rides: Floats  # by node: the cost of a deadhead on it, or infinity
    operating: Floats  # by node: what the contract charges for operating it
    sits: Records  # the graph's, each with the least that the contract charges for it added to its cost
    rests: Floats  # the table of `link_charges.rest_charges`
    weights: Floats  # by term: the cost of a minute of duty credit
    opens: Floats  # [term, coded leg]: the part that depends on how the pairing starts
    closes: Floats  # [term, node]: and on where it ends
    judged: Longs  # the sorted hashes of pairings that the airline's own rule makes dearer
    verdicts: Floats  # and by how much


class CompletionBounds(NamedTuple):
    """Lower bounds on what is left to pay, for each term and number of rests still allowed."""

    onward: Floats  # [node, term, deadline × rests]: once the node is flown
    resting: Floats  # [node, term × rests]: once the duty ends with the node, by a rest or at the base
    fresh: Floats  # [place, term × rests]: before a duty that starts with the node
    riding: Floats  # [place, term × rests]: before a duty that starts with a deadhead on the node


class SearchState(NamedTuple):
    query: Records
    branches: Records
    levels: Records
    label_counts: NDArray[np.int32]  # [node, duty]: how many labels are kept
    states: Longs  # [node, duty, slot]
    label_costs: Floats  # [node, duty, slot, term]
