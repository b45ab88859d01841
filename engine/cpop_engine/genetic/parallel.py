"""Several processes making one generation's children, with no message between them.

The leader runs the evolution. For each batch of children it writes the parents to shared memory, and then it and its
helpers each claim the next child that nobody has claimed. A child is the same whoever makes it, so the leader never
has to wait long: it makes a late child itself. Helpers can therefore start late, lose their core or die. The leader
also makes any child that, or whose parent, is too long for the shared rows.
"""

import functools
import os
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from cpop_engine.genetic.atomics import compare_and_swap, load, store
from cpop_engine.genetic.chromosome import Chromosome, Genes, longest
from cpop_engine.genetic.evolution import Breeder, Parents
from cpop_engine.jit import lean
from cpop_engine.network.columns import Floats, Longs

# The header's cells. A claim is the batch's serial number × _CLAIMS, plus the number of the child.
# They are numpy's numbers, since numba compiles a callee anew for each plain int.
_NEXT_CLAIM, _GENERATION, _END, _STALLED = cast(Sequence[int], np.arange(4))
_CLAIMS = 1 << 16  # children in a batch; more than the largest population
# A child's state is 2 × its batch's serial while it is wanted, 1 more once delivered, and this in between.
_WRITING = -1
_WAIT_FACTOR = 2  # times as long as a child takes: after such a wait its helper has probably lost its core
_SPIN_SECONDS = 0.001  # an idle helper keeps its core for this long, since waking takes longer than a child does
_NAP_SECONDS = 0.001  # and then sleeps this long at a time, so that it takes no core while the leader prices
# The leader may need an idle helper's core. It never gives way itself: on a busy computer it would lose a whole turn.
_yield_core: Callable[[], None] = getattr(os, "sched_yield", functools.partial(time.sleep, 0))


class ChromosomeRows(NamedTuple):
    """Chromosomes in shared memory, one a row."""

    genes: NDArray[np.int32]
    lengths: Longs
    costs: Floats

    @classmethod
    def empty(cls, size: int, width: int) -> "ChromosomeRows":
        return cls(np.zeros((size, width), np.int32), np.zeros(size, np.int64), np.zeros(size))

    def get(self, place: int) -> Chromosome:
        return Chromosome(self.genes[place, : self.lengths[place]].copy(), self.costs.item(place))

    def fits(self, chromosome: Chromosome) -> bool:
        return bool(len(chromosome.genes) <= self.genes.shape[1])


class SharedGeneration(NamedTuple):
    """The memory through which the leader hands out parents, and the helpers hand back children."""

    header: Longs
    states: Longs  # by child
    parents: ChromosomeRows
    children: ChromosomeRows

    @classmethod
    def empty(cls, breeder: Breeder) -> "SharedGeneration":
        width = longest(breeder.pool.pairings)
        return cls(
            header=np.zeros(4, np.int64),
            states=np.zeros(breeder.size, np.int64),
            parents=ChromosomeRows.empty(breeder.size, width),
            children=ChromosomeRows.empty(breeder.size, width),
        )


class Leader:
    """The process that runs the evolution, and shares out each batch of children."""

    def __init__(self, breeder: Breeder, shared: SharedGeneration) -> None:
        self._breeder = breeder
        self._shared = shared
        self._written: list[Chromosome | None] = [None] * breeder.size

    def offspring(self, parents: Parents, generation: int, numbers: range) -> list[Chromosome]:
        """What `Breeder.offspring` gives, sooner."""
        header, states, _, delivered = self._shared
        if not self._share(parents):
            return self._breeder.offspring(parents, generation, numbers)
        serial = _announce(header, states, generation, numbers.start, numbers.stop)
        made = {}
        began = time.perf_counter()
        while (claim := _claim(header)) >= 0:
            made[claim % _CLAIMS] = self._breeder.child(parents, generation, claim % _CLAIMS)
        wait = _WAIT_FACTOR * (time.perf_counter() - began) / len(made) if made else _SPIN_SECONDS
        for number in numbers:
            if number not in made:
                came = _wait_for(states, number, 2 * serial + 1, wait)
                made[number] = delivered.get(number) if came else self._breeder.child(parents, generation, number)
        return [made[number] for number in numbers]

    def _share(self, parents: Parents) -> bool:
        """Write the parents that have changed, and say whether all of them fit."""
        rows = self._shared.parents
        for place, member in enumerate(parents.members):
            if member is not self._written[place]:
                if not rows.fits(member):
                    return False
                _put(*rows, place, *member)
                self._written[place] = member
        self._shared.header[_STALLED] = parents.stalled
        return True


