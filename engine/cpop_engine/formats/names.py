"""Airports and other names as people type them. Every file reads them alike, so that they match across files."""

import re
import unicodedata

BLANKS = frozenset({"", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NaT", "NULL", "null", "None", "-", "--", "\\N", "?"})


def read_name(cell: str) -> str:
    """A name, without the decimals that a spreadsheet puts on one made of digits."""
    return "" if cell in BLANKS else re.sub(r"^(\d+)\.0$", r"\1", cell) if cell.endswith(".0") else cell


def plain_number(cell: str) -> str:
    """A number in plain digits, if it is written in full-width ones or as a spreadsheet's 1.81E+02."""
    text = unicodedata.normalize("NFKC", cell)
    if re.fullmatch(r"-?[0-9]\.[0-9]+E[+-]0[0-4]", text):
        return f"{float(text):g}"
    return text if re.fullmatch("-?[0-9]+", text) else cell


def read_code(cell: str) -> str:
    """A code in capitals, with plain letters and single spaces."""
    return " ".join(unicodedata.normalize("NFKC", cell).upper().removesuffix(".").split())


def read_tail(cell: str) -> str:
    """An aircraft's name, or nothing for a placeholder, which would make different aircraft look like one."""
    return "" if re.fullmatch(r"(?i)unknown?|tb[acdn]|0{4,}", cell) else read_name(cell)


def read_airport(cell: str) -> str:
    """The code in "dal", "Dallas (DAL)" or "DAL - Love Field", or else the whole name."""
    coded = re.search(r"[(\[]([A-Z]{3,4})(?:/[A-Z]{3,4})?[)\]]", cell) or re.match(
        r"([A-Z]{3})(?: [-–] |/[A-Z]{4}$)", cell
    )
    return coded[1] if coded else read_code(read_name(cell))
