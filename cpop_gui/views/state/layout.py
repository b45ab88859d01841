"""Where things are on the timeline: plain geometry, shared by painting and by the mouse."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from operator import attrgetter
from typing import Literal, NamedTuple

from cpop_engine.model.clocks import DAY
from cpop_engine.model.plan import Leg
from cpop_engine.model.report import PairingReport

MARGIN = 150  # minutes before and after what is shown, so that the first and last airports' codes have room
CLOSEST = 6.0  # pixels a minute at the closest zoom, where the shortest leg has room for its whole label
Kind = Literal["operated", "deadhead", "ground", "sit", "duty", "hotel"]


class Piece(NamedTuple):
    """A stretch of one pairing. `duty` counts from 0; a hotel night belongs to the duty before it."""

    kind: Kind
    start: int
    end: int
    duty: int
    airport: str = ""  # where a sit or a hotel night is spent
    leg: Leg | None = None


def pieces(pairing: PairingReport) -> Iterator[Piece]:
    """A pairing's parts, each after whatever lies beneath it."""
    for index, (before, after) in enumerate(pairwise(pairing.duties)):
        yield Piece("hotel", before.release, after.report, index, after.origin)
    for index, duty in enumerate(pairing.duties):
        yield Piece("duty", duty.report, duty.release, index)
        for (inbound, _), (onward, _) in pairwise(duty.legs):
            yield Piece("sit", inbound.arrival, onward.departure, index, onward.origin)
        for leg in duty.legs:
            kind: Kind = "ground" if leg.flight.kind == "ground" else "operated" if leg.operated else "deadhead"
            yield Piece(kind, leg.flight.departure, leg.flight.arrival, index, leg=leg)


def span(pairings: Sequence[PairingReport]) -> tuple[int, int]:
    """The first and last minute worth showing."""
    return min(map(attrgetter("start"), pairings)) - MARGIN, max(map(attrgetter("end"), pairings)) + MARGIN


def utc(minute: int) -> int:
    return 0


@dataclass
class Layout:
    """The rows, and the part of them in view. Names fill a gutter at the left, and the axis a header at the top."""

    rows: Sequence[PairingReport] = ()
    first: int = 0  # the minutes that can be scrolled to
    last: int = DAY
    offset: Callable[[int], int] = utc  # the axis clock's minutes ahead of UTC at an instant
    clock_name: str = "UTC"
    scale: float = 0.2  # pixels a minute
    left: float = 0  # the minute at the gutter's edge
    top: int = 0  # pixels scrolled down
    width: int = 0
    height: int = 0
    gutter: int = 150
    header: int = 36
    row_height: int = 34

    @property
    def chart_width(self) -> int:
        return max(self.width - self.gutter, 1)

    @property
    def right(self) -> float:
        return self.minute(self.width)

    @property
    def widest(self) -> float:
        """The scale at which everything fits."""
        return min(self.chart_width / (self.last - self.first), CLOSEST)

    def x(self, minute: float) -> float:
        return self.gutter + (minute - self.left) * self.scale

    def minute(self, x: float) -> float:
        return self.left + (x - self.gutter) / self.scale

    def y(self, row: int) -> int:
        return self.header + row * self.row_height - self.top

    def visible_rows(self) -> range:
        below = (self.top + self.height - self.header) // self.row_height + 1
        return range(self.top // self.row_height, min(below, len(self.rows)))

    def in_view(self, pairing: PairingReport) -> bool:
        return pairing.start < self.right and pairing.end > self.left

    def barely_shows(self, pairing: PairingReport) -> bool:
        seen = min(pairing.end, self.right) - max(pairing.start, self.left)
        return 4 * seen < min(pairing.time_away, self.right - self.left)

    def row_of(self, pairing: PairingReport | None) -> int | None:
        return next((row for row, listed in enumerate(self.rows) if listed is pairing), None)

    def hit(self, x: float, y: float) -> tuple[PairingReport | None, Piece | None]:
        """The pairing of the row under a point, and its topmost piece there."""
        row = int(y - self.header + self.top) // self.row_height
        if y < self.header or row >= len(self.rows):
            return None, None
        under = [piece for piece in pieces(self.rows[row]) if piece.start <= self.minute(x) <= piece.end]
        return self.rows[row], under[-1] if under and x >= self.gutter else None

    def heading(self, x: float, y: float) -> str:
        """Which of the gutter's two headings is under a point, if either."""
        if y >= self.header or x >= self.gutter:
            return ""
        return "cost" if 2 * x > self.gutter else "pairing"

    def instant(self, local: int) -> int:
        """The instant at which the axis clock shows a minute."""
        return local - self.offset(local - self.offset(local))

    def days(self) -> range:
        """The days in view, on the axis clock, counted from 1970."""
        left = int(self.left)
        right = int(self.right)
        return range((left + self.offset(left)) // DAY, (right + self.offset(right)) // DAY + 1)
