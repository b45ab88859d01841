"""A drop-down of a project's plans."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker

from cpop_engine.workbench import Run
from cpop_gui.widgets.controls import Picker

_LETTERS = 24  # of a label that are shown, so that a long one does not widen the window


class RunPicker(Picker):
    """With `nothing`, its first choice has those words and stands for no plan."""

    def __init__(self, name: str, nothing: str = "") -> None:
        super().__init__(name)
        self.setSizeAdjustPolicy(Picker.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.setMinimumContentsLength(_LETTERS)
        self._nothing = nothing
        self._runs: list[Run | None] = []

    @property
    def run(self) -> Run | None:
        return self._runs[self.currentIndex()] if self.currentIndex() >= 0 else None

    def offer_runs(self, runs: Sequence[Run], chosen: Run | None) -> None:
        """It gives no signal. If `chosen` is not on offer, the first choice is taken."""
        choices: list[Run | None] = [None, *runs] if self._nothing else [*runs]
        labels = [run.label if run else self._nothing for run in choices]
        self._runs = choices
        with QSignalBlocker(self):
            if labels != [self.itemText(place) for place in range(self.count())]:
                self.clear()
                self.addItems(labels)
            self.setCurrentIndex(choices.index(chosen) if chosen in choices else 0)
