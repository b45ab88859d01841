"""What `cpop solve` does for --fit, and what it says of it without."""

from cpop_engine import Document, Pool
from cpop_engine.cli import stopwatch
from cpop_engine.cli.progress import progress_shown
from cpop_engine.fit.changes import Fit
from cpop_engine.fit.fitting import fit_rules, would_gain
from cpop_engine.model.practice import EDGES, chosen_by_planner
from cpop_engine.model.uncovered.reasons import at_an_edge
from cpop_engine.protocol.findings import FIRST_USE, Stage
from cpop_engine.run.events import Result
from cpop_engine.run.reasons import NOT_REACHED, UNKNOWN

_FITTING = Stage("Fitting the rules to the schedule")
_TIME_SHARE = 0.5  # of the time limit: after this, fitting makes do with what it has found
_FORECAST_SECONDS = 1.0  # at most, after a run, to learn what fitting would gain
_FORECAST_FLIGHTS = 2000  # a larger schedule would use up that time, and is judged by its reasons alone


def fit_document(document: Document, pool: Pool) -> Fit:
    """Fit a project's rules, and check its plan, if it has one, under them."""
    settings = document.settings
    seconds = settings.time and max(0.0, _TIME_SHARE * settings.time - stopwatch.seconds())
    with progress_shown() as show:

        def compiling(took: float) -> None:
            stopwatch.leave_out(took)
            show(FIRST_USE)

        show(_FITTING)
        fit = fit_rules(document.problem, pool=pool, workers=settings.worker_count, time=seconds, compiling=compiling)
    document.problem = fit.problem
    if document.outdated:
        document.plans.work_on_shown()
        document.recheck()
    return fit


def fit_forecast(result: Result, pool: Pool) -> str:
    """A sentence on what --fit would gain. It is empty if that is nothing."""
    uncoverable = [name for name, reason in result.reasons.items() if reason not in (NOT_REACHED, UNKNOWN)]
    if not (result.report and uncoverable):
        return ""
    problem = result.report.problem
    among = f"of the {len(result.reasons):,} flights with no crew"
    quick = len(problem.flights) <= _FORECAST_FLIGHTS and result.stopped_by != "user"
    if quick and (gain := would_gain(problem, uncoverable, pool, _FORECAST_SECONDS)) is not None:
        return f"--fit would cover {gain:,} {among}, by changing practice and no law." if gain else ""
    at_edges = sum(at_an_edge(result.reasons[name]) for name in uncoverable)
    if at_edges and chosen_by_planner(problem.schedule, problem.rules).isdisjoint(EDGES):
        others = ", and perhaps more by changing practice" if at_edges < len(uncoverable) else ""
        return f"--fit would cover about {at_edges:,} {among}, by assuming that the schedule goes on{others}."
    return f"--fit may cover up to {len(uncoverable):,} {among}, by changing practice and no law."
