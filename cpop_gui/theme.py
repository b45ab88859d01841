"""Light and dark colours, and the look of every widget.

A widget asks for a look with `styled(widget, role)`. One that paints itself reads `colours()` as it paints, and
hears of a new theme as a `PaletteChange` event.
"""

from dataclasses import dataclass
from typing import Literal, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication, QLabel, QWidget

W = TypeVar("W", bound=QWidget)
Role = Literal[
    "title", "heading", "figure", "muted", "good", "warning", "error", "primary", "card", "info", "notice", "alert"
]
THEMES = {"system": "Follow the system", "light": "Light", "dark": "Dark"}


@dataclass(frozen=True, slots=True)
class Colours:
    """Colours by purpose. Those of legs and curves are Okabe and Ito's, which colour-blind eyes can tell apart."""

    window: str
    surface: str
    stripe: str
    border: str
    text: str
    muted: str
    accent: str
    on_accent: str
    selection: str
    good: str
    good_fill: str
    warning: str
    warning_fill: str
    error: str
    error_fill: str
    operated: str
    deadhead: str
    deadhead_fill: str
    duty: str
    hotel: str
    curves: tuple[str, ...]

    @property
    def series(self) -> tuple[str, ...]:
        """Enough for an airline's bases."""
        return *self.curves, self.text, self.muted, self.deadhead_fill, self.error


LIGHT = Colours(
    window="#f1f3f6",
    surface="#ffffff",
    stripe="#f7f9fb",
    border="#d3d9e1",
    text="#1a2330",
    muted="#5a6676",
    accent="#0068a5",
    on_accent="#ffffff",
    selection="#d5e8f7",
    good="#00714f",
    good_fill="#d5f2e4",
    warning="#8a5300",
    warning_fill="#fff3d9",
    error="#b3261e",
    error_fill="#fde7e4",
    operated="#0072b2",
    deadhead="#c98300",
    deadhead_fill="#ffedc2",
    duty="#c3d3e3",
    hotel="#8f4f78",
    curves=("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#c98300", "#56b4e9"),
)
DARK = Colours(
    window="#151a21",
    surface="#1e252e",
    stripe="#222a34",
    border="#394453",
    text="#e5eaf0",
    muted="#9ba8b8",
    accent="#56b4e9",
    on_accent="#0b1620",
    selection="#27465f",
    good="#4fd1a5",
    good_fill="#17402f",
    warning="#f2bd55",
    warning_fill="#3b3019",
    error="#ff9186",
    error_fill="#452322",
    operated="#56b4e9",
    deadhead="#e69f00",
    deadhead_fill="#4d3a10",
    duty="#41546a",
    hotel="#e0a0c6",
    curves=("#56b4e9", "#ff8a3d", "#2fc79b", "#e0a0c6", "#f0e442", "#8fa8ff"),
)

