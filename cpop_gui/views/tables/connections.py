"""The connections that the planner has forced or forbidden."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from cpop_engine.model.plan import Connection
from cpop_gui.views.common.table_page import Contents, TablePage
from cpop_gui.views.state.session import Session
from cpop_gui.views.wording import flight_title, when
from cpop_gui.widgets.controls import button
from cpop_gui.widgets.frames import beside
from cpop_gui.widgets.rows_model import Column


def _contents(session: Session) -> Contents:
    def described(flight_id: str) -> str:
        flight = session.report.problem.rideable.get(flight_id) if session.report else None
        if flight is None:
            return flight_id
        return f"{flight_title(flight)}, {when(flight.departure, flight.origin_offset)}"

    return Contents(
        "Connections",
        (
            Column("Connection", 12, lambda link: "Forced" if link.forced else "Forbidden"),
            Column("From", 36, lambda link: described(link.before)),
            Column("To", 36, lambda link: described(link.after)),
        ),
        rows=lambda: session.report.problem.connections if session.report else (),
        searched=lambda link: f"{described(link.before)} {described(link.after)}",
        select=lambda link: session.select_flight(link.before),
        selected=lambda link: link.before == session.flight_id,
    )


class ConnectionsPage(QWidget):
    free_asked = Signal(str, str)  # the ids of the two flights

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.table = TablePage(session, _contents(session))
        self.free = button("Free it", self._free, "Neither force nor forbid the chosen connection")
        beside(self, self.table, self.free).addStretch()

    def _free(self) -> None:
        if rows := self.table.source.rows:
            link: Connection = rows[max(self.table.currentIndex().row(), 0)]
            self.free_asked.emit(link.before, link.after)
