"""A contract rule's matches on the timeline."""

from collections.abc import Iterator

from cpop_engine import Problem
from cpop_engine.model.contract.matching import Matcher
from cpop_engine.model.contract.rule import ContractRule
from cpop_engine.model.contract.things import Things
from cpop_engine.model.report import PairingReport
from cpop_gui.views.state.filters import Span
from cpop_gui.views.state.session import Session


def mark_matches(session: Session, rule: ContractRule) -> None:
    """Turn to the timeline, and mark the rule's matches there."""
    matcher = Matcher([rule])

    def find(problem: Problem, priced: PairingReport) -> Iterator[Span]:
        for thing, _ in matcher.matched_things(Things(problem, priced.duties)):
            first, last = (priced.pairing.legs[place].flight for place in thing.places)
            yield (first.arrival, last.departure) if rule.each in ("sit", "rest") else (first.departure, last.arrival)

    session.show_matches(f"Pairings that match “{rule.name}”", find)
