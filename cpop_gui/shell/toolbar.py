"""Open, Run, Stop and Export, with the stage and progress of the run between them."""

from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QComboBox, QProgressBar, QSizePolicy, QToolBar, QVBoxLayout, QWidget

from cpop_engine.workbench import Run
from cpop_gui.commands.runs.runner import Runner
from cpop_gui.shell.menus import Menus
from cpop_gui.views.state.session import Session
from cpop_gui.views.wording import STOPPED_BY
from cpop_gui.widgets.controls import BAR_STEPS, ElidedLabel, bind_button
from cpop_gui.widgets.icons import IconButton
from cpop_gui.widgets.text import elapsed

READY = "Ready. Check the rules, then press Run."
_NOTABLY_CHEAPER = 0.01  # of the cost on screen: smaller gains come all the time, and the words would flicker


def _button(action: QAction, picture: str, text: str = "", *, primary: bool = False) -> IconButton:
    button = IconButton(picture, text, f"{action.iconText()} ({action.shortcut().toString()})", primary=primary)
    bind_button(button, action)
    return button


def _not_yet_shown(run: Run) -> str:
    """A large plan is slow to check, so the curve can be well ahead of the plan on screen."""
    best = run.history[-1].best_cost
    ahead = best is not None and run.report is not None and best < run.report.cost * (1 - _NOTABLY_CHEAPER)
    return f" · found {best:,.0f}, not yet shown" if ahead else ""


class Toolbar(QToolBar):
    def __init__(self, session: Session, runner: Runner, menus: Menus, pages: QWidget) -> None:
        super().__init__("Run", movable=False)
        self.session = session
        self.runner = runner
        self.toggleViewAction().setVisible(False)
        self.run = _button(menus.run, "run", "Run", primary=True)
        self.stop = _button(menus.stop, "stop", "Stop")
        self.export = _button(menus.export_plan, "export", "Export plan")
        self.stage = ElidedLabel()
        self.progress = QProgressBar(maximum=BAR_STEPS, textVisible=False)
        self.progress.setAccessibleName("Progress of the run")
        self.plans = QComboBox(placeholderText="No plan yet", minimumContentsLength=20)
        self.plans.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.plans.setAccessibleName("The plan on screen")
        self.plans.setToolTip("The plan on screen")
        self._stage = ""
        self._listed: list[Run] = []
        self._labels: list[str] = []
        opener = _button(menus.open, "open")
        saver = _button(menus.save, "save")
        for widget in opener, saver, self.run, self.stop, self._status(), pages:
            self.addWidget(widget)
        self.addWidget(self.plans)
        self.addWidget(self.export)
        self.plans.activated.connect(lambda index: session.document.show(self._listed[index]))
        runner.staged.connect(self._set_stage)
        runner.busy_changed.connect(self._show_progress)
        session.queue_changed.connect(self._show_progress)
        runner.ended.connect(self._show_outcome)
        session.progressed.connect(self._show_progress)
        session.schedule_changed.connect(self._show_ready)
        session.runs_changed.connect(self._list_plans)
        session.plan_changed.connect(self._list_plans)
        session.rules_changed.connect(self._list_plans)

    def _status(self) -> QWidget:
        status = QWidget()
        status.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        layout = QVBoxLayout(status)
        layout.setContentsMargins(10, 0, 10, 0)
        layout.setSpacing(3)
        layout.addWidget(self.stage)
        layout.addWidget(self.progress)
        return status

    def _set_stage(self, text: str) -> None:
        self._stage = text
        self._show_progress()

    def _show_progress(self) -> None:
        run = self.session.plans.running
        if run is None:
            return
        stage = "Stopping" if self.runner.stopping else self._stage
        if waiting := len(self.session.plans.waiting):
            stage = f"{stage} · {waiting:,} queued"
        if run.history:
            latest = run.history[-1]
            self._show(f"{stage} · {elapsed(latest.seconds)}{_not_yet_shown(run)}", latest.fraction)
        else:
            self._show(stage, None)

    def _show_ready(self) -> None:
        self._show(READY, 0)

    def _show_outcome(self, run: Run) -> None:
        if run.result:
            outcome = f"{STOPPED_BY[run.result.stopped_by]} after {elapsed(run.result.seconds)}"
            self._show(outcome if run.report else f"{outcome}, with no plan yet", 1 if run.report else 0)
        else:
            self._show_ready()

    def _show(self, text: str, fraction: float | None) -> None:
        self.stage.setText(text)
        self.progress.setMaximum(0 if fraction is None else BAR_STEPS)
        self.progress.setValue(round((fraction or 0) * BAR_STEPS))

    def _list_plans(self) -> None:
        runs = [run for run in self.session.plans.all if run.report]
        shown = self.session.plans.shown
        with QSignalBlocker(self.plans):
            labels = [run.label + " (other rules)" * self.session.document.under_other_rules(run) for run in runs]
            if (runs, labels) != (self._listed, self._labels):
                self._listed = runs
                self._labels = labels
                self.plans.clear()
                self.plans.addItems(labels)
            self.plans.setCurrentIndex(runs.index(shown) if shown in runs else -1)
        self.plans.setEnabled(bool(runs))
