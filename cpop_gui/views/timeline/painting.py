"""One frame of the timeline. Only what is in view is drawn, so the size of the plan does not matter."""

from dataclasses import replace
from itertools import pairwise

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from cpop_engine.model.clocks import DAY
from cpop_engine.model.report import PairingReport
from cpop_engine.model.schedule import date_of
from cpop_gui.views.state.layout import Layout, Piece, pieces, utc
from cpop_gui.views.state.query import Query
from cpop_gui.views.timeline.bars import RIGHT, Bars, small_font
from cpop_gui.views.timeline.gutter import PAD, Gutter
from cpop_gui.views.timeline.marks import Marks
from cpop_gui.views.wording import flight_title, route_of, when
from cpop_gui.widgets.text import hours
from cpop_gui.widgets.theme import Colours


class Frame:
    """`draw` paints the rows in view: their names and costs in the gutter, the axis of days, and the legs."""

    def __init__(self, painter: QPainter, layout: Layout, marks: Marks, colours: Colours, font: QFont) -> None:
        self.painter = painter
        self.layout = layout
        self._row = layout  # that of the row which is being drawn
        self.marks = marks
        self.colours = colours
        self.font = font
        self.small = small_font(font)
        self.bars = Bars(painter, colours, self.small)
        self.gutter = Gutter(self.bars, layout, marks, font)

    def draw(self) -> None:
        painter = self.painter
        layout = self.layout
        whole = QRectF(0, 0, layout.width, layout.height)
        painter.fillRect(whole, QColor(self.colours.surface))
        if not layout.lines:
            unfiltered = self.marks.query == Query() and self.marks.query.only is None
            empty = "The plan has no pairings" if unfiltered else "No pairing matches these filters"
            self.bars.text(whole, empty, self.colours.muted, self.font, Qt.AlignmentFlag.AlignCenter)
            return
        painter.save()
        painter.setClipRect(whole.adjusted(0, layout.header, 0, 0))
        for row in layout.visible_rows():
            self.gutter.row(row)
        painter.setClipRect(whole.adjusted(layout.gutter, 0, 0, 0))
        self._axis()
        painter.setClipRect(whole.adjusted(layout.gutter, layout.header, 0, 0))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for row in layout.visible_rows():
            self._row = layout.of_row(layout.rows[row])
            painter.setOpacity(1 if self.marks.name_of(layout.rows[row]) else 0.4)
            self._pairing(layout.rows[row], layout.y(row))
            self._dragged(layout.rows[row], layout.y(row))
        painter.setOpacity(1)
        painter.setClipRect(whole.adjusted(0, layout.header, 0, 0))
        self.gutter.groups()
        painter.restore()
        self.gutter.headings()
        self._line(0, layout.header, layout.width, layout.header)
        self._line(layout.gutter, 0, layout.gutter, layout.height)

    def _line(self, x1: float, y1: float, x2: float, y2: float) -> None:
        self.painter.setPen(QColor(self.colours.border))
        self.painter.drawLine(QLineF(x1, y1, x2, y2))

    def _axis(self) -> None:
        layout = replace(self.layout, offset=utc) if self.layout.patterns else self.layout
        c = self.colours
        day_width = DAY * layout.scale
        half = layout.header / 2
        digit = self.bars.metrics.horizontalAdvance("0")
        every = next((days for days in (1, 2, 7, 14) if days * day_width >= 10 * digit), 28)
        step = next((hours for hours in (1, 2, 3, 6, 12) if hours * 60 * layout.scale >= 7.5 * digit), 24)
        form = "%a %d %b" if every * day_width >= 15 * digit else "%d %b"
        days = layout.days()
        named = 0 if layout.patterns else 4  # one day that has its name shown: day 4 of 1970 was a Monday
        for day in range(days.start - (days.start - named) % every, days.stop, every):
            start, end = (layout.x(layout.instant(each * DAY)) for each in (day, day + every))
            self._line(start, 0, start, layout.height)
            name = f"Day {day + 1}" if layout.patterns else f"{date_of(day):{form}}"
            left = max(start, layout.gutter) + 4
            if QFontMetricsF(self.font).horizontalAdvance(name) < min(end, layout.width) - left:
                self.bars.text(QRectF(left, 2, end - left, half), name, c.text, self.font)
            for hour in range(step, 24, step):
                instant = layout.instant(day * DAY + hour * 60)
                x = layout.x(instant)
                exists = (instant + layout.offset(instant)) % DAY == hour * 60  # clock changes skip an hour
                if exists and layout.gutter + 3 * digit < x < layout.width - 3 * digit:
                    self._line(x, layout.header - 3, x, layout.header)
                    box = QRectF(x - 4 * digit, half, 8 * digit, half - 3)
                    self.bars.text(box, f"{hour:02}:00", c.muted, self.small, Qt.AlignmentFlag.AlignCenter)

    def _pairing(self, pairing: PairingReport, top: int) -> None:
        layout = self.layout
        if not layout.in_view(pairing):
            self._off_screen_arrow(pairing, top)
            return
        self.painter.setFont(self.small)
        left = self._row.left
        right = self._row.right
        for piece in pieces(pairing):
            if piece.end < left or piece.start > right:
                continue
            box = self._box(piece.start, piece.end, top)
            self.bars.draw(piece.kind, box, *_labels(piece, layout.compact))
            if piece.leg and pairing is self.marks.pairing and piece.leg.flight.id == self.marks.flight_id:
                self.bars.ring(box, self.colours.text)
            elif piece.leg and self.marks.query.search.finds(piece.leg.flight):
                self.bars.ring(box, self.colours.curves[1])
        for start, end in self.marks.spans.get(self.marks.name_of(pairing) or "", ()):
            self.bars.ring(self._box(start, end, top), self.colours.curves[1])
        self._crews(pairing, top)
        if not layout.compact:
            self._airports(pairing, round(self._box(0, 0, top).top()) - 4)
        for (before, _), (after, _) in pairwise(pairing.pairing.legs if self.marks.links else ()):
            if kind := self.marks.links.get((before.id, after.id)):
                self.bars.link(kind, self._box(before.arrival, after.departure, top))

    def _crews(self, pairing: PairingReport, top: int) -> None:
        """A badge after each duty that has more than two pilots or an extension."""
        for index, crew in enumerate(self.marks.crews(pairing)):
            if crew.remark:
                later = pairing.duties[index + 1 :]
                release = pairing.duties[index].release
                room = self._box(release, later[0].report if later else release + DAY, top)
                self.bars.badge(room, crew.remark, "ext" if crew.extension else str(crew.pilots))

    def _box(self, first: int, last: int, top: int) -> QRectF:
        layout = self._row
        start = max(layout.x(first), layout.gutter - 20)
        end = min(layout.x(last), layout.width + 20)
        if layout.compact:
            return QRectF(start, top + 3, max(end - start, 1), layout.row_height - 6)
        bar_top = top + round(layout.row_height * 0.47)
        bar_height = round(layout.row_height * 0.38)
        return QRectF(start, bar_top, max(end - start, 1), bar_height)

    def _dragged(self, pairing: PairingReport, top: int) -> None:
        """The dragged legs: faded where they come from, and outlined where they would go."""
        name = self.marks.name_of(pairing)
        marks = self.marks
        for flight, _ in marks.dragged if name and name in (marks.source, marks.over) else ():
            colour = self.colours.good if name in marks.targets else self.colours.error
            box = self._box(flight.departure, flight.arrival, top)
            self.bars.outline(box, self.colours.muted if name == marks.source else colour, flight.number)

    def _airports(self, pairing: PairingReport, baseline: int) -> None:
        """Each airport above the ground time spent there. With too little room, just the two ends of the duty."""
        for duty in pairing.duties:
            flights = [leg.flight for leg in duty.legs]
            sits = [(a.destination, (a.arrival + b.departure) / 2) for a, b in pairwise(flights)]
            route = (duty.origin, duty.report), *sits, (duty.destination, duty.release)
            stops = [(airport, self._row.x(minute)) for airport, minute in route]
            if not self.bars.captions(stops, baseline):
                self.bars.captions([stops[0], stops[-1]], baseline)

    def _off_screen_arrow(self, pairing: PairingReport, top: int) -> None:
        """Point to a pairing that lies off to one side, and give its route. Most do, unless the rows go by date."""
        layout = self.layout
        start = pairing.start
        box = QRectF(layout.gutter + PAD, top, layout.chart_width - 2 * PAD, layout.row_height)
        starts = when(start, layout.offset(start))
        if start < self._row.left:
            self.bars.text(box, f"‹ {starts} · {pairing.route}", self.colours.muted, self.small)
        else:
            self.bars.text(box, f"{pairing.route} · {starts} ›", self.colours.muted, self.small, RIGHT)


def _labels(piece: Piece, compact: bool) -> tuple[str, ...]:
    """What to write on a piece, longest first. A compact row has its airports nowhere else, so they stay longest."""
    if piece.kind == "hotel":
        return (
            f"Hotel {piece.airport} {hours(piece.end - piece.start)}",
            f"Hotel {piece.airport}",
            piece.airport,
        )
    if piece.leg is None:
        return ()
    flight = piece.leg.flight
    short = (route_of(flight), flight.destination) if compact else (flight.number,)
    if piece.leg.operated or piece.kind == "ground":
        return flight_title(flight), *short
    return *(f"DH {text}" for text in (flight_title(flight), *short)), flight.destination if compact else "DH"
