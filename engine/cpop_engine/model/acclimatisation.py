"""Which clock a crew's body keeps at each report."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

from cpop_engine.model.clocks import DAY, Clocks
from cpop_engine.model.duty import Duty
from cpop_engine.model.regulation import Regulation


class BodyClock(NamedTuple):
    airport: str  # whose local time selects the row of a table, and places the night
    cut: int = 0  # minutes off the longest flight duty
    unknown: bool = False


def body_clocks(regulation: Regulation, clocks: Clocks, base: str, duties: tuple[Duty, ...]) -> list[BodyClock]:
    if regulation.clock == "theater":
        return list(_by_theater(regulation, clocks, base, duties))
    if regulation.clock == "zones":
        return list(_by_zones(regulation, clocks, base, duties))
    return [BodyClock(base)] * len(duties)


def apart(a: float, b: float, circle: float) -> float:
    """The distance between two points of a circle, the short way round."""
    return min((a - b) % circle, (b - a) % circle)


def _by_theater(regulation: Regulation, clocks: Clocks, base: str, duties: tuple[Duty, ...]) -> Iterator[BodyClock]:
    """14 CFR 117.3: a crew keeps its last theater's clock until it has stayed or rested long enough in a new one."""

    def near(a: str, b: str) -> bool:
        return apart(clocks.clock(a).longitude, clocks.clock(b).longitude, 360) <= regulation.theater_degrees

    settled, visiting, since = base, base, 0
    yield BodyClock(base)
    for before, duty in pairwise(duties):
        here = duty.origin
        if near(here, settled):
            visiting = settled
        else:
            if not near(here, visiting):
                visiting, since = here, before.legs[-1].flight.arrival
            if (
                duty.report - since >= regulation.theater_stay
                or duty.report - before.release >= regulation.theater_rest
            ):
                settled = visiting = here
        yield BodyClock(settled, 0 if visiting == settled else regulation.unacclimated_cut)


def _by_zones(regulation: Regulation, clocks: Clocks, base: str, duties: tuple[Duty, ...]) -> Iterator[BodyClock]:
    """ORO.FTL.105, Table 1: by time difference, and time since the last report in the acclimatised zone."""
    settled, since = base, duties[0].report
    for duty in duties:
        difference = apart(clocks.offset(duty.origin, duty.report), clocks.offset(settled, duty.report), DAY)
        rows = [row for row in regulation.acclimatisation if row.difference <= difference]
        row = max(rows, key=lambda row: row.difference, default=None)
        if row is None or duty.report - since >= row.adapted_after:
            settled, since = settled if row is None else duty.origin, duty.report
            yield BodyClock(duty.origin)
        else:
            yield BodyClock(settled, unknown=duty.report - since >= row.unknown_after)
