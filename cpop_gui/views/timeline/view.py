"""The part of the timeline in view: its zoom and its scroll bars."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from statistics import median

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QHelpEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame, QToolTip

from cpop_engine.model.report import PairingReport
from cpop_gui.views.state.layout import CLOSEST, MARGIN, span
from cpop_gui.views.state.query import Query, as_before
from cpop_gui.views.state.session import Session
from cpop_gui.views.timeline.marks import Marks, plan_marks
from cpop_gui.views.timeline.painting import Frame
from cpop_gui.views.timeline.tips import HEADINGS, tip
from cpop_gui.widgets.theme import colours

ZOOM_STEP = 1.4  # the factor of one click or one notch of the wheel: two of them double the scale
WHEEL_NOTCH = 120  # eighths of a degree: what Qt reports for one notch of a wheel


def _description(pairing: PairingReport | None) -> str:
    """What a screen reader says of the selection."""
    return f"Pairing {pairing.pairing.name}, cost {pairing.cost:,.0f}, {pairing.route}" if pairing else ""


class TimelineView(QAbstractScrollArea):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        line = self.fontMetrics().height()
        self.chart = session.chart
        self.chart.gutter = 9 * line
        self.chart.header = 2 * line + 6
        self.chart.row_height = 2 * line + 4
        self.drag = session.drag
        self._unscaled = True
        self.setAccessibleName("Timeline of pairings")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)
        self.setMinimumHeight(self.chart.header + 3 * self.chart.row_height)
        self.horizontalScrollBar().valueChanged.connect(self._scrolled_across)
        self.verticalScrollBar().valueChanged.connect(self._scrolled_down)
        session.selection_changed.connect(self.reveal_selection)
        session.reveal_requested.connect(self.reveal_selection)
        session.document_opened.connect(self._forget_view)
        self.drag.changed.connect(self.viewport().update)

    def _forget_view(self) -> None:
        self.chart.rows = ()
        self.chart.top = 0
        self._unscaled = True

    def show_pairings(self, pairings: Sequence[PairingReport], query: Query, *, anew: bool = False) -> int:
        """List the pairings that a query keeps, with those that the filter shows as dropped, and count the latter.

        A better plan under the same query leaves the view where it is, unless the rows are listed `anew`.
        """
        chart = self.chart
        asked_anew = anew or query != self.session.query
        dropped = replace(query, only=None).rows(self.session.highlight.dropped)
        rows = query.rows(pairings, dropped)
        edited = self.session.plans.shown is self.session.plans.working and not asked_anew
        self.session.query = query
        chart.rows = as_before(rows, chart.rows) if edited else rows
        pairings = [*pairings, *dropped]
        if pairings:
            chart.first, chart.last = span(pairings)
        else:
            self._unscaled = True
        if asked_anew or not pairings:
            chart.top = 0
        self._clamp_view()
        if asked_anew:
            self._follow_rows()
        return len(dropped)

    def set_clock(self, name: str, offset: Callable[[int], int]) -> None:
        self.chart.clock_name = name
        self.chart.offset = offset
        self.viewport().update()

    def zoom(self, factor: float, x: float | None = None) -> None:
        """Zoom around a point, or else around the middle."""
        chart = self.chart
        x = chart.gutter + chart.chart_width / 2 if x is None else max(x, chart.gutter)
        held = chart.minute(x)
        chart.scale = min(max(chart.scale * factor, chart.widest), CLOSEST)
        chart.left += held - chart.minute(x)
        self._clamp_view()

    def fit(self, pairing: PairingReport | None = None) -> None:
        """Fill the width with one pairing, or else with the whole plan."""
        chart = self.chart
        chart.left, last = span([pairing]) if pairing else (chart.first, chart.last)
        chart.scale = chart.chart_width / (last - chart.left)
        self._clamp_view()

    def _clamp_view(self) -> None:
        """Keep the view inside the plan, and the scroll bars true to it."""
        chart = self.chart
        chart.width = self.viewport().width()
        chart.height = self.viewport().height()
        if self._unscaled and chart.rows:
            self._unscaled = False
            chart.scale = self._legible_scale()
            chart.left = chart.first
        if not self._unscaled:
            chart.scale = min(max(chart.scale, chart.widest), CLOSEST)
        across = int(chart.chart_width / chart.scale)
        down = chart.height - chart.header
        most_left = max(chart.last - across, chart.first)
        most_top = max(len(chart.rows) * chart.row_height - down, 0)
        chart.left = min(max(chart.left, chart.first), most_left)
        chart.top = min(max(chart.top, 0), most_top)
        for bar, low, high, page, step, value in (
            (self.horizontalScrollBar(), chart.first, most_left, across, max(across // 20, 1), round(chart.left)),
            (self.verticalScrollBar(), 0, most_top, down, chart.row_height, chart.top),
        ):
            bar.blockSignals(True)
            bar.setRange(low, high)
            bar.setPageStep(page)
            bar.setSingleStep(step)
            bar.setValue(value)
            bar.blockSignals(False)
        self.viewport().update()

    def _legible_scale(self) -> float:
        """The first zoom: the whole plan if its airports' codes can then be read, and else about one long pairing."""
        rows = self.chart.rows
        usual = median(leg.flight.block for row in rows[:50] for leg in row.pairing.legs)
        legible = self.fontMetrics().horizontalAdvance("HOU") * 0.95 / (usual + 30)
        if self.chart.widest >= legible:
            return self.chart.widest
        return max(legible, self.chart.chart_width / (max(row.time_away for row in rows) + 4 * MARGIN))

    def _scrolled_across(self, minute: int) -> None:
        self.chart.left = minute
        self.viewport().update()

    def _scrolled_down(self, pixels: int) -> None:
        self.chart.top = pixels
        self._follow_rows()

    def _follow_rows(self) -> None:
        """Rows run down and to the right, so scrolling down would soon show few of their pairings."""
        chart = self.chart
        rows = [chart.rows[row] for row in chart.visible_rows()]
        if 2 * sum(map(chart.in_view, rows)) < len(rows):
            chart.left = rows[0].start - MARGIN
        self._clamp_view()

    def reveal_selection(self) -> None:
        chart = self.chart
        pairing = self.session.pairing
        row = chart.row_of(pairing)
        if pairing and row is not None:
            top = row * chart.row_height
            chart.top = min(max(chart.top, top + chart.row_height + chart.header - chart.height), top)
            chosen = [leg.flight for leg in pairing.pairing.legs if leg.flight.id == self.session.flight_id]
            if chosen and not (chosen[0].arrival >= chart.left and chosen[0].departure <= chart.right):
                chart.left = chosen[0].departure - (chart.right - chart.left) / 2
            elif not chosen and chart.barely_shows(pairing):
                chart.left = pairing.start - MARGIN
        self.setAccessibleDescription(_description(pairing))
        self._clamp_view()

    def marks(self) -> Marks:
        """The plan's own marks, with the selection and the drag."""
        session = self.session
        dragged = self.drag.dragged
        return replace(
            plan_marks(session),
            pairing=session.pairing,
            flight_id=session.flight_id,
            others=session.others,
            focused=self.hasFocus(),
            dragged=dragged.legs if dragged else (),
            source=dragged.source if dragged else "",
            over=self.drag.over,
            targets=self.drag.options or {},
        )

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self.viewport()) as painter:
            Frame(painter, self.chart, self.marks(), colours(), self.font()).draw()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._clamp_view()

    def viewportEvent(self, event: QEvent) -> bool:
        if isinstance(event, QHelpEvent) and event.type() == QEvent.Type.ToolTip:
            pairing, piece = self.chart.hit(event.x(), event.y())
            heading = HEADINGS.get(self.chart.heading(event.x(), event.y()), "")
            QToolTip.showText(event.globalPos(), tip(pairing, piece) if pairing else heading, self.viewport())
            return True
        return super().viewportEvent(event)

    def wheelEvent(self, event: QWheelEvent) -> None:
        turn = event.angleDelta()
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier or event.position().y() < self.chart.header:
            self.zoom(ZOOM_STEP ** (turn.y() / WHEEL_NOTCH), event.position().x())
        elif event.modifiers() & Qt.KeyboardModifier.ShiftModifier:
            self.chart.left -= (turn.y() or turn.x()) / self.chart.scale
            self._clamp_view()
        else:
            super().wheelEvent(event)
