"""An uncovered flight: what is in the way, and the smallest change of each rule that would cover it."""

import contextlib
import threading
from collections.abc import Iterator
from concurrent.futures import Future
from html import escape

from PySide6.QtCore import QEvent, QTimer, QUrl, Signal
from PySide6.QtGui import QHideEvent, QShowEvent
from PySide6.QtWidgets import QFrame, QProgressBar, QTextBrowser, QVBoxLayout, QWidget

from cpop_engine.errors import CpopError
from cpop_engine.explain.flight import FlightAnswer, explain_flight, route
from cpop_engine.model.problem import Problem
from cpop_engine.pool import Pool
from cpop_gui.jobs.job import Background
from cpop_gui.views.common.wording import local_times
from cpop_gui.widgets.theme import colours

_STYLE = """
h3, h4 {{ margin: 0; }} h4 {{ margin-top: 12px; }} p {{ margin: 2px 0; }} a {{ color: {c.accent}; }}
.muted {{ color: {c.muted}; }} .error {{ color: {c.error}; }} .apart {{ margin-top: 10px; }}
"""
_REFRESH_MS = 150


class _Search:
    """One flight's search. Its thread fills in `answer`, and the window looks at that now and then."""

    def __init__(self, problem: Problem, flight_id: str, reason: str) -> None:
        self.problem = problem
        self.answer = FlightAnswer(problem.schedule.by_id[flight_id], reason)
        self.cancel = threading.Event()
        self.done, self.error = False, ""

    def run(self, pool: Pool) -> None:
        answers = explain_flight(self.problem, self.answer.flight.id, pool=pool, cancelled=self.cancel.is_set)
        with contextlib.closing(answers):
            for answer in answers:
                self.answer = answer


class FlightWhy(QWidget):
    """It searches only while in view, on a worker of its own so that a run can go on. Call `shutdown` at the end."""

    rules_chosen = Signal(object)  # the Rules with one remedy applied

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self._search: _Search | None = None
        self._pool: Pool | None = None
        self._html = ""
        self._background = Background(self)
        self._timer = QTimer(self, interval=_REFRESH_MS)
        self._timer.timeout.connect(self._write)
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
        return self._timer.isActive()

    def show_flight(self, problem: Problem, flight_id: str, reason: str = "") -> None:
        """`reason` is shown until the search has its own. Asking again about the same flight changes nothing."""
        if not (self._search and self._search.problem is problem and self._search.answer.flight.id == flight_id):
            self._stop()
            self._search = _Search(problem, flight_id, reason)
            self._start()

    def clear(self) -> None:
        self._stop()
        self._search = None
        self._write()

    def shutdown(self) -> None:
        self.clear()
        if self._pool:
            self._pool.close()
            self._pool = None

    def _start(self) -> None:
        search = self._search
        if search and not search.done and not self.busy and self.isVisible():
            if search.cancel.is_set():
                search = self._search = _Search(search.problem, search.answer.flight.id, search.answer.reason)
            pool = self._pool = self._pool or Pool(0)
            self._background.submit(lambda: search.run(pool), lambda outcome: self._finish(search, outcome))
            self._timer.start()
        self._write()

    def _stop(self) -> None:
        if self._search:
            self._search.cancel.set()
        self._background.cancel()
        self._timer.stop()

    def _finish(self, search: _Search, outcome: "Future[None]") -> None:
        self._timer.stop()
        search.done = True
        try:
            outcome.result()
        except CpopError as error:
            search.error = str(error)
        finally:
            self._write()

    def _write(self) -> None:
        search = self._search
        self._bar.setVisible(self.busy)
        if search:
            self._bar.setRange(0, search.answer.tried + search.answer.left)
            self._bar.setValue(search.answer.tried)
        html = f"<style>{_STYLE.format(c=colours())}</style>{''.join(_page(search)) if search else ''}"
        if html != self._html:
            self._html, position = html, self.page.verticalScrollBar().value()
            self.page.setHtml(html)
            self.page.verticalScrollBar().setValue(position)

    def _choose(self, link: QUrl) -> None:
        for remedy in self._search.answer.remedies if self._search else ():
            if _link(remedy.text) == link.toString():
                self.rules_chosen.emit(remedy.rules)

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._start()

    def hideEvent(self, event: QHideEvent) -> None:
        super().hideEvent(event)
        self._stop()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._write()


def _link(text: str) -> str:
    """Not a remedy's place in the list, which shifts as others are found."""
    return f"#{text.encode().hex()}"


def _note(text: str, look: str = "muted") -> str:
    return f"<p class='{look}'>{escape(text)}</p>" if text else ""


def _page(search: _Search) -> Iterator[str]:
    answer, flight = search.answer, search.answer.flight
    yield f"<h3>{escape(f'{flight.number} {flight.origin}–{flight.destination}')}</h3>"
    yield _note(f"{flight.date:%a %d %b}, {local_times(flight)}")
    yield f"<h4>Why it has no crew</h4>{_note(answer.reason, '')}"
    if answer.pairing:
        yield _note(route(answer.pairing, search.problem.rules))
    if answer.verdict:
        yield f"<h4>What would cover it</h4>{_note(answer.verdict, '')}"
    for remedy in answer.remedies:
        link = "" if remedy.rules == search.problem.rules else f" <a href='{_link(remedy.text)}'>Apply</a>"
        yield f"<p class='apart'><b>{escape(remedy.label)}.</b> {escape(remedy.text)}{link}</p>"
        yield _note(route(remedy.pairing, remedy.rules))
    if not search.done:
        yield _note("Easing each rule in turn, to find the smallest change that covers it…", "muted apart")
    yield _note(search.error, "error apart")
