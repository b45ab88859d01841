"""One frame of the timeline. Only what is in view is drawn, so the size of the plan does not matter."""

from itertools import pairwise

from PySide6.QtCore import QLineF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from cpop_engine.model.clocks import DAY
from cpop_engine.model.report import PairingReport
from cpop_engine.model.schedule import date_of
from cpop_gui.views.state.layout import Layout, Piece, pieces
from cpop_gui.views.state.query import Query
from cpop_gui.views.timeline.bars import Bars, small_font
from cpop_gui.views.timeline.marks import Marks
from cpop_gui.views.wording import flight_title, when
from cpop_gui.widgets.text import change, count, hours
from cpop_gui.widgets.theme import Colours

LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
PAD = 8  # pixels between the gutter's edges and its text


class Frame:
    """`draw` paints the rows in view: their names and costs in the gutter, the axis of days, and the legs."""

    def __init__(self, painter: QPainter, layout: Layout, marks: Marks, colours: Colours, font: QFont) -> None:
        self.painter = painter
        self.layout = layout
        self.marks = marks
        self.colours = colours
        self.font = font
        self.small = small_font(font)
        self.bars = Bars(painter, colours, self.small)

    def draw(self) -> None:
        painter = self.painter
        layout = self.layout
        whole = QRectF(0, 0, layout.width, layout.height)
        painter.fillRect(whole, QColor(self.colours.surface))
        if not layout.rows:
            empty = "The plan has no pairings" if self.marks.query == Query() else "No pairing matches these filters"
            self._text(whole, empty, self.colours.muted, self.font, Qt.AlignmentFlag.AlignCenter)
            return
        painter.save()
        painter.setClipRect(whole.adjusted(0, layout.header, 0, 0))
        for row in layout.visible_rows():
            self._name(row)
        painter.setClipRect(whole.adjusted(layout.gutter, 0, 0, 0))
        self._axis()
        painter.setClipRect(whole.adjusted(layout.gutter, layout.header, 0, 0))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for row in layout.visible_rows():
            painter.setOpacity(1 if self.marks.name_of(layout.rows[row]) else 0.4)
            self._pairing(layout.rows[row], layout.y(row))
            self._dragged(layout.rows[row], layout.y(row))
        painter.restore()
        self._corner()

    def _text(self, box: QRectF, text: str, colour: str, font: QFont, align: Qt.AlignmentFlag = LEFT) -> None:
        self.painter.setFont(font)
        self.painter.setPen(QColor(colour))
        self.painter.drawText(
            box, align, QFontMetricsF(font).elidedText(text, Qt.TextElideMode.ElideRight, box.width())
        )

    def _line(self, x1: float, y1: float, x2: float, y2: float) -> None:
        self.painter.setPen(QColor(self.colours.border))
        self.painter.drawLine(QLineF(x1, y1, x2, y2))

    def _corner(self) -> None:
        layout = self.layout
        c = self.colours
        box = QRectF(PAD, 0, layout.gutter - 2 * PAD, layout.header)
        self._text(box, "Pairing", c.muted, self.font)
        self._text(box, "Cost", c.muted, self.font, RIGHT)
        self._line(0, layout.header, layout.width, layout.header)
        self._line(layout.gutter, 0, layout.gutter, layout.height)

    def _name(self, row: int) -> None:
        layout = self.layout
        c = self.colours
        marks = self.marks
        pairing = self.layout.rows[row]
        band = QRectF(0, layout.y(row), layout.width, layout.row_height)
        name = marks.name_of(pairing)
        selected = pairing is marks.pairing
        target = marks.targets.get(name or "")
        fill = c.selection if selected or name in marks.others else c.stripe if row % 2 else c.surface
        self.painter.fillRect(band, QColor(c.good_fill if target else fill))
        if selected and marks.focused:
            self.painter.fillRect(QRectF(0, band.top(), 3, band.height()), QColor(c.accent))
        if name and name == marks.over:
            self.bars.ring(band.adjusted(2, 2, -2, -2), c.good if target else c.error)
        line = QRectF(PAD, band.top() + 2, layout.gutter - 2 * PAD, band.height() / 2 - 1)
        cost = change(target.cost_change) if target else f"{pairing.cost:,.0f}"
        self._text(line, cost, c.good if target else c.text, self.font, RIGHT)
        room = line.adjusted(0, 0, -self.painter.fontMetrics().horizontalAdvance(cost) - 4, 0)
        self._text(room, pairing.pairing.name, c.error if pairing.broken else c.text if name else c.muted, self.font)
        self._subtitle(pairing, line.translated(0, line.height() - 1))

    def _subtitle(self, pairing: PairingReport, box: QRectF) -> None:
        c = self.colours
        name = self.marks.name_of(pairing)
        tag = self.marks.tags.get(name, "") if name else "dropped"
        if name in self.marks.locked:
            self.bars.padlock(QRectF(box.right() - 9, box.center().y() - 6, 9, 11))
            box = box.adjusted(0, 0, -13, 0)
        self._text(box, tag, {"new": c.good, "kept": c.muted}.get(tag, c.warning), self.small, RIGHT)
        about = "breaks a rule" if pairing.broken else count(len(pairing.duties), "duty", "duties")
        box = box.adjusted(0, 0, -self.bars.metrics.horizontalAdvance(tag), 0)
        text = f"{pairing.base} · {about}"
        if self.bars.metrics.horizontalAdvance(text) > box.width():
            text = about if pairing.broken else pairing.base
        self._text(box, text, c.error if pairing.broken else c.muted, self.small)

    def _axis(self) -> None:
        layout = self.layout
        c = self.colours
        day_width = DAY * layout.scale
        half = layout.header / 2
        digit = self.bars.metrics.horizontalAdvance("0")
        every = next((days for days in (1, 2, 7, 14) if days * day_width >= 10 * digit), 28)
        step = next((hours for hours in (1, 2, 3, 6, 12) if hours * 60 * layout.scale >= 7.5 * digit), 24)
        form = "%a %d %b" if every * day_width >= 15 * digit else "%d %b"
        days = layout.days()
        for day in range(days.start - (days.start - 4) % every, days.stop, every):  # day 4 was a Monday
            start, end = (layout.x(layout.instant(each * DAY)) for each in (day, day + every))
            self._line(start, 0, start, layout.height)
            name = f"{date_of(day):{form}}"
            left = max(start, layout.gutter) + 4
            if QFontMetricsF(self.font).horizontalAdvance(name) < min(end, layout.width) - left:
                self._text(QRectF(left, 2, end - left, half), name, c.text, self.font)
            for hour in range(step, 24, step):
                instant = layout.instant(day * DAY + hour * 60)
                x = layout.x(instant)
                exists = (instant + layout.offset(instant)) % DAY == hour * 60  # clock changes skip an hour
                if exists and layout.gutter + 3 * digit < x < layout.width - 3 * digit:
                    self._line(x, layout.header - 3, x, layout.header)
                    box = QRectF(x - 4 * digit, half, 8 * digit, half - 3)
                    self._text(box, f"{hour:02}:00", c.muted, self.small, Qt.AlignmentFlag.AlignCenter)

    def _pairing(self, pairing: PairingReport, top: int) -> None:
        layout = self.layout
        if not layout.in_view(pairing):
            self._off_screen_arrow(pairing, top)
            return
        self.painter.setFont(self.small)
        left = layout.left
        right = layout.right
        for piece in pieces(pairing):
            if piece.end < left or piece.start > right:
                continue
            box = self._box(piece.start, piece.end, top)
            self.bars.draw(piece.kind, box, *_labels(piece))
            if piece.leg and pairing is self.marks.pairing and piece.leg.flight.id == self.marks.flight_id:
                self.bars.ring(box, self.colours.text)
            elif piece.leg and self.marks.query.finds(piece.leg.flight):
                self.bars.ring(box, self.colours.curves[1])
        for start, end in self.marks.spans.get(self.marks.name_of(pairing) or "", ()):
            self.bars.ring(self._box(start, end, top), self.colours.curves[1])
        self._airports(pairing, round(self._box(0, 0, top).top()) - 4)
        for (before, _), (after, _) in pairwise(pairing.pairing.legs if self.marks.links else ()):
            if kind := self.marks.links.get((before.id, after.id)):
                self.bars.link(kind, self._box(before.arrival, after.departure, top))

    def _box(self, first: int, last: int, top: int) -> QRectF:
        layout = self.layout
        start = max(layout.x(first), layout.gutter - 20)
        end = min(layout.x(last), layout.width + 20)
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
            stops = [(airport, self.layout.x(minute)) for airport, minute in route]
            if not self.bars.captions(stops, baseline):
                self.bars.captions([stops[0], stops[-1]], baseline)

    def _off_screen_arrow(self, pairing: PairingReport, top: int) -> None:
        """Point to a pairing that lies off to one side."""
        layout = self.layout
        start = pairing.start
        box = QRectF(layout.gutter + PAD, top, layout.chart_width - 2 * PAD, layout.row_height)
        starts = when(start, layout.offset(start))
        if start < layout.left:
            self._text(box, f"‹ {starts}", self.colours.muted, self.small)
        else:
            self._text(box, f"{starts} ›", self.colours.muted, self.small, RIGHT)


def _labels(piece: Piece) -> tuple[str, ...]:
    """What to write on a piece, longest first."""
    if piece.kind == "hotel":
        return (
            f"Hotel {piece.airport} {hours(piece.end - piece.start)}",
            f"Hotel {piece.airport}",
            piece.airport,
        )
    if piece.leg is None:
        return ()
    flight = piece.leg.flight
    if piece.kind == "deadhead":
        return f"DH {flight_title(flight)}", f"DH {flight.number}", "DH"
    return flight_title(flight), flight.number
