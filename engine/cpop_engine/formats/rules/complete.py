"""A rules file for other programs too: it names the preset of its law, and yet states every flat key."""

from dataclasses import replace
from pathlib import Path

from cpop_engine.formats.files import atomic_write
from cpop_engine.formats.rules.files import read_rules
from cpop_engine.model.law import law_of
from cpop_engine.model.regulation import Regulation
from cpop_engine.model.rules import Costs, Rules


def write_complete_rules(rules: Rules, path: str | Path) -> None:
    """Save rules, in place of whatever the file held."""
    text = complete_text(rules)
    with atomic_write(path) as file:
        file.write(text.encode())


def complete_text(rules: Rules) -> str:
    from cpop_engine.formats.rules.editing import edited  # tomlkit is slow to load, and only saving needs it

    text = edited("", rules, None)
    if law := law_of(rules):
        preset = read_rules(law.name)
        flat = edited("", replace(rules, regulation=Regulation()), None)
        heading, _, sections = flat.partition("\n")
        if rules.regulation.max_pilots and rules.costs.extra_pilot == Costs().extra_pilot:  # a default, but in use
            sections = sections.replace("[costs]\n", f"[costs]\nextra_pilot = {rules.costs.extra_pilot:g}\n")
        text = edited(f'{heading}\nextends = "{law.name}"\n{sections}', rules, preset)
    return text
