"""The contract rule whose price or limit a sweep varies."""

from collections.abc import Sequence

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QVBoxLayout

from cpop_engine.setting import Setting
from cpop_gui.widgets.forms.editors import DropDown, WideEditor


class SweptRule(WideEditor):
    def __init__(self, declared: Setting) -> None:
        super().__init__()
        self.box = DropDown()
        self.box.setAccessibleName(declared.label)
        self.box.currentIndexChanged.connect(self.committed)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.box)

    def offer(self, names: Sequence[str] | None) -> None:
        """List the contract's rules. With None, what is varied belongs to no rule."""
        chosen = self.value()
        with QSignalBlocker(self.box):
            self.box.clear()
            self.box.setPlaceholderText("")
            self.box.addItems(list(names or ()))
            self.box.setCurrentIndex(max(self.box.findText(chosen), 0))
        self.box.setPlaceholderText("Only for a rule's price or limit" if names is None else "The contract is empty")
        self.box.setEnabled(bool(names))

    def value(self) -> str:
        return self.box.currentText()

    def set_value(self, value: str) -> None:
        """A stored study may name a rule that the contract no longer has."""
        if value and self.box.findText(value) < 0:
            self.box.addItem(value)
        self.box.setCurrentIndex(self.box.findText(value) if value else -1)
