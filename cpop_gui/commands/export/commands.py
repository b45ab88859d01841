"""What each Export command saves."""

from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QMessageBox

from cpop_engine import write_book, write_changes, write_plan
from cpop_engine.model.report import Report
from cpop_engine.publishing.changes import ChangeList
from cpop_gui.commands.command import Commands
from cpop_gui.jobs.job import Job, Step
from cpop_gui.jobs.saving import export_picture, save_with_progress
from cpop_gui.views.timeline.picture import timeline_picture
from cpop_gui.views.wording import plan_law_notice, plan_warning
from cpop_gui.widgets.file_dialogs import ask_where_to_save, file_name
from cpop_gui.widgets.pictures import Paint


def _suggested(report: Report, what: str) -> Path:
    return Path(f"{file_name(Path(report.problem.schedule.name.removesuffix('.gz')).stem)}-{what}")


class ExportCommands(Commands):
    def plan(self) -> None:
        """Save the plan as CSV or as a workbook."""
        run = self.session.plans.shown
        if run is None or (report := run.report) is None:
            return
        reasons = dict(run.reasons) or None  # they spare the workbook from working them out
        path = self._ask(report, "Export plan", "plan", {"CSV": ".csv", "Excel workbook": ".xlsx"})
        if path and save_with_progress(self.window, path, lambda _: write_plan(report, path, reasons)):
            self._tell(path)

    def book(self) -> None:
        """Save the pairing book."""
        if (report := self.session.report) is None:
            return

        def write(job: Job, path: Path) -> None:
            write_book(report, path, lambda share: job.report(Step("Drawing the pages", share)))

        kinds = {"PDF": ".pdf", "Plain text": ".txt", "Excel workbook": ".xlsx"}
        path = self._ask(report, "Export the pairing book", "book", kinds)
        if path and save_with_progress(self.window, path, lambda job: write(job, path)):
            self._tell(path)

    def changes(self, changes: ChangeList, report: Report) -> None:
        """Save a change list that leads to this plan. It carries the plan's warnings itself."""
        kinds = {"Excel workbook": ".xlsx", "CSV": ".csv"}
        path = ask_where_to_save(self.window, "Export the change list", _suggested(report, "changes"), kinds)
        if path and save_with_progress(self.window, path, lambda _: write_changes(changes, path)):
            self._tell(path)

    def timeline(self) -> None:
        size, paint = timeline_picture(self.session, self.window.font())
        self._tell(
            export_picture(
                self.window, "Timeline", size, paint, in_job=True, footnote=plan_law_notice(self.session.report)
            )
        )

    def picture(self, title: str, size: QSize, paint: Paint) -> None:
        """Save what a view draws of itself."""
        self._tell(export_picture(self.window, title, size, paint, footnote=plan_law_notice(self.session.report)))

    def _ask(self, report: Report, title: str, what: str, kinds: dict[str, str]) -> Path | None:
        """Where to save. A plan that is outdated or illegal is handed on only knowingly."""
        if warning := plan_warning(self.session.document):
            buttons = QMessageBox.StandardButton.Yes | QMessageBox.StandardButton.Cancel
            question = f"{warning}\n\nExport it as it is?"
            if (
                QMessageBox.question(self.window, "Export this plan?", question, buttons)
                != QMessageBox.StandardButton.Yes
            ):
                return None
        return ask_where_to_save(self.window, title, _suggested(report, what), kinds)

    def _tell(self, path: Path | None) -> None:
        if path:
            self.told.emit(f"Saved {path}")
