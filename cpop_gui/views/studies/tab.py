"""One study's tab: its question at the side, and its findings as they come."""

import contextlib
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QProgressBar, QPushButton, QScrollArea, QVBoxLayout, QWidget

from cpop_engine.errors import CpopError
from cpop_engine.formats.rules import write_rules
from cpop_engine.methods import Settings
from cpop_engine.model.plan import Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import Report
from cpop_engine.run.events import Result
from cpop_engine.studies.conduct import Status
from cpop_engine.studies.delays import GIVEN, Delays
from cpop_engine.studies.front import FrontDesign
from cpop_engine.studies.study import Study
from cpop_engine.studies.view import View
from cpop_gui.jobs import studies as work
from cpop_gui.jobs.saving import ask_where_to_save, save_aside
from cpop_gui.views.studies.findings import FindingsView
from cpop_gui.views.studies.question import Question
from cpop_gui.widgets.banner import Banner
from cpop_gui.widgets.controls import strip
from cpop_gui.widgets.icons import IconButton
from cpop_gui.widgets.text import count
from cpop_gui.widgets.theme import label

_STEPS = 1000
_OUTDATED = "The rules have changed since this study was made. Its figures are under the old rules."


class Sources(NamedTuple):
    problem: Callable[[], Problem | None]
    settings: Callable[[], Settings]
    report: Callable[[], Report | None]
    scheduler: Callable[[], str]


