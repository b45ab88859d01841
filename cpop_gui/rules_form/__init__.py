"""Forms made from the engine's declared settings, and the panel of rules."""

from cpop_gui.rules_form.form import SectionForm
from cpop_gui.rules_form.panel import RulesPanel

__all__ = ["RulesPanel", "SectionForm"]
