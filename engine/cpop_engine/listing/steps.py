"""Listing every legal pairing on the pool: counted first, so that nothing too large is ever allocated."""

import math
from typing import NamedTuple

from cpop_engine.errors import CpopError
from cpop_engine.model.rules import Rules
from cpop_engine.network.columns import Columns
from cpop_engine.pool.arrays import Stored
from cpop_engine.protocol.context import Context, Steps
from cpop_engine.protocol.findings import Stage

TASKS = "cpop_engine.listing.tasks"
MOST_PAIRINGS = 10_000_000  # about a gigabyte once listed, and more than a genetic method can make use of
PARTS = 8  # fixed, since the pairings' order, and so a seed's plan, depends on it
_GLANCE = 400_000  # pairings in one part
_HOPELESS = 2  # an estimate this many times the limit is believed
_BYTES_A_LEG = 30  # in the parts, in their join, and in its copy for the other workers

PartSizes = list[tuple[int, int]]  # each part's pairings and legs


class TooManyPairingsError(CpopError):
    """The pairings cannot all be listed."""


class _Easing(NamedTuple):
    pairings: float
    rule: str
    value: int


def count_pairings(context: Context) -> Steps[PartSizes]:
    """Raises TooManyPairingsError, without much delay, if they are too many to list or would not fit in memory."""
    yield Stage("Counting the legal pairings")
    counts = yield from _count(context)
    needed = _BYTES_A_LEG * sum(legs for _, legs in counts)
    free = free_memory()
    if needed > free:
        raise TooManyPairingsError(
            f"Listing the {sum(pairings for pairings, _ in counts):,} legal pairings takes {needed / 1e9:.1f} GB, "
            f"and {free / 1e9:.1f} GB of memory is free."
        )
    return counts


def list_pairings(context: Context, counts: PartSizes) -> Steps[list[Stored[Columns]]]:
    """Every legal pairing, in parts that `tasks.gather` joins."""
    yield Stage(f"Listing {sum(pairings for pairings, _ in counts):,} pairings")
    return (yield from context.map(f"{TASKS}:list_part", [(*count, part, PARTS) for part, count in enumerate(counts)]))


def _count(context: Context) -> Steps[PartSizes]:
    """A glance settles a small problem, and an estimate a hopeless one. Only what lies between is counted at length."""
    size = 0.0
    for limit in min(_GLANCE, MOST_PAIRINGS), MOST_PAIRINGS:
        counts = yield from _count_within(context, limit)
        if counts and sum(pairings for pairings, _ in counts) <= MOST_PAIRINGS:
            return counts
        size = size or (yield from context.call(f"{TASKS}:estimate", {}))
        if size > _HOPELESS * MOST_PAIRINGS:
            break
    how_many = f"about {_rounded(size)}" if size > MOST_PAIRINGS else "too many"
    raise TooManyPairingsError(
        f"{context.problem.schedule.name} has {how_many} legal pairings, and at most {MOST_PAIRINGS:,} are listed."
    )


def _count_within(context: Context, limit: int) -> Steps[PartSizes | None]:
    """None as soon as one part is past the limit, with the parts that are still waiting left uncounted."""
    tasks = [context.start(f"{TASKS}:count_part", limit, part, PARTS) for part in range(PARTS)]
    for task in tasks:
        if (yield from context.wait(task)) == [None]:
            for other in tasks:
                context.session.cancel(other)
            return None
    return [task.value for task in tasks]


def how_to_shrink(context: Context) -> Steps[str]:
    """A sentence on the change of one rule that would leave fewer pairings, if there is one."""
    yield Stage("Measuring a problem that is too large to list")
    options = _tighter(context.problem.rules)
    size, *sizes = yield from context.map(f"{TASKS}:estimate", [({},), *(({rule: value},) for rule, value in options)])
    easings = [_Easing(n, *option) for n, option in zip(sizes, options, strict=True) if 0 < n < size]
    if not easings:
        return ""
    fitting = [easing for easing in easings if easing.pairings <= MOST_PAIRINGS]
    best = max(fitting) if fitting else min(easings)
    return f"Lowering {best.rule} to {best.value} would leave about {_rounded(best.pairings)}. "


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


def free_memory() -> int:
    import psutil

    return int(psutil.virtual_memory().available)
