"""The slider that trades cost for regularity, by setting the price of a pattern."""

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtGui import QWheelEvent
from PySide6.QtWidgets import QSlider, QVBoxLayout, QWidget

from cpop_gui.widgets.controls import strip
from cpop_gui.widgets.text import count, tooltip
from cpop_gui.widgets.theme import label

# Money for each pattern, at each notch: from a few minutes of a crew's pay to a whole trip's.
PRICES = 0, 10, 20, 50, 100, 200, 500, 1000, 2000, 5000
_TIP = tooltip(
    "Regular trips",
    "A pattern is one trip, with all the dates on which it runs.",
    "The more each one costs, the more the next run repeats its trips from day to day.",
    "To type any other price, see Pattern under Costs, Advanced.",
)


class _Slider(QSlider):
    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # the wheel scrolls the form, and must not change what passes under the pointer


class PatternSlider(QWidget):
    chosen = Signal(float)  # the price of a pattern

    def __init__(self) -> None:
        super().__init__()
        self.slider = _Slider(Qt.Orientation.Horizontal)
        self.slider.setRange(0, len(PRICES) - 1)
        self.slider.setPageStep(1)
        self.slider.setTracking(False)
        self.slider.setAccessibleName("Price of a pattern")
        self.slider.sliderMoved.connect(lambda notch: self._say_price(PRICES[notch]))
        self.slider.valueChanged.connect(lambda notch: self.chosen.emit(PRICES[notch]))
        self.price = label(role="muted")
        self.patterns = label(role="muted")
        self.setToolTip(_TIP)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 6, 0, 0)
        layout.setSpacing(2)
        layout.addLayout(strip(label("Regular trips", "heading"), self.slider))
        layout.addLayout(strip(self.price, None, self.patterns))

    def show_price(self, price: float) -> None:
        """A price between two notches stays as it is until the slider is moved."""
        with QSignalBlocker(self.slider):
            self.slider.setValue(next((notch for notch, at in enumerate(PRICES) if at >= price), len(PRICES) - 1))
        self._say_price(price)

    def show_count(self, patterns: int | None) -> None:
        """Those of the plan on screen, or None if there is no plan."""
        self.patterns.setText("" if patterns is None else f"{count(patterns, 'pattern')} in this plan")

    def _say_price(self, price: float) -> None:
        self.price.setText(f"{price:,.10g} a pattern" if price else "Off: cheapest plan")
