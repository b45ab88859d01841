"""The book as a PDF, with a bookmark for each section."""

import io
from collections.abc import Callable, Iterable
from typing import NamedTuple

from reportlab import rl_config
from reportlab.pdfbase.pdfmetrics import stringWidth
from reportlab.pdfgen.canvas import Canvas

from cpop_engine.publishing.book.contents import Book
from cpop_engine.publishing.book.fonts import HELVETICA_ENCODING, in_helvetica, runs_of
from cpop_engine.publishing.book.layout import front_page, section_blocks
from cpop_engine.publishing.book.lines import CALENDAR, WIDTH, Block, Cell, Line, Look, printable
from cpop_engine.system.cancellation import cancellation_point

# Lengths are points. The page is as wide as A4 and as high as Letter, and so prints on either at full size.
_PAGE_WIDTH = 595
_PAGE_HEIGHT = 792  # 11 inches
_MARGIN = 32  # 11 mm, more than office printers leave blank
_LEADING = 10  # from line to line, for type of 8 points
_TOP = _PAGE_HEIGHT - 58  # the first line's baseline, below the running head
_LINES = 69  # on a page, above the foot
_CHARACTER = (_PAGE_WIDTH - 2 * _MARGIN) / WIDTH
_LOOSER = "Made under rules that are looser than the regulation. Page 1 says where."
_ILLEGAL = "This plan is not legal."

Colour = tuple[float, float, float]
Page = list[tuple[int, Block]]  # each block with its first line


class _Style(NamedTuple):
    font: str = "Helvetica"
    size: float = 8
    ink: Colour = (0, 0, 0)
    fill: Colour | None = None


_STYLES: dict[Look, _Style] = {
    "plain": _Style(),
    "title": _Style("Helvetica-Bold", 13),
    "band": _Style("Helvetica-Bold", fill=(0.85, 0.91, 0.96)),
    "heading": _Style("Helvetica-Bold"),
    "muted": _Style(ink=(0.33, 0.36, 0.4)),
    "deadhead": _Style(fill=(0.99, 0.94, 0.84)),
    "layover": _Style("Helvetica-Bold", ink=(0, 0.38, 0.29)),
    "fault": _Style("Helvetica-Bold", ink=(0.7, 0.15, 0.12)),
}


def pdf_bytes(book: Book, progress: Callable[[float], object]) -> bytes:
    rl_config.useA85 = False  # this second encoding makes a file larger, and takes longer than all the drawing
    sections = [_paginated(blocks) for blocks in section_blocks(book)]
    first_pages = [len(_paginated(front_page(book))) + 1]
    for pages in sections:
        first_pages.append(first_pages[-1] + len(pages))
    total = first_pages.pop() - 1
    titles = ["Contents", *(section.title for section in book.sections)]
    warning = " ".join([_ILLEGAL] * bool(book.report.violations) + [_LOOSER] * bool(book.report.law_warnings))
    content = io.BytesIO()
    canvas = Canvas(content, (_PAGE_WIDTH, _PAGE_HEIGHT), pageCompression=True)
    canvas.setTitle(printable(book.title))
    canvas.setAuthor("")
    canvas.setSubject("")
    canvas.setCreator("CPOP Planner")
    pen = _Pen(canvas)
    for title, pages in zip(titles, [_paginated(front_page(book, first_pages)), *sections], strict=True):
        bookmark = str(canvas.getPageNumber())
        canvas.bookmarkPage(bookmark)
        canvas.addOutlineEntry(printable(title), bookmark)
        for page in pages:
            cancellation_point()
            number = canvas.getPageNumber()
            progress(number / total)
            pen.line(Line([Cell(0, 90, book.title), Cell(90, 30, title, True)], "muted"), -2.5)
            pen.blocks(page)
            pen.line(Line([Cell(0, 100, warning)], "fault"), _LINES + 1)
            pen.line(Line([Cell(100, 20, f"Page {number:,} of {total:,}", True)], "muted"), _LINES + 1)
            pen.turn_page()
    canvas.showOutline()
    canvas.save()
    return content.getvalue()


