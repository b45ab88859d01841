"""The Studies page and its commands. They are slow to load, and so are made when the page is first shown."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Signal

from cpop_gui.views.state.session import Session
from cpop_gui.widgets.lazy import Lazy

if TYPE_CHECKING:
    from cpop_gui.commands.studies import StudyCommands
    from cpop_gui.views.studies.panel import StudiesPanel


class StudiesPage(Lazy["StudiesPanel"]):
    timeline_wanted = Signal()
    busy_changed = Signal()

    def __init__(self, session: Session) -> None:
        super().__init__(self._make_panel)
        self.session = session
        self.commands: StudyCommands | None = None

    @property
    def busy(self) -> bool:
        return bool(self.commands and self.commands.running)

    def stop(self) -> None:
        if self.commands:
            self.commands.stop()

    def _make_panel(self) -> "StudiesPanel":
        from cpop_gui.commands.studies import StudyCommands
        from cpop_gui.views.studies.panel import StudiesPanel

        panel = StudiesPanel(self.session)
        tabs = panel.tabs
        commands = self.commands = StudyCommands(self.session, self)
        for tab in tabs.values():
            tab.start_asked.connect(commands.start)
            tab.stop_asked.connect(commands.stop)
            tab.plan_asked.connect(commands.show_plan)
            commands.running_changed.connect(tab.show_running)
        commands.progressed.connect(lambda kind, status: tabs[kind].show_status(status))
        commands.loaded.connect(lambda kind, found: tabs[kind].show_stored(found))
        commands.found.connect(lambda kind, found: tabs[kind].show_findings(found))
        commands.refused.connect(lambda kind, error: tabs[kind].show_error(error))
        commands.fragile_found.connect(lambda kind, connections: tabs[kind].offer_fragile(connections))
        commands.plan_shown.connect(self.timeline_wanted)
        commands.running_changed.connect(self.busy_changed)
        commands.load()
        return panel
