"""The flags that give a run a plan to start from."""

import dataclasses
from pathlib import Path
from typing import Annotated

from cpop_engine import CpopError, Document, plan_changes
from cpop_engine.cli.flags import Command, options_under, with_flags
from cpop_engine.cli.output import tell
from cpop_engine.model.plan import Plan
from cpop_engine.run.start import Repair
from cpop_engine.setting import settings_of

_PENALTY = settings_of(Repair)[0]
_option = options_under("Starting from a plan")


@dataclasses.dataclass(frozen=True)
class StartFlags:
    """The values of --lock, --repair and --change-penalty."""

    lock: Annotated[Path | None, _option("PLAN", "Keep this plan's pairings as they are, and crew the other flights.")]
    repair: Annotated[Path | None, _option("PLAN", "Start from this plan of an earlier schedule, and change little.")]
    change_penalty: Annotated[float | None, _option("PERCENT", f"{_PENALTY.help} Default: {_PENALTY.default:g}.")]


@dataclasses.dataclass(frozen=True)
class OldPlan:
    """The plan that is repaired: the pairings that the revised schedule leaves whole, and how many it breaks."""

    whole: Plan
    broken: int

    def figures(self, repaired: Plan) -> dict[str, int]:
        """How many pairings stayed, went and came. One that lost a cancelled leg went, though the rest of it stays."""
        kept, dropped, new = plan_changes(self.whole, repaired)
        return {"kept": len(kept), "dropped": len(dropped) + self.broken, "new": len(new)}


def with_start_flags(command: Command) -> Command:
    """Give a command these flags, in place of its parameter `starting`."""
    return with_flags(command, "starting", StartFlags.__annotations__, StartFlags)


def queue_run(document: Document, flags: StartFlags) -> OldPlan | None:
    """Ask for a run from the plan to repair or else the project's plan, with its locks and those of --lock.

    It gives the plan to repair, if there is one.
    """
    if flags.change_penalty is not None and not flags.repair and document.report is None:
        raise CpopError("--change-penalty needs a plan to keep. Add --repair PLAN.csv, or name a project that has one.")
    repair = None if flags.change_penalty is None else Repair(change_penalty=flags.change_penalty)
    old = None
    if flags.repair:
        repair = repair or Repair()
        broken = document.open_old_plan(flags.repair)
        tell(f"Pairings of {flags.repair} that this schedule breaks: {len(broken):,}.")
        assert document.report is not None
        whole = (pairing for pairing in document.report.plan.pairings if pairing.name not in broken)
        old = OldPlan(Plan(tuple(whole)), len(broken))
    if flags.lock:
        document.lock_plan(flags.lock)
    document.queue_run(from_plan=document.report is not None, repair=repair)
    return old
