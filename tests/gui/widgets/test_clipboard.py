from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QTableWidget, QTableWidgetItem

from cpop_gui.widgets.clipboard import copy_table


def test_a_table_copies_whole_or_its_selection_with_no_formula(parent):
    grid = QTableWidget(2, 2, parent)
    grid.setHorizontalHeaderLabels(["Flight", "Change"])
    for index, text in enumerate(["=1+1", "-1,200.5", "a\tb", "3"]):
        grid.setItem(*divmod(index, 2), QTableWidgetItem(text))
    copy_table(grid)
    assert QGuiApplication.clipboard().text() == 'Flight\tChange\n\'=1+1\t-1,200.5\n"a\tb"\t3\n'
    grid.selectRow(0)
    assert copy_table(grid) == 1
