"""Progress on standard error: a bar on a terminal, and now and then a line in a log."""

import contextlib
import functools
import sys
from collections.abc import Callable, Iterator

from cpop_engine.cli.output import surviving_a_lost_terminal, tell
from cpop_engine.run.events import Event, Progress, Stage, gap_percent

Show = Callable[[Event], None]
_LOG_SECONDS = 5  # between lines, so that a run of twenty minutes leaves a log that can still be read


@contextlib.contextmanager
def progress_shown() -> Iterator[Show]:
    if not sys.stderr.isatty():
        yield _Log()
        return
    with progress_bar() as update:

        def show(event: Event) -> None:
            if isinstance(event, Stage):
                update(description=event.text)
            elif isinstance(event, Progress):
                update(total=1, completed=event.fraction, figures=_figures(event))

        yield show


@contextlib.contextmanager
def progress_bar() -> Iterator[Callable[..., None]]:
    """Gives a function that sets the bar's `description`, `total`, `completed` or `figures`."""
    from rich import progress
    from rich.console import Console

    columns = (
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(bar_width=16),
        progress.TimeElapsedColumn(),
        progress.TextColumn("{task.fields[figures]}", markup=False),
    )
    bar = progress.Progress(*columns, console=Console(stderr=True), transient=True, refresh_per_second=5)
    bar.start()
    try:
        yield functools.partial(bar.update, bar.add_task("Starting", total=None, figures=""))
    finally:
        with surviving_a_lost_terminal():
            bar.stop()


class _Log:
    """Progress as plain lines, for when standard error is no terminal."""

    def __init__(self) -> None:
        self._stages: set[Stage] = set()
        self._due = 0.0

    def __call__(self, event: Event) -> None:
        if isinstance(event, Stage) and event not in self._stages:
            self._stages.add(event)
            tell(event.text)
        elif isinstance(event, Progress) and event.best_cost is not None and event.seconds >= self._due:
            self._due = event.seconds + _LOG_SECONDS
            tell(f"{event.seconds:6.1f} s {event.fraction:4.0%}  {_figures(event)}")


def _figures(point: Progress) -> str:
    if point.best_cost is None:
        return ""
    gap = None if point.lower_bound is None else gap_percent(point.best_cost, point.lower_bound)
    return f"cost {point.best_cost:,.0f}, deadheads {point.deadheads}" + ("" if gap is None else f", gap {gap:.2f}%")
