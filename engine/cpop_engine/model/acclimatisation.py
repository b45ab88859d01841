"""The clock that a crew is acclimatised to at each report."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from cpop_engine.model.clocks import DAY, Clocks
from cpop_engine.model.duty import Duty
from cpop_engine.model.regulation import AcclimatisationRow, Regulation


class BodyClock(NamedTuple):
    """The state of a crew's acclimatisation at one report."""

    airport: str  # whose local time selects the row of a table, and places the night
    cut: int = 0  # minutes off the longest flight duty
    unknown: bool = False  # EASA's unknown state of acclimatisation


def body_clocks(regulation: Regulation, clocks: Clocks, base: str, duties: tuple[Duty, ...]) -> list[BodyClock]:
    """The crew's state at the report of each duty."""
    if regulation.clock == "theater":
        return list(_by_theater(regulation, clocks, base, duties))
    if regulation.clock == "zones":
        return list(_by_zones(regulation, clocks, base, duties))
    return [BodyClock(base)] * len(duties)


def apart(a: float, b: float, circle: float) -> float:
    """The distance between two points of a circle, the short way round."""
    return min((a - b) % circle, (b - a) % circle)


def time_difference(clocks: Clocks, one: str, other: str, minute: int) -> float:
    """The minutes between two airports' clocks at an instant, the short way round."""
    return apart(clocks.offset(one, minute), clocks.offset(other, minute), DAY)


def _by_theater(regulation: Regulation, clocks: Clocks, base: str, duties: tuple[Duty, ...]) -> Iterator[BodyClock]:
    """14 CFR 117.3: a crew keeps its last theater's clock until it has stayed or rested long enough in a new one."""

    def near(a: str, b: str) -> bool:
        return apart(clocks.clock(a).longitude, clocks.clock(b).longitude, 360) <= regulation.theater_degrees

    acclimated_at = base
    entered_at = base  # where the crew entered the theater that it is in
    since = 0  # when it did
    yield BodyClock(base)
    for before, duty in pairwise(duties):
        here = duty.origin
        if near(here, acclimated_at):
            entered_at = acclimated_at
        else:
            if not near(here, entered_at):
                entered_at = here
                since = before.legs[-1].flight.arrival
            stayed = duty.report - since >= regulation.theater_stay
            if stayed or duty.report - before.release >= regulation.theater_rest:
                acclimated_at = entered_at = here
        yield BodyClock(acclimated_at, 0 if entered_at == acclimated_at else regulation.unacclimated_cut)


def _by_zones(regulation: Regulation, clocks: Clocks, base: str, duties: tuple[Duty, ...]) -> Iterator[BodyClock]:
    """ORO.FTL.105, Table 1: by the time difference from the last acclimatised report, and the time since it."""

    def row_for(difference: float) -> AcclimatisationRow | None:
        rows = [row for row in regulation.acclimatisation if row.difference <= difference]
        return max(rows, key=lambda row: row.difference, default=None)

    reference = base
    set_out_from = base  # where the crew last began a duty that crossed a difference of the table
    since = duties[0].report
    unknown = False
    for duty in duties:
        difference = time_difference(clocks, reference, duty.origin, duty.report)
        if unknown:  # moving on, even towards the reference, does not end an unknown state (GM1 ORO.FTL.105(1))
            difference = max(difference, time_difference(clocks, set_out_from, duty.origin, duty.report))
        row = row_for(difference)
        if row is None or duty.report - since >= row.adapted_after:
            reference = set_out_from = duty.origin
            since = duty.report
            unknown = False
        else:
            unknown = duty.report - since >= row.unknown_after
        yield BodyClock(reference, unknown=unknown)
        if row_for(time_difference(clocks, duty.origin, duty.destination, duty.release)):
            set_out_from = duty.origin
