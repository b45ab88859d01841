"""The first screen: open a schedule, try a sample, or go back to a recent file."""

from collections.abc import Sequence
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QGridLayout, QLabel, QPushButton, QVBoxLayout, QWidget

from cpop_engine.formats.samples import SAMPLES
from cpop_gui.widgets.controls import strip
from cpop_gui.widgets.icons import IconButton, icon
from cpop_gui.widgets.text import literal, tooltip
from cpop_gui.widgets.theme import label, styled

FORMATS = "A spreadsheet, CSV or SSIM file, in local time or UTC. You can also drop it anywhere on this window."


def _card(title: str) -> tuple[QFrame, QVBoxLayout]:
    card = styled(QFrame(), "card")
    layout = QVBoxLayout(card)
    layout.setContentsMargins(20, 16, 20, 18)
    layout.setSpacing(8)
    layout.addWidget(label(title, "figure"))
    return card, layout


class Welcome(QWidget):
    chosen = Signal(Path)

    def __init__(self) -> None:
        super().__init__()
        self.open = IconButton("open", "Open a schedule or project…", primary=True)
        self.samples = {sample.name: self._link(sample.title, sample.schedule) for sample in SAMPLES}
        self.recent: list[QPushButton] = []
        self._recent_layout = QVBoxLayout()
        self._recent_title = label("Recent", "heading")
        logo = QLabel()
        logo.setPixmap(icon("app").pixmap(52))
        grid = QGridLayout(self)
        grid.setSpacing(16)
        grid.addLayout(strip(None, logo, label(" CPOP Planner", "title"), None), 1, 1, 1, 2)
        promise = label("Legal crew pairings at the least cost, with proof of how little is left to gain.", "muted")
        grid.addWidget(promise, 2, 1, 1, 2, Qt.AlignmentFlag.AlignHCenter)
        for column, card in enumerate((self._own_card(), self._samples_card()), 1):
            card.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 48))
            grid.addWidget(card, 3, column)
        grid.setRowStretch(0, 2)
        grid.setRowStretch(4, 3)
        grid.setColumnStretch(0, 1)
        grid.setColumnStretch(3, 1)

    def list_recent(self, paths: Sequence[Path]) -> None:
        for button in self.recent:
            button.hide()
            button.deleteLater()
        self.recent = [self._link(f"{path.parent.name} / {path.name}", path) for path in paths]
        for button, path in zip(self.recent, paths, strict=True):
            button.setToolTip(tooltip(path.name, str(path.parent)))
            self._recent_layout.addWidget(button)
        self._recent_title.setVisible(bool(paths))

    def _link(self, text: str, path: Path) -> QPushButton:
        room = self.fontMetrics().horizontalAdvance("0" * 38)
        button = QPushButton(literal(self.fontMetrics().elidedText(text, Qt.TextElideMode.ElideLeft, room)))
        button.clicked.connect(lambda: self.chosen.emit(path))
        return button

    def _own_card(self) -> QFrame:
        card, layout = _card("Your schedule")
        layout.addWidget(self.open)
        layout.addWidget(label(FORMATS, "muted", wrap=True))
        layout.addSpacing(6)
        layout.addWidget(self._recent_title)
        layout.addLayout(self._recent_layout)
        layout.addStretch()
        return card

    def _samples_card(self) -> QFrame:
        card, layout = _card("Try a sample")
        for sample in SAMPLES:
            layout.addWidget(self.samples[sample.name])
            layout.addWidget(label(sample.description, "muted", wrap=True))
            layout.addSpacing(6)
        layout.addStretch()
        return card
