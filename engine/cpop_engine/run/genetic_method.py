"""The paper's method: list every legal pairing, then evolve plans from them."""

from cpop_engine.run.context import Context, Steps
from cpop_engine.run.events import Stage
from cpop_engine.run.findings import Note
from cpop_engine.run.listing import list_pairings

_TASKS = "cpop_engine.run.genetic_tasks"


def genetic(context: Context) -> Steps[None]:
    settings = context.settings
    if context.problem.rules.capacity.bases:
        yield Note("The genetic algorithm does not steer by base capacity. The method auto does.")
    parts = yield from list_pairings(context)
    nursery = yield from context.call(f"{_TASKS}:prepare", parts, settings, worker=0)
    if nursery is None:
        return
    yield Stage(f"Evolving plans with {settings.label}")
    leader = context.start(f"{_TASKS}:lead", nursery, settings, worker=0)
    for worker in range(1, min(context.session.workers, settings.population)):
        context.start(f"{_TASKS}:help_out", nursery, worker=worker)
    yield from context.wait(leader)
