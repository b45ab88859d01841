"""The planner's locks and connections, which every run of a study keeps."""

from dataclasses import dataclass

from cpop_engine.errors import CpopError
from cpop_engine.model.plan import Connection, Plan
from cpop_engine.model.problem import Problem
from cpop_engine.run.start import Start
from cpop_engine.workbench import Document


@dataclass(frozen=True)
class Kept:
    """`locked` holds the locked pairings alone, so that the rest of the plan on screen favours no run."""

    locked: Plan = Plan()
    connections: tuple[Connection, ...] = ()

    @classmethod
    def in_document(cls, document: Document) -> "Kept":
        """Those of the plan on screen."""
        draft = document.plans.draft
        return cls(draft.locked_plan, draft.problem.connections) if draft else cls()

    @property
    def names(self) -> frozenset[str]:
        return frozenset(pairing.name for pairing in self.locked.pairings)

    @property
    def start(self) -> Start | None:
        return Start(self.locked, self.names) if self.locked.pairings else None

    def joined(self, problem: Problem) -> Problem:
        """The problem with these connections, if there are any, in place of its own."""
        return problem.with_connections(self.connections or problem.connections)

    def check(self, problem: Problem) -> None:
        """Refuse a locked pairing that holds a flight which this problem lacks, or has at other times."""
        for pairing in self.locked.pairings:
            if (flight := changed_flight(Plan((pairing,)), problem)) is not None:
                raise CpopError(f"{pairing.name} is locked, and {flight} has changed or gone. Unlock it, or repair it.")


NOTHING_KEPT = Kept()


def changed_flight(plan: Plan, problem: Problem) -> str | None:
    """The id of a flight of the plan that is not the same in this problem, if there is one."""
    for flight in (leg.flight for pairing in plan.pairings for leg in pairing.legs):
        now = problem.rideable.get(flight.id)
        if now is None or flight != now.shifted(flight.departure - now.departure if problem.rules.period.cycle else 0):
            return flight.id
    return None
