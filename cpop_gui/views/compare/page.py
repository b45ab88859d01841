"""The Compare page."""

from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QGridLayout, QInputDialog, QMessageBox, QPushButton, QTabWidget, QVBoxLayout, QWidget

from cpop_engine.workbench import Comparison, Run, compare
from cpop_gui.jobs.job import JobSlot
from cpop_gui.views.common.curves import Curves
from cpop_gui.views.compare.run_list import RunList
from cpop_gui.views.compare.table import ComparisonTable, rows_of
from cpop_gui.views.state.session import Session
from cpop_gui.widgets.controls import Picker, button, strip
from cpop_gui.widgets.frames import card, split
from cpop_gui.widgets.theme import label

HOW = "To try a scenario, copy a run's settings, change any at the side, and queue it."


class ComparePage(QWidget):
    timeline_wanted = Signal()
    queue_asked = Signal()
    settings_copied = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.list = RunList(session)
        self.table = ComparisonTable()
        self.curves = Curves(self.session, keyed=False)
        self.tabs = QTabWidget()
        self.first = Picker("The run that the others are compared with")
        self.first.setSizeAdjustPolicy(Picker.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.first.setMinimumContentsLength(20)
        self.copy = button("Copy settings", self._copy, "Put this run's rules and method in the side panel")
        self.queue = button("Queue a run", self.queue_asked.emit, "Run what is in the side panel, now or in turn")
        self.show_plan = button("Show", self._show, "Put this run's plan on the timeline")
        self.rename = button("Rename…", self._rename)
        self.delete = button("Delete", self._delete)
        self.current = button("Mark as current", self._mark, "Show savings on this plan, as the one flown today")
        self.changes = button("Show kept, dropped and new", self._show_changes, "On the timeline, for the chosen run")
        self._jobs = JobSlot(self)
        self._lay_out()
        for changed in self.session.runs_changed, self.session.rules_changed, self.session.queue_changed:
            changed.connect(self._refill)
        self.session.plan_changed.connect(self._compare)
        self.list.ticks_changed.connect(self._compare)
        self.list.currentRowChanged.connect(self._enable)
        self.list.itemActivated.connect(self._show)
        self.first.currentIndexChanged.connect(self._compare)

    def _lay_out(self) -> None:
        buttons = QGridLayout()
        runs = QWidget()
        compared = QWidget()
        for place, each in enumerate((self.copy, self.queue, self.show_plan, self.current, self.rename, self.delete)):
            buttons.addWidget(each, *divmod(place, 2))
        column = QVBoxLayout(runs)
        column.addWidget(label("Runs", "heading"))
        column.addWidget(self.list, 1)
        column.addWidget(label(HOW, "muted", wrap=True))
        column.addLayout(buttons)
        column = QVBoxLayout(compared)
        column.addLayout(strip(label("Compare with", "heading"), self.first, None, self.changes))
        column.addWidget(self.table, 1)
        self.tabs.addTab(compared, "Figures and settings")
        self.tabs.addTab(self.curves, "Curves")
        for named_part in self.tabs, self.tabs.tabBar():
            named_part.setAccessibleName("The runs compared")
        self.setLayout(strip(split(Qt.Orientation.Horizontal, (card(runs), 230, 0), (card(self.tabs), 770, 1))))

    @property
    def _reference(self) -> Run | None:
        ticked = self.list.ticked
        return next((run for run in ticked if run.label == self.first.currentText()), ticked[0] if ticked else None)

    def _refill(self) -> None:
        if self.isVisible():
            self.list.refill()
            self._compare()

    def _compare(self) -> None:
        if not self.isVisible():
            return
        self.first.offer(dict.fromkeys(run.label for run in self.list.ticked))
        reference = self._reference
        runs = [run.saved() for run in sorted(self.list.ticked, key=lambda run: run is not reference)]
        self.curves.hide_runs(self.list.unticked)
        self._enable()

        def show(comparison: Comparison) -> None:
            self.table.show_rows([run.label for run in runs], rows_of(comparison))

        if runs:
            self._jobs.start(lambda _: compare(runs), show)
        else:
            self._jobs.cancel()
            self.table.show_rows([], [])

    def _enable(self) -> None:
        run = self.list.run
        session = self.session
        planned = bool(run and run.report)
        enabled: dict[QPushButton, bool] = {
            self.copy: bool(run and run.problem.schedule == session.schedule),
            self.show_plan: planned,
            self.current: planned and run is not session.plans.working,
            self.rename: run is not None and run is not session.plans.working,
            self.delete: run is not None and run is not session.plans.running,
            self.changes: planned and self._reference not in (None, run),
        }
        for each, wanted in enabled.items():
            each.setEnabled(wanted)
        self.current.setText("Unmark current" if run and run.current else "Mark as current")

    def _copy(self) -> None:
        if run := self.list.run:
            document = self.session.document
            self.session.carry_in_file = None
            document.inputs = replace(document.inputs, carry_in=run.problem.carry_in, hook=run.problem.hook)
            self.session.load_rules(run.problem.rules)
            if run.result:
                document.settings = run.result.settings
            self.settings_copied.emit()

    def _show(self) -> None:
        if (run := self.list.run) and run.report:
            self.session.document.show(run)
            self.timeline_wanted.emit()

    def _show_changes(self) -> None:
        if (reference := self._reference) and reference.report:
            self._show()
            self.session.show_changes_since(reference.label, reference.report)

    def _mark(self) -> None:
        if run := self.list.run:
            self.session.plans.mark_current(None if run.current else run)

    def _rename(self) -> None:
        if run := self.list.run:
            name, accepted = QInputDialog.getText(self, "Rename the run", "Name", text=run.label)
            if accepted and name.strip() not in ("", run.label):
                self.session.document.rename_run(run, name.strip())

    def _delete(self) -> None:
        run = self.list.run
        answers = QMessageBox.StandardButton
        if run and run not in self.session.plans.all:
            self.session.document.delete_run(run)
        elif run:
            question = "Its plan will be gone, and Undo will not bring it back.\n\nDelete it?"
            if QMessageBox.question(self, "Delete the run?", question, answers.Yes | answers.Cancel) == answers.Yes:
                self.session.document.delete_run(run)

    def showEvent(self, event: QShowEvent) -> None:
        self._refill()
