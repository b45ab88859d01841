from PySide6.QtWidgets import (
    QWidget,
)

from cpop_gui.widgets.tabs import CountedTabs


def test_tabs_drop_their_largest_counts_before_they_overflow(qtbot):
    tabs = CountedTabs()
    qtbot.addWidget(tabs)
    tabs.resize(900, 100)
    tabs.show()
    for title, number in ("Flights", 26_659), ("Broken rules", 2):
        tabs.addTab(page := QWidget(), "")
        tabs.name_tab(page, title, number)
    assert [tabs.tabText(0), tabs.tabText(1)] == ["Flights (26,659)", "Broken rules (2)"]
    tabs.resize(tabs.tabBar().sizeHint().width() - 1, 100)
    assert [tabs.tabText(0), tabs.tabText(1)] == ["Flights", "Broken rules (2)"]
    tabs.resize(900, 100)
    assert tabs.tabText(0) == "Flights (26,659)"
