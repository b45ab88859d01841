"""Where things are on the timeline: plain geometry, shared by painting and by the mouse."""

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import compress, count, pairwise, repeat
from operator import attrgetter, is_
from typing import Literal, NamedTuple

from cpop_engine.model.clocks import DAY
from cpop_engine.model.plan import Leg
from cpop_engine.model.report import PairingReport
from cpop_engine.workbench.pattern_index import PatternIndex
from cpop_gui.views.state.rows import Group

MARGIN = 150  # minutes before and after what is shown, so that the first and last airports' codes have room
CLOSEST = 6.0  # pixels a minute at the closest zoom, where the shortest leg has room for its whole label
Kind = Literal["operated", "deadhead", "assumed", "ground", "sit", "duty", "hotel"]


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
            yield Piece(_kind(leg), leg.flight.departure, leg.flight.arrival, index, leg=leg)


def _kind(leg: Leg) -> Kind:
    if leg.flight.kind == "ground":
        return "ground"
    if leg.flight.assumed:
        return "assumed"
    return "operated" if leg.operated else "deadhead"


def span(pairings: Sequence[PairingReport]) -> tuple[int, int]:
    """The first and last minute worth showing."""
    return min(map(attrgetter("start"), pairings)) - MARGIN, max(map(attrgetter("end"), pairings)) + MARGIN


def utc(minute: int) -> int:
    return 0


@dataclass
class Layout:
    """The rows, and the part of them in view. Names fill a gutter at the left, and the axis a header at the top.

    A line is a row or a base's heading. With `patterns`, each row stands for its pattern, whose dates end the gutter.
    The axis then counts the minutes from the midnight before each row's first report, so that all rows are in view.
    """

    listed: Sequence[PairingReport] = ()  # all that the filters keep, with a row or not
    rows: Sequence[PairingReport] = ()
    groups: Sequence[Group] = ()
    patterns: PatternIndex | None = None
    first: int = 0  # the minutes that can be scrolled to
    last: int = DAY
    calendar: tuple[int, int] = (0, DAY)  # the first and last minute of the plan
    offset: Callable[[int], int] = utc  # the axis clock's minutes ahead of UTC at an instant
    clock_name: str = "UTC"
    scale: float = 0.2  # pixels a minute
    left: float = 0  # the minute at the gutter's edge
    top: int = 0  # pixels scrolled down
    width: int = 0
    height: int = 0
    text_height: int = 15  # pixels, from which the other sizes follow
    compact: bool = True  # a row is one line of text high, and has no airports above its legs

    @property
    def header(self) -> int:
        return 2 * self.text_height + 4

    @property
    def row_height(self) -> int:
        return self.text_height + 3 if self.compact else 2 * self.text_height + 4

    @property
    def names_width(self) -> int:
        return ((11 if self.compact else 9) + (2 if self.patterns else 0)) * self.text_height

    @property
    def gutter(self) -> int:
        return self.names_width + (10 * self.text_height if self.patterns else 0)

    @property
    def lines(self) -> int:
        return len(self.rows) + len(self.groups)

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

    def date_x(self, minute: float) -> float:
        """Where a minute is in the gutter's calendar, which leaves room at its left for the count of dates."""
        left = self.names_width + 1.5 * self.text_height
        first, last = self.calendar
        return left + (minute - first) / (last - first) * (self.gutter - left - 4)

    def origin(self, pairing: PairingReport) -> int:
        """The instant that is minute 0 of the axis in a pairing's row."""
        return self.instant((pairing.start + self.offset(pairing.start)) // DAY * DAY) if self.patterns else 0

    def of_row(self, pairing: PairingReport) -> "Layout":
        """This layout with true instants on its axis, as they lie in one pairing's row."""
        return replace(self, left=self.left + self.origin(pairing)) if self.patterns else self

    def y(self, row: int) -> int:
        return self._line_y(row + bisect_right(self.groups, row, key=attrgetter("first")))

    def group_y(self, place: int) -> int:
        return self._line_y(self.groups[place].first + place)

    def _line_y(self, line: int) -> int:
        return self.header + line * self.row_height - self.top

    def visible_rows(self) -> range:
        rows = range(len(self.rows))
        first = bisect_right(rows, self.header - self.row_height, key=self.y)
        return range(first, bisect_left(rows, self.height, key=self.y))

    def in_view(self, pairing: PairingReport) -> bool:
        origin = self.origin(pairing)
        return pairing.start - origin < self.right and pairing.end - origin > self.left

    def barely_shows(self, pairing: PairingReport) -> bool:
        origin = self.origin(pairing)
        seen = min(pairing.end - origin, self.right) - max(pairing.start - origin, self.left)
        return 4 * seen < min(pairing.time_away, self.right - self.left)

    def row_of(self, pairing: PairingReport | None) -> int | None:
        return next(compress(count(), map(is_, self.rows, repeat(pairing))), None)

    def hit(self, x: float, y: float) -> tuple[PairingReport | None, Piece | None]:
        """The pairing of the row under a point, and its topmost piece there."""
        row = bisect_right(range(len(self.rows)), y, key=self.y) - 1
        if y < self.header or row < 0 or y >= self.y(row) + self.row_height:
            return None, None
        minute = self.minute(x) + self.origin(self.rows[row])
        under = [piece for piece in pieces(self.rows[row]) if piece.start <= minute <= piece.end]
        return self.rows[row], under[-1] if under and x >= self.gutter else None

    def group_at(self, y: float) -> Group | None:
        """The base whose heading is at a height."""
        places = range(len(self.groups) if y >= self.header else 0)
        return next((self.groups[place] for place in places if 0 <= y - self.group_y(place) < self.row_height), None)

    def date_at(self, x: float, y: float) -> PairingReport | None:
        """The pairing of a row's pattern that is nearest to a point in its calendar."""
        pattern = self.patterns and self.patterns.pattern(self.hit(x, y)[0])
        if pattern is None or not self.names_width <= x < self.gutter:
            return None
        return min(pattern.pairings, key=lambda priced: abs(self.date_x(priced.start + DAY / 2) - x))

    def heading(self, x: float, y: float) -> str:
        """Which of the gutter's two headings is under a point, if either."""
        if y >= self.header or x >= self.names_width:
            return ""
        return "cost" if 2 * x > self.names_width else "pairing"

    def instant(self, local: int) -> int:
        """The instant at which the axis clock shows a minute."""
        return local - self.offset(local - self.offset(local))

    def days(self) -> range:
        """The days in view, on the axis clock, counted from 1970."""
        left = int(self.left)
        right = int(self.right)
        return range((left + self.offset(left)) // DAY, (right + self.offset(right)) // DAY + 1)
