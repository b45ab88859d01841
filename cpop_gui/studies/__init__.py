"""The studies, each in a tab of one panel."""

from cpop_gui.studies.panel import StudiesPanel

__all__ = ["StudiesPanel"]
