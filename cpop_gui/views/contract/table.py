"""The contract's rules, each with its figures in the plan on screen."""

from collections.abc import Sequence
from typing import Any, NamedTuple

from PySide6.QtCore import QAbstractTableModel, QRect, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontMetrics, QMouseEvent, QPainter, QResizeEvent
from PySide6.QtWidgets import QFrame, QHeaderView, QStyle, QStyledItemDelegate, QStyleOptionViewItem

from cpop_engine.model.contract.rule import ContractRule
from cpop_engine.model.contract.tally import RuleTally
from cpop_engine.model.contract.wording import limit_price_text, sentence, short_limit
from cpop_engine.workbench.rule_costs import RuleCost
from cpop_gui.views.contract.wording import (
    cost_sentences,
    cost_text,
    kept_text,
    matches_sentence,
    matches_text,
    proof_text,
)
from cpop_gui.widgets.rows_model import ALIGNMENT, DISPLAY, LEFT, RIGHT, ROOT, TOOLTIP, Index
from cpop_gui.widgets.table import Table
from cpop_gui.widgets.text import tooltip
from cpop_gui.widgets.theme import colours

RULE, MATCHES, CHARGED, KEPT, ONE_MORE, COST = range(6)
_PADDING = 8  # pixels beside a rule's name, and above and below its two lines together


class _Heading(NamedTuple):
    title: str
    width: int  # in digits
    about: str


_HEADINGS = (
    _Heading("Rule", 0, "Choose one to change it."),
    _Heading("Matches", 16, "In the plan on screen. Click a count to see them on the timeline."),
    _Heading("Charged", 12, "The rule's price for those matches."),
    _Heading("Limit", 15, "Whether the plan on screen keeps what the rule forbids or limits."),
    _Heading(
        "One more saves",
        15,
        "About what the plan would save if the limit gave way by one match, or by one percentage point.",
    ),
    _Heading("Cost of the rule", 17, "How much less the best plan found without the rule costs."),
)


class RuleRow(NamedTuple):
    """`tally` is None with no plan on screen, and while the rule is being counted."""

    rule: ContractRule
    tally: RuleTally | None = None
    limit_price: float | None = None
    cost: RuleCost | None = None
    awaited: bool = False  # a run for its cost is under way or queued
    doubt: str = ""  # a name in it that the schedule lacks

    def text(self, column: int) -> str:
        if column == RULE:
            return self.rule.name
        if column == COST:
            return "Running…" if self.awaited else cost_text(self.cost) if self.cost else "Run without"
        if column == ONE_MORE:
            return "" if self.limit_price is None else limit_price_text(self.rule, self.limit_price)
        if self.tally is None:
            return ""
        charged = f"{self.tally.charged:,.0f}" if self.rule.priced else ""
        return {MATCHES: matches_text(self.tally), CHARGED: charged, KEPT: kept_text(self.tally)}[column]

    def under(self, column: int) -> str:
        """A cell's second line."""
        if column == RULE:
            return self.doubt or sentence(self.rule)
        if column == CHARGED and self.rule.priced:
            return "on a scale" if self.rule.by else f"{self.rule.price:,.10g} each"
        if column == COST and self.cost and not self.awaited:
            return proof_text(self.cost)
        return short_limit(self.rule) if column == KEPT else ""

    def is_link(self, column: int) -> bool:
        if column == MATCHES:
            return bool(self.tally and self.tally.matches)
        return column == COST and not (self.awaited or self.cost)

    def tip(self, column: int) -> list[str]:
        if column == MATCHES and self.tally:
            return [matches_sentence(self.tally), "Click to see them on the timeline." * self.is_link(column)]
        if column == COST and self.cost:
            return cost_sentences(self.cost).replace(". ", ".\n").splitlines()
        if column == RULE:
            return [*sentence(self.rule).replace(" and ", "\nand ").splitlines(), self.doubt]
        return [_HEADINGS[column].about]


class _Model(QAbstractTableModel):
    def __init__(self) -> None:
        super().__init__()
        self.rows: Sequence[RuleRow] = ()

    def fill(self, rows: Sequence[RuleRow]) -> None:
        """As many rows as before keep the selection and the scrolling as they are."""
        if len(rows) != len(self.rows):
            self.beginResetModel()
            self.rows = rows
            self.endResetModel()
        elif rows:
            self.rows = rows
            self.dataChanged.emit(self.index(0, 0), self.index(len(rows) - 1, COST))

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.rows)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(_HEADINGS)

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        row = self.rows[index.row()]
        column = index.column()
        if role == DISPLAY:
            return row.text(column)
        if role == TOOLTIP:
            return tooltip(row.rule.name, *row.tip(column))
        if role == ALIGNMENT:
            return LEFT if column == RULE else RIGHT
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = DISPLAY) -> Any:
        if orientation != Qt.Orientation.Horizontal:
            return None
        title, _, about = _HEADINGS[section]
        return {DISPLAY: title, TOOLTIP: tooltip(title, about), ALIGNMENT: RIGHT if section else LEFT}.get(role)


