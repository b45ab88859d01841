"""The window and its exports say when the rules are looser than the regulation."""

from dataclasses import replace

from PySide6.QtGui import QGuiApplication

from cpop_engine.formats.rules import read_rules, write_rules
from tests.gui.driving import Held, Key, load, open_plan
from tests.gui.plans import RULES, report_of

LOOSE = replace(read_rules("faa-117"), bases=RULES.bases, min_rest=313)
WARNING = "looser than the regulation (FAA Part 117): min_rest (Shortest rest) is 5:13"
ON_SCREEN = "looser than the regulation (FAA Part 117): Shortest rest is 5:13"


def test_the_form_warns_as_soon_as_a_value_crosses_the_law_of_the_chosen_preset(qtbot, window, paper):
    load(qtbot, window, paper)
    panel = window.workspace.side.rules
    panel.presets.setCurrentIndex(panel.presets.findData("faa-117"))
    assert (window.session.document.rules.law, panel.unlawful.text()) == ("faa-117", "")
    window.session.load_rules(replace(window.session.document.rules, min_rest=313))
    assert ON_SCREEN in panel.unlawful.text()
    panel.presets.setCurrentIndex(0)
    assert (window.session.document.rules.law, panel.unlawful.text()) == ("auto", "")


def test_a_plan_carries_the_warning_on_screen_to_the_clipboard_and_into_pictures(qtbot, window, paper, answer):
    write_rules(LOOSE, paper.with_suffix(".toml"))
    load(qtbot, window, paper, paper.with_suffix(".toml"))
    open_plan(qtbot, window, answer, paper.with_name("mine.csv"), report_of())
    banner = window.workspace.law_warning
    assert banner.isVisible() and ON_SCREEN in banner.message.text()
    qtbot.keyClick(window.workspace.results.pairings, Key.Key_C, Held.ControlModifier)
    assert WARNING in QGuiApplication.clipboard().text().splitlines()[-1]
    for name in "export_timeline", "export_curves":
        picture = answer(paper.with_name(f"{name}.svg"))
        getattr(window.menus, name).setEnabled(True)
        getattr(window.menus, name).trigger()
        assert "looser than the regulation" in picture.read_text()
