"""Listing every legal pairing on the pool: counted first, so that nothing too large is ever allocated."""

import math
from typing import NamedTuple

from cpop_engine.errors import CpopError
from cpop_engine.model.rules import Rules
from cpop_engine.network.columns import Columns
from cpop_engine.pool.arrays import Stored
from cpop_engine.run.context import Context, Steps
from cpop_engine.run.events import Stage

TASKS = "cpop_engine.run.listing_tasks"
MOST_PAIRINGS = 10_000_000
PARTS = 8  # fixed, since the pairings' order, and so a seed's plan, depends on it
_BYTES_A_LEG = 30  # in the parts, in their join, and in its copy for the other workers


class TooManyPairingsError(CpopError):
    """The pairings cannot all be listed."""


class _Easing(NamedTuple):
    pairings: float
    rule: str
    value: int


def list_pairings(context: Context) -> Steps[list[Stored[Columns]]]:
    """Every legal pairing, in parts that `listing_tasks.gather` joins."""
    yield Stage("Counting the legal pairings")
    counts = yield from _count(context)
    total = sum(pairings for pairings, _ in counts)
    needed, free = _BYTES_A_LEG * sum(legs for _, legs in counts), _free_memory()
    if needed > free:
        raise TooManyPairingsError(
            f"Listing the {total:,} legal pairings takes {needed / 1e9:.1f} GB, and {free / 1e9:.1f} GB of memory is "
            "free. Close other programs, or solve with the method auto, which needs no list."
        )
    yield Stage(f"Listing {total:,} pairings")
    return (yield from context.map(f"{TASKS}:list_part", [(*count, part, PARTS) for part, count in enumerate(counts)]))


def _count(context: Context) -> Steps[list[tuple[int, int]]]:
    """Each part's pairings and legs. A few parts at a time, so that no more is walked than it takes to be sure."""
    counts: list[tuple[int, int]] = []
    left = MOST_PAIRINGS
    while parts := range(PARTS)[len(counts) :][: context.session.workers]:
        for count in (yield from context.map(f"{TASKS}:count_part", [(left, part, PARTS) for part in parts])):
            left -= count[0] if count else MOST_PAIRINGS + 1
            if left < 0:
                raise TooManyPairingsError((yield from _how_large(context)))
            counts.append(count)
    return counts


def _how_large(context: Context) -> Steps[str]:
    yield Stage("Measuring a problem that is too large to list")
    options = _tighter(context.problem.rules)
    size, *sizes = yield from context.map(f"{TASKS}:estimate", [({},), *(({rule: value},) for rule, value in options)])
    how_many = f"about {_rounded(size)}" if size > MOST_PAIRINGS else "too many"
    text = f"{context.problem.schedule.name} has {how_many} legal pairings, and at most {MOST_PAIRINGS:,} are listed. "
    if easings := [_Easing(n, *option) for n, option in zip(sizes, options, strict=True) if 0 < n < size]:
        fitting = [easing for easing in easings if easing.pairings <= MOST_PAIRINGS]
        best = max(fitting) if fitting else min(easings)
        text += f"Lowering {best.rule} to {best.value} would leave about {_rounded(best.pairings)}. "
    return text + "The method auto needs no list, and solves it as it is."


def _tighter(rules: Rules) -> list[tuple[str, int]]:
    """The changes of one rule that shrink a problem most."""
    options = {
        ("max_duties", rules.max_duties - 1),
        ("max_duties", rules.max_duties // 2),
        ("max_legs", rules.max_legs - 1),
        ("max_sit", (rules.min_sit + rules.max_sit) // 2),
        ("max_rest", (rules.min_rest + rules.max_rest) // 2),
    }
    return sorted((rule, value) for rule, value in options if 0 < value < getattr(rules, rule))


def _rounded(estimate: float) -> str:
    return f"{round(round(estimate), 1 - int(math.log10(max(estimate, 1)))):,}"


def _free_memory() -> int:
    import psutil

    return int(psutil.virtual_memory().available)