_STYLE = """
QLabel[role="title"] {{ font-size: 22pt; font-weight: 600; }}
QLabel[role="heading"] {{ font-weight: 600; }}
QLabel[role="figure"] {{ font-size: 14pt; font-weight: 600; }}
QLabel[role="muted"] {{ color: {c.muted}; }}
QLabel[role="good"] {{ color: {c.good}; }}
QLabel[role="warning"] {{ color: {c.warning}; }}
QLabel[role="error"] {{ color: {c.error}; }}
QFrame[role="card"] {{ background: {c.surface}; border: 1px solid {c.border}; border-radius: 6px; }}
QFrame[role="info"] {{ background: {c.selection}; border: 1px solid {c.border}; border-radius: 6px; }}
QFrame[role="notice"] {{ background: {c.warning_fill}; border: 1px solid {c.warning}; border-radius: 6px; }}
QFrame[role="alert"] {{ background: {c.error_fill}; border: 1px solid {c.error}; border-radius: 6px; }}
QPushButton {{ background: {c.surface}; border: 1px solid {c.border}; border-radius: 5px; padding: 5px 12px; }}
QPushButton:hover, QPushButton:checked {{ background: {c.selection}; }}
QPushButton:focus {{ border: 2px solid {c.accent}; padding: 4px 11px; outline: none; }}
QPushButton[small="true"] {{ padding: 2px 10px; }}
QPushButton[small="true"]:focus {{ padding: 1px 9px; }}
QPushButton::menu-indicator {{ image: none; width: 0; }}
QPushButton[role="primary"] {{ background: {c.accent}; color: {c.on_accent}; font-weight: 600; }}
QPushButton[role="primary"]:focus {{ border-color: {c.text}; }}
QPushButton:disabled {{ background: {c.window}; color: {disabled}; }}
QToolBar {{ background: {c.surface}; border: none; border-bottom: 1px solid {c.border}; padding: 5px; spacing: 6px; }}
QMenuBar {{ background: {c.surface}; }}
QStatusBar::item {{ border: none; }}
QTabWidget::pane {{ border: none; border-top: 1px solid {c.border}; top: -1px; }}
QTabBar::tab {{ color: {c.muted}; padding: 6px 11px; border-bottom: 2px solid transparent; }}
QTabBar::tab:hover {{ color: {c.text}; }}
QTabBar::tab:selected {{ color: {c.text}; border-bottom-color: {c.accent}; }}
QTabBar::tab:selected:focus {{ background: {c.selection}; }}
QHeaderView::section {{ background: {c.stripe}; color: {c.muted}; border: none; padding: 4px 8px;
    border-bottom: 1px solid {c.border}; }}
QTableView::item {{ padding: 0 5px; }}
QTableView::item:selected {{ background: {c.selection}; color: {c.text}; }}
QProgressBar {{ background: {c.border}; border: none; border-radius: 3px; max-height: 6px; }}
QProgressBar::chunk {{ background: {c.accent}; border-radius: 3px; }}
QScrollBar {{ background: transparent; }}
QScrollBar:vertical {{ width: 12px; }}
QScrollBar:horizontal {{ height: 12px; }}
QScrollBar::handle {{ background: {c.duty}; border-radius: 4px; margin: 2px; }}
QScrollBar::handle:vertical {{ min-height: 28px; }}
QScrollBar::handle:horizontal {{ min-width: 28px; }}
QScrollBar::handle:hover {{ background: {c.muted}; }}
QScrollBar::add-line, QScrollBar::sub-line {{ width: 0; height: 0; }}
QScrollBar::add-page, QScrollBar::sub-page {{ background: none; }}
QAbstractScrollArea::corner {{ background: {c.surface}; border: none; }}
QCheckBox::indicator:unchecked, QListView::indicator:unchecked {{ border: 1px solid {c.muted}; border-radius: 2px;
    width: 12px; height: 12px; }}
QCheckBox::indicator:unchecked:focus {{ border-color: {c.accent}; background: {c.selection}; }}
QRadioButton::indicator:unchecked {{ border: 1px solid {c.muted}; border-radius: 7px; width: 12px; height: 12px; }}
QSplitter::handle {{ background: transparent; }}
QToolTip {{ background: {c.surface}; color: {c.text}; border: 1px solid {c.border}; padding: 4px; }}
"""


def colours() -> Colours:
    """The colours of the theme in use."""
    return DARK if QApplication.palette().window().color().lightness() < 128 else LIGHT


def styled(widget: W, role: Role) -> W:
    """Give a widget the look of a role, in place of any it had."""
    if widget.property("role") != role:
        widget.setProperty("role", role)
        widget.style().unpolish(widget)
        widget.style().polish(widget)
    return widget


def label(text: str = "", role: Role | None = None, *, wrap: bool = False) -> QLabel:
    """A label that shows its text as it is, even if that looks like markup."""
    made = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    return styled(made, role) if role else made


def apply(name: str) -> None:
    """Dress the whole application in one of `THEMES`."""
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    dark = name == "dark" or (name != "light" and app.styleHints().colorScheme() == Qt.ColorScheme.Dark)
    chosen = DARK if dark else LIGHT
    disabled = QColor(chosen.muted).darker(140) if dark else QColor(chosen.muted).lighter(150)
    sheet = _STYLE.format(c=chosen, disabled=disabled.name())
    if sheet == app.styleSheet():
        return
    if not app.styleSheet():
        app.setStyle("Fusion")  # the one style that obeys a palette on every system
    app.setPalette(_palette(chosen, disabled))
    app.setStyleSheet(sheet)


def _palette(c: Colours, disabled: QColor) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(c.surface), QColor(c.window))
    texts = role.WindowText, role.Text, role.ButtonText, role.ToolTipText
    for colour, roles in (
        (c.text, texts),
        (c.surface, (role.Base, role.ToolTipBase)),
        (c.stripe, (role.AlternateBase,)),
        (c.muted, (role.PlaceholderText,)),
        (c.border, (role.Mid,)),
        (c.accent, (role.Highlight, role.Link, role.Accent)),
        (c.on_accent, (role.HighlightedText,)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, disabled)
    return palette
