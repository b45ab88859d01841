"""The engine names a setting by its key in a file. A form shows no keys, so its messages use the labels."""

import re
from collections.abc import Iterator

from cpop_engine import CpopError
from cpop_engine.setting import Setting, settings_of
from cpop_gui.widgets.text import hours

_KEY = re.compile(r"\b([a-z][a-z_]*)\b(?: \(([^()]*)\))?")
_MINUTES = re.compile(r"(?<= is )-?\d+(?=\. Set it to )|(?<=\. Set it to )[\d,]+")


def with_labels(text: str, section: type) -> str:
    """A text with the label of each of the section's settings in the place of its key."""
    known = _by_key(section)

    def worded(match: re.Match[str]) -> str:
        key, gloss = match.groups()
        if key not in known or not ("_" in key or (gloss and not known[key].nested)):
            return match[0]  # a plain word, which may also be a key
        return gloss or f"“{known[key].label}”"

    return _KEY.sub(worded, text)


def in_form_words(error: CpopError, section: type) -> str:
    """An error with labels for keys, and with its minutes as the form shows them."""
    text = with_labels(str(error), section)
    if (declared := _by_key(section).get(error.field or "")) and declared.unit == "min":
        text = _MINUTES.sub(lambda match: hours(int(match[0].replace(",", ""))), text)
    return text


def _by_key(section: type) -> dict[str, Setting]:
    return {declared.name: declared for declared in _every_setting(section)}


def _every_setting(section: type) -> Iterator[Setting]:
    for declared in settings_of(section):
        if declared.nested:
            yield from _every_setting(declared.kind)
        yield declared
