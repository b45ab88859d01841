"""What the LP of a genetic run says of the limits on a whole plan: their prices, or that they cannot be kept."""

from cpop_engine.columns.conflicts import conflicts
from cpop_engine.columns.master import Master
from cpop_engine.columns.rounding import rounded
from cpop_engine.genetic.plans import source
from cpop_engine.pool import inside
from cpop_engine.protocol.findings import Conflicts, LimitPrices

_DEAR = 10  # usual costs of a flight: a hard limit with a higher dual is more likely impossible than tight


class LimitReporter:
    """It tries at most once to prove that the hard limits conflict."""

    def __init__(self) -> None:
        self._tried = False

    def tell(self, master: Master, settled: bool) -> None:
        """Tell the run what this LP of the whole schedule shows. Only `settled` duals are prices."""
        pairings = source()
        sides = pairings.side_rows
        dear = (master.duals[pairings.cover_rows :][sides.hard] < -_DEAR * pairings.unit).any()
        doubtful = dear and not self._tried
        if not (sides.limits and (settled or doubtful)):
            return
        plan = rounded(master)
        if settled:
            inside.emit(LimitPrices(sides.limit_prices(master.duals, plan.columns)))
        if doubtful and plan.faults:
            self._tried = True
            if sentences := conflicts(pairings, plan.columns, inside.cancelled):
                inside.emit(Conflicts(sentences))
