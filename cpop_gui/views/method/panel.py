"""How to search: the method, the genetic algorithm's operators, and when to stop."""

from collections.abc import Mapping
from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QVBoxLayout, QWidget

from cpop_engine.genetic.catalogue import OPERATORS, Choice
from cpop_engine.methods import METHODS, Settings
from cpop_engine.protocol.settings import MethodEntry, cores
from cpop_engine.setting import settings_of
from cpop_gui.widgets.forms.form import SectionForm
from cpop_gui.widgets.theme import label

_NAMES = [declared.name for declared in settings_of(Settings)]
_GENETIC = _NAMES[_NAMES.index("population") :]
_CHOICES: dict[str, Mapping[str, Choice | MethodEntry]] = {"method": METHODS, **OPERATORS}
_WORDING = {
    kind: {name: (each.label, each.explanation) for name, each in choices.items()} for kind, choices in _CHOICES.items()
}


class MethodPanel(QWidget):
    """Several forms of one `Settings`, so that each choice can have its explanation right under it."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.forms: dict[str, SectionForm[Settings]] = {}  # by each setting that they show
        self.sentences = {name: label(role="muted", wrap=True) for name in _CHOICES}
        self.genetic = QWidget()
        self._flights = 0
        whole, genetic = QVBoxLayout(self), QVBoxLayout(self.genetic)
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
            self._add_choice(genetic, kind)
        genetic.addWidget(self._form([name for name in _GENETIC if name not in OPERATORS]))
        self._explain()

    def settings(self) -> Settings:
        """The settings on screen. While a field is wrong, this raises the CpopError that is shown beside it."""
        return Settings(**{name: getattr(form.value(), name) for name, form in self.forms.items()})

    def last_good(self) -> Settings:
        return Settings(**{name: getattr(form.last_good(), name) for name, form in self.forms.items()})

    def set_settings(self, settings: Settings) -> None:
        for form in set(self.forms.values()):
            form.set_value(settings)
        self._explain()
        self.changed.emit()

    def set_size(self, flights: int) -> None:
        """An empty time limit shows the one that a schedule of this size gets."""
        self._flights = flights
        self._explain()

    def _form(self, names: list[str], *, folded: bool = False) -> SectionForm[Settings]:
        others = [name for name in _NAMES if name not in names]
        form = SectionForm(Settings, exclude=others, groups={} if folded else {"": names}, wording=_WORDING)
        form.changed.connect(self._explain)
        form.changed.connect(self.changed)
        self.forms |= dict.fromkeys(names, form)
        return form

    def _add_choice(self, layout: QVBoxLayout, name: str) -> None:
        layout.addWidget(self._form([name]))
        layout.addWidget(self.sentences[name])

    def _explain(self) -> None:
        chosen = replace(Settings(), **{name: getattr(self.forms[name].last_good(), name) for name in _CHOICES})
        self.sentences["method"].setText(METHODS[chosen.method].explanation)
        seconds = replace(self.forms["time"].last_good(), time=None).time_limit(self._flights)
        self.forms["time"].hint("time", f"{seconds:g}" if seconds else "none")
        self.forms["workers"].hint("workers", str(cores()))
        self.genetic.setVisible(chosen.mix is not None)
        for kind, name in chosen.mix._asdict().items() if chosen.mix else ():
            self.sentences[kind].setText("{0.label}. {0.explanation}".format(OPERATORS[kind][name]))
