"""An uncovered flight: what is in the way, and the smallest change of each rule that would cover it."""

import contextlib
from collections.abc import Iterator
from dataclasses import dataclass
from html import escape

from PySide6.QtCore import QEvent, QUrl, Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QFrame, QProgressBar, QTextBrowser, QVBoxLayout, QWidget

from cpop_engine import CpopError, Pool, Problem
from cpop_engine.explain.flight import FlightAnswer, explain_flight, route
from cpop_gui.jobs.job import Job, JobSlot
from cpop_gui.views.wording import day_and_times, flight_title
from cpop_gui.widgets.controls import replace_html
from cpop_gui.widgets.text import paragraph
from cpop_gui.widgets.theme import colours

_STYLE = """
h3, h4 {{ margin: 0; }} h4 {{ margin-top: 12px; }} p {{ margin: 2px 0; }} a {{ color: {c.accent}; }}
.muted {{ color: {c.muted}; }} .error {{ color: {c.error}; }} .apart {{ margin-top: 10px; }}
"""


@dataclass
class _Search:
    """One flight's search, as far as it has got."""

    problem: Problem
    answer: FlightAnswer
    done: bool = False
    error: str = ""


def _explain(job: Job, problem: Problem, flight_id: str, pool: Pool) -> None:
    with contextlib.closing(explain_flight(problem, flight_id, pool=pool, cancelled=job.stopping)) as answers:
        for answer in answers:
            job.report(answer)


class FlightWhy(QWidget):
    """It searches only while in view, on a worker of its own so that a run can go on. Call `shutdown` at the end."""

    remedy_chosen = Signal(object, object)  # the plan's Rules, and the same with one remedy applied

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._search: _Search | None = None
        self._pool: Pool | None = None
        self._html = ""
        self._jobs = JobSlot(self)
        self.page = QTextBrowser(openLinks=False)
        self.page.setAccessibleName("Why the flight has no crew")
        self.page.setFrameShape(QFrame.Shape.NoFrame)
        self.page.document().setDocumentMargin(10)
        self.page.anchorClicked.connect(self._choose)
        self._bar = QProgressBar(textVisible=False)
        self._bar.setMaximumHeight(4)
        self._bar.hide()
        self._bar.setAccessibleName("Rules tried")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.page)
        layout.addWidget(self._bar)

    @property
    def busy(self) -> bool:
        return self._jobs.busy

    def show_flight(self, problem: Problem, flight_id: str, reason: str = "") -> None:
        """`reason` is shown until the search has its own. Asking again about the same flight changes nothing."""
        if not (self._search and self._search.problem is problem and self._search.answer.flight.id == flight_id):
            self._jobs.cancel()
            self._search = _Search(problem, FlightAnswer(problem.schedule.by_id[flight_id], reason))
            self._start()

    def shutdown(self) -> None:
        self._jobs.close()
        if self._pool:
            self._pool.close()
            self._pool = None

    def _start(self) -> None:
        search = self._search
        if search and not search.done and not self.busy and self.isVisible():
            pool = self._pool = self._pool or Pool(0)
            problem = search.problem
            flight_id = search.answer.flight.id
            self._jobs.start(
                lambda job: _explain(job, problem, flight_id, pool),
                progress=self._take_answer,
                failed=self._take_error,
                ended=self._finish,
            )
        self._write()

    def _take_answer(self, answer: FlightAnswer) -> None:
        assert self._search is not None
        self._search.answer = answer
        self._write()

    def _take_error(self, error: CpopError) -> None:
        assert self._search is not None
        self._search.error = str(error)

    def _finish(self) -> None:
        assert self._search is not None
        self._search.done = True
        self._write()

    def _write(self) -> None:
        search = self._search
        self._bar.setVisible(self.busy)
        if search:
            self._bar.setRange(0, search.answer.tried + search.answer.left)
            self._bar.setValue(search.answer.tried)
        html = f"<style>{_STYLE.format(c=colours())}</style>{''.join(_page(search)) if search else ''}"
        if html != self._html:
            self._html = html
            replace_html(self.page, html)

    def _choose(self, link: QUrl) -> None:
        if self._search is None:
            return
        for remedy in self._search.answer.remedies:
            if _link(remedy.text) == link.toString():
                self.remedy_chosen.emit(self._search.problem.rules, remedy.rules)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._start()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self._jobs.cancel()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._write()


def _link(text: str) -> str:
    """Not a remedy's place in the list, which shifts as others are found."""
    return f"#{text.encode().hex()}"


def _page(search: _Search) -> Iterator[str]:
    answer = search.answer
    flight = search.answer.flight
    yield f"<h3>{escape(flight_title(flight))}</h3>"
    yield paragraph(day_and_times(flight))
    yield f"<h4>Why it has no crew</h4>{paragraph(answer.reason, '')}"
    if answer.pairing:
        yield paragraph(route(answer.pairing, search.problem.rules))
    if answer.verdict:
        yield f"<h4>What would cover it</h4>{paragraph(answer.verdict, '')}"
    for remedy in answer.remedies:
        link = "" if remedy.rules == search.problem.rules else f" <a href='{_link(remedy.text)}'>Apply</a>"
        yield f"<p class='apart'><b>{escape(remedy.label)}.</b> {escape(remedy.text)}{link}</p>"
        yield paragraph(route(remedy.pairing, remedy.rules))
    if not search.done:
        yield paragraph("Easing each rule in turn, to find the smallest change that covers it…", "muted apart")
    yield paragraph(search.error, "error apart")
