"""The book as plain text, for a font of fixed width."""

from collections.abc import Iterator
from itertools import chain, zip_longest

from rich.cells import cell_len

from cpop_engine.publishing.book.contents import Book
from cpop_engine.publishing.book.layout import front_page, section_blocks
from cpop_engine.publishing.book.lines import WIDTH, Block, Cell, Line, printable
from cpop_engine.system.cancellation import cancellation_point

_RULES = {"title": "=" * WIDTH, "band": "-" * WIDTH}  # what stands above a block that opens with such a line


def text_bytes(book: Book) -> bytes:
    blocks = chain(front_page(book), chain.from_iterable(section_blocks(book)))
    return "".join(f"{line}\n" for block in blocks for line in _lines(block)).encode("utf-8")


def _lines(block: Block) -> Iterator[str]:
    cancellation_point()
    if rule := _RULES.get(block.lines[0].look):
        yield rule
    for line, beside in zip_longest(block.lines, [Line(), *block.calendar], fillvalue=Line()):
        yield _joined([*line.cells, *beside.cells])
    yield ""


def _joined(cells: list[Cell]) -> str:
    """A cell that is longer than its room moves the next one along, and is never cut."""
    parts = []
    reached = 0
    for cell in cells:
        text = printable(cell.text)
        width = len(text) if text.isascii() else cell_len(text)
        start = cell.start + cell.width - width if cell.right else cell.start
        gap = max(start - reached, 1 if reached else 0)
        parts.append(" " * gap + text)
        reached += gap + width
    return "".join(parts).rstrip()
