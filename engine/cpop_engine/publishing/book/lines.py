"""Lines of text in columns, of which both the PDF and the plain text are made."""

import textwrap
import unicodedata
from collections.abc import Sequence
from typing import Literal, NamedTuple

Look = Literal["plain", "title", "band", "heading", "muted", "deadhead", "layover", "fault"]
WIDTH = 120  # characters in a line: as many as a page holds in type of 8 points
CALENDAR = 95  # the character at which a pattern's calendar begins
_CONTROLS = "Cc", "Cs", "Zl", "Zp"  # Unicode categories: controls, half characters, and breaks of lines and paragraphs


class Cell(NamedTuple):
    """Text with its place and its room, both in characters."""

    start: int
    width: int
    text: str
    right: bool = False


class Line(NamedTuple):
    cells: Sequence[Cell] = ()
    look: Look = "plain"


class Block(NamedTuple):
    """Lines that stay on one page if they can. The calendar stands beside them, from their second line on."""

    lines: Sequence[Line]
    calendar: Sequence[Line] = ()

    @property
    def height(self) -> int:
        return max(len(self.lines), 1 + len(self.calendar))


def paragraph(text: str, look: Look = "plain", start: int = 0, width: int = WIDTH) -> list[Line]:
    return [Line([Cell(start, width, part)], look) for part in wrapped(text, width)]


def wrapped(text: str, width: int) -> list[str]:
    return [text] if len(text) <= width else textwrap.wrap(text, width, break_on_hyphens=False)


def printable(text: str) -> str:
    """The text with each control character, such as a line break in a name, written as its code."""
    if text.isprintable():
        return text
    return "".join(code_of(letter) if unicodedata.category(letter) in _CONTROLS else letter for letter in text)


def code_of(letter: str) -> str:
    return f"[U+{ord(letter):04X}]"
