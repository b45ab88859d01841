"""A control for each kind of setting. None rounds or clamps: what is out of range is shown as an error instead."""

from collections.abc import Mapping
from decimal import Decimal
from typing import Any

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QAbstractSpinBox, QCheckBox, QComboBox, QLineEdit, QWidget

from cpop_engine import CpopError
from cpop_engine.formats.rules.text import parse_value, value_text
from cpop_engine.setting import CLOCK, Setting

FIELD_WIDTH = 92  # pixels: room for a date, or for a large number with its arrows
_WORDS = {"fdp": "Flight duty"}


def choice_label(choice: str) -> str:
    return _WORDS.get(choice, choice.replace("_", " ").capitalize())


def unit_text(declared: Setting) -> str:
    return {"min": "h:mm", CLOCK: ""}.get(declared.unit, declared.unit)


class _Typed:
    """A value that is typed. Until its text changes, it is exactly the value that was set."""

    declared: Setting
    _shown: tuple[str, Any]

    def _text_for(self, value: Any) -> str:
        self._shown = value_text(self.declared, value), value
        return self._shown[0]

    def _value_of(self, text: str) -> Any:
        return self._shown[1] if text == self._shown[0] else parse_value(self.declared, text)


class TextEditor(_Typed, QLineEdit):
    """Text, a date or a list."""

    committed = Signal()
    typed = Signal()

    def __init__(self, declared: Setting) -> None:
        super().__init__()
        self.declared = declared
        is_date = declared.kind.__name__ == "date"
        self.setPlaceholderText("yyyy-mm-dd" if is_date else "none" if declared.many else "all")
        self.editingFinished.connect(self.committed)
        self.textEdited.connect(self.typed)

    def value(self) -> Any:
        return self._value_of(self.text())

    def set_value(self, value: Any) -> None:
        self.setText(self._text_for(value))
        self.setCursorPosition(0)

    def sizeHint(self) -> QSize:
        return QSize(FIELD_WIDTH, super().sizeHint().height())


class NumberEditor(_Typed, QAbstractSpinBox):
    """A number, a duration or a time of day, with arrows that step it."""

    committed = Signal()
    typed = Signal()

    def __init__(self, declared: Setting) -> None:
        super().__init__()
        self.declared = declared
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.lineEdit().setPlaceholderText("not set" if declared.optional else "")
        self.editingFinished.connect(self.committed)
        self.lineEdit().textEdited.connect(self.typed)

    def value(self) -> Any:
        return self._value_of(self.text())

    def set_value(self, value: Any) -> None:
        self.lineEdit().setText(self._text_for(value))
        self.lineEdit().setCursorPosition(0)

    def stepEnabled(self) -> QAbstractSpinBox.StepEnabledFlag:
        return QAbstractSpinBox.StepEnabledFlag.StepUpEnabled | QAbstractSpinBox.StepEnabledFlag.StepDownEnabled

    def stepBy(self, steps: int) -> None:
        declared = self.declared
        try:
            now = self.value()
        except CpopError:
            return
        low = declared.low or 0
        stepped = low if now is None else float(Decimal(str(now)) + steps * self._step())
        stepped = max(low, min(stepped, stepped if declared.high is None else declared.high))
        self.set_value(declared.kind(stepped))
        self.committed.emit()

    def _step(self) -> Decimal:
        if self.declared.unit in ("min", CLOCK):
            return Decimal(5)
        is_share = self.declared.kind is float and (self.declared.high or 100) <= 10
        return Decimal("0.05") if is_share else Decimal(1)

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # the wheel scrolls the form, and must not change what passes under the pointer

    def sizeHint(self) -> QSize:
        return QSize(FIELD_WIDTH, self.lineEdit().sizeHint().height() + 4)

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()


class DropDown(QComboBox):
    """A drop-down that the wheel leaves alone, and that long options do not widen."""

    def __init__(self) -> None:
        super().__init__(minimumContentsLength=6)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)

    def showPopup(self) -> None:
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 24)
        super().showPopup()

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()


class ChoiceEditor(DropDown):
    committed = Signal()
    typed = Signal()

    def __init__(self, declared: Setting, wording: Mapping[str, tuple[str, str]]) -> None:
        super().__init__()
        if declared.optional:
            self.addItem("Default", None)
        for choice in declared.choices:
            text, tip = wording.get(choice, (choice_label(choice), ""))
            self.addItem(text, choice)
            self.setItemData(self.count() - 1, tip, Qt.ItemDataRole.ToolTipRole)
        self.currentIndexChanged.connect(self.committed)

    def value(self) -> Any:
        return self.currentData()

    def set_value(self, value: Any) -> None:
        self.setCurrentIndex(0 if value is None else self.findData(value))


class SwitchEditor(QCheckBox):
    committed = Signal()
    typed = Signal()

    def __init__(self, declared: Setting) -> None:
        super().__init__(declared.label)
        self.toggled.connect(self.committed)

    def value(self) -> Any:
        return self.isChecked()

    def set_value(self, value: Any) -> None:
        self.setChecked(value)


class WideEditor(QWidget):
    """The base of a control with several fields, which has a line of the form to itself."""

    committed = Signal()
    typed = Signal()

    def value(self) -> Any:
        raise NotImplementedError

    def set_value(self, value: Any) -> None:
        raise NotImplementedError
