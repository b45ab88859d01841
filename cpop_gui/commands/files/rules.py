"""Opening and saving rules, and the two files that can go with them: a carry-in plan and an own rule."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from cpop_engine import CpopError, Hook, Rules, read_carry_in, read_rules, write_rules
from cpop_engine.formats.rules import preset_names
from cpop_engine.model.plan import Plan
from cpop_engine.workbench.inputs import with_same_changes
from cpop_gui.commands.command import Commands
from cpop_gui.jobs.job import JobSlot
from cpop_gui.views.state.session import Session
from cpop_gui.widgets.file_dialogs import ask_where_to_save


class RulesCommands(Commands):
    refused = Signal(str, str)  # "rules", "carry_in" or "hook", and the message to show at that part of the form

    def __init__(self, session: Session, window: QWidget) -> None:
        super().__init__(session, window)
        self.jobs = JobSlot(self)
        session.document_opened.connect(self.jobs.cancel)

    def choose_file(self) -> None:
        start = str(self.session.rules_file.parent) if self.session.rules_file else ""
        if name := QFileDialog.getOpenFileName(self.window, "Open rules", start, "Rules (*.toml);;All files (*)")[0]:
            self.open(Path(name))

    def open(self, path: Path) -> None:
        """Load a file. One that names no bases keeps the present ones, and one that is wrong changes nothing."""
        try:
            rules = read_rules(path)
            rules = replace(rules, bases=rules.bases or self.session.document.rules.bases)
        except CpopError as error:
            self.refused.emit("rules", str(error))
        else:
            self.session.load_rules(rules, path)

    def save_as(self) -> None:
        suggested = self.session.rules_file or Path("rules")
        if path := ask_where_to_save(self.window, "Save rules", suggested, {"Rules": ".toml"}):
            self.save(path)

    def save(self, path: Path) -> None:
        """Write the rules, with the comments of the file or the preset that they came from."""
        try:
            self.session.require_sound_input("rules")
            rules = self.session.document.rules
            write_rules(rules, path, like=self.session.rules_file or (None if path.exists() else _preset_of(rules)))
        except CpopError as error:
            self.refused.emit("rules", f"Not saved. {error}")
        else:
            self.session.load_rules(rules, path)

    def apply_remedy(self, before: Rules, after: Rules) -> None:
        """Make a remedy's change to the present rules, which may differ in other ways from those of its plan."""
        try:
            rules = with_same_changes(self.session.document.rules, before, after)
            self.session.load_rules(rules)
        except CpopError as error:
            self.refused.emit("rules", str(error))

    def open_carry_in(self, path: Path | None) -> None:
        """Take last period's plan from a file, or with None do without one."""

        def take(plan: Plan) -> None:
            document = self.session.document
            self.session.carry_in_file = path
            document.inputs = replace(document.inputs, carry_in=plan)

        if path is None:
            self.jobs.cancel()
            take(Plan())
            return
        self.jobs.start(
            lambda _: read_carry_in(path),
            take,
            failed=lambda error: self.refused.emit("carry_in", str(error)),
            title=f"Opening {path.name}",
        )

    def open_hook(self, path: Path | None) -> None:
        """Take the airline's own rule from a Python file, or with None do without one."""
        hook = Hook(path.absolute()) if path else None
        try:
            if hook:
                hook.load()
        except CpopError as error:
            self.refused.emit("hook", str(error))
        else:
            document = self.session.document
            document.inputs = replace(document.inputs, hook=hook)


def _preset_of(rules: Rules) -> str | None:
    """The preset whose regulation these rules have, if any."""
    return next((name for name in preset_names() if read_rules(name).regulation == rules.regulation), None)
