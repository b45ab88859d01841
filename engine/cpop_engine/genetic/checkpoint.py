"""The state of an evolution, saved so that a new worker can go on from it if the leader dies."""

import contextlib
import pickle
from typing import NamedTuple

from cpop_engine.genetic.chromosome import Chromosome
from cpop_engine.genetic.evolution import Generation
from cpop_engine.genetic.shared_arrays import SharedArrays
from cpop_engine.pool import inside
from cpop_engine.pool.arrays import Stored


class Checkpoint(NamedTuple):
    """A generation and its pairings. `unreported` is its best chromosome, if the run has not been told of that yet."""

    stored: Stored[SharedArrays]
    now: Generation
    unreported: Chromosome | None


def save(state: Checkpoint) -> bool:
    """Write the checkpoint, and say whether that worked. Without one, a new leader only starts further back."""
    with contextlib.suppress(OSError):
        draft = inside.folder() / "evolution.part"
        draft.write_bytes(pickle.dumps(state))
        draft.replace(draft.with_suffix(""))
        return True
    return False


def last_saved() -> Checkpoint | None:
    path = inside.folder() / "evolution"
    state: Checkpoint | None = pickle.loads(path.read_bytes()) if path.exists() else None
    return state
