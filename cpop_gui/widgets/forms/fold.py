"""A heading that shows or hides what is under it."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QSizePolicy, QToolButton, QVBoxLayout, QWidget


class Fold(QWidget):
    def __init__(self, title: str, body: QWidget, *, bold: bool = True, opened: bool = False) -> None:
        super().__init__()
        self._title = title
        self._body = body
        self.header = QToolButton()
        self.header.setCheckable(True)
        self.header.setAccessibleName(title)
        self.header.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.header.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.header.setStyleSheet(
            f"QToolButton {{ border: 1px solid transparent; padding: 3px 0; font-weight: {600 if bold else 400}; "
            f"icon-size: 9px; {'border-top-color: palette(mid);' * bold} }}"
            "QToolButton:focus { border-color: palette(highlight); }"
        )
        self.header.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.header.setText(title)
        self.header.toggled.connect(self._show_body)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addWidget(self.header)
        layout.addWidget(body)
        self.header.setChecked(opened)
        self._show_body(opened)

    def mark(self, in_use: bool) -> None:
        """Say on the heading that something under it is set, so that no rule is in force unseen."""
        self.header.setText(self._title + "  ·  in use" * in_use)

    def _show_body(self, opened: bool) -> None:
        self.header.setArrowType(Qt.ArrowType.DownArrow if opened else Qt.ArrowType.RightArrow)
        self._body.setVisible(opened)


def unfold_to(widget: QWidget) -> None:
    """Open every fold that hides a widget."""
    parent = widget.parentWidget()
    while parent is not None:
        if isinstance(parent, Fold):
            parent.header.setChecked(True)
        parent = parent.parentWidget()
