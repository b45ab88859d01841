"""How the studies' tables and remarks say whether each change in cost is proven."""

from collections.abc import Mapping

from cpop_engine.run.differences import NOT_PROVEN, CostChange
from cpop_engine.studies.outcome import Outcome
from cpop_engine.studies.view import Cell

COLUMNS = {"Both gaps": ",.2f", "The change is": ""}


def change_between(base: Outcome, run: Outcome, amount: float) -> CostChange:
    """A change of this amount, with the gaps of the two runs that it comes from."""
    same_flights = base.uncovered == run.uncovered and base.reasons.keys() == run.reasons.keys()
    return CostChange.between(amount, base.gap_in_money, run.gap_in_money, same_flights=same_flights)


def cells(change: CostChange | None) -> tuple[Cell, Cell]:
    """A row's cells under `COLUMNS`."""
    return (change.margin, change.verdict) if change else (None, None)


def remarks(changes: Mapping[str, CostChange]) -> list[str]:
    """What to do about the changes that are not proven, given by their rows' labels."""
    unproven = {label: change for label, change in changes.items() if change.verdict == NOT_PROVEN}
    found = []
    if within := [label for label, change in unproven.items() if change.margin is not None]:
        found.append(
            f"These changes are not proven, since they are smaller than the two runs' gaps: {'; '.join(within)}. "
            "Give the runs longer, or a smaller gap to stop at."
        )
    if unbounded := [label for label, change in unproven.items() if change.margin is None]:
        found.append(
            f"These changes are not proven, since a run has no bound or no whole plan: {'; '.join(unbounded)}. "
            "Give the runs longer, with the automatic method."
        )
    return found
