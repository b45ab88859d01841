from PySide6.QtCore import QUrl

from cpop_gui.shell import manual


def test_help_opens_the_manual_and_follows_its_links(window):
    window.menus.manual.trigger()
    reader = window.manual.reader
    assert reader.toPlainText().startswith("A planner's month")
    reader.anchorClicked.emit(QUrl("rules.md"))
    assert reader.toPlainText().startswith("Rules and costs")


def test_a_link_in_the_manual_goes_to_its_heading_or_shows_its_file(window, tmp_path, monkeypatch):
    (tmp_path / "one.md").write_text("# One\n")
    (tmp_path / "two.md").write_text("# Two\n\n" + "Words.\n\n" * 200 + "## The `end`, at last\n\n" + "More.\n\n" * 200)
    (tmp_path / "preset.toml").write_text("brief = 45  # <minutes>")
    monkeypatch.setattr(manual, "DOCS", tmp_path)
    window.menus.manual.trigger()
    reader = window.manual.reader
    reader.anchorClicked.emit(QUrl("two.md#the-end-at-last"))
    assert reader.cursorForPosition(reader.viewport().rect().topLeft()).block().text() == "The end, at last"
    reader.anchorClicked.emit(QUrl("preset.toml"))
    assert "brief = 45  # <minutes>" in reader.toPlainText()
