"""One line of a rule's sentence, and the fields that such lines are made of."""

from collections.abc import Collection, Sequence

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QStandardItemModel
from PySide6.QtWidgets import QComboBox, QLineEdit, QSizePolicy, QVBoxLayout, QWidget

from cpop_gui.widgets.controls import strip
from cpop_gui.widgets.forms.editors import DropDown
from cpop_gui.widgets.icons import IconButton
from cpop_gui.widgets.text import tooltip
from cpop_gui.widgets.theme import label

LEAD_WIDTH = 52  # pixels for a line's first word, so that the drop-downs line up


class Words(DropDown):
    """A drop-down of the words that can stand at one place in a sentence. Each has a key, and may have a tooltip."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.setMaxVisibleItems(24)

    @property
    def key(self) -> str:
        return str(self.currentData())

    def offer(self, words: Sequence[tuple[str, str, str]], chosen: str) -> None:
        """Each of `words` is a key, its text and its explanation."""
        with QSignalBlocker(self):
            self.clear()
            for index, (key, text, about) in enumerate(words):
                self.addItem(text, key)
                self.setItemData(index, about and tooltip(text, about), Qt.ItemDataRole.ToolTipRole)
            self.setCurrentIndex(max(self.findData(chosen), 0))

    def withhold(self, keys: Collection[str]) -> None:
        """Grey out the words that another line of the sentence has taken."""
        model = self.model()
        assert isinstance(model, QStandardItemModel)
        for index in range(self.count()):
            model.item(index).setEnabled(self.itemData(index) not in keys)


class Clause(QWidget):
    """A first word, some controls and a button that removes the line, with room under them for a message."""

    typed = Signal()  # a field is being typed in
    edited = Signal()
    removal_asked = Signal()

    def __init__(self, removal_tip: str) -> None:
        super().__init__()
        self.lead = label()
        self.lead.setFixedWidth(LEAD_WIDTH)
        self.remove = IconButton("close", tip=removal_tip)
        self.remove.setProperty("small", True)
        self.remove.clicked.connect(self.removal_asked)
        self.message = label("", "error", wrap=True)
        self.message.setContentsMargins(LEAD_WIDTH + 6, 0, 0, 0)

    def _lay_out(self, *controls: QWidget) -> None:
        self.controls = *controls, self.remove
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addLayout(strip(self.lead, *controls, self.remove, None))
        layout.addWidget(self.message)
        self.message.hide()

    def _field(self, name: str, digits: int) -> QLineEdit:
        field = QLineEdit()
        field.setAccessibleName(name)
        field.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * digits))
        field.textEdited.connect(self.typed)
        field.editingFinished.connect(self.edited)
        return field
