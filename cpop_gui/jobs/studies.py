"""What the tabs do off the window's thread. Each job is a stream of news for its tab."""

import contextlib
from collections.abc import Callable, Generator
from dataclasses import replace
from typing import Any, NamedTuple

from PySide6.QtCore import QObject, QThread, Signal

from cpop_engine.model.problem import Problem
from cpop_engine.run.events import Result
from cpop_engine.studies import memory
from cpop_engine.studies.delays import Delays
from cpop_engine.studies.machines import LocalMachines, machines_at
from cpop_engine.studies.study import Study
from cpop_engine.studies.view import View
from cpop_gui.commands.runs.queue import fill_caches
from cpop_gui.jobs.responsiveness import lower_priority

News = Generator[object, None, None]
Stopped = Callable[[], bool]


class Findings(NamedTuple):
    study: Study[Any]
    view: View
    data: object
    unfinished: bool


class Chosen(NamedTuple):
    name: str
    result: Result
    fragile: dict[tuple[str, str], float]


class Errand(QThread):
    heard = Signal(object, object)  # itself, and a piece of news or the error that ended it
    ended = Signal(object)

    def __init__(self, job: Callable[[Stopped], News], parent: QObject) -> None:
        super().__init__(parent)
        self._job = job

    def run(self) -> None:
        try:
            with contextlib.closing(self._job(self.isInterruptionRequested)) as stream:
                for news in stream:
                    self.heard.emit(self, news)
        except Exception as error:
            self.heard.emit(self, error)
        self.ended.emit(self)


def findings(study: Study[Any]) -> Findings:
    return Findings(study, study.answer(), study.to_data(), bool(study.pending()))


def carry_out(
    study: Study[Any],
    problem: Problem,
    where: tuple[str, int],
    earlier: Study[Any] | None,
    afresh: bool,
    stopped: Stopped,
) -> News:
    """`where` is a scheduler's address, or else the number of local workers."""
    study.prepare(problem)
    if not afresh:
        memory.recall(study)
        if earlier and (earlier.design != study.design or earlier.pending()):
            study.resume(earlier)
    with machines_at(*where) as machines:
        if study.made():  # otherwise the last study's findings stay, until this one has any
            yield findings(study)
        for status in memory.conduct_resumably(study, problem, machines, stopped):
            if isinstance(machines, LocalMachines):
                lower_priority(pid for pool in machines.pools for pid in pool.pids)
            yield status
            if status.recorded:
                yield findings(study)
    if not stopped():
        memory.forget(study)


def load(kind: type[Study[Any]], data: object, stopped: Stopped) -> News:
    yield findings(kind.from_data(data))


def fetch_plan(study: Study[Any], problem: Problem, name: str, stopped: Stopped) -> News:
    result = study.result(problem, name)
    if result.report:
        fill_caches(result.report)
        # Its curve was under the study's own prices, and would mislead beside the planner's runs.
        yield Chosen(name, replace(result, history=()), study.fragile(name) if isinstance(study, Delays) else {})
