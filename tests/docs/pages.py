"""The README and every page of docs/, as blocks, links and spans of code."""

import re
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

import pytest
from markdown_it import MarkdownIt

ROOT = Path(__file__).resolve().parents[2]


class Block(NamedTuple):
    language: str
    file: str  # the name after the language, if the block is a file that the page's commands use
    text: str


class Page:
    def __init__(self, path):
        self.path = path
        self.text = path.read_text(encoding="utf-8")

    @cached_property
    def _tokens(self):
        return MarkdownIt().enable("table").parse(self.text)

    def _inline(self, *kinds):
        return [child for token in self._tokens for child in token.children or () if child.type in kinds]

    @property
    def blocks(self):
        code = [token for token in self._tokens if token.type in ("fence", "code_block")]
        return [Block(*token.info.partition(" ")[::2], token.content) for token in code]

    @property
    def spans(self):
        return [child.content for child in self._inline("code_inline")]

    @property
    def links(self):
        return [child.attrs.get("href") or child.attrs["src"] for child in self._inline("link_open", "image")]

    @property
    def anchors(self):
        """As GitHub makes them."""
        titles = [self._tokens[at + 1].content for at, token in enumerate(self._tokens) if token.type == "heading_open"]
        return {re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-") for title in titles}

    def rows(self, heading):
        """The spans of code in each cell of the table under a heading, or else the cell's text."""
        lines = self.text.split(f"## {heading}\n")[1].split("\n## ")[0].splitlines()
        rows = [line.strip("|").split("|") for line in lines if line.startswith("|")][2:]
        return [[re.findall("`(.+?)`", cell) or cell.strip() for cell in row] for row in rows]


PAGES = {path.stem: Page(path) for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}
MANUAL = "\n".join(page.text for page in PAGES.values())
every_page = pytest.mark.parametrize("page", PAGES.values(), ids=PAGES)
