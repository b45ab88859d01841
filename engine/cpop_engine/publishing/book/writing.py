"""The pairing book to its file."""

from collections.abc import Callable
from pathlib import Path

from cpop_engine.errors import CpopError
from cpop_engine.formats.files import atomic_write, check_writable
from cpop_engine.model.report import Report
from cpop_engine.publishing.book.contents import book_of


def check_book_path(path: str | Path) -> None:
    if Path(path).suffix.lower() not in (".pdf", ".txt", ".xlsx"):
        raise CpopError(f"{path}: end a pairing book's name in .pdf, .txt or .xlsx.")
    check_writable(path)


def write_book(report: Report, path: str | Path, progress: Callable[[float], object] = lambda share: None) -> None:
    """Save a plan's patterns by base and fleet: as a PDF, plain text or a workbook, by the end of the name.

    `progress` is told the share of a PDF's pages that are drawn. Each library is slow to load, and loads when needed.
    """
    check_book_path(path)
    book = book_of(report)
    match Path(path).suffix.lower():
        case ".pdf":
            from cpop_engine.publishing.book.pdf import pdf_bytes

            content = pdf_bytes(book, progress)
        case ".txt":
            from cpop_engine.publishing.book.text import text_bytes

            content = text_bytes(book)
        case _:
            from cpop_engine.formats.plan.workbook import sheets_bytes
            from cpop_engine.publishing.book.sheets import sheets_of_book

            content = sheets_bytes(book.title, sheets_of_book(book))
    with atomic_write(path) as file:
        file.write(content)
