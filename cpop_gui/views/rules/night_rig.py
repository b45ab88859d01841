"""The night duty rig in the form: a share, and the hours in which it holds."""

from typing import Any

from PySide6.QtWidgets import QLineEdit

from cpop_engine.formats.rules.text import hours_text, parse_value
from cpop_engine.setting import Setting
from cpop_gui.widgets.controls import strip
from cpop_gui.widgets.forms.editors import WideEditor
from cpop_gui.widgets.theme import label

_USUAL_NIGHT = "22:00", "5:59"


class NightRigEditor(WideEditor):
    """With no share there is no night rig, whatever the hours say."""

    def __init__(self, declared: Setting) -> None:
        super().__init__()
        self._declared = declared
        self.share = QLineEdit(placeholderText="not set")
        self.start = QLineEdit(_USUAL_NIGHT[0])
        self.end = QLineEdit(_USUAL_NIGHT[1])
        for field, part in (self.share, "share"), (self.start, "from"), (self.end, "to"):
            field.setAccessibleName(f"{declared.label}, {part}")
            field.editingFinished.connect(self.committed)
            field.textEdited.connect(self.typed)
        self.setLayout(strip(self.share, label("from"), self.start, label("to"), self.end))
        self.setFocusProxy(self.share)

    def value(self) -> Any:
        share = self.share.text().strip()
        return parse_value(self._declared, share and f"{share} from {self.start.text()} to {self.end.text()}")

    def set_value(self, value: Any) -> None:
        self.share.setText(str(value.share) if value else "")
        self.share.setCursorPosition(0)
        if value:
            self.start.setText(hours_text(value.start))
            self.end.setText(hours_text(value.end))
