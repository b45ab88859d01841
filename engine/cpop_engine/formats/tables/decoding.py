"""Bytes to text, whatever the encoding."""

import codecs
import re
from collections.abc import Iterator

from cpop_engine.errors import CpopError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# A few headings are too little text for statistics, so a word of the trade is trusted first.
_HEADING_WORDS = {
    "gb18030": "航班|起飞|机场|到达|出发",
    "cp950": "航班|起飛|機場|班機|抵達",
    "cp932": "出発|到着|便名",
    "cp949": "출발|도착|편명",
    "cp1251": "рейс|вылет|прил[её]т|аэропорт",
    "koi8_r": "рейс|вылет|прил[её]т|аэропорт",
    "cp866": "рейс|вылет|прил[её]т|аэропорт",
    "cp1254": "kalkış|varış|uçuş|iniş",
    "cp1252": "arrivée|départ|número|aéroport|aérea|duración|duração|münchen|zürich",
    "mac_roman": "arrivée|départ|número|aéroport|münchen|zürich",
    "cp850": "arrivée|départ|número|aéroport|münchen|zürich",
}
_OTHER_SCRIPTS = ["gb18030", "cp950", "cp932", "cp949", "cp1251", "cp1253", "cp1255", "cp1256", "cp874"]
_SAMPLE = 100_000  # bytes that are looked at: the headings and some hundreds of rows


def decode(data: bytes, name: str, encoding: str = "") -> tuple[str, str]:
    """The text, and the code page if that was a guess."""
    certain = encoding or next((codec for mark, codec in _MARKS if data.startswith(mark)), "") or _unmarked_wide(data)
    try:
        text = data.decode(certain or "utf-8")
        guessed = ""
    except LookupError:
        raise CpopError(f"There is no encoding {encoding}. Try utf-8 or cp1252.", "encoding") from None
    except ValueError:
        if certain:
            raise CpopError(f"{name} is not valid {certain} text. Save it again as UTF-8.", "encoding") from None
        text, guessed = _guess(data)
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text or text.startswith("%PDF"):
        raise CpopError(f"{name} is neither text nor a workbook: it holds binary data. Save it as CSV or xlsx.")
    return text, guessed


def _guess(data: bytes) -> tuple[str, str]:
    """The text of bytes that are not valid UTF-8, and the encoding that was taken."""
    text = data.decode(errors="replace")
    strays = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) > 3 * strays:
        return text, "utf-8, but for a few stray bytes"
    page = next(page for page in _likely_pages(data) if _fits(data, page))
    return data.decode(page), page


def _unmarked_wide(data: bytes) -> str:
    """UTF-16 with no byte-order mark shows itself by a zero in every other byte."""
    even = data[:2000:2].count(0)
    odd = data[1:2000:2].count(0)
    half = len(data[:2000]) / 2
    if odd > half / 2 and even < half / 10:
        return "utf-16-le"
    return "utf-16-be" if even > half / 2 and odd < half / 10 else ""


def _likely_pages(data: bytes) -> Iterator[str]:
    """The code pages to try, the most likely first."""
    sample = data[:_SAMPLE]
    for page, words in _HEADING_WORDS.items():
        if re.search(words, sample.decode(page, "ignore"), re.IGNORECASE):
            yield page
    if re.search(rb"[\x80-\xff]{4}", sample):  # western languages never have so many accents in a row
        runs = re.findall(r"[^\x00-\x7f]+", sample.decode("cp1251", "replace"))
        if all(re.fullmatch("[А-ЯЁ]?[а-яё]*|[А-ЯЁ]+|[№«»–]", run) for run in runs):
            yield "cp1251"
        if _fits(data, "gb2312") and re.search("[\u4e00-\u9fff]", sample.decode("euc_kr", "ignore")):
            yield "gb18030"  # Chinese and Korean share their bytes, but Korean would hold no ideographs
        from charset_normalizer import from_bytes

        lines = b"\n".join(line for line in sample.splitlines()[:-1] if not line.isascii())
        yield from (match.encoding for match in from_bytes(lines, cp_isolation=_OTHER_SCRIPTS))
    yield from ("cp1252", "latin-1")


def _fits(data: bytes, page: str) -> bool:
    try:
        data.decode(page)
    except ValueError:
        return False
    return True
