"""Cards, and the splitters between them."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QFrame, QHBoxLayout, QSplitter, QVBoxLayout, QWidget

from cpop_gui.widgets.theme import styled

GAP = 6  # pixels between two cards: enough to take hold of a splitter


def card(*widgets: QWidget, margin: int = 2) -> QFrame:
    card = styled(QFrame(), "card")
    layout = QVBoxLayout(card)
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(2)
    for widget in widgets:
        layout.addWidget(widget)
    return card


def split(way: Qt.Orientation, *parts: tuple[QWidget, int, int]) -> QSplitter:
    """Each part is a widget, its first size, and its share of any more room."""
    splitter = QSplitter(way, handleWidth=GAP, childrenCollapsible=False)
    for index, (widget, _, share) in enumerate(parts):
        splitter.addWidget(widget)
        splitter.setStretchFactor(index, share)
    splitter.setSizes([size for _, size, _ in parts])
    return splitter


def beside(page: QWidget, main: QWidget, *controls: QWidget) -> QVBoxLayout:
    """Lay out a tab as a table or plot with a column of controls at its right, and give that column."""
    side = QVBoxLayout()
    layout = QHBoxLayout(page)
    side.setContentsMargins(0, 6, 6, 4)
    side.setSpacing(4)
    for control in controls:
        side.addWidget(control)
    layout.setContentsMargins(0, 0, 0, 0)
    layout.addWidget(main, 1)
    layout.addLayout(side)
    return side
