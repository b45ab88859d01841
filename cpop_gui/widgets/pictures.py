"""Anything that can paint itself, as PNG, SVG or PDF."""

import math
from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QBuffer, QIODevice, QMarginsF, QRect, QSize, QSizeF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QImage, QPageSize, QPaintDevice, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from cpop_engine import CpopError
from cpop_engine.formats.files import atomic_write
from cpop_gui.widgets.theme import LIGHT

Paint = Callable[[QPainter], None]
SCREEN_DPI = 96  # pixels an inch, as SVG and most screens count them
_MOST_PIXELS = 120_000_000  # of an image, which then takes about 500 MB of memory
_LONGEST_SIDE = 32_000  # Qt paints no further into an image
_LONGEST_PAGE = 14_400  # points: the largest page that PDF readers open
_FOOTNOTE_MARGIN = 8  # pixels between a footnote and the picture's edges
_NARROWEST_FOOTNOTE = 400  # pixels: a narrower picture is widened, so that its footnote can be read


def drawn(suffix: str, title: str, size: QSize, paint: Paint) -> QImage | bytes:
    """A picture of `size` screen pixels: an image for ".png", or else the bytes of the SVG or PDF."""
    if suffix == ".png":
        return _image(size, paint)
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    if suffix == ".svg":
        svg = QSvgGenerator()
        svg.setOutputDevice(buffer)
        svg.setTitle(title)
        svg.setDescription(title)
        svg.setResolution(SCREEN_DPI)
        svg.setSize(size)
        svg.setViewBox(QRect(0, 0, size.width(), size.height()))
        _paint_on(svg, paint)
    else:
        points = QSizeF(size) * 72 / SCREEN_DPI
        scale = min(1.0, _LONGEST_PAGE / max(points.width(), points.height()))
        page = QPageSize(points * scale, QPageSize.Unit.Point, "", QPageSize.SizeMatchPolicy.ExactMatch)
        _paint_on(pdf_writer(buffer, title, page), paint, scale)
    return bytes(buffer.data().data())


def with_footnote(size: QSize, paint: Paint, text: str, font: QFont) -> tuple[QSize, Paint]:
    """A taller picture, with a warning under it."""
    width = max(size.width(), _NARROWEST_FOOTNOTE)
    room = QRect(_FOOTNOTE_MARGIN, size.height() + _FOOTNOTE_MARGIN, width - 2 * _FOOTNOTE_MARGIN, _LONGEST_SIDE)
    metrics = QFontMetrics(font)
    wrapped = int(Qt.TextFlag.TextWordWrap)
    room.setHeight(metrics.boundingRect(room, wrapped, text).height() + metrics.height())  # a PDF may wrap sooner

    def paint_both(painter: QPainter) -> None:
        painter.save()
        paint(painter)
        painter.restore()
        painter.setFont(font)
        painter.setPen(QColor(LIGHT.error))
        painter.drawText(room, wrapped, text)

    return QSize(width, room.bottom()), paint_both


def write_picture(picture: QImage | bytes, path: Path) -> None:
    if isinstance(picture, QImage):
        buffer = QBuffer()
        buffer.open(QIODevice.OpenModeFlag.WriteOnly)
        picture.save(buffer, "PNG")  # type: ignore[call-overload]
        picture = bytes(buffer.data().data())
    with atomic_write(path) as file:
        file.write(picture)


def pdf_writer(buffer: QBuffer, title: str, page: QPageSize) -> QPdfWriter:
    """A PDF with no margins, measured in screen pixels."""
    writer = QPdfWriter(buffer)
    writer.setTitle(title)
    writer.setCreator("CPOP Planner")
    writer.setResolution(SCREEN_DPI)
    writer.setPageSize(page)
    writer.setPageMargins(QMarginsF())
    return writer


def _image(size: QSize, paint: Paint) -> QImage:
    """At twice the screen's density where that fits, so that it stays sharp on paper."""
    room = math.sqrt(_MOST_PIXELS / max(1, size.width() * size.height()))
    scale = min(2.0, room, _LONGEST_SIDE / max(size.width(), size.height(), 1))
    if scale < 0.75:
        raise CpopError("The picture is too large to be legible as PNG. Save it as SVG or PDF, or filter it first.")
    image = QImage(size * scale, QImage.Format.Format_RGB32)
    image.setDotsPerMeterX(round(SCREEN_DPI / 0.0254))
    image.setDotsPerMeterY(image.dotsPerMeterX())
    image.fill(Qt.GlobalColor.white)
    _paint_on(image, paint, scale)
    return image


def _paint_on(device: QPaintDevice, paint: Paint, scale: float = 1.0) -> None:
    with QPainter(device) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(scale, scale)
        paint(painter)
