from cpop_gui.shell.workspace import PUBLISH
from tests.builders import pairing
from tests.gui.driving import CLICK, Key, listed
from tests.gui.plans import BACK, OUT, PAIRINGS, report_of


def publish(window):
    window.workspace.tabs.setCurrentIndex(PUBLISH)
    return window.workspace.publish.page()


def figures(qtbot, table, label, headings):
    """The cells of a row of the statistics, once the table has these headings."""
    qtbot.waitUntil(lambda: table.isEnabled() and [each.title for each in table.content.columns][1:-1] == headings)
    row = [each.label for each in table.content.rows].index(label)
    return [table.content.index(row, 1 + column) for column in range(len(headings))]


def click(qtbot, table, index):
    table.scrollTo(index)
    qtbot.mouseClick(table.viewport(), CLICK, pos=table.visualRect(index).center())


def test_a_figure_of_either_plan_clicks_through_to_its_pairings(qtbot, planned):
    page = publish(planned)
    table = page.statistics.table
    cells = figures(qtbot, table, "Pairings", ["All bases", "BGO", "OSL"])
    assert [cell.data() for cell in cells] == ["4", "1", "3"]
    click(qtbot, table, cells[1])
    assert planned.workspace.timeline.isVisible() and listed(planned) == ["P4"]

    planned.session.document.delete(["P3"])
    publish(planned)
    page.statistics.other.setCurrentIndex(1)
    headings = ["Working plan", "mine.csv", "Difference"]
    cells = figures(qtbot, table, "Hotel nights", headings)
    assert [cell.data() for cell in cells] == ["0", "1", "−1"] and "like for like" in page.statistics.hint.text()
    table.setCurrentIndex(cells[1])
    qtbot.keyClick(table, Key.Key_Return)
    assert (planned.session.plans.shown.label, listed(planned)) == ("mine.csv", ["P3"])
    publish(planned)
    assert [cell.data() for cell in figures(qtbot, table, "Pairings", headings)] == ["3", "4", "−1"]


def test_the_change_list_is_read_followed_and_saved(qtbot, planned, answer, tmp_path):
    planned.menus.change_list.trigger()
    tab = planned.workspace.publish.page().changes
    assert tab.isVisible() and not tab.export.isEnabled() and "earlier plan" in tab.status.text()
    planned.session.document.add_report("next", report_of([pairing(OUT, BACK, name="Q1"), PAIRINGS[3]]))
    qtbot.waitUntil(tab.export.isEnabled)
    assert tab.kinds.currentItem().text() == "Pairings dropped (2)"
    answer(tmp_path / "changes.csv")
    qtbot.mouseClick(tab.export, CLICK)
    assert "hotel,cancel,2026-01-05,LHR,1,P3" in (tmp_path / "changes.csv").read_text()
    tab.kinds.setCurrentRow(5)
    tab.table.setCurrentIndex(tab.table.source.index(0, 0))
    assert tab.details.toPlainText() == "0 crews in all, was 1\nNow: none\nBefore: P3"
    qtbot.mouseClick(tab.show_rows, CLICK)
    assert listed(planned) == ["P3"]


def test_the_book_is_of_the_chosen_plan_and_an_illegal_one_needs_a_yes(qtbot, planned, answer, reply, tmp_path):
    planned.session.document.split("P1", 1)
    page = publish(planned)
    book = answer(tmp_path / "book.txt")
    asked = reply("Cancel")
    qtbot.mouseClick(page.book, CLICK)
    assert asked == ["Export this plan?"] and not book.exists()
    page.plan.setCurrentIndex(0)
    qtbot.mouseClick(page.book, CLICK)
    assert "4 pairings in 4 patterns" in book.read_text() and "<b>SK4</b>" in book.read_text()


def test_re_optimising_can_be_told_to_change_little(planned, monkeypatch):
    monkeypatch.setattr(planned.commands.runner, "start_next", lambda: None)
    planned.menus.reoptimise.trigger()
    dialog = planned.commands.runs.dialog
    dialog.penalty.setValue(25)
    dialog.accept()
    assert planned.session.plans.waiting[0].request.start.repair.change_penalty == 25


def test_statistics_can_be_those_of_one_fleet(qtbot, planned):
    fleets = {"P1": "737", "P4": "320"}
    trips = [
        pairing(*(leg.flight._replace(fleet=fleets[each.name]) for leg in each.legs), name=each.name)
        for each in PAIRINGS
        if each.name in fleets
    ]
    planned.session.document.add_report("fleets", report_of(trips))
    tab = publish(planned).statistics
    qtbot.waitUntil(tab.fleet.isVisible)
    tab.fleet.setCurrentText("737")
    cells = figures(qtbot, tab.table, "Share of all credit", ["All bases", "BGO", "OSL"])
    assert [cell.data() for cell in cells] == ["50.0%", "0.0%", "50.0%"]
