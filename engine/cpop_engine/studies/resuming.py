"""The file in which an unfinished study waits to be resumed."""

import contextlib
import json
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import platformdirs

from cpop_engine.errors import CpopError
from cpop_engine.formats.files import atomic_write
from cpop_engine.model.problem import Problem
from cpop_engine.studies.conduct import Status, conduct
from cpop_engine.studies.machines import Machines
from cpop_engine.studies.study import Study, digest


def _path(study: Study[Any]) -> Path:
    folder = platformdirs.user_state_path("cpop-planner", appauthor=False) / "studies"
    return folder / f"{study.kind}-{digest([study.inputs, study.design])}.json"


def recall(study: Study[Any]) -> None:
    """Give a prepared study the runs that it made before it was stopped. A file that cannot be read holds none."""
    with contextlib.suppress(OSError, ValueError, RecursionError, CpopError):
        study.resume(study.from_data(json.loads(_path(study).read_bytes())))


def remember(study: Study[Any]) -> None:
    path = _path(study)
    with contextlib.suppress(OSError):  # writing the file then fails, and says why
        path.parent.mkdir(parents=True, exist_ok=True)
    with atomic_write(path) as file:
        file.write(json.dumps(study.to_data()).encode())


def forget(study: Study[Any]) -> None:
    with contextlib.suppress(OSError):
        _path(study).unlink()


def conduct_resumably(
    study: Study[Any], problem: Problem, machines: Machines, cancelled: Callable[[], bool], spent: float = 0.0
) -> Iterator[Status]:
    """Conduct a study, saving it after each run. `forget` it once its answer is safe."""
    warning = ""
    for status in conduct(study, problem, machines, cancelled, spent):
        if status.recorded and not warning:
            try:
                remember(study)
            except CpopError as error:
                warning = f"The study goes on, but cannot be resumed if it is killed. {error}"
        yield status._replace(warning=warning)
