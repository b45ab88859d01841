"""Starting and stopping studies, keeping them in the document, and showing their plans."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from cpop_engine import CpopError
from cpop_engine.model.plan import Plan
from cpop_engine.model.report import Report
from cpop_engine.studies.conduct import Status
from cpop_engine.studies.delays import GIVEN, Delays
from cpop_engine.studies.front import FrontDesign
from cpop_engine.studies.kept import Kept
from cpop_engine.studies.kinds import KINDS
from cpop_engine.studies.patterns import PatternsDesign
from cpop_engine.studies.study import Study
from cpop_engine.workbench import Run, same_rules
from cpop_gui.commands.command import Commands
from cpop_gui.jobs.job import JobSlot
from cpop_gui.jobs.studies import Findings, StudyPlan, carry_out, fetch_plan, findings
from cpop_gui.views.state.filters import fragile_connections
from cpop_gui.views.state.session import Session
from cpop_gui.widgets.text import count


class StudyCommands(Commands):
    """One study runs at a time, on workers of its own. The first argument of each signal is a kind of study."""

    running_changed = Signal(str)  # it is empty when no study runs
    progressed = Signal(str, object)  # a Status
    loaded = Signal(str, object)  # the document's Findings, or None
    found = Signal(str, object)  # new Findings
    refused = Signal(str, object)  # a CpopError
    fragile_found = Signal(str, int)  # so many connections of the plan on screen
    plan_shown = Signal(str)

    def __init__(self, session: Session, window: QWidget) -> None:
        super().__init__(session, window)
        self.running = ""
        self._findings: dict[str, Findings] = {}  # the document's studies, decoded
        self._study_jobs = JobSlot(self)
        self._plan_jobs = JobSlot(self)
        self._loading_jobs = {kind: JobSlot(self) for kind in KINDS}
        session.document_opened.connect(self.load)

    def load(self) -> None:
        """Decode the document's studies. Data that cannot be read stays in the document, so saving loses nothing."""
        for jobs in self.findChildren(JobSlot):
            jobs.cancel()
        self._findings = {}
        self._set_running("")
        for kind in KINDS:
            self.loaded.emit(kind, None)
            if (data := self.session.document.studies.get(kind)) is not None:
                self._load(kind, data)

    def _load(self, kind: str, data: object) -> None:
        def take(found: Findings) -> None:
            self._findings[kind] = found
            self.loaded.emit(kind, found)

        self._loading_jobs[kind].start(
            lambda _: findings(KINDS[kind].from_data(data)), take, failed=partial(self.refused.emit, kind)
        )

    def start(self, kind: str, afresh: bool) -> None:
        """Make the study that the session's question of this kind asks for."""
        if self.running:
            return
        question = self.session.questions[kind]
        scheduler = self.session.scheduler
        document = self.session.document
        try:
            self.session.require_sound_input("rules", "method")
            problem = document.problem
            settings = replace(document.settings, time=question.seconds or document.settings.time)
            study = KINDS[kind](question.design, problem.rules, settings)
            if isinstance(study, Delays):
                study.plan = self._plan_to_replay(kind, afresh)
        except CpopError as error:
            self.refused.emit(kind, error)
            return
        earlier = self._findings[kind].study if kind in self._findings else None
        kept = Kept.in_document(document)
        self._loading_jobs[kind].cancel()
        self._study_jobs.start(
            lambda job: carry_out(
                job, study, problem, scheduler, settings.worker_count, afresh=afresh, earlier=earlier, kept=kept
            ),
            progress=partial(self._take_progress, kind),
            failed=partial(self.refused.emit, kind),
            ended=partial(self._end, kind),
        )
        self._set_running(kind)

    def stop(self) -> None:
        """End the study under way. The runs that have ended are kept."""
        self._study_jobs.stop()

    def show_plan(self, kind: str, name: str) -> None:
        """Put the plan of one of a study's runs on the timeline."""
        if kind not in self._findings:
            return
        study = self._findings[kind].study
        try:
            problem = self.session.document.problem
        except CpopError as error:
            self.refused.emit(kind, error)
            return
        revision = self.session.document.revision
        self._plan_jobs.start(
            lambda _: fetch_plan(study, problem, name),
            lambda plan: self._take_plan(kind, study, plan, revision),
            failed=partial(self.refused.emit, kind),
        )

    def _plan_to_replay(self, kind: str, afresh: bool) -> Plan | None:
        """The plan on screen, unless a study is being resumed: the screen may then show one of its own plans."""
        earlier = self._findings.get(kind)
        if earlier and earlier.unfinished and not afresh and isinstance(earlier.study, Delays):
            return earlier.study.given_plan(self.session.document.problem)
        return self.session.report.plan if self.session.report else None

    def _set_running(self, kind: str) -> None:
        self.running = kind
        self.running_changed.emit(kind)

    def _take_progress(self, kind: str, progress: Status | Findings) -> None:
        if isinstance(progress, Findings):
            self._findings[kind] = progress
            self.session.document.store_study(kind, progress.data)
            self.found.emit(kind, progress)
        else:
            self.progressed.emit(kind, progress)

    def _end(self, kind: str) -> None:
        self._set_running("")
        study = self._findings[kind].study if kind in self._findings else None
        report = self.session.report
        if isinstance(study, Delays) and report and report.plan is study.plan and (fragile := study.fragile(GIVEN)):
            self.session.set_filter(fragile_connections(fragile))
            self.fragile_found.emit(kind, len(fragile))

    def _take_plan(self, kind: str, study: Study[Any], plan: StudyPlan, revision: int) -> None:
        """Show the whole plan, with its bound. One that is among the runs already is not listed again."""
        report = plan.result.report
        if report is None:
            return
        plans = self.session.plans
        self.session.set_filter(None)
        if run := next((run for run in (plans.shown, *plans.all) if run and _holds(run, report)), None):
            self.session.document.show(run)
        else:
            label = _plan_label(study, plan.name, report)
            locked = study.locked.intersection(pairing.name for pairing in report.plan.pairings)
            self.session.document.add_report(label, report, result=plan.result, revision=revision, locked=locked)
        if plan.fragile:
            self.session.set_filter(fragile_connections(plan.fragile))
        self.plan_shown.emit(kind)


def _plan_label(study: Study[Any], name: str, report: Report) -> str:
    """Runs are named for the price that found them, and their plans for what they have."""
    if isinstance(study.design, FrontDesign):
        nights = study.design.against == "hotel-nights"
        name = count(report.hotel_nights, "hotel night") if nights else count(report.deadheads, "deadhead")
    elif isinstance(study.design, PatternsDesign):
        name = count(report.patterns, "pattern")
    return f"Study: {name}"


def _holds(run: Run, report: Report) -> bool:
    own = run.report
    if own is None or own.cost != report.cost:
        return False
    return own.plan == report.plan and same_rules(own.problem, report.problem)
