"""A message across the top of the work, which takes no room while it has nothing to say."""

from collections.abc import Callable

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFrame, QPushButton, QSizePolicy

from cpop_gui.widgets.controls import strip
from cpop_gui.widgets.icons import IconButton
from cpop_gui.widgets.text import literal
from cpop_gui.widgets.theme import Role, label, styled


class Banner(QFrame):
    closed = Signal()  # by the planner

    def __init__(self, role: Role, *, closable: bool = True) -> None:
        super().__init__()
        styled(self, role)
        self.message = label(wrap=True)
        self.message.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Maximum)
        self._closable = closable
        self.button = QPushButton()
        self.button.clicked.connect(self._accept)
        self._offer: Callable[[], object] | None = None
        self.row = layout = strip(self.message, self.button, margins=(10, 4, 4, 4))
        layout.setStretch(0, 1)
        if closable:
            close = IconButton("close", tip="Close this message")
            close.clicked.connect(self.clear)
            close.clicked.connect(self.closed)
            layout.addWidget(close)
        self.setLayout(layout)
        self.hide()

    def say(self, text: str, button: str = "", offer: Callable[[], object] | None = None) -> None:
        """Show a message, with a button that calls `offer` if there is one."""
        self._offer = offer
        self.message.setText(text)
        self.button.setText(literal(button))
        self.button.setVisible(offer is not None)
        self.setVisible(bool(text))

    def clear(self) -> None:
        self.say("")

    def _accept(self) -> None:
        if offer := self._offer:
            if self._closable:
                self.clear()
            offer()
