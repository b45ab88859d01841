"""Column generation, alone and as the automatic method."""

from cpop_engine.protocol.context import Context, Steps
from cpop_engine.protocol.findings import Stage

_POST_SECONDS = 0.2  # between two posts of the time that is left: the solver plans its phases no more finely
# The worker goes on until the cancel reaches it. After these rules its last findings are not taken, so that the result
# does not depend on how long that takes.
_COUNTED_RULES = "generations", "stall"


def cg(context: Context) -> Steps[None]:
    """Column generation, a dive, and then fixing and small MIPs around the best plan."""
    yield from _solve(context, windows=False)


def auto(context: Context) -> Steps[None]:
    """The same, and overlapping windows of time are solved again, side by side."""
    yield from _solve(context, windows=True)


def _solve(context: Context, windows: bool) -> Steps[None]:
    yield Stage("Finding which flights can be covered")
    task = context.start(
        "cpop_engine.columns.tasks:solve", context.settings, windows, context.start_from, context.warm, worker=0
    )
    posted = float("inf")
    losses = context.session.losses
    spare = context.session.workers > 1
    while not task.done:
        if spare and context.session.compiling and not context.stopping:  # a first use: two can compile at once
            context.start("cpop_engine.columns.cover_tasks:rehearse", worker=1)
            spare = False
        if losses != context.session.losses:  # the task has begun again, and knows nothing
            posted = float("inf")
            losses = context.session.losses
            if context.incumbent.best:
                context.session.post(task, context.incumbent.best.legs)
        if posted - context.clock.left > _POST_SECONDS:
            posted = context.clock.left
            context.session.post(task, max(0.0, posted - context.incumbent.reserve))
        yield from context.receive()
        if context.stopped_by in _COUNTED_RULES:
            return
    yield from context.wait(task)
