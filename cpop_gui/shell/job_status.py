"""Tells, in the status bar, that the solver is being compiled for its first use."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressBar, QWidget

from cpop_gui.jobs.warm_up import WarmUp
from cpop_gui.widgets.controls import strip
from cpop_gui.widgets.theme import label

_TICK_MS = 250


class Preparing(QWidget):
    def __init__(self, warm_up: WarmUp) -> None:
        super().__init__(visible=False)
        self.warm_up, self.text = warm_up, label(role="muted")
        bar = QProgressBar(maximum=0, textVisible=False)
        bar.setFixedWidth(80)
        bar.setAccessibleName("Preparing the solver")
        self.setLayout(strip(None, self.text, bar, margins=(0, 0, 12, 0)))
        self._timer = QTimer(self, interval=_TICK_MS)
        self._timer.timeout.connect(self._tell)

    def watch(self) -> None:
        self._timer.start()

    def _tell(self) -> None:
        if not self.warm_up.active:
            self._timer.stop()
        seconds = self.warm_up.compiling_for
        self.setVisible(seconds is not None)
        self.text.setText(f"Preparing the solver, only this once · {seconds or 0:.0f} s")
