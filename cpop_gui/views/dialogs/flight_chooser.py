"""Choosing the flight to ride, or to connect to."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QVBoxLayout, QWidget

from cpop_engine.model.schedule import Flight
from cpop_gui.views.common.flight_columns import ARRIVES, FLIGHT
from cpop_gui.widgets.controls import search_box
from cpop_gui.widgets.grid import Grid
from cpop_gui.widgets.theme import label, styled


class FlightChooser(QDialog):
    chosen = Signal(object)

    def __init__(self, action: str, question: str, flights: Sequence[Flight], first: str, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(action)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.resize(600, 420)
        self._flights = sorted(flights, key=lambda flight: flight.departure)
        self.search = search_box("Find a flight or airport")
        self.grid = Grid("Flights to choose from")
        self.grid.setSelectionMode(Grid.SelectionMode.SingleSelection)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        styled(buttons.addButton(action, QDialogButtonBox.ButtonRole.AcceptRole), "primary").setDefault(True)
        layout = QVBoxLayout(self)
        for widget in label(question, "heading", wrap=True), self.search, self.grid, buttons:
            layout.addWidget(widget)
        self._list("")
        self.grid.selectRow(next((row for row, flight in enumerate(self._flights) if flight.id == first), 0))
        self.grid.setFocus()
        self.search.textChanged.connect(self._list)
        self.grid.doubleClicked.connect(self.accept)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)

    def _list(self, text: str) -> None:
        words = text.upper().split()
        found = [flight for flight in self._flights if all(word in flight.keywords.upper() for word in words)]
        self.grid.fill((*FLIGHT, ARRIVES), found)
        self.grid.selectRow(0)

    def accept(self) -> None:
        if self.grid.currentIndex().isValid():
            flight = self.grid.content.rows[self.grid.currentIndex().row()]
            super().accept()
            self.chosen.emit(flight)
