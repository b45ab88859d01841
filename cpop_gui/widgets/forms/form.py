"""The form of any section of settings, made from its declared fields."""

import dataclasses
from collections.abc import Callable, Collection, Mapping
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QGridLayout, QLabel, QLineEdit, QVBoxLayout, QWidget

from cpop_engine import CpopError
from cpop_engine.setting import Section, Setting, settings_of
from cpop_gui.widgets.forms.editors import (
    FIELD_WIDTH,
    ChoiceEditor,
    NumberEditor,
    SwitchEditor,
    TextEditor,
    WideEditor,
    unit_text,
)
from cpop_gui.widgets.forms.fold import Fold, unfold_to
from cpop_gui.widgets.forms.messages import in_form_words
from cpop_gui.widgets.forms.table import Rows, TableEditor
from cpop_gui.widgets.text import tooltip
from cpop_gui.widgets.theme import label

S = TypeVar("S", bound=Section)
Editor = TextEditor | NumberEditor | ChoiceEditor | SwitchEditor | TableEditor | WideEditor
Wording = Mapping[str, Mapping[str, tuple[str, str]]]
ADVANCED = "Advanced"
_UNIT_WIDTH = 52  # pixels kept for a unit, so that the fields line up whether they have one or not


class SectionForm(QWidget, Generic[S]):
    """A row for each setting. Advanced ones are folded, and so is each nested section.

    `changed` tells of each finished edit, good or bad: `value()` raises the CpopError that a field is showing.
    Settings in `exclude` keep their value but have no row. `groups` gathers settings under folded headings of their
    own. `wording` gives a setting's choices a label and a sentence each. `explained` puts each setting's help under it.
    `editors` makes the controls of the settings that need one of their own.
    """

    changed = Signal()

    def __init__(
        self,
        section: type[S],
        value: S | None = None,
        *,
        exclude: Collection[str] = (),
        groups: Mapping[str, Collection[str]] | None = None,
        wording: Wording | None = None,
        editors: Mapping[str, Callable[[Setting], WideEditor]] | None = None,
        explained: bool = False,
        parent: QWidget | None = None,
    ) -> None:
        super().__init__(parent)
        self._value = section() if value is None else value
        self._wording = wording or {}
        self._groups = groups or {}
        self._own_editors = editors or {}
        self._explained = explained
        self._editors: dict[str, Editor] = {}
        self._errors: dict[str, QLabel] = {}
        self._inner: dict[str, SectionForm[Any]] = {}
        self._folds: list[tuple[Fold, list[Setting]]] = []
        self._invalid = False
        self._general_error = _error_label()
        kind: type = section
        self._lay_out([s for s in settings_of(kind) if s.name not in exclude])
        self.set_value(self._value)

    def value(self) -> S:
        """The section as the form shows it, even a field that is still being typed in."""
        values = {name: editor.value() for name, editor in (self._inner | self._editors).items()}
        section: S = _replaced(self._value, values)
        return section

    def last_good(self) -> S:
        """The section after the last edit that was sound."""
        return self._value

    def set_value(self, value: S) -> None:
        """Show a section. This is no edit, so `changed` stays silent."""
        self._value = value
        self._invalid = False
        for name, editor in (self._inner | self._editors).items():
            with QSignalBlocker(editor):
                editor.set_value(getattr(value, name))
        for fold, members in self._folds:
            fold.mark(any(_in_use(s, getattr(value, s.name)) for s in members))
        self.show_error(None)

    def editor(self, name: str) -> Editor:
        """The control of a setting. A dot reaches into a nested section, as in "costs.deadhead"."""
        section, _, inner = name.partition(".")
        return self._inner[section].editor(inner) if inner else self._editors[name]

    def hint(self, name: str, text: str) -> None:
        """What a typed setting shows, in grey, while it is empty."""
        editor = self.editor(name)
        if box := editor if isinstance(editor, QLineEdit) else editor.findChild(QLineEdit):
            box.setPlaceholderText(text)

    def show_error(self, error: CpopError | None) -> None:
        """Put a message beside the field that it names, or else at the top. None clears it."""
        for form in self._inner.values():
            form.show_error(None)
        for shown in (self._general_error, *self._errors.values()):
            shown.hide()
        if error is not None:
            shown = self._error_label_of(error.field) or self._general_error
            shown.setText(in_form_words(error, type(self._value)))
            shown.show()
            unfold_to(shown)

    def _error_label_of(self, field: str | None) -> QLabel | None:
        if field in self._inner:
            return self._inner[field]._general_error
        found = (form._error_label_of(field) for form in self._inner.values())
        return self._errors.get(field or "") or next(filter(None, found), None)

    def commit(self) -> None:
        """Finish the edit that is being typed, as leaving its field would."""
        before = self._value, self._invalid
        try:
            self.set_value(self.value())
        except CpopError as error:
            self._invalid = True
            self.show_error(error)
        if self._invalid or before != (self._value, False):
            self.changed.emit()

    def _clear_if_mended(self) -> None:
        try:
            self.value()
        except CpopError:
            return
        if self._invalid:
            self.show_error(None)

    def _check_table(self, name: str, rows: Rows) -> None:
        _replaced(self._value, {name: rows})

    def _lay_out(self, declared: list[Setting]) -> None:
        under: dict[str, list[Setting]] = {"": [], ADVANCED: []}
        for one in declared:
            own = one.label if one.nested and not one.many else ADVANCED if one.advanced else ""
            grouped = (title for title, names in self._groups.items() if one.name in names)
            under.setdefault(next(grouped, own), []).append(one)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(4)
        layout.addWidget(self._general_error)
        layout.addWidget(self._grid(under.pop("")))
        has_sections = any(one.nested and not one.many for one in declared)
        for title, members in under.items():
            if members:
                is_section = members[0].nested and not members[0].many
                body = self._section(members[0]) if is_section else self._grid(members)
                self._folds.append((Fold(title, body, bold=has_sections and title != ADVANCED), members))
                layout.addWidget(self._folds[-1][0])

    def _section(self, declared: Setting) -> QWidget:
        form: SectionForm[Any] = SectionForm(
            declared.kind, groups=self._groups, wording=self._wording, editors=self._own_editors
        )
        form.changed.connect(self.commit)
        self._inner[declared.name] = form
        return form

    def _grid(self, members: list[Setting]) -> QWidget:
        body = QWidget()
        grid = QGridLayout(body)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(6)
        grid.setVerticalSpacing(4)
        grid.setColumnStretch(0, 1)
        grid.setColumnMinimumWidth(2, _UNIT_WIDTH)
        for index, declared in enumerate(members):
            self._add_row(grid, 3 * index, declared)
            self._errors[declared.name] = _error_label()
            grid.addWidget(self._errors[declared.name], 3 * index + 1, 0, 1, 3)
            if self._explained and declared.help:
                sentence = label(declared.help, "muted", wrap=True)
                sentence.setContentsMargins(0, 0, 0, 6)
                grid.addWidget(sentence, 3 * index + 2, 0, 1, 3)
        return body

    def _add_row(self, grid: QGridLayout, row: int, declared: Setting) -> None:
        editor = self._editors[declared.name] = self._editor_for(declared)
        editor.setObjectName(declared.name)
        editor.setAccessibleName(declared.label)
        editor.setAccessibleDescription(declared.help)
        editor.setToolTip(_tip(declared))
        editor.committed.connect(self.commit)
        editor.typed.connect(self._clear_if_mended)
        if isinstance(editor, SwitchEditor):
            grid.addWidget(editor, row, 0, 1, 3)
            return
        name = label(declared.label, wrap=True)
        name.setBuddy(editor)
        name.setToolTip(editor.toolTip())
        if isinstance(editor, WideEditor):
            lines = QVBoxLayout()
            lines.addWidget(name)
            lines.addWidget(editor)
            grid.addLayout(lines, row, 0, 1, 3)
            return
        grid.addWidget(name, row, 0)
        if isinstance(editor, NumberEditor):
            unit = label(unit_text(declared), "muted")
            unit.setFixedWidth(max(_UNIT_WIDTH, unit.sizeHint().width()))
            editor.setFixedWidth(FIELD_WIDTH)
            grid.addWidget(editor, row, 1)
            grid.addWidget(unit, row, 2)
        else:
            editor.setMinimumWidth(FIELD_WIDTH + 6 + _UNIT_WIDTH)
            grid.addWidget(editor, row, 1, 1, 2)

    def _editor_for(self, declared: Setting) -> Editor:
        if declared.name in self._own_editors:
            return self._own_editors[declared.name](declared)
        if declared.nested:
            return TableEditor(declared, self._check_table)
        if declared.choices:
            return ChoiceEditor(declared, self._wording.get(declared.name, {}))
        if declared.kind is bool:
            return SwitchEditor(declared)
        return NumberEditor(declared) if declared.kind in (int, float) and not declared.many else TextEditor(declared)


def _replaced(section: Any, values: dict[str, Any]) -> Any:
    return dataclasses.replace(section, **values)


def _in_use(declared: Setting, value: Any) -> bool:
    """Whether a setting that is off by default has been switched on."""
    if isinstance(value, Section):
        return any(_in_use(inner, getattr(value, inner.name)) for inner in settings_of(declared.kind))
    is_switch = declared.kind is bool or declared.default in (None, (), "", "none")
    return is_switch and bool(value != declared.default)


def _error_label() -> QLabel:
    shown = label("", "error", wrap=True)
    shown.hide()
    return shown


def _tip(declared: Setting) -> str:
    typing = "Type hours and minutes as 9:30 or 9h. A bare number is minutes." * (declared.unit == "min")
    clearing = "Leave it empty to unset it." * (declared.optional and not declared.choices)
    return tooltip(declared.label, *declared.help.replace(". ", ".\n").splitlines(), typing, clearing)