class _Cells(QStyledItemDelegate):
    """A rule has its sentence under its name. The style sheet would give all of a selected row one colour."""

    def __init__(self, model: _Model) -> None:
        super().__init__(model)
        self._model = model

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        c = colours()
        row = self._model.rows[index.row()]
        column = index.column()
        painter.save()
        if option.state & QStyle.StateFlag.State_Selected:
            painter.fillRect(option.rect, QColor(c.selection))
        room = option.rect.adjusted(_PADDING, _PADDING // 2, -_PADDING, -_PADDING // 2)
        font = QFont(option.font)
        side = LEFT if column == RULE else RIGHT
        if under := row.under(column):
            half = room.height() // 2
            doubtful = column == RULE and row.doubt
            _write(painter, room.adjusted(0, half, 0, 0), under, font, c.warning if doubtful else c.muted, side)
            room.setHeight(half)
        font.setBold(column == RULE)
        font.setUnderline(row.is_link(column))
        verdict = (c.error if row.tally and row.tally.broken else c.good) if column == KEPT else c.text
        _write(painter, room, row.text(column), font, c.accent if row.is_link(column) else verdict, side)
        painter.restore()


def _write(painter: QPainter, room: QRect, text: str, font: QFont, colour: str, side: Qt.AlignmentFlag) -> None:
    painter.setFont(font)
    painter.setPen(QColor(colour))
    painter.drawText(room, side, QFontMetrics(font).elidedText(text, Qt.TextElideMode.ElideRight, room.width()))


class RuleTable(Table):
    chosen = Signal()  # another rule is selected
    matches_asked = Signal(object)  # the ContractRule
    cost_asked = Signal(object)

    def __init__(self) -> None:
        super().__init__("The contract's rules")
        self._rows = _Model()
        self._filling = False
        self.setModel(self._rows)
        self.setItemDelegate(_Cells(self._rows))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setSelectionMode(Table.SelectionMode.SingleSelection)
        self.setMouseTracking(True)
        self.verticalHeader().setDefaultSectionSize(2 * self.fontMetrics().height() + _PADDING)
        header = self.horizontalHeader()
        header.setStretchLastSection(False)
        header.setSectionResizeMode(RULE, QHeaderView.ResizeMode.Stretch)
        for column, heading in enumerate(_HEADINGS[1:], start=1):
            self.setColumnWidth(column, self.fontMetrics().horizontalAdvance("0" * heading.width))
        self.clicked.connect(self._follow_link)
        self.selectionModel().currentRowChanged.connect(self._tell_choice)

    @property
    def rows(self) -> Sequence[RuleRow]:
        return self._rows.rows

    @property
    def place(self) -> int | None:
        """That of the selected rule."""
        return self.currentIndex().row() if self.currentIndex().isValid() else None

    def show_rows(self, rows: Sequence[RuleRow], place: int | None) -> None:
        """This is no choice of the planner's, so `chosen` stays silent."""
        self._filling = True
        self._rows.fill(rows)
        self.setColumnHidden(ONE_MORE, all(row.limit_price is None for row in rows))
        if place is not None and place != self.place:
            self.setCurrentIndex(self._rows.index(place, RULE))
        self._filling = False

    def search(self, text: str) -> None:
        """List only the rules with all these words in their name or sentence, and the one that is selected."""
        words = text.casefold().split()
        for place, row in enumerate(self.rows):
            said = f"{row.rule.name} {sentence(row.rule)}".casefold() if words else ""
            self.setRowHidden(place, place != self.place and not all(word in said for word in words))

    def _tell_choice(self) -> None:
        if not self._filling:
            self.chosen.emit()

    def _is_link(self, index: Index) -> bool:
        return index.isValid() and self.rows[index.row()].is_link(index.column())

    def _follow_link(self, index: Index) -> None:
        if self._is_link(index):
            (self.matches_asked if index.column() == MATCHES else self.cost_asked).emit(self.rows[index.row()].rule)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().height() < event.oldSize().height():  # as under a new banner
            self.scrollTo(self.currentIndex())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        on_link = self._is_link(self.indexAt(event.position().toPoint()))
        self.viewport().setCursor(Qt.CursorShape.PointingHandCursor if on_link else Qt.CursorShape.ArrowCursor)
        super().mouseMoveEvent(event)
