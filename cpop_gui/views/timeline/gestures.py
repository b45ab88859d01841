"""The timeline's mouse and keys: choosing, panning, and dragging legs from one pairing to another."""

from PySide6.QtCore import QEvent, QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QApplication

from cpop_engine.model.report import PairingReport
from cpop_gui.views.state.drag import Part
from cpop_gui.views.state.query import DEAREST, EARLIEST
from cpop_gui.views.state.session import Session
from cpop_gui.views.timeline.view import ZOOM_STEP, TimelineView

Key = Qt.Key
Held = Qt.KeyboardModifier
_EDGE_SCROLL_MS = 60  # for each row, while legs are held past the top or the bottom: slow enough to read the names


class Timeline(TimelineView):
    """During a drag, the mouse and the keys both choose the target, and whichever was used last holds."""

    order_asked = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._pressed_at: QPointF | None = None  # while a button is down
        self._mouse = QPointF()
        self._panning = False
        self._dragging = False  # with the button held down
        self._resting_at: QPointF | None = None  # where the mouse was when the keys or a table took the target over
        self._edge_timer = QTimer(self, interval=_EDGE_SCROLL_MS)
        self._edge_timer.timeout.connect(self._scroll_at_edge)
        self.viewport().setMouseTracking(True)
        self.verticalScrollBar().valueChanged.connect(self._aim_with_mouse)
        self.drag.began.connect(self._begin_drag)
        self.drag.changed.connect(self._show_cursor)
        session.selection_changed.connect(self._aim_at_selection)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._mouse = event.position()
        if event.button() != Qt.MouseButton.RightButton:
            self._pressed_at = event.position()
            self._panning = False
            self._dragging = False
            self._resting_at = None
            self._aim_with_mouse()
            return
        pairing, _ = self.chart.hit(event.position().x(), event.position().y())
        chosen = self.session.chosen
        if len(chosen) < 2 or self.session.name_of(pairing) not in chosen:
            self._click(event.position(), Held.NoModifier)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._mouse = event.position()
        if self._pressed_at is not None and not (self._panning or self._dragging):
            if not self._has_left(self._pressed_at):
                return
            if event.buttons() & Qt.MouseButton.LeftButton and not self.drag.dragged:
                self._pick_up(self._pressed_at, event.modifiers())
                self._resting_at = None
            self._dragging = self.drag.dragged is not None
            self._panning = not self._dragging
            self._show_cursor()
        if self._pressed_at is not None and self._panning:
            moved = self._mouse - self._pressed_at
            self._pressed_at = self._mouse
            self.chart.left -= moved.x() / self.chart.scale
            self.chart.top -= round(moved.y())
            self._clamp_view()
        else:
            self._aim_with_mouse()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        pressed_at = self._pressed_at
        self._pressed_at = None
        self._mouse = event.position()
        if pressed_at is not None and not self._panning:
            if self.drag.dragged:
                self._aim_with_mouse()
                self.drag.drop()
            elif not self._dragging:
                self._click(pressed_at, event.modifiers())
        self._panning = False
        self._dragging = False
        self._show_cursor()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        if not self.chart.group_at(event.position().y()):
            self.fit(self.chart.hit(event.position().x(), event.position().y())[0])

    def _click(self, at: QPointF, held: Held) -> None:
        if at.y() < self.chart.header:
            if heading := self.chart.heading(at.x(), at.y()):
                self.order_asked.emit(DEAREST if heading == "cost" else EARLIEST)
            return
        if group := self.chart.group_at(at.y()):
            self.toggle_base(group.base)
            return
        if dated := self.chart.date_at(at.x(), at.y()):
            self.session.select(dated)
            return
        pairing, piece = self.chart.hit(at.x(), at.y())
        session = self.session
        row = self.chart.row_of(pairing)
        last = self.chart.row_of(self.session.pairing)
        if held & Held.ShiftModifier and row is not None and last is not None:
            between = self.chart.rows[min(row, last) : max(row, last) + 1]
            session.select(pairing, None, [*session.chosen, *filter(None, map(session.name_of, between))])
        elif held & Held.ControlModifier and (name := self.session.name_of(pairing)) and session.draft:
            names = [each for each in session.chosen if each != name] if name in session.chosen else None
            if names is None:
                session.select(pairing, None, session.chosen)
            else:
                session.select(session.draft.by_name[names[0]] if names else None, None, names)
        else:
            session.select(pairing, piece.leg.flight.id if piece and piece.leg else None)

    def _pick_up(self, at: QPointF, held: Held) -> None:
        pairing, piece = self.chart.hit(at.x(), at.y())
        if pairing is None or (name := self.session.name_of(pairing)) is None:
            return
        if at.x() < self.chart.names_width:
            self.drag.pick(self.session.plans, "pairing", name, 0)
        elif piece and piece.kind != "hotel":
            part: Part = "leg" if piece.leg and not held & Held.ShiftModifier else "duty"
            leg = piece.leg or pairing.duties[piece.duty].legs[0]
            self.drag.pick(
                self.session.plans,
                "tail" if held & Held.ControlModifier else part,
                name,
                pairing.pairing.legs.index(leg),
            )

    def _has_left(self, point: QPointF) -> bool:
        """Whether the mouse has moved from a point by more than a hand trembles."""
        return (self._mouse - point).manhattanLength() >= QApplication.startDragDistance()

    def _begin_drag(self) -> None:
        self.setFocus()
        self._resting_at = self._mouse

    def _aim_with_mouse(self) -> None:
        if not self.drag.dragged or (self._resting_at is not None and not self._has_left(self._resting_at)):
            return
        self._resting_at = None
        inside = self.viewport().rect().contains(self._mouse.toPoint())
        under, _ = self.chart.hit(self._mouse.x(), self._mouse.y())
        self.drag.hover(self.session.name_of(under) if inside else None)

    def _aim_at_selection(self) -> None:
        self._resting_at = self._mouse
        self.drag.hover(self.session.name_of(self.session.pairing))

    def _current_pairing(self) -> PairingReport | None:
        """The row that the keys go on from: the drag's target, or else the selection."""
        draft = self.session.draft
        return draft.by_name[self.drag.over] if draft and self.drag.over else self.session.pairing

    def _show_cursor(self) -> None:
        if self._panning or self.drag.dragged:
            self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
        else:
            self.viewport().unsetCursor()
        if self._dragging and self.drag.dragged:
            self._edge_timer.start()
        else:
            self._edge_timer.stop()

    def _scroll_at_edge(self) -> None:
        y = self._mouse.y()
        chart = self.chart
        way = (y > chart.height) - (y < chart.header)
        if way and self._resting_at is None:
            chart.top += way * chart.row_height
            self._clamp_view()

    def event(self, event: QEvent) -> bool:
        override = event.type() == QEvent.Type.ShortcutOverride
        if override and isinstance(event, QKeyEvent) and event.key() == Key.Key_Escape and self.drag.dragged:
            event.accept()  # Esc puts the legs back, and does not stop a run
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        rows = len(self.chart.rows)
        page = max(len(self.chart.visible_rows()) - 1, 1)
        steps: dict[int, int] = {Key.Key_Up: -1, Key.Key_Down: 1, Key.Key_PageUp: -page, Key.Key_PageDown: page}
        steps |= {Key.Key_Home: -rows, Key.Key_End: rows}
        key = event.key()
        held = event.modifiers()
        if key in steps and rows:
            current = self.chart.row_of(self._current_pairing())
            row = (-1 if current is None else current) + steps[key]
            others = self.session.chosen if held & Held.ShiftModifier else ()
            self.session.select(self.chart.rows[min(max(row, 0), rows - 1)], None, others)
            self._aim_at_selection()
        elif key in (Key.Key_Left, Key.Key_Right) and held & Held.ControlModifier:
            self._step_leg(1 if key == Key.Key_Right else -1)
        elif key in (Key.Key_Left, Key.Key_Right) and held & Held.ShiftModifier:
            self._step_date(1 if key == Key.Key_Right else -1)
        elif key in (Key.Key_Plus, Key.Key_Equal, Key.Key_Minus):
            self.zoom(1 / ZOOM_STEP if key == Key.Key_Minus else ZOOM_STEP)
        elif key in (Key.Key_Return, Key.Key_Enter) and self.drag.dragged:
            self.drag.drop()
        elif key in (Key.Key_Return, Key.Key_Enter):
            self.fit(self.session.pairing)
        elif key == Key.Key_N and self.drag.options:
            self._next_target(list(self.drag.options))
        elif key == Key.Key_Escape:
            self.drag.cancel()
        else:
            super().keyPressEvent(event)

    def _step_leg(self, step: int) -> None:
        if pairing := self.session.pairing:
            ids = [leg.flight.id for leg in pairing.pairing.legs]
            chosen = self.session.flight_id
            place = ids.index(chosen) + step if chosen and chosen in ids else min(step, 0)
            self.session.select(pairing, ids[place % len(ids)])

    def _step_date(self, step: int) -> None:
        pairing = self.session.pairing
        if pairing and self.chart.patterns and (pattern := self.chart.patterns.pattern(pairing)):
            place = pattern.pairings.index(pairing) + step
            self.session.select(pattern.pairings[place % len(pattern.pairings)])

    def _next_target(self, names: list[str]) -> None:
        over = self.drag.over
        name = names[(names.index(over) + 1) % len(names) if over and over in names else 0]
        if draft := self.session.draft:
            self.session.select(draft.by_name[name])
            self._aim_at_selection()  # also when it was selected already
            self.reveal_selection()
