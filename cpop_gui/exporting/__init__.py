"""Handing the plan on: files, printed sheets, pictures and the clipboard.

Each `export_` function asks where to save, shows any failure itself, and returns the path written, or None.
"""

from cpop_gui.exporting.clipboard import copy_table
from cpop_gui.exporting.commands import export_picture, export_plan, export_sheets
from cpop_gui.exporting.saving import ask_where_to_save

__all__ = ["ask_where_to_save", "copy_table", "export_picture", "export_plan", "export_sheets"]
