"""The icons of `resources/icons`, in the colour of the theme."""

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QIcon, QPainter, QPixmap, QPixmapCache
from PySide6.QtSvg import QSvgRenderer
from PySide6.QtWidgets import QPushButton

from cpop_engine.system.bundled import RESOURCES
from cpop_gui.widgets.theme import colours

_PIXELS = 128  # sharp at any screen density


def icon(name: str, colour: str = "black") -> QIcon:
    key = f"icon {name} {colour}"
    pixmap = QPixmap()
    if not QPixmapCache.find(key, pixmap):
        pixmap = _drawn(name, colour)
        QPixmapCache.insert(key, pixmap)
    return QIcon(pixmap)


def _drawn(name: str, colour: str) -> QPixmap:
    drawing = (RESOURCES / "icons" / f"{name}.svg").read_bytes().replace(b"currentColor", colour.encode())
    pixmap = QPixmap(_PIXELS, _PIXELS)
    pixmap.fill(Qt.GlobalColor.transparent)
    with QPainter(pixmap) as painter:
        QSvgRenderer(drawing).render(painter)
    return pixmap


class IconButton(QPushButton):
    """A button whose icon follows the theme. With no text, its tip is its name for screen readers."""

    def __init__(self, picture: str, text: str = "", tip: str = "", *, primary: bool = False) -> None:
        super().__init__(text and f" {text}")  # Qt leaves no gap after an icon
        self._picture = picture
        self._primary = primary
        self.setToolTip(tip)
        self.setAccessibleName(text or tip)
        self.setProperty("role", "primary" if primary else None)
        if not text:
            self.setFixedWidth(30)
        self._tint()

    def set_picture(self, picture: str) -> None:
        self._picture = picture
        self._tint()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() in (QEvent.Type.PaletteChange, QEvent.Type.EnabledChange):
            self._tint()
        super().changeEvent(event)

    def _tint(self) -> None:
        c = colours()
        self.setIcon(icon(self._picture, c.on_accent if self._primary and self.isEnabled() else c.text))
