"""The Notes page."""

from PySide6.QtWidgets import QFrame, QPlainTextEdit

from cpop_gui.views.state.session import Session


class NotesPage(QPlainTextEdit):
    def __init__(self, session: Session) -> None:
        super().__init__(placeholderText="Notes for yourself or a colleague. They are saved in the project.")
        self.session = session
        self._showing = False
        self.setAccessibleName("Notes")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setTabChangesFocus(True)
        self.textChanged.connect(self._commit)
        session.notes_changed.connect(self._show_notes)

    def _commit(self) -> None:
        if not self._showing:  # Qt changes line ends and hard spaces as it takes a text in, which is no edit
            self.session.document.notes = self.toPlainText()

    def _show_notes(self) -> None:
        if self.toPlainText() != self.session.document.notes:
            self._showing = True
            self.setPlainText(self.session.document.notes)
            self._showing = False
