"""Everything that the menus offer, with its keys."""

from collections.abc import Sequence

from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMainWindow, QMenu

from cpop_gui.widgets.theme import THEMES


def _add(menu: QMenu, text: str, keys: str = "") -> QAction:
    action = menu.addAction(text)
    action.setShortcut(QKeySequence(keys))
    return action


class Menus:
    """Fills a window's menu bar. The window says what each command does, and when it is enabled."""

    def __init__(self, window: QMainWindow, pages: Sequence[str]) -> None:
        names = "&File", "&Edit", "&Run", "&View", "&Help"
        file, self.edit, run, view, help = (window.menuBar().addMenu(name) for name in names)
        self._fill_file(file)
        self._fill_edit(self.edit)
        self._fill_run(run)
        self._fill_view(view, pages)
        self.manual = _add(help, "&Manual", "F1")
        self.keys = _add(help, "&Keys and mouse", "Shift+F1")
        self.about = _add(help, "&About")

    def _fill_file(self, file: QMenu) -> None:
        self.open = _add(file, "&Open a schedule or project…", "Ctrl+O")
        self.open_folder = _add(file, "Open a schedule &folder…")
        self.recent = file.addMenu("Open &recent")
        self.samples = file.addMenu("Try a sa&mple")
        file.addSeparator()
        self.save = _add(file, "&Save project", "Ctrl+S")
        self.save_as = _add(file, "Save project &as…", "Ctrl+Shift+S")
        file.addSeparator()
        self.review = _add(file, "Change &how the schedule is read…")
        self.open_revised = _add(file, "Open a re&vised schedule…")
        self.next_period = _add(file, "Plan the ne&xt period…")
        self.open_plan = _add(file, "Open a p&lan for this schedule…")
        self.open_current = _add(file, "Open the airline's c&urrent plan…")
        self.learn = _add(file, "Lear&n rules from a plan…")
        file.addSeparator()
        self.export_plan = _add(file, "&Export plan…", "Ctrl+E")
        self.export_book = _add(file, "Export the &pairing book…", "Ctrl+P")
        self.change_list = _add(file, "Show the chan&ge list")
        self.export_timeline = _add(file, "Export the &timeline as a picture…")
        self.export_curves = _add(file, "Export the &curves as a picture…")
        file.addSeparator()
        self.quit = _add(file, "&Quit", "Ctrl+Q")

    def _fill_edit(self, edit: QMenu) -> None:
        self.undo = _add(edit, "&Undo", "Ctrl+Z")
        self.redo = _add(edit, "&Redo")
        self.redo.setShortcuts([QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")])
        self.all_dates = _add(edit, "Repeat ea&ch edit on all dates of its pattern")
        edit.addSeparator()
        self.move_leg = _add(edit, "&Move the leg", "Ctrl+X")
        self.move_duty = _add(edit, "Move the dut&y", "Ctrl+Shift+X")
        self.swap_tails = _add(edit, "S&wap tails from this leg on", "Ctrl+Shift+T")
        self.join = _add(edit, "&Join with another pairing", "Ctrl+J")
        self.put_down = _add(edit, "&Put it in this pairing", "Ctrl+V")
        edit.addSeparator()
        self.split = _add(edit, "&Split before this leg", "Ctrl+K")
        self.add_deadhead = _add(edit, "Add a &deadhead…", "Ctrl+D")
        self.change_role = _add(edit, "Switch between &operating and riding", "Ctrl+Shift+D")
        self.remove_leg = _add(edit, "Remo&ve the leg or deadhead", "Del")
        self.delete = _add(edit, "D&elete the pairing", "Shift+Del")
        edit.addSeparator()
        self.lock = _add(edit, "&Lock or unlock", "Ctrl+L")
        self.lock_listed = _add(edit, "Lock &all that the timeline lists", "Ctrl+Shift+L")
        self.unlock_all = _add(edit, "U&nlock all")
        self.force = _add(edit, "&Force a connection from this leg…", "Ctrl+G")
        self.forbid = _add(edit, "For&bid a connection from this leg…", "Ctrl+Shift+G")

    def _fill_run(self, run: QMenu) -> None:
        self.run = _add(run, "&Run", "Ctrl+R")
        self.reoptimise = _add(run, "Re-&optimise the plan on screen…", "Ctrl+Shift+R")
        self.repair = _add(run, "Re&pair the plan on screen")
        self.fit = _add(run, "&Fit the rules to the schedule")
        self.stop = _add(run, "&Stop and keep the best plan", "Esc")
        run.addSeparator()
        self.queue = _add(run, "&Queue a run", "Ctrl+U")
        self.clear_queue = _add(run, "&Empty the queue")

    def _fill_view(self, view: QMenu, pages: Sequence[str]) -> None:
        self.pages = [_add(view, name, f"Ctrl+{number}") for number, name in enumerate(pages, 1)]
        view.addSeparator()
        self.find = _add(view, "&Find a route, airport, date or tail", "Ctrl+F")
        self.timeline = _add(view, "Go to the &timeline", "Ctrl+T")
        view.addSeparator()
        self.patterns = _add(view, "&One row a pattern", "Ctrl+Shift+P")
        self.by_base = _add(view, "&Group by base")
        self.compact = _add(view, "Co&mpact rows")
        self.fold = _add(view, "Fold the lower tabs &away", "Ctrl+Shift+B")
        self.side = _add(view, "Show the &side panel", "Ctrl+B")
        self.side.setCheckable(True)
        self.side.setChecked(True)
        view.addSection("Theme")
        self.themes = QActionGroup(view)
        for name, text in THEMES.items():
            action = self.themes.addAction(view.addAction(text))
            action.setCheckable(True)
            action.setData(name)
