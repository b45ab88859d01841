"""The Help menu's pages."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication, QMessageBox, QWidget

from cpop_engine.system.about import about

PURPOSE = "Legal, cheap crew pairings from a flight schedule. Free software under the MIT licence."
KEYS = {
    "Click, or ↑ ↓": "Choose a pairing",
    "Ctrl+click, or Shift+↑ ↓": "Choose several",
    "Ctrl+← →": "Choose a leg",
    "Click a date, or Shift+← →": "Choose a date of a pattern",
    "Drag the background, or ← →": "Move through the days",
    "Drag a leg, or Ctrl+X": "Move it to another pairing",
    "Shift and drag, or Ctrl+Shift+X": "Move its duty",
    "Ctrl and drag, or Ctrl+Shift+T": "Swap tails from that leg on",
    "Drag a name, or Ctrl+J": "Join two pairings",
    "N, Enter, Esc": "Legs in hand: next place, put down, put back",
    "Right click": "Every edit and lock",
    "Ctrl+Z, Ctrl+Shift+Z": "Undo, redo",
    "Ctrl and the wheel, or + −": "Zoom",
    "Double click, or Enter": "Zoom to a pairing",
    "Ctrl+F": "Find a route, airport, date or tail",
    "Ctrl+Shift+P": "One row a pattern",
    "Ctrl+B, Ctrl+Shift+B": "Fold away the side panel, the lower tabs",
    "Ctrl+R": "Run",
    "Esc": "Stop, and keep the best plan",
    "Ctrl+E": "Export the plan",
    "Ctrl+C": "Copy the chosen rows of a table",
}


def show_keys(parent: QWidget) -> None:
    rows = "".join(f"<tr><td><b>{keys}</b></td><td>{effect}</td></tr>" for keys, effect in KEYS.items())
    QMessageBox.about(parent, "Keys and mouse", f"<table cellspacing='8' style='white-space:pre'>{rows}</table>")


def show_about(parent: QWidget) -> None:
    report = about()
    name, _, details = report.partition("\n")
    box = QMessageBox(QMessageBox.Icon.NoIcon, "About", f"{name}\n\n{PURPOSE}\n\n{details}", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    box.setStandardButtons(QMessageBox.StandardButton.Close)
    copy = box.addButton("Copy for a report", QMessageBox.ButtonRole.ActionRole)
    copy.clicked.connect(lambda: QApplication.clipboard().setText(report))
    box.open()
