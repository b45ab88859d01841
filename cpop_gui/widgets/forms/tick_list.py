"""A list of things to tick, each with a title and some lines of explanation, perhaps under headings."""

from collections.abc import Sequence
from typing import NamedTuple

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QFrame, QGridLayout, QLabel, QScrollArea, QWidget

from cpop_gui.widgets.text import literal
from cpop_gui.widgets.theme import label

_INDENT = 20  # pixels from a box's left edge to its text
_GAP = 7  # pixels between two rows


class TickRow(NamedTuple):
    title: str
    lines: Sequence[str]
    side: str = ""  # a remark or a figure at the right
    ticked: bool = False
    group: str = ""


class TickList(QScrollArea):
    """A heading's own box ticks or clears all its rows. A click on a row's explanation ticks the row too."""

    ticks_changed = Signal()

    def __init__(self, name: str, title: str, side_title: str, *, side_digits: int) -> None:
        super().__init__(widgetResizable=True)
        self.setAccessibleName(name)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.boxes: list[QCheckBox] = []
        self.headings: dict[str, QCheckBox] = {}
        self._titles = title, side_title
        self._side_width = self.fontMetrics().horizontalAdvance("0" * side_digits)
        self._rows: Sequence[TickRow] = ()
        self._sides: list[QLabel] = []
        self._explained: dict[QObject, QCheckBox] = {}

    @property
    def ticked(self) -> list[int]:
        """The places of the ticked rows."""
        return [place for place, box in enumerate(self.boxes) if box.isChecked()]

    def fill(self, rows: Sequence[TickRow]) -> None:
        """The rows of one group must follow each other."""
        self._rows = rows
        self.boxes = []
        self.headings = {}
        self._sides = []
        self._explained = {}
        body = QWidget()
        grid = QGridLayout(body)
        grid.setVerticalSpacing(0)
        grid.setHorizontalSpacing(18)
        grid.setColumnStretch(0, 1)
        for column, title in enumerate(self._titles):
            grid.addWidget(label(title, "muted"), 0, column)
        for row in rows:
            if row.group and row.group not in self.headings:
                self._add_heading(grid, row.group)
            self._add_row(grid, row)
        grid.setRowStretch(grid.rowCount(), 1)
        self.setWidget(body)
        body.setAutoFillBackground(False)
        self.viewport().setAutoFillBackground(False)
        self._show_ticks()

    def set_side(self, place: int, text: str) -> None:
        self._sides[place].setText(text)

    def _add_heading(self, grid: QGridLayout, group: str) -> None:
        box = self.headings[group] = QCheckBox()
        box.setStyleSheet(
            "QCheckBox { font-weight: 600; padding: 6px 4px; background: palette(window); border-radius: 4px; }"
        )
        box.clicked.connect(lambda ticked: self._tick_group(group, ticked))
        grid.setRowMinimumHeight(grid.rowCount(), _GAP)
        grid.addWidget(box, grid.rowCount(), 0, 1, 2)

    def _add_row(self, grid: QGridLayout, row: TickRow) -> None:
        indent = _INDENT * bool(row.group)
        box = QCheckBox(literal(row.title))
        box.setChecked(row.ticked)
        box.setAccessibleDescription(" ".join([*row.lines, row.side]))
        box.setStyleSheet(f"QCheckBox {{ margin-left: {indent}px; }}")
        box.toggled.connect(self._show_ticks)
        lines = label("\n".join(filter(None, row.lines)), "muted", wrap=True)
        lines.setContentsMargins(indent + _INDENT, 0, 0, 0)
        lines.setAlignment(Qt.AlignmentFlag.AlignTop)
        lines.installEventFilter(self)
        side = label(row.side, wrap=True)
        side.setFixedWidth(self._side_width)
        side.setAlignment(Qt.AlignmentFlag.AlignTop)
        grid.setRowMinimumHeight(grid.rowCount(), _GAP)
        top = grid.rowCount()
        grid.addWidget(box, top, 0)
        grid.addWidget(lines, top + 1, 0)
        grid.addWidget(side, top, 1, 2, 1)
        self.boxes.append(box)
        self._sides.append(side)
        self._explained[lines] = box

    def _boxes_of(self, group: str) -> list[QCheckBox]:
        return [box for box, row in zip(self.boxes, self._rows, strict=True) if row.group == group]

    def _tick_group(self, group: str, ticked: bool) -> None:
        for box in self._boxes_of(group):
            box.setChecked(ticked)

    def _show_ticks(self) -> None:
        for group, heading in self.headings.items():
            ticks = [box.isChecked() for box in self._boxes_of(group)]
            heading.setText(literal(f"{group}  ·  {sum(ticks):,} of {len(ticks):,} ticked"))
            heading.setChecked(all(ticks))
        self.ticks_changed.emit()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.MouseButtonRelease and watched in self._explained:
            self._explained[watched].toggle()
            return True
        return super().eventFilter(watched, event)