class StudyTab(QWidget):
    plan_chosen = Signal(str, object)
    fragile_marked = Signal(object)
    timeline_wanted = Signal()
    changed = Signal()
    busy_changed = Signal()

    def __init__(self, kind: type[Study[Any]], sources: Sources) -> None:
        super().__init__()
        self._kind, self._sources = kind, sources
        self.found: work.Findings | None = None
        self._data: object = None  # kept as it was given even if it cannot be read, so that saving loses nothing
        self._errands: dict[str, work.Errand] = {}  # the latest of each purpose; any other is no longer listened to
        self._allowed = True
        self.question, self.findings, self.banner = Question(kind), FindingsView(kind.title), Banner("notice")
        self.start_button = IconButton("run", "Start", primary=True)
        self.stop_button = IconButton("stop", "Stop", "The runs that have ended are kept.")
        self.afresh_button = QPushButton("Start over")
        self.bar, self.status = QProgressBar(maximum=_STEPS, textVisible=False), label(role="muted", wrap=True)
        self.caveat = label(role="warning", wrap=True)
        self.caveat.hide()
        self._lay_out()
        for form in self.question.design, self.question.limit:
            form.changed.connect(self.follow_inputs)
        self.start_button.clicked.connect(lambda: self.start())
        self.afresh_button.clicked.connect(lambda: self.start(afresh=True))
        self.stop_button.clicked.connect(self.stop)
        self.findings.run_chosen.connect(self.show_plan)
        if kind is Delays:
            self.findings.menu.addAction("Rules with the model of delays…", self.export_rules)
        self._show_state()

    def _lay_out(self) -> None:
        scroll = QScrollArea(widgetResizable=True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scroll.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        scroll.setWidget(self.question)
        scroll.viewport().setAutoFillBackground(False)
        self.question.setAutoFillBackground(False)
        side = QWidget()
        side.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 41))
        column = QVBoxLayout(side)
        column.setContentsMargins(8, 6, 0, 4)
        column.addLayout(strip(self.start_button, self.stop_button, self.afresh_button, None))
        for widget in self.bar, self.status, self.caveat, scroll:
            column.addWidget(widget)
        self.bar.setAccessibleName("Progress of the study")
        main = QVBoxLayout()
        main.setContentsMargins(0, 4, 4, 2)
        main.addWidget(self.banner)
        main.addWidget(self.findings, 1)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(side)
        layout.addLayout(main, 1)

    @property
    def busy(self) -> bool:
        return "study" in self._errands

    def allow(self, allowed: bool) -> None:
        self._allowed = allowed
        self._show_state()

    def start(self, afresh: bool = False) -> None:
        if self.busy or not self._allowed:
            return
        self.banner.clear()
        self.question.design.show_error(None)
        try:
            problem, usual = self._problem(), self._sources.settings()
            study = self._kind(self.question.design.value(), problem.rules, self.question.settings(usual))
            if isinstance(study, Delays):
                study.plan = self._plan_in_hand(afresh)
        except CpopError as error:
            self._refuse(error)
            return
        where, earlier = (self._sources.scheduler(), usual.worker_count), self.found.study if self.found else None
        self._send("study", partial(work.carry_out, study, problem, where, earlier, afresh))
        self.bar.setValue(0)
        self.status.setText("Starting")
        self.busy_changed.emit()

    def _plan_in_hand(self, afresh: bool) -> Plan | None:
        """The plan on screen, unless a study is being resumed: that may be showing one of its own plans."""
        if self.found and self.found.unfinished and not afresh and isinstance(self.found.study, Delays):
            return self.found.study.given_plan(self._problem())
        report = self._sources.report()
        return report.plan if report else None

    def stop(self) -> None:
        if self.busy:
            self._errands["study"].requestInterruption()
            self.status.setText("Stopping")

    def show_plan(self, name: str) -> None:
        try:
            if self.found:
                self._send("plan", partial(work.fetch_plan, self.found.study, self._problem(), name))
        except CpopError as error:
            self._refuse(error)

    def export_rules(self) -> None:
        """With the fitted model in them, at the first price."""
        study = self.found and self.found.study
        if not isinstance(study, Delays) or not study.design.prices:
            self._refuse(CpopError("Give a price, and run the study, to fit a model.", "prices"))
        elif path := ask_where_to_save(self, "Export rules", Path("robust-rules"), {"Rules": ".toml"}):
            save_aside(self, path, partial(write_rules, study.priced_rules(study.design.prices[0]), path))

    def to_data(self) -> object:
        return self._data

    def load_data(self, data: object) -> None:
        was_busy = self.busy
        self._abandon()
        self.found, self._data = None, data
        self.banner.clear()
        self.findings.show_view(View())
        self.question.show_study(None)
        if data is not None:
            self._send("load", partial(work.load, self._kind, data))
        self._show_state()
        if was_busy:
            self.busy_changed.emit()

    def shutdown(self) -> None:
        self._abandon()
        for errand in self.findChildren(work.Errand):
            errand.wait()

    def follow_inputs(self) -> None:
        """The rules and the method are edited beside the study, so what it says of them must keep up."""
        if not self.isVisible():
            return
        with contextlib.suppress(CpopError):  # the field at fault shows it
            problem, said = self._problem(), self.banner.message.text()
            if said in ("", _OUTDATED) and not self.busy:
                self.banner.say(_OUTDATED if self.found and problem.rules != self.found.study.rules else "")
            self.question.foresee(problem, self._sources.settings())

    def showEvent(self, event: QShowEvent) -> None:
        self.follow_inputs()

    def _problem(self) -> Problem:
        if (problem := self._sources.problem()) is None:
            raise CpopError("Open a schedule first, and mend any rule that is marked as wrong.")
        return problem

    def _abandon(self) -> None:
        while self._errands:
            self._errands.popitem()[1].requestInterruption()

    def _send(self, purpose: str, job: Callable[[work.Stopped], work.News]) -> None:
        errand = self._errands[purpose] = work.Errand(job, self)
        errand.heard.connect(self._hear)
        errand.ended.connect(self._end)
        errand.start()

    def _hear(self, errand: work.Errand, news: object) -> None:
        if errand not in self._errands.values():
            return
        match news:
            case Status():
                self.bar.setValue(round(news.fraction * _STEPS))
                self.status.setText("\n".join([str(news), *_under_way(news)]))
                if news.warning:
                    self.banner.say(news.warning)
            case work.Findings():
                self._show_findings(news, loaded=errand is self._errands.get("load"))
            case work.Chosen(name=name, result=result, fragile=fragile):
                self.plan_chosen.emit(self._plan_label(name, result), result)
                if fragile:
                    self.fragile_marked.emit(fragile)
                self.timeline_wanted.emit()
            case CpopError():
                self._refuse(news)
            case Exception():
                raise news

    def _plan_label(self, name: str, result: Result) -> str:
        """A front's runs are named for the price that found them, and its points for what they have."""
        design, report = self.found and self.found.study.design, result.report
        if isinstance(design, FrontDesign) and report:
            nights = design.against == "hotel-nights"
            name = count(report.hotel_nights, "hotel night") if nights else count(report.deadheads, "deadhead")
        return f"Study: {name}"

    def _show_findings(self, found: work.Findings, loaded: bool) -> None:
        self.found = found
        self.findings.show_view(found.view)
        if loaded:
            self.question.show_study(found.study)
            self.follow_inputs()
        else:
            self._data = found.data
            self.changed.emit()

    def _end(self, errand: work.Errand) -> None:
        errand.wait()
        errand.deleteLater()
        was_busy = self.busy
        self._errands = {purpose: other for purpose, other in self._errands.items() if other is not errand}
        self._show_state()
        if was_busy and not self.busy:
            self.busy_changed.emit()
            self._mark_plan_on_screen()

    def _mark_plan_on_screen(self) -> None:
        study, report = self.found and self.found.study, self._sources.report()
        if isinstance(study, Delays) and report and report.plan is study.plan and (fragile := study.fragile(GIVEN)):
            self.fragile_marked.emit(fragile)
            if not self.banner.message.text():
                found = f"The given plan has {count(len(fragile), 'fragile connection')}."
                self.banner.say(found, "Show on the timeline", partial(self.show_plan, GIVEN))

    def _refuse(self, error: CpopError) -> None:
        if not self.question.take_error(error):
            self.banner.say(str(error))

    def _show_state(self) -> None:
        busy, unfinished = self.busy, bool(self.found and self.found.unfinished)
        self.start_button.setText(" Resume" if unfinished and not busy else " Start")
        self.start_button.setEnabled(self._allowed and not busy)
        self.stop_button.setEnabled(busy)
        self.afresh_button.setVisible(unfinished and self._allowed and not busy)
        self.question.setEnabled(not busy)
        self.bar.setVisible(busy)
        if not busy:
            made = self.found and f"{count(len(self.found.study.made()), 'run')} made{', more to come' * unfinished}."
            self.status.setText((made or "") if self._allowed else "Another study is running.")
        self.status.setVisible(bool(self.status.text()))


def _under_way(status: Status) -> list[str]:
    shown = list(status.running.items())[:2]
    return [name + ("" if pulse.cost is None else f": {pulse.cost:,.0f}") for name, pulse in shown]
