"""Printable pairing sheets. Text is painted, never laid out as markup, so a name is always shown as it is."""

import textwrap
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QBuffer, QIODevice, QLocale, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPageSize, QPainter, QPdfWriter

from cpop_engine.formats.files import atomic_write
from cpop_engine.model.duty import Duty, changes_aircraft
from cpop_engine.model.report import PairingReport, Report
from cpop_engine.model.schedule import moment
from cpop_engine.system.cancellation import cancellation_point
from cpop_gui.jobs.job import Job, Step
from cpop_gui.views.breaches import breach
from cpop_gui.views.wording import local_times, outline, role, when
from cpop_gui.widgets.pictures import pdf_writer
from cpop_gui.widgets.text import count, hours
from cpop_gui.widgets.theme import LIGHT

_MARGIN = 44  # pixels, at the screen's density
_LINE = 16  # pixels from one line of text to the next
_GAP = 14  # pixels between two pairings
_REPORT_EVERY = 50  # pairings: often enough for the progress bar to move smoothly
_LETTERS_A_LINE = 95  # of bold text, with room to spare on A4
_LOOSER = "Made under rules that are looser than the regulation. Page 1 says where."
_HEADINGS = ("Date", "Flight", "From", "To", "Local", "UTC", "Block", "Sit", "Tail", "Role")
_WIDTHS = (11, 11, 7, 7, 14, 12, 6, 8, 10, 14)  # per cent of the page's


class Look(NamedTuple):
    text: str = LIGHT.text
    fill: str | None = None
    bold: bool = False


TITLE = Look(fill=LIGHT.selection, bold=True)
HEADING = Look(LIGHT.muted)
PLAIN = Look()
DUTY = Look(fill=LIGHT.window)
HOTEL = Look(LIGHT.hotel)
DEADHEAD = Look(fill=LIGHT.deadhead_fill)
FAULT = Look(LIGHT.error, bold=True)


class Line(NamedTuple):
    """A cell for each column, or else one text on the left and one on the right."""

    look: Look
    cells: tuple[str, ...]


def write_sheets(job: Job, report: Report, path: Path) -> None:
    """Every pairing, leg by leg. One is split between pages only if it is longer than a page."""
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    title = f"Crew pairings for {report.problem.schedule.name}"
    letter = QLocale.system().measurementSystem() == QLocale.MeasurementSystem.ImperialUSSystem
    writer = pdf_writer(buffer, title, QPageSize(QPageSize.PageSizeId.Letter if letter else QPageSize.PageSizeId.A4))
    with QPainter(writer) as painter:
        pages = _Pages(writer, painter, title, _LOOSER if report.law_warnings else "")
        pages.add(list(_overview(report)))
        for done, priced in enumerate(report.pairings):
            cancellation_point()
            if done % _REPORT_EVERY == 0:
                job.report(Step("Drawing the sheets", done / len(report.pairings)))
            pages.add(list(_pairing(priced)))
    with atomic_write(path) as file:
        file.write(buffer.data().data())


def _overview(report: Report) -> Iterator[Line]:
    yield Line(PLAIN, (outline(report.problem.schedule), ""))
    figures = count(len(report.pairings), "pairing"), count(report.hotel_nights, "hotel night")
    cover = count(report.covered, "flight") + " covered", f"{len(report.uncovered):,} uncovered"
    yield Line(PLAIN, (", ".join([*figures, count(report.deadheads, "deadhead"), *cover]), ""))
    for warning in report.law_warnings:
        yield from (Line(FAULT, (part, "")) for part in textwrap.wrap(warning, _LETTERS_A_LINE))
    if report.violations:
        yield Line(FAULT, (f"This plan is not legal: {count(len(report.violations), 'broken rule')}.", ""))
        yield from (
            Line(FAULT, (breach(violation.measure), "")) for violation in report.violations if not violation.pairing
        )


