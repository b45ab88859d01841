"""What the status bar says of jobs: those that the planner waits for, and the solver's first compilation."""

import time

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QWidget

from cpop_engine import Stage
from cpop_gui.jobs.job import JobSlot, Step
from cpop_gui.jobs.warm_up import WarmUp
from cpop_gui.widgets.controls import BAR_STEPS, button, strip
from cpop_gui.widgets.theme import label

_DELAY_MS = 150  # a shorter job is over before its status could be read
_TICK_MS = 250  # often enough that the count of seconds never skips one


class _Status(QWidget):
    def __init__(self, name: str, *more: QWidget) -> None:
        super().__init__(visible=False)
        self.text = label(role="muted")
        self.bar = QProgressBar(maximum=0, textVisible=False)
        self.bar.setFixedWidth(80)
        self.bar.setAccessibleName(name)
        self.setLayout(strip(None, self.text, self.bar, *more, margins=(0, 0, 12, 0)))


class JobStatus(_Status):
    """The title and progress of a slot's job, with a button that cancels it."""

    def __init__(self, jobs: JobSlot) -> None:
        cancel = button("Cancel", jobs.cancel)
        cancel.setProperty("small", True)
        super().__init__("Progress", cancel)
        self.cancel = cancel
        self.jobs = jobs
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self.show)
        jobs.busy_changed.connect(self._follow_job)
        jobs.progressed.connect(self._show_step)

    def _follow_job(self) -> None:
        self._show_step(Step(""))
        if self.jobs.busy:
            self._timer.start()
        else:
            self._timer.stop()
            self.hide()

    def _show_step(self, step: Step | Stage) -> None:
        if isinstance(step, Stage):  # the job is waiting for the solver's first compilation, which has its own status
            return
        self.text.setText(" · ".join(filter(None, (self.jobs.title, step.text))))
        self.bar.setMaximum(0 if step.fraction is None else BAR_STEPS)
        self.bar.setValue(round((step.fraction or 0) * BAR_STEPS))


class WarmUpStatus(_Status):
    def __init__(self, warm_up: WarmUp) -> None:
        super().__init__("Preparing the solver")
        self._since = 0.0
        self._timer = QTimer(self, interval=_TICK_MS)
        self._timer.timeout.connect(self._count)
        warm_up.compiling.connect(self._begin)
        warm_up.ended.connect(self._timer.stop)
        warm_up.ended.connect(self.hide)

    def _begin(self) -> None:
        if not self._timer.isActive():
            self._since = time.monotonic()
            self._timer.start()
            self._count()
            self.show()

    def _count(self) -> None:
        self.text.setText(f"Preparing the solver, only this once · {time.monotonic() - self._since:.0f} s")
