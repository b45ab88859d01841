"""How a document tells others that it has changed."""

from collections.abc import Callable
from enum import Enum, auto


class Change(Enum):
    """The part of a document that has changed."""

    SCHEDULE = auto()
    RULES = auto()  # or the carry-in plan, or the airline's own rule
    SETTINGS = auto()
    NOTES = auto()
    STUDIES = auto()
    RUNS = auto()  # one began, ended, or was added, renamed or deleted
    WORKING_PLAN = auto()
    QUEUE = auto()
    PROGRESS = auto()  # of the run under way
    SHOWN_PLAN = auto()
    REASONS = auto()  # why flights are uncovered
    SAVED = auto()


# These leave the planner's work as it was, so they make no new revision.
_PASSING = frozenset({Change.QUEUE, Change.PROGRESS, Change.SHOWN_PLAN, Change.REASONS, Change.SAVED})


class ChangeLog:
    """Counts a document's revisions, and calls its listeners after each change."""

    def __init__(self) -> None:
        self.revision = 0
        self.listeners: list[Callable[[Change], None]] = []

    def record(self, change: Change) -> None:
        if change not in _PASSING:
            self.revision += 1
        for listener in list(self.listeners):
            listener(change)
