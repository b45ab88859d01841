"""The flags that give a run a plan to start from."""

import dataclasses
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

from cpop_engine.cli.flags import Command, options_under, with_flags
from cpop_engine.cli.output import tell
from cpop_engine.errors import CpopError
from cpop_engine.formats.plan import read_plan
from cpop_engine.model.problem import Problem
from cpop_engine.run.start import Repair, Start
from cpop_engine.setting import settings_of

if TYPE_CHECKING:
    from cpop_engine.workbench import Project

_PENALTY = settings_of(Repair)[0]


_option = options_under("Starting from a plan")


@dataclasses.dataclass(frozen=True)
class StartFlags:
    lock: Annotated[Path | None, _option("PLAN", "Keep this plan's pairings as they are, and crew the other flights.")]
    repair: Annotated[Path | None, _option("PLAN", "Start from this plan of an earlier schedule, and change little.")]
    change_penalty: Annotated[float | None, _option("PERCENT", f"{_PENALTY.help} Default: {_PENALTY.default:g}.")]


def with_start_flags(command: Command) -> Command:
    """Give a command these flags, in place of its parameter `starting`."""
    return with_flags(command, "starting", StartFlags.__annotations__, StartFlags)


def load_start(problem: Problem, project: "Project | None", flags: StartFlags) -> Start | None:
    """The plan to repair or else the project's working plan, with the project's locks and those of --lock."""
    if flags.change_penalty is not None and not flags.repair:
        raise CpopError("--change-penalty is for a repair. Add --repair PLAN.csv.")
    if not (project or flags.lock or flags.repair):
        return None
    from cpop_engine import workbench

    draft, repair = (project and project.working(problem)) or workbench.Draft.of(problem), None
    if flags.repair:
        repair = Repair() if flags.change_penalty is None else Repair(change_penalty=flags.change_penalty)
        old, broken = workbench.read_old_plan(flags.repair, problem)
        tell(f"Pairings of {flags.repair} that this schedule breaks: {len(broken):,}.")
        draft = workbench.with_locked(old, draft.locked_plan)
    if flags.lock:
        draft = workbench.with_locked(draft, read_plan(flags.lock, problem))
    return draft.start(repair=repair)
