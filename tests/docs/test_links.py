import re

from PySide6.QtWidgets import QWidget

from cpop_gui.shell.manual import Manual
from tests.docs.pages import PAGES, ROOT, Page, every_page


@every_page
def test_links_anchors_and_pictures_resolve(page):
    for link in page.links:
        if not link.startswith("https://"):
            name, _, anchor = link.partition("#")
            target = page.path.parent / name if name else page.path
            assert target.is_file(), link
            assert not anchor or anchor in Page(target).anchors, link


@every_page
def test_the_source_files_that_a_page_names_exist(page):
    for span in page.spans:
        if re.fullmatch(r"\w+/([\w-]+/)*([\w-]+\.(py|toml|cpop))?", span):
            assert (ROOT / span).exists() or (ROOT / "engine" / "cpop_engine" / span).exists(), span


def test_the_readme_leads_to_every_page():
    assert {f"docs/{name}.md" for name in PAGES if name != "README"} <= set(PAGES["README"].links)


def test_help_in_the_window_shows_every_page(qtbot):
    qtbot.addWidget(parent := QWidget())
    manual = Manual(parent)
    pages = {name: page for name, page in PAGES.items() if name != "README"}
    assert manual.contents.count() == len(pages)
    for name, page in pages.items():
        manual.open_page(name)
        title = page.text.partition("\n")[0].removeprefix("# ").replace("`", "")
        assert manual.reader.toPlainText().startswith(title)
