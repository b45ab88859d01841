"""The engine names a setting by its key in a file. A form shows no keys, so its messages use the labels."""

import re
from collections.abc import Iterator

from cpop_engine import CpopError
from cpop_engine.setting import Setting, settings_of
from cpop_gui.widgets.text import hours

_KEY = re.compile(r"\b([a-z][a-z_]*)\b(?: \(([^()]*)\))?")
_MINUTES = re.compile(r"(?<= is )-?\d+(?=\. Set it to )|(?<=\. Set it to )[\d,]+")


def in_form_words(error: CpopError, section: type) -> str:
    known = {declared.name: declared for declared in _every_setting(section)}

    def worded(match: re.Match[str]) -> str:
        key, gloss = match.groups()
        if key not in known or not (gloss or "_" in key):
            return match[0]
        return gloss or f"“{known[key].label}”"

    text = _KEY.sub(worded, str(error))
    if (declared := known.get(error.field or "")) and declared.unit == "min":
        text = _MINUTES.sub(lambda match: hours(int(match[0].replace(",", ""))), text)
    return text


def _every_setting(section: type) -> Iterator[Setting]:
    for declared in settings_of(section):
        if declared.nested:
            yield from _every_setting(declared.kind)
        yield declared
