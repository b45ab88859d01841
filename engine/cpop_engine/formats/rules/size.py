"""Limits on the shape of a rules file, so that no small file takes long or much memory to read or to refuse."""

import re

from cpop_engine.errors import CpopError

MOST_KEY_PARTS = 16  # tomllib's time and memory grow with the square of a key's parts; no real key has more than six
MOST_WORD_LENGTH = 200  # characters of a bare key or a number; Python cannot even print a number of 4,300 digits
MOST_TEXT_LENGTH = 10_000  # characters between quotes, which is room for a list of 2,000 airports
_MOST_MESSAGE_LENGTH = 1200  # characters: room to list every key of a section

# The closing quotes are optional and nothing backtracks, so that one pass reads even a broken file.
_TEXT_OR_COMMENT = re.compile(
    r'''#[^\n]*+|"""(?:[^"\\]++|\\.|"(?!""))*+"{0,5}|"(?:[^"\\\n]++|\\.)*+"?|'''
    r"""'''(?:[^']++|'(?!''))*+'{0,5}|'[^'\n]*+'?""",
    re.DOTALL,
)
_LONG_KEY = re.compile(rf"(?:\.[ \t]*+[\w-]++[ \t]*+){{{MOST_KEY_PARTS}}}")
_LONG_WORD = re.compile(rf"(?<![\w.+-])[\w.+-]{{{MOST_WORD_LENGTH + 1}}}")


def check_shape(text: str) -> None:
    """Refuse a key, a number or a text that is far longer than any rule needs, before the TOML reader meets it."""

    def blanked(match: re.Match[str]) -> str:
        if match[0].startswith("#"):
            return ""
        if len(match[0]) > MOST_TEXT_LENGTH:
            raise _refusal(text, match, f"a text of over {MOST_TEXT_LENGTH:,} characters. Close its quotes")
        return "_" + "\n" * match[0].count("\n")

    bare = _TEXT_OR_COMMENT.sub(blanked, text)
    if match := _LONG_KEY.search(bare):
        raise _refusal(bare, match, f"a key of over {MOST_KEY_PARTS} parts. Write keys such as costs.hotel_night")
    if match := _LONG_WORD.search(bare):
        raise _refusal(bare, match, f"a key or number of over {MOST_WORD_LENGTH} characters. Shorten it")


def shortened(message: str) -> str:
    """A message that quotes a very long value, with its middle left out. Its end says what to do."""
    if len(message) <= _MOST_MESSAGE_LENGTH:
        return message
    kept = _MOST_MESSAGE_LENGTH // 6
    return f"{message[:kept]} … {message[-kept:]}"


def _refusal(text: str, match: re.Match[str], what: str) -> CpopError:
    line = text.count("\n", 0, match.start()) + 1
    return CpopError(f"line {line:,} has {what}, or check that this is a rules file.")
