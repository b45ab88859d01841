"""The timeline's mouse and keys: choosing, panning, and carrying legs from one pairing to another."""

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
_CREEP_MS = 60


class Timeline(TimelineView):
    order_asked = Signal(str)

    def __init__(self, session: Session) -> None:
        super().__init__(session)
        self._grip: QPointF | None = None  # where the mouse holds the chart
        self._mouse = QPointF()
        self._panning = self._carrying = False
        self._creep = QTimer(self, interval=_CREEP_MS)
        self._creep.timeout.connect(self._scroll_at_edge)
        self.viewport().setMouseTracking(True)
        self.drag.changed.connect(self._show_cursor)
        session.selection_changed.connect(lambda: self.drag.hover(self._name(session.pairing)))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.RightButton:
            self._grip, self._panning, self._carrying = event.position(), False, False
            return
        pairing, _ = self.chart.hit(event.position().x(), event.position().y())
        chosen = self.session.chosen
        if len(chosen) < 2 or self._name(pairing) not in chosen:
            self._click(event.position(), Held.NoModifier)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._mouse = event.position()
        if self._grip is not None and not (self._panning or self._carrying):
            if (self._mouse - self._grip).manhattanLength() < QApplication.startDragDistance():
                return
            if event.buttons() & Qt.MouseButton.LeftButton and not self.drag.dragged:
                self._pick_up(self._grip, event.modifiers())
            self._carrying = self.drag.dragged is not None
            self._panning = not self._carrying
            self._show_cursor()
        if self._grip is not None and self._panning:
            moved, self._grip = self._mouse - self._grip, self._mouse
            self.chart.left -= moved.x() / self.chart.scale
            self.chart.top -= round(moved.y())
            self._settle()
        elif self.drag.dragged:
            self._aim()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        grip, self._grip, self._mouse = self._grip, None, event.position()
        if grip is not None and not self._panning:
            if self.drag.dragged:
                self._aim()
                self.drag.drop()
            elif not self._carrying:
                self._click(grip, event.modifiers())
        self._panning = self._carrying = False
        self._show_cursor()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.fit(self.chart.hit(event.position().x(), event.position().y())[0])

    def _name(self, pairing: PairingReport | None) -> str | None:
        """None for a dropped pairing, which is another plan's."""
        draft = self.session.draft
        return (
            pairing.pairing.name if pairing and draft and draft.by_name.get(pairing.pairing.name) is pairing else None
        )

    def _click(self, at: QPointF, held: Held) -> None:
        if at.y() < self.chart.header:
            if heading := self.chart.heading(at.x(), at.y()):
                self.order_asked.emit(DEAREST if heading == "cost" else EARLIEST)
            return
        pairing, piece = self.chart.hit(at.x(), at.y())
        session, row, last = self.session, self.chart.row_of(pairing), self.chart.row_of(self.session.pairing)
        if held & Held.ShiftModifier and row is not None and last is not None:
            between = self.chart.rows[min(row, last) : max(row, last) + 1]
            session.select(pairing, None, [*session.chosen, *filter(None, map(self._name, between))])
        elif held & Held.ControlModifier and (name := self._name(pairing)) and session.draft:
            names = [each for each in session.chosen if each != name] if name in session.chosen else None
            if names is None:
                session.select(pairing, None, session.chosen)
            else:
                session.select(session.draft.by_name[names[0]] if names else None, None, names)
        else:
            session.select(pairing, piece.leg.flight.id if piece and piece.leg else None)

    def _pick_up(self, at: QPointF, held: Held) -> None:
        pairing, piece = self.chart.hit(at.x(), at.y())
        if pairing is None or (name := self._name(pairing)) is None:
            return
        if at.x() < self.chart.gutter:
            self.drag.pick("pairing", name, 0)
        elif piece and piece.kind != "hotel":
            part: Part = "leg" if piece.leg and not held & Held.ShiftModifier else "duty"
            leg = piece.leg or pairing.duties[piece.duty].legs[0]
            self.drag.pick("tail" if held & Held.ControlModifier else part, name, pairing.pairing.legs.index(leg))

    def _aim(self) -> None:
        inside = self.viewport().rect().contains(self._mouse.toPoint())
        self.drag.hover(self._name(self.chart.hit(self._mouse.x(), self._mouse.y())[0]) if inside else None)

    def _show_cursor(self) -> None:
        if self._panning or self.drag.dragged:
            self.viewport().setCursor(Qt.CursorShape.ClosedHandCursor)
        else:
            self.viewport().unsetCursor()
        if self._carrying and self.drag.dragged:
            self._creep.start()
        else:
            self._creep.stop()

    def _scroll_at_edge(self) -> None:
        y, chart = self._mouse.y(), self.chart
        if way := (y > chart.height) - (y < chart.header):
            chart.top += way * chart.row_height
            self._settle()

    def event(self, event: QEvent) -> bool:
        override = event.type() == QEvent.Type.ShortcutOverride
        if override and isinstance(event, QKeyEvent) and event.key() == Key.Key_Escape and self.drag.dragged:
            event.accept()  # Esc puts the legs back, and does not stop a run
            return True
        return super().event(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        rows, page = len(self.chart.rows), max(len(self.chart.visible_rows()) - 1, 1)
        steps: dict[int, int] = {Key.Key_Up: -1, Key.Key_Down: 1, Key.Key_PageUp: -page, Key.Key_PageDown: page}
        steps |= {Key.Key_Home: -rows, Key.Key_End: rows}
        key, held = event.key(), event.modifiers()
        if key in steps and rows:
            current = self.chart.row_of(self.session.pairing)
            row = (-1 if current is None else current) + steps[key]
            others = self.session.chosen if held & Held.ShiftModifier else ()
            self.session.select(self.chart.rows[min(max(row, 0), rows - 1)], None, others)
        elif key in (Key.Key_Left, Key.Key_Right) and held & Held.ControlModifier:
            self._step_leg(1 if key == Key.Key_Right else -1)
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

    def _next_target(self, names: list[str]) -> None:
        last = self._name(self.session.pairing)
        name = names[(names.index(last) + 1) % len(names) if last in names else 0]
        if draft := self.session.draft:
            self.session.select(draft.by_name[name])
            self.drag.hover(name)
