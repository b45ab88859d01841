"""Keeping text as text in a spreadsheet, which would run some of it as a formula."""

import re

# Apostrophes already in front count too, so that unescaping gives back exactly what was escaped.
_FORMULA = re.compile(r"'*(?:\s*[=+\-@]|[\t\r])")


def escape(text: str) -> str:
    """Text for a CSV cell or the clipboard, behind an apostrophe if a spreadsheet would take it for a formula."""
    return f"'{text}" if _FORMULA.match(text) else text


def unescape(text: str) -> str:
    """Undo `escape`. Text from which a spreadsheet already took the apostrophe is left alone."""
    return text[1:] if text.startswith("'") and _FORMULA.match(text, 1) else text
