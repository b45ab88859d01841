"""Rules as TOML files, as plain data, and as the text that a planner types."""

from cpop_engine.formats.rules.files import preset_names, preset_title, read_rules, write_rules

__all__ = ["preset_names", "preset_title", "read_rules", "write_rules"]
