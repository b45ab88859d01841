"""Tabs that say how many rows each holds, as far as there is room."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QTabWidget, QWidget


class CountedTabs(QTabWidget):
    """Where the tabs would overflow, the largest counts move to tooltips: a few broken rules matter more than those."""

    def __init__(self) -> None:
        super().__init__(usesScrollButtons=False, elideMode=Qt.TextElideMode.ElideRight)
        self._counts: dict[QWidget, tuple[str, int]] = {}

    def name_tab(self, page: QWidget, title: str, number: int, *, visible: bool = True) -> None:
        if self._counts.get(page) == (title, number) and self.isTabVisible(self.indexOf(page)) == visible:
            return
        self._counts[page] = title, number
        self.setTabVisible(self.indexOf(page), visible)
        self._fit()

    def _fit(self) -> None:
        for page, (title, number) in self._counts.items():
            text = f"{title} ({number:,})" if number else title
            self.setTabText(self.indexOf(page), text)
            self.setTabToolTip(self.indexOf(page), text)
        corner = self.cornerWidget()
        room = self.width() - (corner.sizeHint().width() if corner else 0)
        for page, (title, _) in sorted(self._counts.items(), key=lambda item: -item[1][1]):
            if self.tabBar().sizeHint().width() > room:
                self.setTabText(self.indexOf(page), title)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._fit()
        super().resizeEvent(event)
