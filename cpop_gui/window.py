"""The main window: it puts the parts together."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QMimeData, QSize, Qt, QTimer
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QStackedWidget, QVBoxLayout, QWidget

from cpop_engine.errors import CpopError
from cpop_engine.formats.samples import SAMPLES
from cpop_engine.protocol.settings import cores
from cpop_gui import theme
from cpop_gui.banner import Banner
from cpop_gui.commands import Commands, literal
from cpop_gui.controls import follows
from cpop_gui.exports import Exports
from cpop_gui.frames import GAP
from cpop_gui.manual import Manual
from cpop_gui.opening import Opening
from cpop_gui.preferences import Preferences
from cpop_gui.preparing import Preparing
from cpop_gui.projects.keeper import Keeper
from cpop_gui.projects.recovery import Recovery
from cpop_gui.run_bar import RunBar
from cpop_gui.runner import Runner
from cpop_gui.runs import Run
from cpop_gui.session import Session
from cpop_gui.starter import Starter
from cpop_gui.welcome import Welcome
from cpop_gui.wiring import wires
from cpop_gui.wording import elapsed, outline
from cpop_gui.workspace import Workspace

NAME = "CPOP Planner"
STOPPING = "Stop keeps the best plan so far."


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.preferences = Preferences()
        theme.apply_colours(self.preferences.theme)
        self.session = Session(self)
        self.runner = Runner(self.session)
        self.commands = Commands(self)
        self.alert, self.notes = Banner("alert"), Banner("info")
        self.welcome, self.workspace = Welcome(), Workspace(self.runner)
        self.run_bar = RunBar(self.session, self.runner, self.commands, self.workspace.tabs)
        self.keeper = Keeper(self.workspace, self.preferences)
        self.recovery, self.opening = Recovery(self.keeper), Opening(self.keeper, self.notes)
        self.exports, self.starter = Exports(self.workspace), Starter(self.workspace)
        self.preparing = Preparing(self.runner.warm_up)
        self.manual: Manual | None = None
        self._wires = wires(self)
        self._unasked = False
        self.pages, self.outline = QStackedWidget(), theme.label(role="muted")
        self._lay_out()
        theme.apply_sheet()
        self._bind_commands()
        self._listen()
        self._show_schedule()

    def begin(self, schedule: Path | None = None, rules: str | None = None) -> None:
        """What can wait until the window shows: the files on the command line, the next screen and the workers."""
        if schedule:
            self.opening.schedule(schedule, rules)
        elif rules:
            self.opening.rules(rules)
        self.recovery.look()
        try:
            self.runner.warm_up.start(self.runner.workers(cores()))
        except CpopError as error:
            self.alert.say(str(error))
        self.preparing.watch()
        QTimer.singleShot(0, self, self.workspace.ensurePolished)

    def show_manual(self) -> None:
        self.manual = self.manual or Manual(self)
        self.manual.open_page("workbench" if self.session.working else "walkthrough")

    def close_unasked(self) -> None:
        """Close with no question, as when the system ends the program. The next start offers the unsaved work."""
        self._unasked = True
        QApplication.closeAllWindows()

    def _lay_out(self) -> None:
        self.pages.addWidget(self.welcome)
        self.pages.addWidget(self.workspace)
        centre = QWidget()
        layout = QVBoxLayout(centre)
        layout.setContentsMargins(GAP, GAP, GAP, 0)
        layout.addWidget(self.recovery)
        layout.addWidget(self.alert)
        layout.addWidget(self.notes)
        layout.addWidget(self.pages, 1)
        self.setCentralWidget(centre)
        self.addToolBar(self.run_bar)
        self.statusBar().addPermanentWidget(self.preparing)
        self.statusBar().addPermanentWidget(self.outline)
        self.setAcceptDrops(True)
        if not self.restoreGeometry(self.preferences.geometry):
            self.resize(self.screen().availableSize().boundedTo(QSize(1500, 940)))

    def _bind_commands(self) -> None:
        c, view = self.commands, self.workspace.timeline.view
        for wire in self._wires:
            wire.action.triggered.connect(lambda _=False, effect=wire.effect: effect())
        for action in c.remove_leg, c.delete:  # the Delete key must not reach the plan from a table or a form
            action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            view.addAction(action)
        view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        view.customContextMenuRequested.connect(lambda at: c.edit.popup(view.viewport().mapToGlobal(at)))
        follows(self.workspace.results.repair.repair, c.repair)
        follows(self.workspace.review, c.review)
        follows(self.workspace.timeline.reoptimise, c.reoptimise)
        follows(self.workspace.timeline.undo, c.undo)
        follows(self.workspace.timeline.redo, c.redo)
        self.workspace.timeline.edit.setMenu(c.edit)
        c.recent.aboutToShow.connect(self._list_recent)
        c.themes.triggered.connect(self._choose_theme)
        for action in c.themes.actions():
            action.setChecked(action.data() == self.preferences.theme)
        for sample in SAMPLES:
            c.samples.addAction(sample.title, partial(self.opening.schedule, sample.schedule))

    def _listen(self) -> None:
        self.welcome.open.clicked.connect(self.commands.open.trigger)
        self.welcome.chosen.connect(self.opening.schedule)
        session, editor = self.session, self.workspace.editor
        for told in self.opening.began, self.exports.saved, self.keeper.told, editor.told:
            told.connect(self.statusBar().showMessage)
        for failed in (
            self.opening.failed,
            self.keeper.failed,
            self.runner.refused,
            self.starter.refused,
            editor.refused,
        ):
            failed.connect(self.alert.say)
        for mended in session.rules_changed, session.schedule_changed, editor.told, self.starter.began:
            mended.connect(self.alert.clear)
        for changed in (
            *(self.runner.busy_changed, session.plan_changed, session.runs_changed, session.selection_changed),
            *(editor.view.hand.changed, self.workspace.pages.currentChanged, self.workspace.studies.busy_changed),
        ):
            changed.connect(self._enable_commands)
        self.starter.began.connect(self.notes.clear)
        self.starter.began.connect(self._tell_limit)
        self.workspace.queue_asked.connect(self.starter.queue)
        self.runner.ended.connect(self._tell_notes)
        self.opening.done.connect(self._show_schedule)
        self.opening.reviser.done.connect(self._show_schedule)
        self.keeper.changed.connect(self._show_title)
        QApplication.styleHints().colorSchemeChanged.connect(self._apply_theme)

    def _show_schedule(self) -> None:
        schedule = self.session.schedule
        self.pages.setCurrentWidget(self.workspace if schedule else self.welcome)
        self.run_bar.setVisible(schedule is not None)
        self.outline.setText(outline(schedule) if schedule else "")
        if schedule is None:
            self.welcome.list_recent(self.preferences.recent)
        self.setProperty("exportFolder", str(self.opening.folder))
        self._show_title()
        self._enable_commands()
        (self.run_bar.run if schedule else self.welcome.open).setFocus()

    def _show_title(self) -> None:
        path, schedule = self.keeper.path, self.session.schedule
        self.setWindowTitle(f"{path.name if path else schedule.name}[*] – {NAME}" if schedule else NAME)
        self.setWindowModified(self.keeper.unsaved)

    def _list_recent(self) -> None:
        menu = self.commands.recent
        menu.clear()
        for path in self.preferences.recent:
            menu.addAction(literal(str(path)), partial(self.opening.schedule, path))
        if menu.isEmpty():
            menu.addAction("None yet").setEnabled(False)

    def _enable_commands(self) -> None:
        for action, _, can in self._wires:
            action.setEnabled(bool(can()))
        history = self.session.history
        self.commands.undo.setText(f"&Undo {literal((history and history.undo_label) or '')}".strip())
        self.commands.redo.setText(f"&Redo {literal((history and history.redo_label) or '')}".strip())

    def _tell_limit(self) -> None:
        seconds = self.workspace.side.method.last_good().time_limit(len(self.session.schedule or ()))
        limit = f"The run takes at most {elapsed(seconds)}. " if seconds else ""
        self.statusBar().showMessage(limit + STOPPING)

    def _tell_notes(self, run: Run) -> None:
        if self.statusBar().currentMessage().endswith(STOPPING):
            self.statusBar().clearMessage()
        if run.result and run.result.notes:
            self.notes.say(" ".join(run.result.notes))

    def _choose_theme(self, action: QAction) -> None:
        self.preferences.theme = action.data()
        self._apply_theme()

    def _apply_theme(self) -> None:
        theme.apply(self.preferences.theme)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _files(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.opening.dropped(_files(event.mimeData()))

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.isVisible() and not self._unasked and not self.keeper.may_discard():
            event.ignore()
            return
        self.preferences.geometry = self.saveGeometry()
        self.hide()
        self.keeper.close(keep=self._unasked)
        self.recovery.release()
        self.workspace.shutdown()
        self.opening.opener.shutdown()
        self.runner.shutdown()


def _files(dragged: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in dragged.urls() if url.isLocalFile()]
