"""The Help menu's pages."""

from importlib.metadata import version

from PySide6.QtWidgets import QMessageBox, QWidget

KEYS = {
    "Click, or ↑ ↓": "Choose a pairing",
    "Ctrl+click, or Shift+↑ ↓": "Choose several",
    "Ctrl+← →": "Choose a leg",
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
    "Ctrl+F": "Find a flight or airport",
    "Ctrl+R": "Run",
    "Esc": "Stop, and keep the best plan",
    "Ctrl+E": "Export the plan",
    "Ctrl+C": "Copy the chosen rows of a table",
}


def show_keys(parent: QWidget) -> None:
    rows = "".join(f"<tr><td><b>{keys}</b></td><td>{effect}</td></tr>" for keys, effect in KEYS.items())
    QMessageBox.about(parent, "Keys and mouse", f"<table cellspacing='8' style='white-space:pre'>{rows}</table>")


def show_about(parent: QWidget) -> None:
    about = "Legal, cheap crew pairings from a flight schedule.<br>Free software under the MIT licence."
    QMessageBox.about(parent, "About", f"<h3>CPOP Planner {version('cpop-planner')}</h3>{about}")
