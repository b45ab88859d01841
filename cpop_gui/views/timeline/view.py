"""The part of the timeline in view: its zoom and its scroll bars."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from operator import attrgetter
from statistics import median

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QHelpEvent, QPainter, QPaintEvent, QResizeEvent, QWheelEvent
from PySide6.QtWidgets import QAbstractScrollArea, QFrame, QToolTip

from cpop_engine.model.clocks import DAY
from cpop_engine.model.report import PairingReport
from cpop_gui.views.state.layout import CLOSEST, MARGIN, span
from cpop_gui.views.state.query import Query
from cpop_gui.views.state.rows import by_base, one_a_pattern
from cpop_gui.views.state.session import Session
from cpop_gui.views.timeline.marks import Marks, plan_marks
from cpop_gui.views.timeline.painting import Frame
from cpop_gui.views.timeline.tips import tip_at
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
        self.chart = session.chart
        self.chart.text_height = self.fontMetrics().height()
        self.grouped = False
        self._longest = 0  # minutes away, of any pattern
        self._closed: set[str] = set()  # the bases whose rows are hidden under their headings
        self._dates: list[str] = []  # the pairings that their patterns' rows show, by name, the last chosen last
        self.drag = session.drag
        self._offered: object = None  # the legal places of a drag, as the rows last showed them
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
        self.drag.changed.connect(self._follow_drag)

    def _forget_view(self) -> None:
        self.chart.listed = ()
        self.chart.rows = ()
        self.chart.groups = ()
        self.chart.top = 0
        self._dates.clear()
        self._unscaled = True

    def show_pairings(self, pairings: Sequence[PairingReport], query: Query, *, anew: bool = False) -> int:
        """List the pairings that a query keeps, with those that the filter shows as dropped, and count the latter.

        A better plan under the same query leaves the view where it is, unless the rows are listed `anew`.
        """
        chart = self.chart
        session = self.session
        asked_anew = anew or query != session.query
        dropped = replace(query, only=None).kept(session.highlight.dropped)
        kept = [*dropped, *query.kept(pairings, session.folding.index)]
        edited = session.plans.shown is session.plans.working and not asked_anew
        session.query = query
        amended = query.as_before(kept, chart.listed) if edited and chart.listed else None
        chart.listed = amended.rows if amended else query.in_order(kept)
        if (chart.patterns is None) != (session.folding.index is None):
            chart.left = 0  # the axis changes between dates and the days of a trip
        chart.patterns = session.folding.index
        if amended and pairings:
            self._widen_span(amended.new)
        elif pairings or dropped:
            self._longest = 0
            chart.calendar = span(pairings[:1] or dropped)
            self._widen_span([*pairings, *dropped])
        else:
            self._unscaled = True
        if asked_anew or not pairings:
            self._closed.clear()
            chart.top = 0
        self._arrange()
        if asked_anew:
            self._follow_rows()
            self._reveal_first_mark()
        return len(dropped)

    def _widen_span(self, pairings: Sequence[PairingReport]) -> None:
        """Let the view scroll to these pairings too."""
        chart = self.chart
        if pairings:
            first, last = span(pairings)
            chart.calendar = min(chart.calendar[0], first), max(chart.calendar[1], last)
        if chart.patterns:
            self._longest = max([self._longest, *map(attrgetter("time_away"), pairings)])
        chart.first, chart.last = (0, DAY + self._longest + MARGIN) if chart.patterns else chart.calendar

    def set_compact(self, compact: bool) -> None:
        line = self.chart.top // self.chart.row_height
        self.chart.compact = compact
        self.chart.top = line * self.chart.row_height
        self._clamp_view()

    def set_grouped(self, grouped: bool) -> None:
        self.grouped = grouped
        self._closed.clear()
        self.chart.top = 0
        self._arrange()
        self._follow_rows()
        self.reveal_selection()

    def toggle_base(self, base: str) -> None:
        """Hide a base's rows under its heading, or show them again."""
        self._closed ^= {base}
        self._arrange()
        self._follow_rows()

    def _arrange(self) -> None:
        """Make rows of the listed pairings."""
        chart = self.chart
        rows = chart.listed
        if chart.patterns and (draft := self.session.draft):
            dragged = self.drag.dragged
            names = [*self._dates, *reversed(self.drag.options or {}), dragged.source if dragged else ""]
            preferred = [*map(draft.by_name.get, names), self.session.pairing]
            rows = one_a_pattern(rows, chart.patterns, filter(None, preferred))
        chart.rows, chart.groups = by_base(rows, self._closed) if self.grouped else (rows, ())
        self._clamp_view()

    def _follow_drag(self) -> None:
        """A pattern's row shows the date that can take what is dragged."""
        if self.chart.patterns and self.drag.options is not self._offered:
            self._arrange()
        self._offered = self.drag.options
        self.viewport().update()

    def _reveal_first_mark(self) -> None:
        """Go to what the search or a filter has found in the first row."""
        chart = self.chart
        for priced in chart.rows[:1]:
            found = [flight.departure for flight, _ in priced.pairing.legs if self.session.query.search.finds(flight)]
            found += [start for start, _ in self.session.highlight.spans.get(priced.pairing.name, ())]
            if found and not chart.left <= found[0] - chart.origin(priced) <= chart.right - MARGIN:
                chart.left = found[0] - chart.origin(priced) - 2 * MARGIN
                self._clamp_view()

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
        first, last = span([pairing]) if pairing else (chart.first, chart.last)
        chart.left = first - (chart.origin(pairing) if pairing else 0)
        chart.scale = chart.chart_width / (last - first)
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
        most_top = max(chart.lines * chart.row_height - down, 0)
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
        usual = median(leg.flight.block for row in rows[:: len(rows) // 50 + 1] for leg in row.pairing.legs)
        code = self.fontMetrics().horizontalAdvance("HOU")
        legible = code * 0.95 / (usual if self.chart.compact else usual + 30)  # inside a leg, or over it and a sit
        if self.chart.widest >= legible:
            return self.chart.widest
        legible *= 1.3 if self.chart.compact else 1  # so that most legs have their codes, and not only half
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
            chart.left = rows[0].start - chart.origin(rows[0]) - MARGIN
        self._clamp_view()

    def reveal_selection(self) -> None:
        chart = self.chart
        pairing = self.session.pairing
        if pairing and chart.patterns and pairing.pairing.name not in self._dates[-1:]:
            self._dates.append(pairing.pairing.name)
        if pairing and chart.row_of(pairing) is None and (chart.patterns or self._closed):
            self._closed.discard(pairing.base)
            self._arrange()
        row = chart.row_of(pairing)
        if pairing and row is not None:
            top = chart.y(row) + chart.top - chart.header
            chart.top = min(max(chart.top, top + chart.row_height + chart.header - chart.height), top)
            origin = chart.origin(pairing)
            chosen = [
                leg.flight.shifted(-origin) for leg in pairing.pairing.legs if leg.flight.id == self.session.flight_id
            ]
            if chosen and not (chosen[0].arrival >= chart.left and chosen[0].departure <= chart.right):
                chart.left = chosen[0].departure - (chart.right - chart.left) / 2
            elif not chosen and chart.barely_shows(pairing):
                chart.left = pairing.start - origin - MARGIN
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
            QToolTip.showText(
                event.globalPos(), tip_at(self.chart, self.marks(), event.x(), event.y()), self.viewport()
            )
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
