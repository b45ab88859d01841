"""Light and dark colours, and the style sheet `resources/look.qss` that they fill in.

A widget asks for a look with `styled(widget, role)`. One that paints itself reads `colours()` as it paints, and
hears of a new theme as a `PaletteChange` event.
"""

from dataclasses import asdict, dataclass
from string import Template
from typing import Any, Literal, TypeVar

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication, QLabel, QWidget

from cpop_engine.system.bundled import RESOURCES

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
    edge: str  # of a field that takes typing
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


_LIGHT_AND_DARK: dict[str, tuple[Any, Any]] = {
    "window": ("#f1f3f6", "#151a21"),
    "surface": ("#ffffff", "#1e252e"),
    "stripe": ("#f7f9fb", "#222a34"),
    "border": ("#d3d9e1", "#394453"),
    "edge": ("#aab3bf", "#566476"),
    "text": ("#1a2330", "#e5eaf0"),
    "muted": ("#5a6676", "#9ba8b8"),
    "accent": ("#0068a5", "#56b4e9"),
    "on_accent": ("#ffffff", "#0b1620"),
    "selection": ("#d5e8f7", "#27465f"),
    "good": ("#00714f", "#4fd1a5"),
    "good_fill": ("#d5f2e4", "#17402f"),
    "warning": ("#8a5300", "#f2bd55"),
    "warning_fill": ("#fff3d9", "#3b3019"),
    "error": ("#b3261e", "#ff9186"),
    "error_fill": ("#fde7e4", "#452322"),
    "operated": ("#0072b2", "#56b4e9"),
    "deadhead": ("#c98300", "#e69f00"),
    "deadhead_fill": ("#ffedc2", "#4d3a10"),
    "duty": ("#c3d3e3", "#41546a"),
    "hotel": ("#8f4f78", "#e0a0c6"),
    "curves": (
        ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#c98300", "#56b4e9"),
        ("#56b4e9", "#ff8a3d", "#2fc79b", "#e0a0c6", "#f0e442", "#8fa8ff"),
    ),
}
LIGHT, DARK = (Colours(**{name: pair[side] for name, pair in _LIGHT_AND_DARK.items()}) for side in (0, 1))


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
    apply_colours(name)
    apply_sheet()


def apply_colours(name: str) -> None:
    app = _application()
    dark = name == "dark" or (name != "light" and app.styleHints().colorScheme() == Qt.ColorScheme.Dark)
    if not app.styleSheet():
        app.setStyle("Fusion")  # the one style that obeys a palette on every system
    app.setPalette(_palette(DARK if dark else LIGHT))


def apply_sheet() -> None:
    """The style sheet, in the colours in use. Widgets are built much faster before there is one."""
    app = _application()
    c = colours()
    look = Template((RESOURCES / "look.qss").read_text(encoding="utf-8"))
    icons = (RESOURCES / "icons").as_posix()
    shade = "dark" if c is DARK else "light"
    sheet = look.substitute(asdict(c), disabled=_disabled(c).name(), icons=icons, shade=shade)
    if sheet != app.styleSheet():
        app.setStyleSheet(sheet)


def _application() -> QApplication:
    app = QApplication.instance()
    assert isinstance(app, QApplication)
    return app


def _disabled(c: Colours) -> QColor:
    return QColor(c.muted).darker(140) if c is DARK else QColor(c.muted).lighter(150)


def _palette(c: Colours) -> QPalette:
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
        palette.setColor(QPalette.ColorGroup.Disabled, each, _disabled(c))
    return palette
