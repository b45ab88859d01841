"""Unlimited undo and redo. A step holds only the pairings that it changed."""

from typing import NamedTuple

from cpop_engine.model.problem import Problem
from cpop_engine.model.report import PairingReport, amend
from cpop_engine.workbench.draft import Draft, Edit


class _Step(NamedTuple):
    """The changes that turn one draft into another."""

    label: str
    problem: Problem
    dropped: frozenset[int]  # places in the first
    added: tuple[tuple[int, PairingReport], ...]  # by place in the second
    toggled: frozenset[str]  # locks

    @classmethod
    def between(cls, label: str, here: Draft, there: Draft) -> "_Step":
        if here.report is there.report:
            return cls(label, there.problem, frozenset(), (), here.locked ^ there.locked)
        places = {id(priced): place for place, priced in enumerate(here.report.pairings)}
        dropped = set(range(len(here.report.pairings)))
        added = []
        reached = -1
        for place, priced in enumerate(there.report.pairings):
            if (old := places.get(id(priced), -1)) > reached:
                dropped.remove(reached := old)
            else:
                added.append((place, priced))
        return cls(label, there.problem, frozenset(dropped), tuple(added), here.locked ^ there.locked)

    def taken(self, here: Draft) -> tuple[Draft, "_Step"]:
        """The draft that this step leads to, and the step that leads back."""
        pairings = list(here.report.pairings)
        locked = here.locked ^ self.toggled
        gone = [(place, pairings.pop(place)) for place in sorted(self.dropped, reverse=True)][::-1]
        for place, priced in self.added:
            pairings.insert(place, priced)
        back = _Step(self.label, here.problem, frozenset(dict(self.added)), tuple(gone), self.toggled)
        if not (gone or self.added) and self.problem is here.problem:
            return here.with_locks(locked), back
        changes = [priced for _, priced in gone], [priced for _, priced in self.added]
        return Draft(amend(here.report, self.problem, tuple(pairings), *changes), locked), back


class History:
    """The working plan, `draft`, with its undo and redo steps. A label is None where there is no step."""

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
            self.draft, back = ahead.pop().taken(self.draft)
            behind.append(back)
        return self.draft
