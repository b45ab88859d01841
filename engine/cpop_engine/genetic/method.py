"""The genetic methods: evolve plans from a list of every legal pairing, or from a pool that grows."""

from cpop_engine.genetic.settings import GeneticSettings
from cpop_engine.listing import steps as listing
from cpop_engine.listing.steps import PartSizes, TooManyPairingsError, count_pairings, list_pairings
from cpop_engine.network.columns import Columns, Ragged
from cpop_engine.pool import Task
from cpop_engine.pool.arrays import Stored
from cpop_engine.protocol.context import Context, Steps
from cpop_engine.protocol.findings import Bound, Found, Note, Stage

_TASKS = "cpop_engine.genetic.tasks"
_NURSERY = "cpop_engine.genetic.shared"
_BOUND_SHARE = 0.1  # of the time limit, at most, goes on the bound
_HEAD_START = 200  # generations
_POOL_A_FLIGHT = 30
_SMALLEST_POOL = 5000
_LARGEST_POOL = 300_000
_BYTES_A_PAIRING = 3000  # in the pool, in its copies while it grows, and in its layout for repair


def genetic(context: Context) -> Steps[None]:
    settings = context.settings
    assert isinstance(settings, GeneticSettings) and settings.mix, "only a genetic method evolves"
    mix = settings.mix
    if mix.pairings == "all":
        try:
            counts = yield from count_pairings(context)
        except TooManyPairingsError as error:
            yield Note(f"{error} The plans were made from a pool of pairings that pricing grew during the run.")
        else:
            return (yield from _on_a_list(context, settings, counts, mix.guided))
    else:
        yield Note("The plans were made from a pool of pairings that pricing grew during the run.")
    yield from _on_a_pool(context, settings)


def _on_a_list(context: Context, settings: GeneticSettings, counts: PartSizes, guided: bool) -> Steps[None]:
    """The last worker proves the bound while the others list. Only a guided operator is shown the prices."""
    relaxing = context.start(f"{_NURSERY}:relax", _BOUND_SHARE * context.clock.left, worker=-1)
    parts: list[Stored[Columns]] = yield from list_pairings(context, counts)
    prices = (yield from context.wait(relaxing))[0] if guided else None
    nursery = yield from context.call(f"{_NURSERY}:from_list", parts, settings, context.start_from, prices, worker=0)
    if nursery is None:
        yield Found(Ragged.of([]), 0.0, 0)
        return
    yield Stage(f"Evolving plans with {settings.label}")
    _helpers(context, settings, nursery)
    # Evolution need not wait for the bound. But where a seed promises one plan, the bound must not end the run at a
    # moment that timing decides, so there it counts from a fixed generation.
    early = _HEAD_START if settings.generations is None else min(_HEAD_START, settings.generations - 1)
    early = 0 if guided or settings.stall else early
    ahead = [context.start(f"{_TASKS}:head_start", nursery, settings, early, worker=0)] if early > 0 else []
    (relaxed,) = yield from context.wait(relaxing)
    if settings.generations is None:
        yield Bound(relaxed.bound)
    yield from context.wait(*ahead)
    yield Bound(relaxed.bound)
    yield from context.call(f"{_TASKS}:lead_listed", nursery, settings, relaxed.bound, worker=0)


def _on_a_pool(context: Context, settings: GeneticSettings) -> Steps[None]:
    yield Stage("Building promising pairings")
    wanted = min(max(_POOL_A_FLIGHT * len(context.problem.schedule), _SMALLEST_POOL), _LARGEST_POOL)
    room = min(wanted, listing.free_memory() // _BYTES_A_PAIRING)
    if room < wanted:
        yield Note("Memory was short, so the pool was kept small. Close other programs to give it more.")
    leader = context.start(f"{_TASKS}:lead_growing", settings, context.start_from, room, worker=0)
    helpers: list[Task] = []
    while not leader.done:
        message = yield from context.receive()
        if message and isinstance(message.value, Stored) and not context.stopping:
            for helper in helpers:
                context.session.cancel(helper)
            helpers = _helpers(context, settings, message.value)
    yield from context.wait(leader)


def _helpers(context: Context, settings: GeneticSettings, nursery: object) -> list[Task]:
    workers = range(1, min(context.session.workers, settings.population))
    return [context.start(f"{_TASKS}:help_out", nursery, worker=worker) for worker in workers]
