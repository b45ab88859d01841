"""One study's tab: its question at the side, and its findings as they come."""

import contextlib
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QHBoxLayout, QProgressBar, QPushButton, QScrollArea, QVBoxLayout, QWidget

from cpop_engine import CpopError, write_rules
from cpop_engine.studies.conduct import Status
from cpop_engine.studies.delays import GIVEN, Delays
from cpop_engine.studies.kept import Kept
from cpop_engine.studies.kinds import KINDS
from cpop_engine.studies.view import View
from cpop_gui.jobs.saving import save_with_progress
from cpop_gui.jobs.studies import Findings
from cpop_gui.views.state.session import Session, StudyQuestion
from cpop_gui.views.studies.findings import FindingsView
from cpop_gui.views.studies.question import Question
from cpop_gui.widgets.banner import Banner
from cpop_gui.widgets.controls import BAR_STEPS, strip
from cpop_gui.widgets.file_dialogs import ask_where_to_save
from cpop_gui.widgets.icons import IconButton
from cpop_gui.widgets.text import count
from cpop_gui.widgets.theme import label

_OUTDATED = "The rules have changed since this study was made. Its figures are under the old rules."
_RUNS_NAMED = 2  # of those under way: more would push the form out of view


class StudyTab(QWidget):
    start_asked = Signal(str, bool)  # the kind of study, and whether to start afresh
    stop_asked = Signal()
    plan_asked = Signal(str, str)  # the kind of study, and the name of one of its runs

    def __init__(self, kind: str, session: Session) -> None:
        super().__init__()
        self.kind = kind
        self.session = session
        self.found: Findings | None = None
        self._running = ""  # the kind of study that is under way, if any
        self.question = Question(KINDS[kind])
        self.findings = FindingsView(KINDS[kind].title)
        self.banner = Banner("notice")
        self.start_button = IconButton("run", "Start", primary=True)
        self.stop_button = IconButton("stop", "Stop", "The runs that have ended are kept.")
        self.afresh_button = QPushButton("Start over")
        self.bar = QProgressBar(maximum=BAR_STEPS, textVisible=False)
        self.status = label(role="muted", wrap=True)
        self.kept = label(role="muted", wrap=True)
        self.kept.hide()
        self._lay_out()
        self.question.design.changed.connect(self._commit)
        self.question.limit.changed.connect(self._commit)
        for changed in session.rules_changed, session.settings_changed, session.plan_changed:
            changed.connect(self._follow_inputs)
        self.start_button.clicked.connect(lambda: self.start())
        self.afresh_button.clicked.connect(lambda: self.start(afresh=True))
        self.stop_button.clicked.connect(self._stop)
        self.findings.run_chosen.connect(lambda name: self.plan_asked.emit(kind, name))
        if KINDS[kind] is Delays:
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
        for widget in self.bar, self.status, self.kept, scroll:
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
        return self._running == self.kind

    def start(self, afresh: bool = False) -> None:
        self.banner.clear()
        self.question.design.show_error(None)
        try:
            asked = StudyQuestion(self.question.design.value(), self.question.limit.value().time)
        except CpopError as error:
            self.show_error(error)
        else:
            self.session.questions[self.kind] = asked
            self.start_asked.emit(self.kind, afresh)

    def _commit(self) -> None:
        question = self.question
        self.session.questions[self.kind] = StudyQuestion(question.design.last_good(), question.limit.last_good().time)
        self._follow_inputs()

    def _stop(self) -> None:
        self.status.setText("Stopping")
        self.stop_asked.emit()

    def export_rules(self) -> None:
        """Save the rules with the fitted model of delays in them, at the first price."""
        study = self.found and self.found.study
        if not isinstance(study, Delays) or not study.design.prices:
            self.show_error(CpopError("Give a price, and run the study, to fit a model.", "prices"))
        elif path := ask_where_to_save(self, "Export rules", Path("robust-rules"), {"Rules": ".toml"}):
            rules = study.priced_rules(study.design.prices[0])
            save_with_progress(self, path, lambda _: write_rules(rules, path))

    def show_running(self, kind: str) -> None:
        self._running = kind
        if self.busy:
            self.bar.setValue(0)
            self.status.setText("Starting")
        self._show_state()

    def show_status(self, status: Status) -> None:
        self.bar.setValue(round(status.fraction * BAR_STEPS))
        under_way = list(status.running.items())[:_RUNS_NAMED]
        costs = (name + ("" if run.cost is None else f": {run.cost:,.0f}") for name, run in under_way)
        self.status.setText("\n".join([str(status), *costs]))
        if status.warning:
            self.banner.say(status.warning)

    def show_findings(self, found: Findings | None) -> None:
        self.found = found
        self.findings.show_view(found.view if found else View())

    def show_stored(self, found: Findings | None) -> None:
        """Show a project's study, with the question that it answers."""
        self.banner.clear()
        self.show_findings(found)
        self.question.show_study(found.study if found else None)
        self._commit()
        self._show_state()

    def show_error(self, error: CpopError) -> None:
        if not self.question.take_error(error):
            self.banner.say(str(error))

    def offer_fragile(self, connections: int) -> None:
        if not self.banner.message.text():
            found = f"The given plan has {count(connections, 'fragile connection')}."
            self.banner.say(found, "Show on the timeline", lambda: self.plan_asked.emit(self.kind, GIVEN))

    def showEvent(self, event: QShowEvent) -> None:
        self._follow_inputs()

    def _follow_inputs(self) -> None:
        """The rules and the method are edited beside the study, so what it says of them must keep up."""
        if not self.isVisible():
            return
        document = self.session.document
        self.kept.setText(_kept_text(Kept.in_document(document)))
        self.kept.setVisible(bool(self.kept.text()))
        if self.banner.message.text() in ("", _OUTDATED) and not self.busy:
            self.banner.say(_OUTDATED if self.found and document.rules != self.found.study.rules else "")
        with contextlib.suppress(CpopError):  # the field at fault shows it
            self.question.show_workload(document.problem, document.settings)

    def _show_state(self) -> None:
        unfinished = bool(self.found and self.found.unfinished)
        self.start_button.setText(" Resume" if unfinished and not self.busy else " Start")
        self.start_button.setEnabled(not self._running)
        self.stop_button.setEnabled(self.busy)
        self.afresh_button.setVisible(unfinished and not self._running)
        self.question.setEnabled(not self.busy)
        self.bar.setVisible(self.busy)
        if not self._running:
            made = self.found and f"{count(len(self.found.study.made()), 'run')} made{', more to come' * unfinished}."
            self.status.setText(made or "")
        elif not self.busy:
            self.status.setText("Another study is running.")
        self.status.setVisible(bool(self.status.text()))


def _kept_text(kept: Kept) -> str:
    """The locks and connections that a study would keep, or nothing."""
    held = {"locked pairing": len(kept.locked.pairings), "forced or forbidden connection": len(kept.connections)}
    things = " and ".join(count(number, thing) for thing, number in held.items() if number)
    return things and f"Every run keeps your {things}."
