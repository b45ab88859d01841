"""What a revised schedule changed and broke, with the one setting of its repair."""

from typing import NamedTuple

from PySide6.QtWidgets import QPushButton, QWidget

from cpop_engine import CpopError
from cpop_engine.model.schedule import Flight
from cpop_engine.setting import settings_of
from cpop_engine.workbench import Repair, Revision
from cpop_gui.views.breaches import breach
from cpop_gui.views.common.table_page import Contents, TablePage
from cpop_gui.views.state.session import Session
from cpop_gui.views.wording import flight_title, local_times
from cpop_gui.widgets.forms.form import SectionForm
from cpop_gui.widgets.frames import beside
from cpop_gui.widgets.rows_model import Column
from cpop_gui.widgets.theme import label, styled


class Change(NamedTuple):
    kind: str
    subject: str
    detail: str
    flight_id: str | None = None


def _changes(revision: Revision | None) -> list[Change]:
    def timed(flight: Flight) -> str:
        return f"{flight.date:%a %d %b} {local_times(flight)}"

    if revision is None:
        return []
    added, cancelled, retimed = revision.changes
    plainly = {str(measure): breach(measure) for _, measure in revision.draft.report.violations}
    return [
        *(Change("Broken pairing", name, plainly.get(why, why)) for name, why in revision.broken.items()),
        *(Change("Added", flight_title(flight), timed(flight), flight.id) for flight in added),
        *(Change("Cancelled", flight_title(flight), timed(flight)) for flight in cancelled),
        *(Change("Retimed", flight_title(now), f"{timed(now)}, was {timed(was)}", now.id) for was, now in retimed),
    ]


def _contents(session: Session) -> Contents:
    def select(change: Change) -> None:
        if change.flight_id:
            session.select_flight(change.flight_id)
        elif session.draft:
            session.select(session.draft.by_name.get(change.subject))

    return Contents(
        "Schedule changes",
        (
            Column("Change", 14, lambda change: change.kind),
            Column("Flight or pairing", 17, lambda change: change.subject),
            Column("Details", 20, lambda change: change.detail),
        ),
        rows=lambda: _changes(session.document.schedule_revision),
        searched=lambda change: " ".join(change[:3]),
        select=select,
        selected=lambda change: (
            change.flight_id == session.flight_id if change.flight_id else change.subject in session.chosen[:1]
        ),
    )


class ChangesPage(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.table = TablePage(session, _contents(session))
        self.form = SectionForm(Repair)
        self.form.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 40))
        self.repair = styled(QPushButton("Repair the plan"), "primary")
        about = label(settings_of(Repair)[0].help, "muted", wrap=True)
        beside(self, self.table, self.form, about, self.repair).addStretch()
        self.form.changed.connect(self._commit)
        session.commit_requested.connect(self.form.commit)

    def _commit(self) -> None:
        try:
            self.session.repair = self.form.value()
        except CpopError as error:
            self.session.note_input_error("repair", error)
        else:
            self.session.note_input_error("repair", None)
