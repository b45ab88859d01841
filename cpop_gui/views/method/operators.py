"""What the panel says of one kind of genetic operator: the one in use, and whether it is the method's own."""

from PySide6.QtWidgets import QComboBox, QLabel, QListView

from cpop_engine import Settings
from cpop_engine.methods import METHODS, OPERATORS
from cpop_gui.widgets.forms.form import SectionForm
from cpop_gui.widgets.theme import label


class OperatorLine:
    """The drop-down's first entry leaves the choice to the method, and so bears the name of the method's own."""

    def __init__(self, kind: str, form: SectionForm[Settings], sentence: QLabel) -> None:
        box = form.editor(kind)
        assert isinstance(box, QComboBox)
        self.box = box
        self.change = label(role="warning", wrap=True)
        self._kind = kind
        self._sentence = sentence

    def show(self, settings: Settings) -> None:
        """Show the operator of these settings, whose method is genetic."""
        choices = OPERATORS[self._kind]
        own = getattr(Settings(method=settings.method).mix, self._kind)
        used = choices[getattr(settings.mix, self._kind)]
        self.box.setItemText(0, choices[own].name)
        entries = self.box.view()
        assert isinstance(entries, QListView)
        for row in range(1, self.box.count()):
            entries.setRowHidden(row, self.box.itemData(row) == own)
        self._sentence.setText(f"{used.label}. {used.explanation}" if used.in_paper else used.explanation)
        self.change.setText(f"Changed: {METHODS[settings.method].label} has {choices[own].name}.")
        self.change.setVisible(used is not choices[own])