def _pairing(priced: PairingReport) -> Iterator[Line]:
    totals = f"Block {hours(priced.block)}    Credit {hours(priced.credit)}    Away {hours(priced.time_away)}"
    duties = count(len(priced.duties), "duty", "duties")
    yield Line(TITLE, (f"{priced.pairing.name}    Base {priced.base}    {duties}", totals))
    yield from (Line(FAULT, (breach(measure), "")) for measure in priced.broken)
    yield Line(HEADING, _HEADINGS)
    for number, (before, duty) in enumerate(pairwise([None, *priced.duties]), 1):
        assert duty is not None
        if before:
            yield Line(HOTEL, (f"Hotel at {duty.origin}", f"Rest {hours(duty.report - before.release)}"))
        yield from _duty(number, duty)


def _duty(number: int, duty: Duty) -> Iterator[Line]:
    report = when(duty.report, duty.legs[0].flight.origin_offset)
    release = when(duty.release, duty.legs[-1].flight.destination_offset)
    yield Line(DUTY, (f"Duty {number}    Report {report}    Release {release}", f"On duty {hours(duty.length)}"))
    for leg, after in zip(duty.legs, [*duty.legs[1:], None], strict=True):
        flight = leg.flight
        sit = ""
        if after:
            sit = hours(after.flight.departure - flight.arrival) + " *" * changes_aircraft(flight, after.flight)
        times = local_times(flight), f"{moment(flight.departure):%H:%M}–{moment(flight.arrival):%H:%M}"
        cells = f"{flight.date:%a %d %b}", flight.number, flight.origin, flight.destination, *times
        yield Line(PLAIN if leg.operated else DEADHEAD, (*cells, hours(flight.block), sit, flight.tail, role(leg)))


class _Pages:
    def __init__(self, writer: QPdfWriter, painter: QPainter, title: str, warning: str) -> None:
        self._warning = warning
        self._writer = writer
        self._painter = painter
        self._title = title
        self._width = writer.width() - 2 * _MARGIN
        self._bottom = writer.height() - _MARGIN - _LINE
        self._fonts = {bold: _font(bold) for bold in (False, True)}
        self._metrics = {bold: QFontMetricsF(font, writer) for bold, font in self._fonts.items()}
        self._page = self._y = 0
        self._turn()

    def add(self, lines: list[Line]) -> None:
        height = len(lines) * _LINE
        if self._y + height > self._bottom and height < self._bottom - _MARGIN - 2 * _LINE:
            self._turn()
        for line in lines:
            if self._y + _LINE > self._bottom:
                self._turn()
            self._draw(line, self._y)
            self._y += _LINE
        self._y += _GAP

    def _turn(self) -> None:
        if self._page:
            self._writer.newPage()
        self._page += 1
        self._draw(Line(Look(bold=True), (self._title, "")), _MARGIN - _LINE // 2)
        self._draw(Line(FAULT, (self._warning * (self._page > 1), "")), _MARGIN - 3 * _LINE // 2)
        key = "Times are local unless marked UTC. * marks a change of aircraft."
        self._draw(Line(HEADING, (key, f"Page {self._page}")), self._bottom + _LINE)
        self._y = _MARGIN + _LINE

    def _draw(self, line: Line, y: int) -> None:
        painter = self._painter
        look = line.look
        if look.fill:
            painter.fillRect(QRectF(_MARGIN, y, self._width, _LINE), QColor(look.fill))
        painter.setFont(self._fonts[look.bold])
        painter.setPen(QColor(look.text))
        x = _MARGIN + 4.0
        inner = self._width - 8
        if len(line.cells) == 2:
            right = self._metrics[look.bold].horizontalAdvance(line.cells[1]) + 1
            widths = [inner - right, right]
        else:
            widths = [inner * share / 100 for share in _WIDTHS]
        for text, width in zip(line.cells, widths, strict=True):
            if text:
                fitted = self._metrics[look.bold].elidedText(text, Qt.TextElideMode.ElideMiddle, width)
                painter.drawText(round(x), y + _LINE - 4, fitted)
            x += width


def _font(bold: bool) -> QFont:
    font = QFont()
    font.setPixelSize(11)
    font.setBold(bold)
    return font
