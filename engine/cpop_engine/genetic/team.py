"""Several processes making one generation's children, with no message between them.

The leader runs the evolution. For each brood it writes the parents on a board in shared memory, and then it and its
helpers each take the next child that nobody has taken. A child is the same whoever makes it, so the leader never
has to wait long: it makes a late child itself. Helpers can therefore start late, lose their core or die.
"""

import functools
import os
import time
from collections.abc import Callable, Sequence
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from cpop_engine.genetic.chromosome import Chromosome, Genes, longest
from cpop_engine.genetic.evolution import Breeder, Parents
from cpop_engine.genetic.machine import load, swap_if
from cpop_engine.jit import lean
from cpop_engine.network.columns import Floats, Longs

# The header's cells. A ticket is the brood's serial number × _TICKETS, plus the next child to take.
# They are numpy's numbers, since numba compiles a callee anew for each plain int.
_TICKET, _GENERATION, _END, _STALLED = cast(Sequence[int], np.arange(4))
_TICKETS = 1 << 16
# A child's state is 2 × its brood's serial while it is wanted, 1 more once delivered, and this in between.
_WRITING = -1
_PATIENCE = 2  # the leader waits for a late child this many times as long as one takes, at most
_SPIN_SECONDS = 0.001  # an idle helper keeps its core for this long, since waking takes longer than a child does
_NAP_SECONDS = 0.001
# The leader may need an idle helper's core. It never gives way itself: on a busy computer it would lose a whole turn.
_give_way: Callable[[], None] = getattr(os, "sched_yield", functools.partial(time.sleep, 0))


class Shelf(NamedTuple):
    """Chromosomes in shared memory, one a row."""

    genes: NDArray[np.int32]
    lengths: Longs
    costs: Floats

    @classmethod
    def empty(cls, size: int, width: int) -> "Shelf":
        return cls(np.zeros((size, width), np.int32), np.zeros(size, np.int64), np.zeros(size))

    def get(self, place: int) -> Chromosome:
        return Chromosome(self.genes[place, : self.lengths[place]].copy(), self.costs.item(place))


class Board(NamedTuple):
    header: Longs
    states: Longs
    parents: Shelf
    children: Shelf

    @classmethod
    def empty(cls, breeder: Breeder) -> "Board":
        shape = breeder.size, longest(breeder.stock.pairings)
        return cls(np.zeros(4, np.int64), np.zeros(breeder.size, np.int64), Shelf.empty(*shape), Shelf.empty(*shape))


class Leader:
    def __init__(self, breeder: Breeder, board: Board) -> None:
        self._breeder, self._board = breeder, board
        self._shelved: list[Chromosome | None] = [None] * breeder.size

    def brood(self, parents: Parents, generation: int, numbers: range) -> list[Chromosome]:
        """What `Breeder.brood` gives, sooner."""
        header, states, shelf, delivered = self._board
        for place, member in enumerate(parents.members):
            if member is not self._shelved[place]:
                _put(*shelf, place, *member)
                self._shelved[place] = member
        header[_STALLED] = parents.stalled
        serial = _announce(header, states, generation, numbers.start, numbers.stop)
        made, began = {}, time.perf_counter()
        while (ticket := _take(header)) >= 0:
            made[ticket % _TICKETS] = self._breeder.child(parents, generation, ticket % _TICKETS)
        patience = _PATIENCE * (time.perf_counter() - began) / len(made) if made else _SPIN_SECONDS
        for number in numbers:
            if number not in made:
                came = _comes(states, number, 2 * serial + 1, patience)
                made[number] = delivered.get(number) if came else self._breeder.child(parents, generation, number)
        return [made[number] for number in numbers]


def assist(breeder: Breeder, board: Board, finished: Callable[[], bool]) -> None:
    """Make children for the leader until `finished()`.

    A helper that fell behind may read parents that are being replaced. Its copies still hold real pairings, and the
    child that it makes of them is no longer wanted, so no harm is done.
    """
    header, states, shelf, delivered = board
    members = cast(Sequence[Chromosome], _Members(shelf))
    busy_at = -_SPIN_SECONDS
    while not finished():
        if (ticket := _take(header)) >= 0:
            serial, number = divmod(ticket, _TICKETS)
            parents = Parents(members, shelf.costs, header.item(_STALLED))
            child = breeder.child(parents, header.item(_GENERATION), number)
            _deliver(states, serial, *delivered, number, *child)
            busy_at = time.perf_counter()
        elif time.perf_counter() - busy_at > _SPIN_SECONDS:
            time.sleep(_NAP_SECONDS)
        else:
            _give_way()


class _Members:
    """The parents on the board, each copied only if it is chosen."""

    def __init__(self, shelf: Shelf) -> None:
        self._get = shelf.get

    def __getitem__(self, place: int) -> Chromosome:
        return self._get(place)


def _comes(states: Longs, number: int, state: int, seconds: float) -> bool:
    deadline = time.perf_counter() + seconds
    while load(states, number) != state:
        if time.perf_counter() > deadline:
            return False
    return True


@lean
def _announce(header: Longs, states: Longs, generation: int, first: int, end: int) -> int:
    """Open a new brood, and give its serial number. A child that is still being written is left to the leader."""
    serial = load(header, _TICKET) // _TICKETS + 1
    _store(header, _TICKET, serial * _TICKETS - 1)  # no child has this number, so none is taken while the end moves
    for number in range(first, end):
        state = load(states, number)
        if state != _WRITING:
            swap_if(states, number, state, 2 * serial)
    header[_GENERATION], header[_END] = generation, end
    _store(header, _TICKET, serial * _TICKETS + first)
    return serial


@lean
def _take(header: Longs) -> int:
    """The ticket of a child that nobody has taken, or -1."""
    while True:
        ticket = load(header, _TICKET)
        if ticket % _TICKETS >= load(header, _END):
            return -1
        if swap_if(header, _TICKET, ticket, ticket + 1):
            return ticket


@lean
def _deliver(
    states: Longs, serial: int, rows: Genes, lengths: Longs, costs: Floats, number: int, genes: Genes, cost: float
) -> None:
    if swap_if(states, number, 2 * serial, _WRITING):
        _put(rows, lengths, costs, number, genes, cost)
        _store(states, number, 2 * serial + 1)


@lean
def _put(rows: Genes, lengths: Longs, costs: Floats, place: int, genes: Genes, cost: float) -> None:
    if len(genes) > rows.shape[1]:
        raise IndexError("a chromosome is longer than the board is wide")
    for at in range(len(genes)):
        rows[place, at] = genes[at]
    lengths[place], costs[place] = len(genes), cost


@lean
def _store(cells: Longs, at: int, value: int) -> None:
    while not swap_if(cells, at, load(cells, at), value):
        pass
