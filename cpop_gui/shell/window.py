"""The main window: it puts the parts together."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QMimeData, QSize, QTimer
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QStackedWidget, QVBoxLayout, QWidget

from cpop_engine import CpopError
from cpop_engine.formats.samples import SAMPLES
from cpop_engine.protocol.settings import cores
from cpop_gui.commands.command import Commands, Notice
from cpop_gui.jobs.job import JobSlot
from cpop_gui.shell.bindings import WindowCommands, bind
from cpop_gui.shell.job_status import JobStatus, WarmUpStatus
from cpop_gui.shell.manual import Manual
from cpop_gui.shell.menus import Menus
from cpop_gui.shell.preferences import Preferences
from cpop_gui.shell.recovery import Recovery
from cpop_gui.shell.toolbar import Toolbar
from cpop_gui.shell.welcome import Welcome
from cpop_gui.shell.workspace import Workspace
from cpop_gui.views.state.session import Session
from cpop_gui.views.wording import outline
from cpop_gui.widgets import theme
from cpop_gui.widgets.banner import Banner
from cpop_gui.widgets.file_dialogs import suggest_folder
from cpop_gui.widgets.frames import GAP
from cpop_gui.widgets.text import elapsed, literal

NAME = "CPOP Planner"
STOPPING = "Stop keeps the best plan so far."
FIRST_SIZE = QSize(1500, 940)
SMALLEST = QSize(1024, 560)  # a screen of 1280×720 has this much beside its task bar


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.preferences = Preferences()
        theme.apply_colours(self.preferences.theme)
        self.session = Session(self)
        self.commands = WindowCommands(self.session, self, self.preferences.last_folder)
        self.alert = Banner("alert")
        self.notes = Banner("info")
        self.fit_offer = Banner("info")
        self.recovery = Recovery(self.commands.opening)
        self.welcome = Welcome()
        self.workspace = Workspace(self.session)
        self.menus = Menus(self, self.workspace.menu_titles)
        self.toolbar = Toolbar(self.session, self.commands.runner, self.menus, self.workspace.tabs)
        self.pages = QStackedWidget()
        self.opening_status = JobStatus(self.commands.opening.jobs)
        self.outline = theme.label(role="muted")
        self.manual: Manual | None = None
        self._bindings = bind(self.menus, self.commands, self.workspace)
        self._unasked = False
        self._lay_out()
        theme.apply_sheet()
        self._connect_own_actions()
        self._connect_messages()
        self._follow_state()
        self._show_schedule()

    def show_on_screen(self) -> None:
        """A window that fills the screen is maximised: only the system knows how much room its title bar takes."""
        if self.height() >= self.screen().availableSize().height():
            self.showMaximized()
        else:
            self.show()

    def begin(self, schedule: Path | None = None, rules: str | None = None) -> None:
        """What can wait until the window shows: the files on the command line, the next screen and the workers."""
        if schedule:
            self.commands.opening.open(schedule, rules)
        elif rules:
            self.commands.opening.open_rules(rules)
        self.recovery.look()
        runner = self.commands.runner
        try:
            runner.warm_up.start(runner.workers(cores()))
        except CpopError as error:
            self.alert.say(str(error))
        QTimer.singleShot(0, self, self.workspace.ensurePolished)

    def show_manual(self) -> None:
        self.manual = self.manual or Manual(self)
        self.manual.open_page("workbench" if self.session.plans.working else "walkthrough")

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
        layout.addWidget(self.fit_offer)
        layout.addWidget(self.pages, 1)
        self.setCentralWidget(centre)
        self.addToolBar(self.toolbar)
        commands = self.commands
        self.statusBar().addPermanentWidget(self.opening_status)
        for jobs in commands.plans.opening_jobs, commands.plans.recheck_jobs, commands.rules.jobs, commands.fit.jobs:
            self.statusBar().addPermanentWidget(JobStatus(jobs))
        self.statusBar().addPermanentWidget(WarmUpStatus(commands.runner.warm_up))
        self.statusBar().addPermanentWidget(self.outline)
        self.setAcceptDrops(True)
        self.setMinimumSize(SMALLEST)  # or else banners would make the window grow, and push its foot off the screen
        if not self.restoreGeometry(self.preferences.geometry):
            self.resize(self.screen().availableSize().boundedTo(FIRST_SIZE))

    def _connect_own_actions(self) -> None:
        menus = self.menus
        menus.quit.triggered.connect(self.close)
        menus.manual.triggered.connect(self.show_manual)
        menus.recent.aboutToShow.connect(self._list_recent)
        menus.themes.triggered.connect(self._choose_theme)
        for action in menus.themes.actions():
            action.setChecked(action.data() == self.preferences.theme)
        self.preferences.keep_tick("compact", menus.compact)
        self.preferences.keep_tick("by_base", menus.by_base)
        self.preferences.keep_tick("folded_tabs", menus.fold)
        for sample in SAMPLES:
            menus.samples.addAction(sample.title, partial(self.commands.opening.open, sample.schedule))
        self.welcome.open.clicked.connect(menus.open.trigger)
        self.welcome.chosen.connect(self.commands.opening.open)
        QApplication.styleHints().colorSchemeChanged.connect(self._apply_theme)

    def _connect_messages(self) -> None:
        commands = self.commands
        for group in self.session.findChildren(Commands):
            group.told.connect(self.statusBar().showMessage)
            group.failed.connect(self.alert.say)
            group.noted.connect(self._show_notice)
        for mended in (
            self.session.rules_changed,
            self.session.input_mended,
            commands.edits.edited,
            commands.runs.queued,
        ):
            mended.connect(self.alert.clear)
        self.session.schedule_changed.connect(self.statusBar().clearMessage)
        commands.fit.offered.connect(lambda notice: self.fit_offer.say(*notice))
        self.fit_offer.closed.connect(commands.fit.decline)
        commands.runs.queued.connect(self.notes.clear)
        commands.runs.queued.connect(self._tell_limit)
        commands.runner.ended.connect(self._clear_limit)

    def _follow_state(self) -> None:
        session = self.session
        commands = self.commands
        for changed in (
            session.plan_changed,
            session.runs_changed,
            session.queue_changed,
            session.selection_changed,
            session.drag.changed,
            commands.runner.busy_changed,
            commands.opening.jobs.busy_changed,
            self.workspace.pages.currentChanged,
            self.workspace.studies.busy_changed,
            self.workspace.contract.history_changed,
        ):
            changed.connect(self._enable_commands)
        session.work_changed.connect(self._show_title)
        commands.opening.done.connect(self._show_schedule)
        commands.opening.file_used.connect(self.preferences.remember)
        commands.project_file.file_used.connect(self.preferences.remember)

    def _show_schedule(self) -> None:
        schedule = self.session.schedule
        self.pages.setCurrentWidget(self.workspace if schedule else self.welcome)
        self.toolbar.setVisible(schedule is not None)
        self.outline.setText(outline(schedule) if schedule else "")
        if schedule is None:
            self.welcome.list_recent(self.preferences.recent)
        suggest_folder(self, self.preferences.last_folder())
        self._show_title()
        self._enable_commands()
        (self.toolbar.run if schedule else self.welcome.open).setFocus()

    def _show_title(self) -> None:
        document = self.session.document
        if document.schedule:
            self.setWindowTitle(f"{(document.path or document.schedule).name}[*] – {NAME}")
        else:
            self.setWindowTitle(NAME)
        self.setWindowModified(document.unsaved)

    def _show_notice(self, notice: Notice) -> None:
        self.notes.say(notice.text, notice.button, notice.offer)

    def _list_recent(self) -> None:
        menu = self.menus.recent
        menu.clear()
        for path in self.preferences.recent:
            menu.addAction(literal(str(path)), partial(self.commands.opening.open, path))
        if menu.isEmpty():
            menu.addAction("None yet").setEnabled(False)

    def _enable_commands(self) -> None:
        for binding in self._bindings:
            binding.action.setEnabled(bool(binding.enabled()))
        history = self.workspace.contract.history_in_view
        self.menus.undo.setText(f"&Undo {literal(history.undo_label or '')}".strip())
        self.menus.redo.setText(f"&Redo {literal(history.redo_label or '')}".strip())

    def _tell_limit(self) -> None:
        seconds = self.session.document.settings.time_limit(len(self.session.schedule or ()))
        limit = f"The run takes at most {elapsed(seconds)}. " if seconds else ""
        self.statusBar().showMessage(limit + STOPPING)

    def _clear_limit(self) -> None:
        if self.statusBar().currentMessage().endswith(STOPPING):
            self.statusBar().clearMessage()

    def _choose_theme(self, action: QAction) -> None:
        self.preferences.theme = action.data()
        self._apply_theme()

    def _apply_theme(self) -> None:
        theme.apply(self.preferences.theme)

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _files(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        self.commands.opening.open_dropped(_files(event.mimeData()))

    def closeEvent(self, event: QCloseEvent) -> None:
        if self.isVisible() and not self._unasked and not self.commands.project_file.may_discard():
            event.ignore()
            return
        self.preferences.geometry = self.saveGeometry()
        self.hide()
        self.commands.project_file.close(keep=self._unasked)
        self.recovery.release()
        self.commands.opening.opener.cancel()
        slots = self.findChildren(JobSlot)
        for jobs in slots:
            jobs.cancel()  # all at once, so that they wind down side by side
        for jobs in slots:
            jobs.close()
        self.workspace.side.shutdown()
        self.commands.runner.shutdown()


def _files(dragged: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in dragged.urls() if url.isLocalFile()]
