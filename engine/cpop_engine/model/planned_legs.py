"""A plan leg by leg, as its CSV, its workbook and its frame list it."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, NamedTuple

from cpop_engine.model.crew import duty_crews
from cpop_engine.model.plan import Leg
from cpop_engine.system.cancellation import cancellation_point

if TYPE_CHECKING:
    from cpop_engine.model.report import Report


class PlannedLeg(NamedTuple):
    """One leg with its place in the plan, and the crew of its duty."""

    pairing: str
    base: str
    duty: int  # counted from 1
    leg: Leg
    pilots: int
    extension: bool

    @property
    def marks(self) -> tuple[str | None, str | None]:
        """The cells of the columns `extension` and `assumed`, which hold "yes" or nothing."""
        return "yes" if self.extension else None, "yes" if self.leg.flight.assumed else None


def planned_legs(report: "Report") -> Iterator[PlannedLeg]:
    regulation = report.problem.rules.regulation
    for priced in report.pairings:
        cancellation_point()
        crews = [(regulation.pilots, False)] * len(priced.duties)
        if regulation.crews_vary:
            crews = [(crew.pilots, crew.extension) for crew in duty_crews(report.problem, priced.duties)]
        for number, (duty, crew) in enumerate(zip(priced.duties, crews, strict=True), 1):
            for leg in duty.legs:
                yield PlannedLeg(priced.pairing.name, priced.base, number, leg, *crew)
