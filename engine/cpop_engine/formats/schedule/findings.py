"""What the importer has to tell the planner."""

from collections.abc import Sequence
from dataclasses import dataclass, field


@dataclass
class Findings:
    """`bad_rows` could not be read and `doubts` were read but look wrong, both by row number."""

    notes: list[str] = field(default_factory=list)
    bad_rows: dict[int, str] = field(default_factory=dict)
    doubts: dict[int, str] = field(default_factory=dict)
    assumptions: list[str] = field(default_factory=list)  # the notes that the planner should see before going on

    def assume(self, note: str) -> None:
        """Add a note that the planner should see before going on."""
        self.notes.append(note)
        self.assumptions.append(note)


def plural(count: int, noun: str) -> str:
    """Such as "1 row" or "3 rows"."""
    return f"{count:,} {noun}{'s' * (count != 1)}"


def listed(items: Sequence[object], most: int = 8) -> str:
    """The first few items, and how many more there are."""
    more = f" and {len(items) - most:,} more" if len(items) > most else ""
    return ", ".join(str(item)[:40] for item in items[:most]) + more


def counted(numbers: Sequence[int], noun: str) -> str:
    """Such as "row 4", or "3 rows (4, 9, 12)"."""
    return f"{noun} {numbers[0]}" if len(numbers) == 1 else f"{plural(len(numbers), noun)} ({listed(numbers)})"
