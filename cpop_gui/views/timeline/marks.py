"""What stands out on the timeline."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from cpop_engine import Problem
from cpop_engine.model.crew import DutyCrew, duty_crews
from cpop_engine.model.plan import Leg
from cpop_engine.model.report import PairingReport
from cpop_engine.workbench import Option
from cpop_gui.views.state.filters import Span
from cpop_gui.views.state.query import Query
from cpop_gui.views.state.session import Session


@dataclass(frozen=True, slots=True)
class Marks:
    """Pairings go by name, and flights by id."""

    query: Query
    pairing: PairingReport | None = None
    flight_id: str | None = None
    others: frozenset[str] = frozenset()
    focused: bool = False
    locked: frozenset[str] = frozenset()
    tags: Mapping[str, str] = field(default_factory=dict)
    dropped: frozenset[int] = frozenset()  # by `id`, since another plan's pairing can have a name of this one's
    links: Mapping[tuple[str, str], str] = field(default_factory=dict)  # "forced", "forbidden" or "fragile"
    spans: Mapping[str, Sequence[Span]] = field(default_factory=dict)  # those that a filter marks
    problem: Problem | None = None  # the plan's, if a duty can have more pilots or an extension under it
    dragged: tuple[Leg, ...] = ()
    source: str = ""
    over: str | None = None
    targets: Mapping[str, Option] = field(default_factory=dict)

    def name_of(self, pairing: PairingReport) -> str | None:
        return None if id(pairing) in self.dropped else pairing.pairing.name

    def crews(self, pairing: PairingReport) -> Sequence[DutyCrew]:
        """One for each duty, or none where there is nothing to remark on."""
        return duty_crews(self.problem, pairing.duties) if self.problem and self.name_of(pairing) else ()


def plan_marks(session: Session) -> Marks:
    """Locks, connections and what the filters mark. They hold nothing of Qt's, so any thread can paint from them."""
    highlight = session.highlight
    links = dict.fromkeys(highlight.fragile, "fragile")
    for before, after, forced in session.draft.problem.connections if session.draft else ():
        links[before, after] = "forced" if forced else "forbidden"
    problem = session.report.problem if session.report else None
    regulation = problem.rules.regulation if problem else None
    return Marks(
        session.query,
        locked=session.document.locked,
        tags=highlight.tags,
        dropped=frozenset(map(id, highlight.dropped)),
        links=links,
        problem=problem if regulation and (regulation.largest_crew > 2 or regulation.extensions) else None,
        spans=highlight.spans,
    )