def _paginated(blocks: Iterable[Block]) -> list[Page]:
    """A block is cut only if it is longer than a page."""
    pages: list[Page] = [[]]
    row = 0
    for whole in blocks:
        for start in range(0, whole.height, _LINES):
            block = whole if whole.height <= _LINES else _part(whole, start)
            if row + block.height > _LINES:
                pages.append([])
                row = 0
            pages[-1].append((row, block))
            row += block.height + 1
    return pages


def _part(block: Block, start: int) -> Block:
    """One page of a long block. Its calendar leaves the first line of each page free."""
    weeks = start // _LINES * (_LINES - 1)
    return Block(block.lines[start : start + _LINES], block.calendar[weeks : weeks + _LINES - 1])


class _Pen:
    """Draws lines on a canvas.

    A month has half a million cells, too many to give to `drawString` one by one. So Western text, which is nearly all,
    goes to the page as PDF operators that are worked out once for each distinct cell.
    """

    def __init__(self, canvas: Canvas) -> None:
        self._canvas = canvas
        self._font: tuple[str, float] | None = None
        self._operators: dict[tuple[Cell, Look], tuple[str, str] | None] = {}

    def turn_page(self) -> None:
        self._canvas.showPage()
        self._font = None

    def blocks(self, page: Page) -> None:
        for first, block in page:
            for row, line in enumerate(block.lines, first):
                self.line(line, row)
            for row, line in enumerate(block.calendar, first + 1):
                self.line(line, row)

    def line(self, line: Line, row: float) -> None:
        style = _STYLES[line.look]
        canvas = self._canvas
        y = _TOP - row * _LEADING
        if style.fill:
            width = (WIDTH if line.look == "band" else CALENDAR - 1) * _CHARACTER
            canvas.setFillColorRGB(*style.fill)
            canvas.rect(_MARGIN - 2, y - 2.4, width + 4, _LEADING, stroke=False, fill=True)
        if self._font != style[:2]:
            self._font = style[:2]
            canvas.setFont(*self._font)
        parts = ["{} {} {} rg BT".format(*style.ink)]
        others = []
        for cell in line.cells:
            if (cell, line.look) not in self._operators:
                self._operators[cell, line.look] = _operators(cell, style)
            if operators := self._operators[cell, line.look]:
                parts.append(f"{operators[0]} {y} {operators[1]}")
            else:
                others.append(cell)
        canvas.addLiteral(" ".join([*parts, "ET"]))
        for cell in others:
            self._in_other_fonts(cell, style, y)

    def _in_other_fonts(self, cell: Cell, style: _Style, y: float) -> None:
        """The letters as they are written go along, so that searching and copying find them whatever is drawn."""
        canvas = self._canvas
        text = printable(cell.text)
        runs = runs_of(text, style.font, style.size)
        widths = [stringWidth(run.text, run.font, style.size) for run in runs]
        x, squeeze = _placed(cell, sum(widths))
        canvas.saveState()
        canvas.transform(squeeze, 0, 0, 1, x, y)
        canvas.addLiteral(f"/Span <</ActualText <feff{text.encode('utf-16-be').hex()}>>> BDC")
        for place, run in enumerate(runs):
            canvas.setFont(run.font, style.size)
            canvas.drawString(sum(widths[:place]), 0, run.text)
        canvas.addLiteral("EMC")
        canvas.restoreState()


def _operators(cell: Cell, style: _Style) -> tuple[str, str] | None:
    """What draws a cell, before and after its height on the page. It is None if the cell needs other fonts."""
    text = printable(cell.text)
    if not in_helvetica(text):
        return None
    x, squeeze = _placed(cell, stringWidth(text, style.font, style.size))
    return f"{squeeze:.3g} 0 0 1 {x:.1f}", f"Tm <{text.encode(HELVETICA_ENCODING).hex()}> Tj"


def _placed(cell: Cell, width: float) -> tuple[float, float]:
    """Where a text of this width begins, and the factor that narrows it if it would not fit. Nothing is cut off."""
    room = (cell.width + 0.7) * _CHARACTER  # most of the blank character between two columns can be used
    squeeze = min(1.0, room / width) if width else 1.0
    start = _MARGIN + cell.start * _CHARACTER
    return start + cell.width * _CHARACTER - width * squeeze if cell.right else start, squeeze
