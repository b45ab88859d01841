"""What each Export command saves."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QObject, QRectF, QSize, Signal
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QMessageBox

from cpop_engine.model.law import law_notice
from cpop_gui.commands.export.files import export_picture, export_plan, export_sheets
from cpop_gui.shell.workspace import Workspace
from cpop_gui.views.common.curves import PICTURE
from cpop_gui.views.state.layout import span
from cpop_gui.views.timeline.legend import draw_key
from cpop_gui.views.timeline.painting import PAD, Frame
from cpop_gui.widgets import theme


class Exports(QObject):
    saved = Signal(str)

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.workspace, self.session = workspace, workspace.session

    def plan(self) -> None:
        run = self.session.shown
        if run and run.report and self._confirmed():
            self._tell(export_plan(self.workspace, run.report, run.reasons))

    def sheets(self) -> None:
        if self.session.report and self._confirmed():
            self._tell(export_sheets(self.workspace, self.session.report))

    def timeline(self) -> None:
        """Every row that the filters keep, at the zoom on screen, in the colours that print."""
        view = self.workspace.timeline.view
        chart = replace(view.chart, top=0)
        chart.left, last = span(chart.rows) if chart.rows else (chart.left, chart.right)
        chart.width, chart.height = round(chart.x(last)), chart.y(max(len(chart.rows), 1))
        key = QRectF(PAD, chart.height, chart.width, chart.row_height)
        marks, font, clock = view.marks(selection=False), view.font(), self.workspace.timeline.clock.currentText()

        def paint(painter: QPainter) -> None:
            Frame(painter, chart, marks, theme.LIGHT, font).draw()
            draw_key(painter, key, theme.LIGHT, font, f"Days and hours are {clock}")

        size = QSize(chart.width, round(key.bottom()))
        self._tell(export_picture(self.workspace, "Timeline", size, paint, aside=True, footnote=self._law_notice()))

    def curves(self) -> None:
        draw = self.workspace.results.curves.draw
        self._tell(export_picture(self.workspace, "Curves", PICTURE, draw, footnote=self._law_notice()))

    def _law_notice(self) -> str:
        return law_notice(self.session.report.problem.rules) if self.session.report else ""

    def _confirmed(self) -> bool:
        """A plan that is outdated or illegal is handed on only knowingly."""
        doubt = self.workspace.warning.message.text()
        if not doubt:
            return True
        buttons = QMessageBox.StandardButton.Yes | QMessageBox.StandardButton.Cancel
        answer = QMessageBox.question(self.workspace, "Export this plan?", f"{doubt}\n\nExport it as it is?", buttons)
        return answer == QMessageBox.StandardButton.Yes

    def _tell(self, path: Path | None) -> None:
        if path:
            self.saved.emit(f"Saved {path}")
