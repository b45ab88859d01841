"""Unchanging copies of a document, which a job on another thread can work from."""

from dataclasses import dataclass

from cpop_engine.model.problem import Problem
from cpop_engine.workbench.draft import Draft
from cpop_engine.workbench.project import Project
from cpop_engine.workbench.revision import Revision, revise
from cpop_engine.workbench.runs import Run


@dataclass(frozen=True)
class Snapshot:
    """The whole document, to be saved. `fingerprint` tells later whether the document still holds the same work."""

    project: Project
    fingerprint: tuple[object, ...]


@dataclass(frozen=True)
class Recheck:
    """A plan that is to be brought over to other rules, or to a revised schedule."""

    source: Run
    draft: Draft
    problem: Problem
    revision: int

    def compute(self) -> Draft | Revision:
        """The plan under the problem. On a revised schedule it comes with what changed and what broke."""
        if self.draft.problem.schedule == self.problem.schedule:
            return self.draft.under(self.problem)
        return revise(self.draft, self.problem)
