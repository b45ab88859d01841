"""How to search: the method, the genetic algorithm's operators, and when to stop."""

from dataclasses import replace

from PySide6.QtWidgets import QVBoxLayout, QWidget

from cpop_engine import CpopError, Settings
from cpop_engine.methods import METHODS, OPERATORS, SELECTION
from cpop_engine.protocol.settings import cores
from cpop_engine.setting import settings_of
from cpop_gui.views.method.operators import OperatorLine
from cpop_gui.views.state.session import Session
from cpop_gui.widgets.forms.form import SectionForm
from cpop_gui.widgets.forms.messages import in_form_words
from cpop_gui.widgets.theme import label

_NAMES = [declared.name for declared in settings_of(Settings)]
_GENETIC = _NAMES[_NAMES.index("population") :]
_CHOICES = "method", *OPERATORS  # the settings that are chosen by name
_WORDING = {
    "method": {name: (each.label, each.explanation) for name, each in METHODS.items()},
    **{
        kind: {name: (each.name, each.explanation) for name, each in named.items()} for kind, named in OPERATORS.items()
    },
}


class MethodPanel(QWidget):
    """Several forms of one `Settings`, so that each choice can have its explanation right under it."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.forms: dict[str, SectionForm[Settings]] = {}  # by each setting that they show
        self.sentences = {name: label(role="muted", wrap=True) for name in _CHOICES}
        self.operators: dict[str, OperatorLine] = {}
        self.genetic = QWidget()
        whole = QVBoxLayout(self)
        genetic = QVBoxLayout(self.genetic)
        for layout in whole, genetic:
            layout.setContentsMargins(0, 0, 0, 0)
            layout.setSpacing(4)
        self._add_choice(whole, "method")
        whole.addSpacing(8)
        whole.addWidget(label("When to stop", "heading"))
        whole.addWidget(self._form([name for name in _NAMES if name not in ("method", *_GENETIC)], folded=True))
        whole.addWidget(self.genetic)
        whole.addStretch()
        genetic.addSpacing(8)
        genetic.addWidget(label("Genetic algorithm", "heading"))
        for kind in OPERATORS:
            if kind == "crossover":
                genetic.addWidget(label(f"Selection: {SELECTION.name.lower()}"))
                genetic.addWidget(label(SELECTION.explanation, "muted", wrap=True))
            self._add_choice(genetic, kind)
            self.operators[kind] = OperatorLine(kind, self.forms[kind], self.sentences[kind])
            genetic.addWidget(self.operators[kind].change)
        genetic.addWidget(self._form([name for name in _GENETIC if name not in OPERATORS]))
        session.settings_changed.connect(self._show_settings)
        session.schedule_changed.connect(self._explain)
        session.commit_requested.connect(self._finish_typing)
        self._explain()

    def _finish_typing(self) -> None:
        for form in set(self.forms.values()):
            form.commit()
        self._commit()

    def _commit(self) -> None:
        """Give the document each form's last sound values, and note any field that is wrong."""
        try:
            self.session.document.settings = self._last_good()
            for form in set(self.forms.values()):
                form.value()
        except CpopError as error:
            self.session.note_input_error("method", CpopError(in_form_words(error, Settings), error.field))
        else:
            self.session.note_input_error("method", None)
        self._explain()

    def _last_good(self) -> Settings:
        return Settings(**{name: getattr(form.last_good(), name) for name, form in self.forms.items()})

    def _show_settings(self) -> None:
        settings = self.session.document.settings
        if settings != self._last_good():
            for form in set(self.forms.values()):
                form.set_value(settings)
            self.session.note_input_error("method", None)
            self._explain()

    def _form(self, names: list[str], *, folded: bool = False) -> SectionForm[Settings]:
        others = [name for name in _NAMES if name not in names]
        form = SectionForm(Settings, exclude=others, groups={} if folded else {"": names}, wording=_WORDING)
        form.changed.connect(self._commit)
        self.forms |= dict.fromkeys(names, form)
        return form

    def _add_choice(self, layout: QVBoxLayout, name: str) -> None:
        layout.addWidget(self._form([name]))
        layout.addWidget(self.sentences[name])

    def _explain(self) -> None:
        chosen = replace(Settings(), **{name: getattr(self.forms[name].last_good(), name) for name in _CHOICES})
        self.sentences["method"].setText(METHODS[chosen.method].explanation)
        seconds = replace(self.forms["time"].last_good(), time=None).time_limit(len(self.session.schedule or ()))
        self.forms["time"].hint("time", f"{seconds:g}" if seconds else "none")
        self.forms["workers"].hint("workers", str(cores()))
        self.forms["scheduler"].hint("scheduler", "none")
        self.genetic.setVisible(chosen.mix is not None)
        for line in self.operators.values() if chosen.mix else ():
            line.show(chosen)
