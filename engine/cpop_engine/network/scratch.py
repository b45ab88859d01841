"""What a search is given, and what it writes in."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cpop_engine.network.columns import Floats, Longs
from cpop_engine.network.graph import Records, record

DEADLINES = 16  # how finely the outlook tells apart the time that a duty has left
MEMORY = 12  # fruitless prefixes remembered at each start of a duty

# The search looks at nodes in [first, last), and starts pairings in [first, last_start). `scale` multiplies the costs
# of sits and hotels. `width` is the minutes in one step of deadline. `loose` lets a pairing operate a flight of a
# repeating timetable twice, and `exact` makes the memory tell apart the prefixes that this rule tells apart.
# `forgets` turns the memory off, and `claims` lets no two pairings that are found operate the same flight.
# `guesses` makes the outlook an estimate, which is enough to find pairings but proves nothing.
# `depth` and `top` say where the search stands; `visits` counts its steps.
JOB = record(
    "base first last last_start width loose exact forgets claims guesses depth top budget", "scale cutoff value visits"
)
BRANCH = record("node rides link", "bound")
LEVEL = record("bottom", "value")


class Prices(NamedTuple):
    duals: Floats  # by row: the reward for operating the flight, or minus infinity where that is not allowed
    blame: Floats  # by row: 1, plus the attractive pairings found on it so far
    rides: Floats  # by node: the cost of a deadhead on it, or infinity
    weights: Floats  # by term: the cost of a minute of duty credit
    opens: Floats  # [term, node]: the part that depends on where the pairing starts
    closes: Floats  # [term, node]: and on where it ends
    judged: Longs  # the sorted hashes of pairings that the airline's own rule makes dearer
    verdicts: Floats  # and by how much


class Outlook(NamedTuple):
    """Lower bounds on what is left to pay, for each term and number of rests still allowed."""

    onward: Floats  # [node, term, deadline × rests]: once the node is flown
    resting: Floats  # [node, term × rests]: once the duty ends with the node, by a rest
    fresh: Floats  # [place, term × rests]: before a duty that starts with the node


class Scratch(NamedTuple):
    job: Records
    branches: Records
    levels: Records
    remembered: NDArray[np.int32]  # [node, duty]: how many prefixes
    states: Longs  # [node, duty, slot]
    prefixes: Floats  # [node, duty, slot, term]
