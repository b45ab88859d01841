"""Works out, on a job's thread, the cached values that the views would otherwise wait for."""

from cpop_engine.model.report import Report
from cpop_engine.system.cancellation import cancellation_point


def fill_caches(report: Report) -> None:
    """For a plan that will stay on screen: also the texts that searches look in."""
    fill_essentials(report)
    for pairing in report.pairings:
        cancellation_point()
        _ = pairing.keywords, pairing.route


def fill_essentials(report: Report) -> None:
    """For any plan that comes on screen: its bases' clocks, and its pairings' patterns."""
    for base in report.problem.rules.bases:
        report.problem.schedule.clocks.clock(base)
    for pairing in report.pairings:
        cancellation_point()
        _ = pairing.pattern
    _ = report.patterns