def assist(breeder: Breeder, shared: SharedGeneration, finished: Callable[[], bool]) -> None:
    """Make children for the leader until `finished()`.

    A helper that fell behind may read parents that are being replaced. Its copies still hold real pairings, and the
    child that it makes of them is no longer wanted, so no harm is done.
    """
    header, states, rows, delivered = shared
    members = cast(Sequence[Chromosome], _Members(rows))
    busy_at = -_SPIN_SECONDS
    while not finished():
        if (claim := _claim(header)) >= 0:
            serial, number = divmod(claim, _CLAIMS)
            parents = Parents(members, rows.costs, header.item(_STALLED))
            child = breeder.child(parents, header.item(_GENERATION), number)
            if delivered.fits(child):
                _deliver(states, serial, *delivered, number, *child)
            busy_at = time.perf_counter()
        elif time.perf_counter() - busy_at > _SPIN_SECONDS:
            time.sleep(_NAP_SECONDS)
        else:
            _yield_core()


class _Members:
    """The parents in shared memory, each copied only if it is chosen."""

    def __init__(self, rows: ChromosomeRows) -> None:
        self._get = rows.get

    def __getitem__(self, place: int) -> Chromosome:
        return self._get(place)


def _wait_for(states: Longs, number: int, state: int, seconds: float) -> bool:
    """Whether the child reached this state in time."""
    deadline = time.perf_counter() + seconds
    while load(states, number) != state:
        if time.perf_counter() > deadline:
            return False
    return True


@lean
def _announce(header: Longs, states: Longs, generation: int, first: int, end: int) -> int:
    """Open a new batch, and give its serial number. A child that is still being written is left to the leader."""
    serial = load(header, _NEXT_CLAIM) // _CLAIMS + 1
    store(header, _NEXT_CLAIM, serial * _CLAIMS - 1)  # no child has this number, so none is claimed while the end moves
    for number in range(first, end):
        state = load(states, number)
        if state != _WRITING:
            compare_and_swap(states, number, state, 2 * serial)
    header[_GENERATION] = generation
    header[_END] = end
    store(header, _NEXT_CLAIM, serial * _CLAIMS + first)
    return serial


@lean
def _claim(header: Longs) -> int:
    """Claim a child that nobody has claimed, or give -1."""
    while True:
        claim = load(header, _NEXT_CLAIM)
        if claim % _CLAIMS >= load(header, _END):
            return -1
        if compare_and_swap(header, _NEXT_CLAIM, claim, claim + 1):
            return claim


@lean
def _deliver(
    states: Longs, serial: int, rows: Genes, lengths: Longs, costs: Floats, number: int, genes: Genes, cost: float
) -> None:
    """Hand back a child, unless its batch is over."""
    if compare_and_swap(states, number, 2 * serial, _WRITING):
        _put(rows, lengths, costs, number, genes, cost)
        store(states, number, 2 * serial + 1)


@lean
def _put(rows: Genes, lengths: Longs, costs: Floats, place: int, genes: Genes, cost: float) -> None:
    """Write a chromosome that fits."""
    for at in range(len(genes)):
        rows[place, at] = genes[at]
    lengths[place] = len(genes)
    costs[place] = cost
