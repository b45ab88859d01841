"""What stands to the left of the legs: each row's name, base and cost, a pattern's dates, and the bases' headings."""

from PySide6.QtCore import QRectF
from PySide6.QtGui import QColor, QFont

from cpop_engine.model.clocks import DAY
from cpop_engine.model.patterns import Pattern
from cpop_engine.model.report import PairingReport
from cpop_gui.views.state.layout import Layout
from cpop_gui.views.timeline.bars import RIGHT, Bars, small_font
from cpop_gui.views.timeline.marks import Marks
from cpop_gui.views.wording import pattern_name
from cpop_gui.widgets.text import change, count

PAD = 8  # pixels between the gutter's edges and its text


class Gutter:
    def __init__(self, bars: Bars, layout: Layout, marks: Marks, font: QFont) -> None:
        self.bars = bars
        self.painter = bars.painter
        self.colours = bars.colours
        self.layout = layout
        self.marks = marks
        self.font = font
        self.small = small_font(font)

    def headings(self) -> None:
        layout = self.layout
        muted = self.colours.muted
        box = QRectF(PAD, 0, layout.names_width - 2 * PAD, layout.header)
        self.bars.text(box, "Pattern" if layout.patterns else "Pairing", muted, self.font)
        self.bars.text(box, "Cost", muted, self.font, RIGHT)
        if layout.patterns:
            self.bars.text(box.translated(layout.names_width - PAD / 2, 0), "Dates", muted, self.font)

    def groups(self) -> None:
        layout = self.layout
        bold = QFont(self.font)
        bold.setWeight(QFont.Weight.DemiBold)
        for place, group in enumerate(layout.groups):
            band = QRectF(0, layout.group_y(place), layout.width, layout.row_height)
            rows = count(group.size, "pattern" if layout.patterns else "pairing")
            self.painter.fillRect(band, QColor(self.colours.border))
            title = f"{'+' if group.closed else '−'} {group.base} · {rows}"
            self.bars.text(band.adjusted(PAD, 0, 0, 0), title, self.colours.text, bold)

    def row(self, row: int) -> None:
        """A row's background, and its part of the gutter."""
        layout = self.layout
        c = self.colours
        marks = self.marks
        pairing = layout.rows[row]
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
        line = QRectF(PAD, band.top() + 1, layout.names_width - 2 * PAD, layout.text_height + 1)
        cost = change(target.cost_change) if target else f"{pairing.cost:,.0f}"
        self.bars.text(line, cost, c.good if target else c.text, self.font, RIGHT)
        room = line.adjusted(0, 0, -self.painter.fontMetrics().horizontalAdvance(cost) - 4, 0)
        pattern = layout.patterns and layout.patterns.pattern(pairing)
        title = pattern_name(pattern) if pattern else pairing.pairing.name
        self.bars.text(room, title, c.error if pairing.broken else c.text if name else c.muted, self.font)
        if layout.compact:
            taken = max(self.painter.fontMetrics().horizontalAdvance(title) + 4, 3 * layout.text_height)
            self._about(pairing, room.adjusted(taken, 0, 0, 0))
        else:
            self._about(pairing, line.translated(0, line.height() - 1))
        if pattern:
            self._dates(pattern, pairing, band)

    def _about(self, pairing: PairingReport, box: QRectF) -> None:
        """Its lock, its base and length as far as they fit, and what a filter calls it."""
        c = self.colours
        width = self.bars.metrics.horizontalAdvance
        name = self.marks.name_of(pairing)
        if name in self.marks.locked:
            self.bars.padlock(QRectF(box.right() - 9, box.center().y() - 6, 9, 11))
            box = box.adjusted(0, 0, -13, 0)
        if tag := self.marks.tags.get(name, "") if name else "dropped":
            self.bars.text(box, tag, {"new": c.good, "kept": c.muted}.get(tag, c.warning), self.small, RIGHT)
            box = box.adjusted(0, 0, -width(tag) - 4, 0)
        own = f"{pairing.pairing.name} " if self.layout.patterns else ""  # the messages about an edit use this name
        if pairing.broken:
            texts = [f"{own}{pairing.base} · breaks a rule", f"{own}breaks a rule", f"{own}illegal", f"{own}!", "!"]
        else:
            duties = count(len(pairing.duties), "duty", "duties")
            texts = [f"{own}{pairing.base} · {duties}", f"{own}{pairing.base}", pairing.base]
        text = next((text for text in texts[self.layout.compact :] if width(text) <= box.width()), "")
        self.bars.text(box, text, c.error if pairing.broken else c.muted, self.small)

    def _dates(self, pattern: Pattern, shown: PairingReport, band: QRectF) -> None:
        """The count of dates, and a calendar with a mark for each. That of the pairing in the row is the tallest."""
        layout = self.layout
        c = self.colours
        left, right = map(layout.date_x, layout.calendar)
        middle = band.center().y()
        figure = QRectF(layout.names_width, band.top(), left - layout.names_width - 4, band.height())
        self.bars.text(figure, f"{len(pattern.pairings)}", c.text, self.small, RIGHT)
        self.painter.fillRect(QRectF(left, middle, right - left, 1), QColor(c.border))
        width = min(max(layout.date_x(DAY) - layout.date_x(0) - 1, 1), 8)
        for priced in pattern.pairings:
            half = 6 if priced is shown else 3
            colour = c.error if priced.broken else c.text if priced is shown else c.operated
            self.painter.fillRect(QRectF(layout.date_x(priced.start), middle - half, width, 2 * half), QColor(colour))
