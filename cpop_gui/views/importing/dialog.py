"""The import dialog: choices on the left, and on the right what the file becomes under them."""

from dataclasses import replace

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QFrame,
    QHBoxLayout,
    QLineEdit,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from cpop_engine import CpopError, ImportOptions
from cpop_engine.formats.schedule.importer import ImportDraft
from cpop_engine.formats.schedule.options import Question
from cpop_gui.jobs.import_memory import remember
from cpop_gui.jobs.job import JobSlot
from cpop_gui.jobs.reading import Reading, read_again
from cpop_gui.views.importing.mapping import MappingForm
from cpop_gui.views.importing.preview import Preview
from cpop_gui.views.wording import outline
from cpop_gui.widgets.banner import Banner
from cpop_gui.widgets.forms.editors import DropDown
from cpop_gui.widgets.forms.form import SectionForm
from cpop_gui.widgets.text import count
from cpop_gui.widgets.theme import label, styled

_AUTO = "From the file"
_CHOICES = {
    "clock": {"auto": _AUTO, "local": "Local", "utc": "UTC", "one": "On one clock"},
    "date_order": {"auto": _AUTO, "dmy": "Day first", "mdy": "Month first", "ymd": "Year first"},
    "time_format": {"auto": _AUTO, "hhmm": "730 is 07:30", "minutes": "730 is 12:10", "hours": "7.5 is 07:30"},
    "clock_change": {"auto": _AUTO, "before": "The old clock", "after": "The new clock"},
    "code_shares": {"auto": "Drop proven", "keep": "Keep all", "drop": "Drop suspected"},
}
_GROUPS = {
    "Filters": ("only_carriers", "only_fleets", "only_airports", "drop_cancelled", "code_shares"),
    "Unusual files": ("zones", "time_format", "clock_change", "airport", "encoding"),
}
_HINTS = {"zones": "XQA=Europe/Oslo", "airport": "From the title", "encoding": _AUTO}
_ASKED = {
    "columns": "Choose the columns on the left.",
    "airport": "If every flight has the same one, give its code on the left.",
    "sheet": "Choose the sheet on the left.",
    "zones": "Give their time zones, such as XQA=Europe/Oslo, or say that times are on one clock.",
}


