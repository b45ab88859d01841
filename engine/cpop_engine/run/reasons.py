"""Why flights are left open. On a large schedule that takes seconds, so it is worked out while the run goes on."""

import threading
from concurrent.futures import Future, wait

from cpop_engine.model.problem import Problem
from cpop_engine.model.uncovered.reasons import at_an_edge, reasons

NOT_REACHED = "A legal pairing can hold it, but the run ended before the plan covered it."
UNCOVERABLE = "No legal pairing can hold it."
UNSETTLED = "The search found no legal pairing that holds it, but has not proven that there is none."
UNKNOWN = "The run ended before it knew whether a legal pairing can hold it."


class Reasons:
    """The reasons for the flights that a run first left out. It may later find that some can be covered."""

    def __init__(self, problem: Problem, uncoverable: frozenset[str], unsettled: frozenset[str]) -> None:
        self._uncoverable = uncoverable - unsettled
        self._unsettled = unsettled
        self._found = Future[dict[str, str]]()
        # Not an executor's thread, which the program would wait for at its exit.
        threading.Thread(target=self._work, args=(problem,), name="reasons", daemon=True).start()

    def _work(self, problem: Problem) -> None:
        proven = problem.hook is None  # under the airline's own rule, the run's search may have given up
        try:
            found = reasons(problem, sorted(self._uncoverable), uncoverable=proven)
            doubtful = reasons(problem, sorted(self._unsettled))
            self._found.set_result(found | {flight: why for flight, why in doubtful.items() if at_an_edge(why)})
        except Exception as error:
            self._found.set_exception(error)

    def ready(self, seconds: float) -> bool:
        return bool(wait([self._found], seconds).done)

    def of(self, uncovered: tuple[str, ...], uncoverable: frozenset[str], unsettled: frozenset[str]) -> dict[str, str]:
        """By id. Until the reasons are ready, it says only what the run has proven."""
        found = self._found.result() if self._found.done() else {}
        known = dict.fromkeys(uncoverable, UNCOVERABLE) | dict.fromkeys(unsettled, UNSETTLED) | found
        return {flight: known.get(flight, NOT_REACHED) for flight in uncovered}
