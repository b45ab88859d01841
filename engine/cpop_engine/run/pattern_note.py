"""What a run says of its bound when patterns have a price."""

from cpop_engine.model.report import Report
from cpop_engine.protocol.findings import gap_percent


def bound_notes(report: Report | None, bound: float | None, whole: bool) -> list[str]:
    """A sentence on the term that the bound leaves out, and on how close the other costs are to it."""
    if report is None or bound is None or not report.parts.patterns:
        return []
    note = f"The bound leaves out the price of patterns, which is {report.parts.patterns:,.2f} of this plan's cost."
    gap = gap_percent(report.cost - report.parts.patterns, bound) if whole else None
    return [note if gap is None else f"{note} Its other costs are within {gap:.2f}% of the least possible."]
