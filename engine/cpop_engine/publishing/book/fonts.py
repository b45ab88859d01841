"""Fonts for the letters that a PDF's own Helvetica lacks, so that a name in any script is printed."""

import functools
import os
import struct
import unicodedata
from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import NamedTuple

import uharfbuzz  # type: ignore[import-untyped]
from reportlab.pdfbase import pdfmetrics
from reportlab.pdfbase.cidfonts import UnicodeCIDFont
from reportlab.pdfbase.ttfonts import TTFError, TTFont, shapeStr

from cpop_engine.publishing.book.lines import code_of

HELVETICA_ENCODING = "cp1252"
_PREFERRED = "dejavusans", "arial", "segoeui", "notosans-regular", "liberationsans-regular"  # names of files
# The fonts for Chinese, Japanese and Korean that a PDF may name without holding them, by an encoding of their letters.
_READERS_FONTS = {"gb2312": "STSong-Light", "shift_jis": "HeiseiKakuGo-W5", "euc_kr": "HYGothic-Medium"}
_READERS_FONTS |= {"gbk": "STSong-Light"}


class Run(NamedTuple):
    """Letters in one font, joined and in the order in which they are drawn from the left."""

    font: str
    text: str


def in_helvetica(text: str) -> bool:
    return text.isascii() or _encodes(text, HELVETICA_ENCODING)


def runs_of(text: str, helvetica: str, size: float) -> list[Run]:
    """The text in the fonts that have its letters. A letter that no font has is written as its code."""
    letters = unicodedata.normalize("NFC", text)
    fonts = [helvetica if in_helvetica(letter) else _font_for(letter) for letter in letters]
    backwards = [unicodedata.bidirectional(letter) in ("R", "AL") for letter in letters]
    for place in range(1, len(letters)):
        kind = unicodedata.bidirectional(letters[place])
        between_words = kind == "WS" and backwards[place - 1] and any(backwards[place + 1 : place + 2])
        if between_words or (kind in ("NSM", "BN") and fonts[place] and fonts[place - 1] != helvetica):
            fonts[place] = fonts[place - 1]
            backwards[place] = backwards[place - 1]
    runs = []
    for (font, _), places in groupby(range(len(letters)), lambda place: (fonts[place], backwards[place])):
        part = "".join(letters[place] for place in places)
        if font is None:
            runs.append(Run(helvetica, "".join(map(code_of, part))))
        else:
            runs.append(Run(font, shapeStr(part, font, size) if isinstance(pdfmetrics.getFont(font), TTFont) else part))
    return runs


def _encodes(text: str, encoding: str) -> bool:
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        return False
    return True


@functools.cache
def _font_for(letter: str) -> str | None:
    """The name of a registered font that has the letter."""
    for path in installed_fonts():
        if ord(letter) in _letters(path) and (name := _register(path)):
            return name
    for encoding, name in _READERS_FONTS.items():
        if _encodes(letter, encoding):
            pdfmetrics.registerFont(UnicodeCIDFont(name))
            return name
    return None


@functools.cache
def installed_fonts() -> list[Path]:
    """This computer's TrueType files, the plainest first."""
    found = {path for folder in _font_folders() for path in folder.rglob("*.[Tt][Tt][FfCc]")}
    return sorted(found, key=lambda path: (path.stem.lower() not in _PREFERRED, _is_styled(path), len(path.stem), path))


def _is_styled(path: Path) -> bool:
    return any(style in path.stem.lower() for style in ("bold", "italic", "oblique", "serif", "lastresort"))


def _font_folders() -> Iterator[Path]:
    home = Path(os.path.expanduser("~"))  # noqa: PTH111  Path.home() fails where there is no home
    yield from map(Path, ("/usr/share/fonts", "/usr/local/share/fonts", "/System/Library/Fonts", "/Library/Fonts"))
    yield from (home / folder for folder in (".fonts", ".local/share/fonts", "Library/Fonts"))
    for variable, folder in ("WINDIR", "Fonts"), ("LOCALAPPDATA", "Microsoft/Windows/Fonts"):
        if variable in os.environ:
            yield Path(os.environ[variable], folder)


@functools.cache
def _letters(path: Path) -> "uharfbuzz.Set":
    try:
        return uharfbuzz.Face(uharfbuzz.Blob.from_file_path(path)).unicodes
    except uharfbuzz.HarfBuzzError:
        return uharfbuzz.Set()


@functools.cache
def _register(path: Path) -> str | None:
    """The font's name, or None if it is of a kind, or under a licence, that a PDF cannot hold."""
    try:
        pdfmetrics.registerFont(TTFont(str(path), str(path)))
    except (TTFError, OSError, KeyError, ValueError, struct.error):
        return None
    return str(path)
