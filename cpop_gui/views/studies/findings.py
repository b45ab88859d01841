"""A study's charts, tables and remarks, and their export."""

from pathlib import Path

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QKeyEvent, QResizeEvent
from PySide6.QtWidgets import QMenu, QSplitter, QVBoxLayout, QWidget

from cpop_engine.studies.view import Row, Table, View, shown, write_view
from cpop_gui.jobs.saving import export_picture, save_with_progress
from cpop_gui.views.studies.charts import PICTURE, Charts
from cpop_gui.widgets.controls import Picker, strip
from cpop_gui.widgets.file_dialogs import ask_where_to_save
from cpop_gui.widgets.icons import IconButton
from cpop_gui.widgets.rows_model import Column, RowsModel
from cpop_gui.widgets.table import SortableTable
from cpop_gui.widgets.theme import label

_TALL = 380  # pixels: with less, the charts and the table stand side by side
_MEASURED = 50  # rows that set the columns' widths: measuring every row of a long table would be slow
_PADDING = 18  # pixels beside a column's text
_NARROWEST_NAME = 140  # pixels of the first column, which still tell one row's name from another's
_SHARES = 5500, 4500  # of the room, for the charts and for the table: Qt scales them to what there is
_SHORT_TITLE = 10  # letters: a shorter heading is no wider than its figures, and stays on one line
_NOTHING = "The findings appear here as the runs end."
_HINT = "Click a point or a row to see its plan."


class _StudyTable(SortableTable):
    run_chosen = Signal(str)

    def __init__(self) -> None:
        super().__init__("The study's table", RowsModel((), str))
        self.horizontalHeader().setStretchLastSection(False)
        self.clicked.connect(self._choose)
        self._widths: list[int] = []
        self._minor: list[int] = []

    def show_table(self, table: Table) -> None:
        if [column.title for column in self.source.columns] != [*map(_folded, table.columns)]:
            self.sortByColumn(-1, Qt.SortOrder.AscendingOrder)
        self.source.columns = [_column(index, *pair) for index, pair in enumerate(table.columns.items())]
        self.source.fill(table.rows)
        texts = ([*each.title.splitlines(), *map(each.show, table.rows[:_MEASURED])] for each in self.source.columns)
        self._widths = [max(map(self.fontMetrics().horizontalAdvance, each)) + _PADDING for each in texts]
        self._minor = [list(table.columns).index(heading) for heading in table.minor]
        self._fit()

    def _fit(self) -> None:
        """Leave out minor columns, and then narrow the first, rather than scroll sideways. Exports have them all."""
        room = self.maximumViewportSize().width() - self.verticalScrollBar().sizeHint().width()
        widths = dict(enumerate(self._widths))
        for index in self._minor:
            if sum(widths.values()) > room:
                del widths[index]
        if widths:
            widths[0] = max(min(widths[0], _NARROWEST_NAME), widths[0] - max(sum(widths.values()) - room, 0))
        for index in range(len(self._widths)):
            self.setColumnHidden(index, index not in widths)
        for index, width in widths.items():
            self.setColumnWidth(index, width)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def point_at(self, run: str) -> None:
        rows = [row.run for row in self.source.rows]
        if run and run in rows and not (self.currentIndex().isValid() and rows[self.currentIndex().row()] == run):
            self.selectRow(rows.index(run))

    def _choose(self, index: QModelIndex) -> None:
        if index.isValid() and (run := self.source.rows[index.row()].run):
            self.run_chosen.emit(run)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter, Qt.Key.Key_Space):
            self._choose(self.currentIndex())
        else:
            super().keyPressEvent(event)


def _folded(title: str) -> str:
    """A heading on two lines of like length, so that a study's many columns fit a small screen."""
    spaces = [place for place, letter in enumerate(title) if letter == " "]
    if not spaces or len(title) < _SHORT_TITLE:
        return title
    middle = min(spaces, key=lambda place: abs(2 * place - len(title)))
    return f"{title[:middle]}\n{title[middle + 1 :]}"


def _column(index: int, title: str, form: str) -> Column:
    def place(row: Row) -> object:
        return row.cells[index] is not None, row.cells[index] or ("" if not form else 0)

    return Column(_folded(title), 0, place, lambda row: shown(row.cells[index], form), numeric=bool(form))


class FindingsView(QWidget):
    run_chosen = Signal(str)

    def __init__(self, title: str) -> None:
        super().__init__()
        self._title = title
        self.view = View()
        self._chosen = ""
        self.charts = Charts()
        self.grid = _StudyTable()
        self.picker = Picker("Which table")
        self.remarks = label(role="muted", wrap=True)
        self.export = IconButton("export", "Export")
        self.menu = menu = QMenu(self.export)
        menu.addAction("Tables, as CSV…", self.export_tables)
        menu.addAction("Charts, as a picture…", self.export_charts)
        self.export.setMenu(menu)
        self._lay_out()
        self.picker.currentIndexChanged.connect(self._show_table)
        self.charts.run_chosen.connect(self._choose)
        self.grid.run_chosen.connect(self._choose)
        self.show_view(self.view)

    def _lay_out(self) -> None:
        tables = QWidget()
        column = QVBoxLayout(tables)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(2)
        column.addLayout(strip(self.picker, None, self.export))
        column.addWidget(self.grid, 1)
        self._splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._splitter.addWidget(self.charts)
        self._splitter.addWidget(tables)
        self._splitter.setSizes(_SHARES)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addWidget(self._splitter, 1)
        layout.addWidget(self.remarks)

    def show_view(self, view: View) -> None:
        self.view = view
        self.grid.footnote = view.law_notice
        self._splitter.setVisible(bool(view.tables))
        self.remarks.setText(" ".join([*view.remarks, _HINT if view.tables else _NOTHING]))
        self.remarks.setAlignment(Qt.AlignmentFlag.AlignLeft if view.tables else Qt.AlignmentFlag.AlignCenter)
        self.picker.offer({table.title: index for index, table in enumerate(view.tables)})
        self.picker.setVisible(len(view.tables) > 1)
        self.charts.show_charts(view.charts)
        self._show_table()

    def export_tables(self) -> None:
        path = ask_where_to_save(self, "Export tables", Path(self._title.lower().replace(" ", "-")), {"CSV": ".csv"})
        view = self.view
        if path:
            save_with_progress(self, path, lambda _: write_view(view, path))

    def export_charts(self) -> None:
        export_picture(self, self._title, PICTURE, self.charts.draw, footnote=self.view.law_notice)

    def _show_table(self) -> None:
        tables = self.view.tables
        self.grid.show_table(tables[self.picker.currentData()] if tables else Table("", {}, ()))
        self.grid.point_at(self._chosen)

    def _choose(self, run: str) -> None:
        self._chosen = run
        self.charts.point_at(run)
        self.grid.point_at(run)
        self.run_chosen.emit(run)

    def resizeEvent(self, event: QResizeEvent) -> None:
        way = Qt.Orientation.Vertical if self.height() >= _TALL else Qt.Orientation.Horizontal
        if way != self._splitter.orientation():
            self._splitter.setOrientation(way)
            self._splitter.setSizes(_SHARES)
