"""The drop-down of rule presets."""

import dataclasses

from PySide6.QtCore import QSignalBlocker, Signal

from cpop_engine import Rules, read_rules
from cpop_engine.formats.rules import preset_names, preset_title
from cpop_engine.model.practice import CREW, unfitted
from cpop_engine.setting import settings_of
from cpop_gui.views.state.session import Session
from cpop_gui.widgets.forms.editors import DropDown

FLAT = ""
OWN = "own"
_LIMITS = ["law", "regulation", *(s.name for s in settings_of(Rules) if not (s.nested or s.advanced or s.many))]


def with_limits(rules: Rules, source: Rules) -> Rules:
    """A preset sets the duty limits and the regulation. Bases, costs and the rest are the airline's, and stay."""
    provenance = rules.provenance.taking(source.provenance, [*_LIMITS, *CREW])
    return dataclasses.replace(rules, provenance=provenance, **{name: getattr(source, name) for name in _LIMITS})


class PresetPicker(DropDown):
    """It names the preset that the limits match. Limits that match none stay on offer, so that trying one is safe."""

    chosen = Signal(object)  # the rules whose limits are wanted

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self._presets = {FLAT: Rules()} | {name: read_rules(name) for name in preset_names()}
        self.addItem("Flat limits, no regulation", FLAT)
        for name in preset_names():
            self.addItem(preset_title(name), name)
        self.setAccessibleName("Preset")
        self.setToolTip("Sets the duty limits and the regulation. Bases, costs and other settings stay as they are.")
        self.currentIndexChanged.connect(self._choose)

    def _choose(self) -> None:
        self.chosen.emit(self._presets.get(self.currentData(), self.session.own_limits))

    def follow(self, rules: Rules, own_title: str) -> None:
        """Name the preset that these rules match, or matched before they were fitted, or else `own_title`."""
        key = self._preset_of(rules)
        if key is None and (before_fitting := self._preset_of(unfitted(rules))) is not None:
            own_title = f"{self.itemText(self.findData(before_fitting))}, fitted"
        with QSignalBlocker(self):
            if key is None:
                self.session.own_limits = rules
                if self.findData(OWN) < 0:
                    self.addItem("", OWN)
                self.setItemText(self.findData(OWN), own_title)
            self.setCurrentIndex(self.findData(OWN if key is None else key))

    def _preset_of(self, rules: Rules) -> str | None:
        return next((key for key, limits in self._presets.items() if with_limits(rules, limits) == rules), None)