class ImportDialog(QDialog):
    """Once accepted, `reading.draft.imported` is the schedule that the preview showed."""

    def __init__(self, reading: Reading, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Import {reading.path.name}")
        self.reading = reading
        self._jobs = JobSlot(self)
        options = reading.draft.options
        wording = {name: {key: (text, "") for key, text in texts.items()} for name, texts in _CHOICES.items()}
        shown_apart = ("sheet", "columns", "skip_bad_rows")
        self.form = SectionForm(ImportOptions, options, exclude=shown_apart, groups=_GROUPS, wording=wording)
        self.sheet = DropDown()
        self.mapping = MappingForm(options.columns)
        self.preview = Preview()
        self.alert = Banner("alert", closable=False)
        self.notice = Banner("notice", closable=False)
        self.summary = label(role="heading")
        self.skip = QCheckBox()
        self.skip.setChecked(options.skip_bad_rows)
        self.remembered = QCheckBox("Remember these choices for files with the same headings")
        self.remembered.setChecked(any(reading.draft.layout.headings))
        self.open_button = styled(QPushButton("Open schedule", default=True), "primary")
        self._sheet_chosen = options.sheet
        self._lay_out()
        self._connect()
        self._show(reading)
        room = self.screen().availableSize()
        self.resize(min(1240, room.width() - 40), min(680, room.height() - 70))

    def _lay_out(self) -> None:
        cancel = QPushButton("Cancel", autoDefault=False)
        cancel.clicked.connect(self.reject)
        right = QVBoxLayout()
        for widget in (self.summary, self.alert, self.notice, self.preview):
            right.addWidget(widget)
        body = QHBoxLayout()
        body.addWidget(self._choices())
        body.addLayout(right, 1)
        footer = QHBoxLayout()
        footer.addWidget(self.remembered)
        footer.addStretch()
        for button in (self.skip, cancel, self.open_button):
            footer.addWidget(button)
        whole = QVBoxLayout(self)
        whole.addLayout(body, 1)
        whole.addLayout(footer)
        self.remembered.setVisible(self.reading.draft.layout.inferred)

    def _choices(self) -> QScrollArea:
        draft = self.reading.draft
        panel = QWidget()
        column = QVBoxLayout(panel)
        column.setContentsMargins(0, 0, 10, 0)
        self.sheet.addItems(draft.sheets)
        self.sheet.setAccessibleName("Sheet")
        parts = ("Sheet", self.sheet, len(draft.sheets) > 1), ("Columns", self.mapping, draft.layout.inferred)
        for title, widget, wanted in (*parts, ("Times and dates", self.form, True)):
            if wanted:
                column.addWidget(label(title, "heading"))
                column.addWidget(widget)
        column.addStretch()
        for name, hint in _HINTS.items():
            self.form.hint(name, hint)
        self._scroll = QScrollArea(widgetResizable=True)
        self._scroll.setFrameShape(QFrame.Shape.NoFrame)
        self._scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self._scroll.setFixedWidth(max(330, 24 * self.fontMetrics().height() - 60))
        self._scroll.setWidget(panel)
        return self._scroll

    def _connect(self) -> None:
        for changed in (self.form.changed, self.mapping.changed, self.skip.toggled):
            changed.connect(self._read)
        self.sheet.textActivated.connect(self._choose_sheet)
        self.open_button.clicked.connect(self.accept)

    def _choose_sheet(self, name: str) -> None:
        self._sheet_chosen = name
        self.mapping.forget()
        self._read()

    def _read(self) -> None:
        self.open_button.setEnabled(False)
        self._jobs.cancel()
        try:
            chosen = self.form.value()
        except CpopError:
            return  # the form shows it beside the field
        reading = self.reading
        columns = self.mapping.value()
        options = replace(chosen, sheet=self._sheet_chosen, columns=columns, skip_bad_rows=self.skip.isChecked())
        self.summary.setText("Reading…")
        self._jobs.start(lambda _: read_again(reading, options), self._show, failed=self._refuse)

    def _refuse(self, error: CpopError) -> None:
        self.summary.setText("The file cannot be read this way")
        self.alert.say(str(error))

    def _show(self, reading: Reading) -> None:
        self.reading = reading
        draft = reading.draft
        bad = len(draft.findings.bad_rows)
        self.mapping.show_layout(draft.layout)
        unchosen = draft.error is not None and draft.error.field == "sheet"
        self.sheet.setCurrentIndex(-1 if unchosen else self.sheet.findText(draft.layout.sheet))
        self.preview.show_reading(reading)
        self.skip.setText(f"Skip {count(bad, 'bad row')}")
        self.skip.setVisible(bool(bad and draft.flights))
        self.summary.setText(outline(draft.imported.schedule) if draft.imported else "Not ready to open yet")
        self.alert.say(_trouble(draft))
        self.notice.say("" if draft.error else _cautions(draft))
        self.open_button.setEnabled(draft.imported is not None)
        if draft.error and draft.error.field not in (None, "skip_bad_rows", "sheet", "columns"):
            self.form.show_error(CpopError("This needs your answer.", draft.error.field))
            self._scroll.ensureWidgetVisible(self.form.editor(draft.error.field or ""))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter in a field applies it, and must not open the schedule before its preview is seen."""
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter) or not isinstance(self.focusWidget(), QLineEdit):
            super().keyPressEvent(event)

    def done(self, result: int) -> None:
        self._jobs.cancel()
        draft = self.reading.draft
        if result and draft.layout.inferred:
            remember(draft.layout.headings, _settled(draft) if self.remembered.isChecked() else None)
        super().done(result)


def _settled(draft: ImportDraft) -> ImportOptions:
    """The options, with the guessed columns that the planner has now seen and accepted."""
    accepted = tuple(f"{role}=#{draft.layout.roles[role] + 1}" for role in draft.layout.guessed)
    return replace(draft.options, columns=accepted + draft.options.columns)


def _trouble(draft: ImportDraft) -> str:
    error = draft.error
    bad = draft.findings.bad_rows
    if isinstance(error, Question):
        return f"{error.doubt} {_ASKED.get(error.field or '', 'Say which on the left.')}"
    if error and error.field == "skip_bad_rows":
        remedy = "Correct the file, or tick Skip below." if draft.flights else "Check the choices on the left."
        return f"{count(len(bad), 'row')} cannot be read. {remedy}"
    return str(error or "")


def _cautions(draft: ImportDraft) -> str:
    doubts = len(draft.findings.doubts)
    marked = [f"{count(doubts, 'row looks', 'rows look')} wrong: marked, and listed first."] if doubts else []
    return "\n".join([*draft.findings.assumptions, *marked])
