"""The exact search for flights that have no witness yet, on a thread beside the solver."""

import threading
from concurrent.futures import Future, ThreadPoolExecutor

from cpop_engine.network.columns import Columns
from cpop_engine.network.network import Network
from cpop_engine.network.witnesses import Settled, settle_flights

_STEPS = 3e8  # a hundred times the search before a run. Under a regulation, an unlimited one may not end in any run


class Settling:
    """It searches at most once. Use it in a `with` block, which ends the search."""

    def __init__(self, network: Network, witnesses: Columns) -> None:
        self._network = network
        self._witnesses = witnesses
        self._ended = threading.Event()
        self._thread = ThreadPoolExecutor(1, "settling")
        self._search: Future[Settled] | None = None
        self._taken = False

    def __enter__(self) -> "Settling":
        return self

    def __exit__(self, *error: object) -> None:
        self._ended.set()
        self._thread.shutdown()

    def begin(self) -> None:
        if self._search is None and self._network.unsettled.any():
            network = self._network
            self._search = self._thread.submit(settle_flights, network, self._witnesses, _STEPS, self._ended.is_set)

    def take(self) -> Settled | None:
        """What the search has found, the first time that this is asked after its end."""
        if self._taken or self._search is None or not self._search.done():
            return None
        self._taken = True
        return self._search.result()
