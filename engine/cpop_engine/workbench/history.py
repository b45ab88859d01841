"""Unlimited undo and redo. A step holds only the pairings that it changed."""

from typing import NamedTuple

from cpop_engine.model.problem import Problem
from cpop_engine.model.report import PairingReport, assemble
from cpop_engine.workbench.draft import Draft, Edit


class _Step(NamedTuple):
    """The way from one draft to another."""

    label: str
    problem: Problem
    dropped: frozenset[int]  # places in the first
    added: tuple[tuple[int, PairingReport], ...]  # by place in the second
    toggled: frozenset[str]  # locks

    @classmethod
    def between(cls, label: str, here: Draft, there: Draft) -> "_Step":
        places = {id(priced): place for place, priced in enumerate(here.report.pairings)}
        dropped, added, reached = set(range(len(here.report.pairings))), [], -1
        for place, priced in enumerate(there.report.pairings):
            if (old := places.get(id(priced), -1)) > reached:
                dropped.remove(reached := old)
            else:
                added.append((place, priced))
        return cls(label, there.problem, frozenset(dropped), tuple(added), here.locked ^ there.locked)

    def taken(self, here: Draft) -> Draft:
        pairings = [priced for place, priced in enumerate(here.report.pairings) if place not in self.dropped]
        for place, priced in self.added:
            pairings.insert(place, priced)
        return Draft(assemble(self.problem, tuple(pairings)), here.locked ^ self.toggled)


class History:
    """`draft` is the working plan now. The labels are None when there is nothing to undo or redo."""

    def __init__(self, draft: Draft) -> None:
        self.draft = draft
        self._back: list[_Step] = []
        self._forward: list[_Step] = []

    @property
    def undo_label(self) -> str | None:
        return self._back[-1].label if self._back else None

    @property
    def redo_label(self) -> str | None:
        return self._forward[-1].label if self._forward else None

    def apply(self, edit: Edit) -> Draft:
        return self.push(edit.label, self.draft.apply(edit))

    def push(self, label: str, draft: Draft) -> Draft:
        """Go on to any other draft: one with a new lock, a run's plan, a revised schedule."""
        self._back.append(_Step.between(label, draft, self.draft))
        self._forward.clear()
        self.draft = draft
        return draft

    def undo(self) -> Draft:
        return self._travel(self._back, self._forward)

    def redo(self) -> Draft:
        return self._travel(self._forward, self._back)

    def _travel(self, ahead: list[_Step], behind: list[_Step]) -> Draft:
        if ahead:
            step, left = ahead.pop(), self.draft
            self.draft = step.taken(left)
            behind.append(_Step.between(step.label, self.draft, left))
        return self.draft
