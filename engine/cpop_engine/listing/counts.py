"""How large a problem is: its duties and pairings, all listed."""

from collections.abc import Callable
from typing import NamedTuple

from cpop_engine.listing.steps import (
    MOST_PAIRINGS,
    PARTS,
    TASKS,
    TooManyPairingsError,
    count_pairings,
    how_to_shrink,
    list_pairings,
)
from cpop_engine.model.problem import Problem
from cpop_engine.pool import Pool
from cpop_engine.protocol.clock import Clock
from cpop_engine.protocol.context import Context, Steps
from cpop_engine.protocol.findings import FIRST_USE, Stage
from cpop_engine.protocol.settings import CommonSettings

_MOST_DUTIES = 100 * MOST_PAIRINGS  # they are only counted


class Counts(NamedTuple):
    flights: int
    coverable: int
    duties: int
    pairings: int


def count_problem(problem: Problem, settings: CommonSettings, pool: Pool, show: Callable[[Stage], None]) -> Counts:
    with pool.session(settings.worker_count) as session:
        context = Context.begin(problem, settings, session, Clock(None))
        steps = _count(context)
        while True:
            try:
                context.incumbent.record(next(steps))
            except StopIteration as end:
                return Counts(*end.value)
            show(FIRST_USE if session.compiling else context.incumbent.stage)


def _count(context: Context) -> Steps[Counts]:
    try:
        sizes = yield from count_pairings(context)
    except TooManyPairingsError as error:
        advice = yield from how_to_shrink(context)
        raise TooManyPairingsError(f"{error} {advice}Solving needs no list, and takes it as it is.") from None
    parts = yield from list_pairings(context, sizes)
    yield Stage("Counting the legal duties")
    joining = context.start(f"{TASKS}:coverable_and_pairings", parts)
    duties = sum((yield from context.map(f"{TASKS}:count_duties", [(_MOST_DUTIES, n, PARTS) for n in range(PARTS)])))
    if duties > _MOST_DUTIES:
        raise TooManyPairingsError(f"There are over {_MOST_DUTIES:,} legal duties. Lower max_legs or max_sit.")
    ((coverable, pairings),) = yield from context.wait(joining)
    return Counts(len(context.problem.schedule), coverable, duties, pairings)
