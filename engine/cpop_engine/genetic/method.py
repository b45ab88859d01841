"""The genetic methods: evolve plans from a list of every legal pairing, or from a pool that grows."""

from cpop_engine.errors import CpopError
from cpop_engine.genetic.attribution import Attribution
from cpop_engine.genetic.settings import GeneticSettings
from cpop_engine.listing import steps as listing
from cpop_engine.listing.steps import PartSizes, TooManyPairingsError, count_pairings, list_pairings
from cpop_engine.network.columns import Columns, Ragged
from cpop_engine.pool import Task
from cpop_engine.pool.arrays import Stored
from cpop_engine.protocol.context import Context, Steps
from cpop_engine.protocol.findings import Bound, Found, Note, Stage

_TASKS = "cpop_engine.genetic.tasks"
_SHARED_ARRAYS = "cpop_engine.genetic.shared_arrays"
_LOWER_BOUND = "cpop_engine.genetic.lower_bound"
_BOUND_SHARE = 0.1  # of the time limit, at most, goes on the bound: the rest is for evolution
_GENERATIONS_BEFORE_BOUND = 200  # about as many as one worker makes while another proves the bound
_POOL_A_FLIGHT = 30  # pairings: with about ten legs each, repair has some hundreds to choose from for a flight
_SMALLEST_POOL = 5000  # pairings: so few cost no time, whatever the schedule's size
_LARGEST_POOL = 300_000  # pairings: indexing more at each growth would take longer than the generations between
_BYTES_A_PAIRING = 3000  # in the pool, in its copies while it grows, and in its layout for repair


def genetic(context: Context) -> Steps[None]:
    """Evolve on all the pairings if the operators ask for that and they can be listed, and otherwise on a pool."""
    settings = context.settings
    assert isinstance(settings, GeneticSettings) and settings.mix, "only a genetic method evolves"
    if settings.scheduler:
        raise CpopError(
            f"{settings.label} evolves its plans on one computer, and cannot use a cluster. Run it with no scheduler, "
            "or choose the automatic method or column generation.",
            "scheduler",
        )
    mix = settings.mix
    if mix.pairings == "all":
        try:
            counts = yield from count_pairings(context)
        except TooManyPairingsError as error:
            yield Note(f"{error} The plans were made from a pool of pairings that pricing grew during the run.")
        else:
            return (yield from _on_list(context, settings, counts, mix.guided))
    else:
        yield Note("The plans were made from a pool of pairings that pricing grew during the run.")
    yield from _on_pool(context, settings)


def _on_list(context: Context, settings: GeneticSettings, counts: PartSizes, guided: bool) -> Steps[None]:
    """The last worker proves the bound while the others list. Only a guided operator is shown the prices."""
    relaxing = context.start(f"{_LOWER_BOUND}:relax", _BOUND_SHARE * context.clock.left, worker=-1)
    parts: list[Stored[Columns]] = yield from list_pairings(context, counts)
    prices = (yield from context.wait(relaxing))[0] if guided else None
    arrays = yield from context.call(
        f"{_SHARED_ARRAYS}:from_list", parts, settings, context.start_from, prices, worker=0
    )
    if arrays is None:
        yield Found(Ragged.of([]), 0.0, 0)
        return
    yield Stage(f"Evolving plans with {settings.label}")
    _start_helpers(context, settings, arrays)
    # Evolution need not wait for the bound. But where a seed promises one plan, the bound must not end the run at a
    # moment that timing decides, so there it counts from a fixed generation.
    early = (
        _GENERATIONS_BEFORE_BOUND
        if settings.generations is None
        else min(_GENERATIONS_BEFORE_BOUND, settings.generations - 1)
    )
    early = 0 if guided or settings.stall else early
    ahead = [context.start(f"{_TASKS}:evolve_before_bound", arrays, settings, early, worker=0)] if early > 0 else []
    (relaxed,) = yield from context.wait(relaxing)
    if settings.generations is None:
        yield Bound(relaxed.bound)
    yield from context.wait(*ahead)
    yield Bound(relaxed.bound)
    leader = context.start(f"{_TASKS}:evolve_on_list", arrays, settings, relaxed.bound, worker=0)
    yield from _follow(context, settings, leader)


def _on_pool(context: Context, settings: GeneticSettings) -> Steps[None]:
    yield Stage("Building promising pairings")
    wanted = min(max(_POOL_A_FLIGHT * len(context.problem.schedule), _SMALLEST_POOL), _LARGEST_POOL)
    room = min(wanted, listing.free_memory() // _BYTES_A_PAIRING)
    if room < wanted:
        yield Note("Memory was short, so the pool was kept small. Close other programs to give it more.")
    leader = context.start(f"{_TASKS}:evolve_on_pool", settings, context.start_from, room, worker=0)
    yield from _follow(context, settings, leader)


def _follow(context: Context, settings: GeneticSettings, leader: Task) -> Steps[None]:
    """Wait for the leader, and start helpers on each pool that it grows. At the end, say what evolution has saved."""
    attribution = Attribution(given=context.start_from is not None)
    helpers: list[Task] = []
    try:
        while not leader.done:
            message = yield from context.receive()
            attribution.record(message and message.value)
            if message and isinstance(message.value, Stored) and not context.stopping:
                for helper in helpers:
                    context.session.cancel(helper)
                helpers = _start_helpers(context, settings, message.value)
        yield from context.wait(leader)
    finally:  # a run that stops ends the method where it waits, and the method can then yield nothing
        context.incumbent.record(attribution.note(context.incumbent.whole))


def _start_helpers(context: Context, settings: GeneticSettings, arrays: object) -> list[Task]:
    workers = range(1, min(context.session.workers, settings.population))
    return [context.start(f"{_TASKS}:make_children", arrays, worker=worker) for worker in workers]
