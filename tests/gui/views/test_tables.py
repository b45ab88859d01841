from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from cpop_gui.shell.result_tabs import ResultTabs
from tests.builders import pairing
from tests.gui.plans import BACK, EARLY, LATE, OUT, SCHEDULE, show_plan, shown


def column(page, title):
    index = [each.title for each in page.source.columns].index(title)
    return [page.source.index(row, index).data() for row in range(page.source.rowCount())]


def test_times_sort_as_times_and_not_as_their_text(qtbot):
    flights = shown(qtbot, ResultTabs).flights
    flights.sortByColumn(3, Qt.SortOrder.DescendingOrder)
    assert column(flights, "Leaves (local)")[1:4] == ["Sun 25 Jan 08:00", "Wed 07 Jan 12:00", "Tue 06 Jan 09:00"]


def test_a_search_needs_every_word_and_stays_with_its_table(qtbot):
    results = shown(qtbot, ResultTabs)
    qtbot.keyClicks(results.search, "cph sk5")
    assert column(results.flights, "Pairing") == ["P2"]
    results.setCurrentWidget(results.pairings)
    assert (results.search.text(), results.pairings.source.rowCount()) == ("", 4)


def test_every_column_of_every_table_shows_and_sorts(qtbot):
    results = shown(qtbot, ResultTabs)
    show_plan(results.session, [pairing(OUT, name="P1"), pairing(BACK, name="P2")])
    for page in results.flights, results.pairings, results.uncovered.table, results.broken:
        results.setCurrentWidget(results.uncovered if page is results.uncovered.table else page)
        for index, each in enumerate(page.source.columns):
            page.sortByColumn(index, Qt.SortOrder.AscendingOrder)
            assert len(column(page, each.title)) == len(page.source.everything) > 0


def test_flights_that_are_sorted_by_pairing_follow_an_edit_and_keep_their_search(qtbot):
    results = shown(qtbot, ResultTabs)
    flights = results.flights
    flights.source.search("osl cph")
    results.session.document.delete(["P2"])
    assert column(flights, "Pairing") == ["P1", "P1", "no crew"]
    flights.sortByColumn([each.title for each in flights.source.columns].index("Pairing"), Qt.SortOrder.DescendingOrder)
    results.session.document.undo()
    results.session.document.delete(["P1"])
    assert list(zip(column(flights, "Flight"), column(flights, "Pairing"), strict=True)) == [
        ("SK1", "no crew"),
        ("SK2", "no crew"),
        ("SK5", "P2"),
    ]


def test_selection_is_linked_between_the_tables(qtbot):
    results = shown(qtbot, ResultTabs)
    results.flights.selectRow(SCHEDULE.flights.index(EARLY))
    assert results.session.pairing.pairing.name == "P3"
    results.setCurrentWidget(results.pairings)
    assert results.pairings.currentIndex().data() == "P3"
    results.pairings.sortByColumn(0, Qt.SortOrder.DescendingOrder)
    assert results.pairings.currentIndex().data() == "P3"


def test_chosen_rows_copy_to_the_clipboard(qtbot):
    flights = shown(qtbot, ResultTabs).flights
    flights.selectRow(0)
    qtbot.keyClick(flights, Qt.Key.Key_C, Qt.KeyboardModifier.ControlModifier)
    assert "SK1\tOSL\tCPH" in QApplication.clipboard().text()


def test_a_broken_rule_is_told_in_hours_and_without_its_key_in_a_rules_file(qtbot):
    results = shown(qtbot, ResultTabs)
    show_plan(results.session, [pairing(LATE, EARLY.shifted(-240), name="P1"), pairing(OUT, name="P2")])
    results.setCurrentWidget(results.broken)
    assert column(results.broken, "What is wrong") == [
        "Rest at LHR: 8:00, but the rule is at least 10:00",
        "Does not start and end at one base: runs from OSL to CPH",
    ]
