"""The main window: it puts the parts together, and says what each command does."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QMimeData, QSize
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication, QMainWindow, QStackedWidget, QVBoxLayout, QWidget

from cpop_engine.errors import CpopError
from cpop_engine.formats.samples import SAMPLES
from cpop_engine.run.settings import cores
from cpop_gui import theme
from cpop_gui.banner import Banner
from cpop_gui.commands import Commands, literal
from cpop_gui.exports import Exports
from cpop_gui.help import show_about, show_keys
from cpop_gui.opening import Opening
from cpop_gui.preferences import Preferences
from cpop_gui.run_bar import RunBar
from cpop_gui.runner import Runner
from cpop_gui.session import Run, Session
from cpop_gui.welcome import Welcome
from cpop_gui.wording import outline
from cpop_gui.workspace import GAP, Workspace

NAME = "CPOP Planner"


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.preferences = Preferences()
        theme.apply(self.preferences.theme)
        self.session = Session(self)
        self.runner = Runner(self.session)
        self.commands = Commands(self)
        self.alert, self.notes = Banner("alert"), Banner("info")
        self.run_bar = RunBar(self.session, self.runner, self.commands)
        self.welcome, self.workspace = Welcome(), Workspace(self.session)
        self.opening = Opening(self.workspace.side.rules, self.runner, self.preferences, self.notes)
        self.exports = Exports(self.workspace)
        self.pages, self.outline = QStackedWidget(), theme.label(role="muted")
        self._lay_out()
        self._bind_commands()
        self._listen()
        self._show_schedule()

    def begin(self, schedule: Path | None = None, rules: str | None = None) -> None:
        """What can wait until the window shows: the files on the command line, the next screen and the workers."""
        if schedule:
            self.opening.schedule(schedule, rules)
        elif rules:
            self.opening.rules(rules)
        self.workspace.ensurePolished()
        try:
            self.runner.workers(cores())
        except CpopError as error:
            self.alert.say(str(error))

    def _lay_out(self) -> None:
        self.pages.addWidget(self.welcome)
        self.pages.addWidget(self.workspace)
        centre = QWidget()
        layout = QVBoxLayout(centre)
        layout.setContentsMargins(GAP, GAP, GAP, 0)
        layout.addWidget(self.alert)
        layout.addWidget(self.notes)
        layout.addWidget(self.pages, 1)
        self.setCentralWidget(centre)
        self.addToolBar(self.run_bar)
        self.statusBar().addPermanentWidget(self.outline)
        self.setAcceptDrops(True)
        if not self.restoreGeometry(self.preferences.geometry):
            self.resize(self.screen().availableSize().boundedTo(QSize(1500, 940)))

    def _bind_commands(self) -> None:
        c, workspace = self.commands, self.workspace
        for action, effect in (
            (c.open, self.opening.choose_schedule),
            (c.open_folder, self.opening.choose_folder),
            (c.review, self.opening.review),
            (c.open_plan, self.opening.choose_plan),
            (c.export_plan, self.exports.plan),
            (c.export_sheets, self.exports.sheets),
            (c.export_timeline, self.exports.timeline),
            (c.export_curves, self.exports.curves),
            (c.quit, self.close),
            (c.run, self._run),
            (c.stop, self.runner.stop),
            (c.forget, self.session.forget_others),
            (c.find, workspace.focus_search),
            (c.timeline, workspace.timeline.view.setFocus),
            (c.keys, lambda: show_keys(self)),
            (c.about, lambda: show_about(self)),
        ):
            action.triggered.connect(lambda _=False, effect=effect: effect())
        c.side.toggled.connect(workspace.side_card.setVisible)
        c.themes.triggered.connect(self._choose_theme)
        for action in c.themes.actions():
            action.setChecked(action.data() == self.preferences.theme)
        for sample in SAMPLES:
            c.samples.addAction(sample.title, partial(self.opening.schedule, sample.schedule))

    def _listen(self) -> None:
        self.welcome.open.clicked.connect(self.commands.open.trigger)
        self.welcome.chosen.connect(self.opening.schedule)
        self.opening.began.connect(self.statusBar().showMessage)
        self.opening.failed.connect(self.alert.say)
        self.workspace.recheck_asked.connect(self.opening.recheck)
        self.exports.saved.connect(self.statusBar().showMessage)
        self.runner.refused.connect(self.alert.say)
        self.runner.ended.connect(self._tell_notes)
        self.opening.done.connect(self._show_schedule)
        self.session.rules_changed.connect(self.alert.clear)
        self.session.schedule_changed.connect(self.alert.clear)
        for changed in self.runner.busy_changed, self.session.plan_changed, self.session.runs_changed:
            changed.connect(self._enable_commands)
        QApplication.styleHints().colorSchemeChanged.connect(self._apply_theme)

    def _show_schedule(self) -> None:
        schedule, recent = self.session.schedule, self.preferences.recent
        self.pages.setCurrentWidget(self.workspace if schedule else self.welcome)
        self.run_bar.setVisible(schedule is not None)
        self.setWindowTitle(f"{schedule.name} – {NAME}" if schedule else NAME)
        self.outline.setText(outline(schedule) if schedule else "")
        self.welcome.list_recent(recent)
        self.commands.recent.clear()
        for path in recent:
            self.commands.recent.addAction(literal(str(path)), partial(self.opening.schedule, path))
        self.commands.recent.setEnabled(bool(recent))
        self._enable_commands()
        (self.run_bar.run if schedule else self.welcome.open).setFocus()

    def _enable_commands(self) -> None:
        c, session, busy = self.commands, self.session, self.runner.busy
        for enabled, actions in (
            (session.schedule is not None, (c.review, c.find, c.side)),
            (session.schedule is not None and not busy, (c.run, c.open_plan)),
            (busy and not self.runner.stopping, (c.stop,)),
            (session.report is not None, (c.export_plan, c.export_sheets, c.export_timeline, c.timeline)),
            (any(run.history for run in session.runs), (c.export_curves,)),
            (len(session.runs) > 1, (c.forget,)),
        ):
            for action in actions:
                action.setEnabled(enabled)

    def _run(self) -> None:
        try:
            settings = self.workspace.side.commit()
        except CpopError as error:
            self.alert.say(str(error))
            return
        self.notes.clear()
        self.statusBar().clearMessage()
        self.runner.start(settings)
        self.workspace.results.setCurrentWidget(self.workspace.results.curves)

    def _tell_notes(self, run: Run) -> None:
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
        self.preferences.geometry = self.saveGeometry()
        self.hide()
        self.opening.opener.shutdown()
        self.runner.shutdown()


def _files(dragged: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in dragged.urls() if url.isLocalFile()]
