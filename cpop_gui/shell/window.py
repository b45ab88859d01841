"""The main window: it puts the parts together."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QMimeData, QSize, Qt, QTimer
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QStackedWidget, QVBoxLayout, QWidget

from cpop_engine.errors import CpopError
from cpop_engine.formats.samples import SAMPLES
from cpop_engine.protocol.settings import cores
from cpop_gui.commands.export.commands import Exports
from cpop_gui.commands.files.opening import Opening
from cpop_gui.commands.files.project import ProjectFile
from cpop_gui.commands.runs.queue import Runner
from cpop_gui.commands.runs.starting import Starter
from cpop_gui.shell.bindings import bindings
from cpop_gui.shell.job_status import Preparing
from cpop_gui.shell.manual import Manual
from cpop_gui.shell.menus import Menus
from cpop_gui.shell.preferences import Preferences
from cpop_gui.shell.recovery import Recovery
from cpop_gui.shell.toolbar import Toolbar
from cpop_gui.shell.welcome import Welcome
from cpop_gui.shell.workspace import Workspace
from cpop_gui.views.common.wording import outline
from cpop_gui.views.state.runs import Run
from cpop_gui.views.state.session import Session
from cpop_gui.widgets import theme
from cpop_gui.widgets.banner import Banner
from cpop_gui.widgets.controls import follows
from cpop_gui.widgets.frames import GAP
from cpop_gui.widgets.text import elapsed, literal

NAME = "CPOP Planner"
STOPPING = "Stop keeps the best plan so far."


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.preferences = Preferences()
        theme.apply_colours(self.preferences.theme)
        self.session = Session(self)
        self.runner = Runner(self.session)
        self.menus = Menus(self)
        self.alert, self.notes = Banner("alert"), Banner("info")
        self.welcome, self.workspace = Welcome(), Workspace(self.runner)
        self.toolbar = Toolbar(self.session, self.runner, self.menus, self.workspace.tabs)
        self.project_file = ProjectFile(self.workspace, self.preferences)
        self.recovery, self.opening = Recovery(self.project_file), Opening(self.project_file, self.notes)
        self.exports, self.starter = Exports(self.workspace), Starter(self.workspace)
        self.preparing = Preparing(self.runner.warm_up)
        self.manual: Manual | None = None
        self._bindings = bindings(self)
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
        self.addToolBar(self.toolbar)
        self.statusBar().addPermanentWidget(self.preparing)
        self.statusBar().addPermanentWidget(self.outline)
        self.setAcceptDrops(True)
        if not self.restoreGeometry(self.preferences.geometry):
            self.resize(self.screen().availableSize().boundedTo(QSize(1500, 940)))

    def _bind_commands(self) -> None:
        c, view = self.menus, self.workspace.timeline.view
        for binding in self._bindings:
            binding.action.triggered.connect(lambda _=False, effect=binding.effect: effect())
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
        self.welcome.open.clicked.connect(self.menus.open.trigger)
        self.welcome.chosen.connect(self.opening.schedule)
        session, editor = self.session, self.workspace.editor
        for told in self.opening.began, self.exports.saved, self.project_file.told, editor.told:
            told.connect(self.statusBar().showMessage)
        for failed in (
            self.opening.failed,
            self.project_file.failed,
            self.runner.refused,
            self.starter.refused,
            editor.refused,
        ):
            failed.connect(self.alert.say)
        for mended in session.rules_changed, session.schedule_changed, editor.told, self.starter.began:
            mended.connect(self.alert.clear)
        for changed in (
            *(self.runner.busy_changed, session.plan_changed, session.runs_changed, session.selection_changed),
            *(editor.view.drag.changed, self.workspace.pages.currentChanged, self.workspace.studies.busy_changed),
        ):
            changed.connect(self._enable_commands)
        self.starter.began.connect(self.notes.clear)
        self.starter.began.connect(self._tell_limit)
        self.workspace.queue_asked.connect(self.starter.queue)
        self.runner.ended.connect(self._tell_notes)
        self.opening.done.connect(self._show_schedule)
        self.opening.reviser.done.connect(self._show_schedule)
        self.project_file.changed.connect(self._show_title)
        QApplication.styleHints().colorSchemeChanged.connect(self._apply_theme)

    def _show_schedule(self) -> None:
        schedule = self.session.schedule
        self.pages.setCurrentWidget(self.workspace if schedule else self.welcome)
        self.toolbar.setVisible(schedule is not None)
        self.outline.setText(outline(schedule) if schedule else "")
        if schedule is None:
            self.welcome.list_recent(self.preferences.recent)
        self.setProperty("exportFolder", str(self.opening.folder))
        self._show_title()
        self._enable_commands()
        (self.toolbar.run if schedule else self.welcome.open).setFocus()

    def _show_title(self) -> None:
        path, schedule = self.project_file.path, self.session.schedule
        self.setWindowTitle(f"{path.name if path else schedule.name}[*] – {NAME}" if schedule else NAME)
        self.setWindowModified(self.project_file.unsaved)

    def _list_recent(self) -> None:
        menu = self.menus.recent
        menu.clear()
        for path in self.preferences.recent:
            menu.addAction(literal(str(path)), partial(self.opening.schedule, path))
        if menu.isEmpty():
            menu.addAction("None yet").setEnabled(False)

    def _enable_commands(self) -> None:
        for action, _, can in self._bindings:
            action.setEnabled(bool(can()))
        history = self.session.history
        self.menus.undo.setText(f"&Undo {literal((history and history.undo_label) or '')}".strip())
        self.menus.redo.setText(f"&Redo {literal((history and history.redo_label) or '')}".strip())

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
        if self.isVisible() and not self._unasked and not self.project_file.may_discard():
            event.ignore()
            return
        self.preferences.geometry = self.saveGeometry()
        self.hide()
        self.project_file.close(keep=self._unasked)
        self.recovery.release()
        self.workspace.shutdown()
        self.opening.opener.shutdown()
        self.runner.shutdown()


def _files(dragged: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in dragged.urls() if url.isLocalFile()]
