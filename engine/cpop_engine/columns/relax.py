"""Column generation on the whole problem: price, solve the master, and now and then prove a bound."""

from collections.abc import Iterator

from cpop_engine.columns.master import Master, TUNE
from cpop_engine.columns.source import Proven

_LEVELS = TUNE("LEVELS", 2)


class Relaxation:
    """`proven` is the best proof so far."""

    def __init__(self, master: Master) -> None:
        self.master = master
        self.proven: Proven | None = None
        self._values: list[float] = []
        self._level, self._since_proof, self._proofs = 0, 0, 0

    @property
    def doubt(self) -> float:
        """How far the LP's value may be above the bound, as a share of that value."""
        if self.proven is None:
            return 1.0
        value = self.master.value
        return abs(value - self.proven.bound) / max(abs(value), self.master.source.unit)

    def rounds(self, precision: float) -> Iterator[None]:
        """Yield after each round, until the bound is this close to the LP's value or comes no closer."""
        master, idle = self.master, 0
        while (self.doubt > precision or master.unrest > 0.01) and idle < TUNE("IDLE", 6):
            added = master.round(self._level, TUNE("DESC", 4))
            self._values.append(master.value)
            self._since_proof += 1
            drift = max(self._values[-4:]) - min(self._values[-4:])
            flat = len(self._values) > 3 and drift < max(precision, self.doubt / 20 if self.proven else 0.002) * abs(
                master.value
            )
            if (flat or not added) and self._since_proof >= (TUNE("EVERY", 5) if added else 2):
                doubt = self.doubt
                self.prove()
                idle = idle + 1 if self.doubt > 0.9 * doubt else 0
                self._level = min(self._level + 1, _LEVELS)
            yield

    def prove(self) -> None:
        proven = self.master.source.prove(self.master.duals, self._proofs // 4)
        self._since_proof, self._proofs = 0, self._proofs + 1
        self.master.add(proven.columns)
        if self.proven is None or proven.bound > self.proven.bound:
            self.proven = proven
