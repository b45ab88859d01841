"""Everything that the menus offer, with its keys."""

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from cpop_gui.theme import THEMES


def _add(menu: QMenu, text: str, keys: str = "") -> QAction:
    action = menu.addAction(text)
    action.setShortcut(QKeySequence(keys))
    return action


def literal(text: str) -> str:
    """Text for a menu or a button, where one & would underline the next letter."""
    return text.replace("&", "&&")


class Commands:
    """Fills a window's menu bar. The window says what each command does, and when it is enabled."""

    def __init__(self, window: QMainWindow) -> None:
        file, run, view, help = (window.menuBar().addMenu(name) for name in ("&File", "&Run", "&View", "&Help"))
        self.open = _add(file, "&Open schedule…", "Ctrl+O")
        self.open_folder = _add(file, "Open a schedule &folder…")
        self.recent = file.addMenu("Open &recent")
        self.samples = file.addMenu("Try a &sample")
        self.review = _add(file, "Change &how the schedule is read…")
        self.open_plan = _add(file, "Open a p&lan for this schedule…")
        file.addSeparator()
        self.export_plan = _add(file, "&Export plan…", "Ctrl+E")
        self.export_sheets = _add(file, "Export &pairing sheets…", "Ctrl+P")
        self.export_timeline = _add(file, "Export the &timeline as a picture…")
        self.export_curves = _add(file, "Export the &curves as a picture…")
        file.addSeparator()
        self.quit = _add(file, "&Quit", "Ctrl+Q")

        self.run = _add(run, "&Run", "Ctrl+R")
        self.stop = _add(run, "&Stop and keep the best plan", "Esc")
        run.addSeparator()
        self.forget = _add(run, "&Forget the other runs")

        self.find = _add(view, "&Find a flight or airport", "Ctrl+F")
        self.timeline = _add(view, "Go to the &timeline", "Ctrl+T")
        self.side = _add(view, "Show the &side panel", "Ctrl+B")
        self.side.setCheckable(True)
        self.side.setChecked(True)
        view.addSection("Theme")
        self.themes = QActionGroup(window)
        for name, text in THEMES.items():
            action = self.themes.addAction(view.addAction(text))
            action.setCheckable(True)
            action.setData(name)

        self.keys = _add(help, "&Keys and mouse", "F1")
        self.about = _add(help, "&About")
