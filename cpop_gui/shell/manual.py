"""The pages of docs/, read with no network."""

import re
from html import escape
from pathlib import Path

from PySide6.QtCore import Qt, QUrl
from PySide6.QtGui import QDesktopServices, QImage, QTextBlock, QTextCursor, QTextDocument, QTextFormat, QTextTable
from PySide6.QtWidgets import QDialog, QHBoxLayout, QListWidget, QTextBrowser, QVBoxLayout, QWidget

from cpop_engine.system.bundled import DOCS
from cpop_gui.widgets.controls import search_box
from cpop_gui.widgets.theme import colours

FIRST = (
    *("walkthrough", "workbench", "schedules", "rules", "regulations", "fit", "contract-page", "contract", "why"),
    *("patterns", "publishing", "exports", "projects"),
    *("methods", "genetic", "studies", "paper", "delays", "cluster", "faults", "commands", "api", "limits"),
)
PICTURE_WIDTH = 700  # pixels: a picture fits beside the list of pages on a laptop


def pages() -> list[Path]:
    """A planner's pages come first, and the rest by name."""
    return sorted(DOCS.glob("*.md"), key=lambda page: ((*FIRST, page.stem).index(page.stem), page.stem))


def _title(page: Path) -> str:
    return page.read_text(encoding="utf-8").partition("\n")[0].lstrip("# ").replace("`", "") or page.stem


def _anchor(heading: str) -> str:
    """The name by which a link refers to a heading."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


class _Reader(QTextBrowser):
    def loadResource(self, kind: int, name: QUrl | str) -> object:
        if kind != QTextDocument.ResourceType.ImageResource.value:
            return super().loadResource(kind, name)
        density = self.devicePixelRatio()
        picture = QImage(str(DOCS / QUrl(name).path()))
        if picture.width() > PICTURE_WIDTH:
            picture = picture.scaledToWidth(round(PICTURE_WIDTH * density), Qt.TransformationMode.SmoothTransformation)
            picture.setDevicePixelRatio(density)
        return picture

    def show_page(self, page: Path) -> None:
        self._headings: dict[str, QTextBlock] = {}
        self.setMarkdown(page.read_text(encoding="utf-8"))
        for frame in self.document().rootFrame().childFrames():
            if isinstance(frame, QTextTable):
                look = frame.format()
                look.setBorderBrush(self.palette().mid())
                look.setBorderCollapse(True)
                look.setCellPadding(5)
                frame.setFormat(look)
        block = self.document().begin()
        while block.isValid():
            if block.blockFormat().hasProperty(QTextFormat.Property.HeadingLevel):
                self._headings.setdefault(_anchor(block.text()), block)
                spaced = block.blockFormat()
                spaced.setTopMargin(16)
                QTextCursor(block).setBlockFormat(spaced)
            block = block.next()

    def show_file(self, file: Path) -> None:
        """Show a preset or an example that a page links to. Handing it to the system might run it."""
        self._headings = {}
        self.setHtml(f"<h2>{escape(file.name)}</h2><pre>{escape(file.read_text('utf-8', 'replace'))}</pre>")

    def scroll_to(self, anchor: str) -> None:
        """Scroll to the heading with this anchor, or to the top if the page has none."""
        heading = self._headings.get(anchor)
        top = self.document().documentLayout().blockBoundingRect(heading).top() if heading else 0
        self.verticalScrollBar().setValue(round(top))


class Manual(QDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Manual")
        self.resize(parent.size() * 0.85)
        self._pages = pages()
        self.search = search_box("Search the manual")
        self.contents = QListWidget()
        self.contents.setWordWrap(True)
        self.contents.setSpacing(2)
        self.contents.setAccessibleName("Pages of the manual")
        self.contents.addItems([_title(page) for page in self._pages])
        self.reader = _Reader(openLinks=False)
        self.reader.setAccessibleName("The page")
        self.reader.document().setDocumentMargin(16)
        self.reader.document().setDefaultStyleSheet(f"a {{ color: {colours().accent}; }}")
        side = QVBoxLayout()
        layout = QHBoxLayout(self)
        for widget in self.search, self.contents:
            widget.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 28))
            side.addWidget(widget)
        layout.addLayout(side)
        layout.addWidget(self.reader, 1)
        self.contents.currentRowChanged.connect(self._turn_to)
        self.reader.anchorClicked.connect(self._follow)
        self.search.textChanged.connect(self._filter_pages)
        self.search.returnPressed.connect(lambda: self.reader.find(self.search.text()))

    def open_page(self, name: str) -> None:
        self.contents.setCurrentRow(next((row for row, page in enumerate(self._pages) if page.stem == name), 0))
        self.show()
        self.raise_()

    def _turn_to(self, row: int) -> None:
        if row >= 0:
            self.reader.show_page(self._pages[row])
            self.reader.find(self.search.text())

    def _follow(self, link: QUrl) -> None:
        if link.scheme() in ("http", "https"):
            QDesktopServices.openUrl(link)
        elif not link.path() or DOCS / link.path() in self._pages:
            if link.path():
                self.open_page(Path(link.path()).stem)
            self.reader.scroll_to(link.fragment())
        elif (file := DOCS / link.path()).is_file():
            self.reader.show_file(file)
            self.contents.setCurrentRow(-1)

    def _filter_pages(self, text: str) -> None:
        for row, page in enumerate(self._pages):
            self.contents.setRowHidden(row, text.casefold() not in page.read_text(encoding="utf-8").casefold())
        self.reader.moveCursor(QTextCursor.MoveOperation.Start)
        self.reader.find(text)
