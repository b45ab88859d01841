"""The columns and rows of each table."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import Any

from cpop_engine.model.patterns import Pattern
from cpop_engine.model.report import PairingReport, Violation
from cpop_engine.model.schedule import Flight
from cpop_engine.workbench.search import Search
from cpop_gui.views.breaches import breach, named_breach
from cpop_gui.views.common.flight_columns import ARRIVES, FLIGHT
from cpop_gui.views.common.table_page import Contents
from cpop_gui.views.state.session import Session
from cpop_gui.views.wording import date_runs, pattern_name, when
from cpop_gui.widgets.rows_model import Column
from cpop_gui.widgets.text import hours, money


def _number(title: str, width: int, name: str, shown: Callable[[Any], str] = str) -> Column:
    value = attrgetter(name)
    return Column(title, width, value, lambda row: shown(value(row)), numeric=True)


_FIGURES = (
    Column("Duties", 7, lambda p: len(p.duties), numeric=True),
    _number("Deadheads", 11, "deadheads"),
    _number("Block", 7, "block", hours),
    _number("Credit", 7, "credit", hours),
    _number("Away", 7, "time_away", hours),
    _number("Cost", 10, "cost", money),
    Column("Route", 12, attrgetter("route")),
)


def _search(session: Session, text: str) -> Search:
    schedule = session.report.problem.schedule if session.report else session.schedule
    return Search.of(text, schedule) if schedule else Search()


def flights(session: Session) -> Contents:
    def crew(flight: Flight) -> str:
        report = session.report
        if report is None:
            return "no plan yet"
        pairing = report.crewing.crews.get(flight.id)
        return pairing.pairing.name if pairing else "no crew"

    return Contents(
        "Flights",
        (
            *FLIGHT,
            ARRIVES,
            Column("Block", 7, attrgetter("block"), lambda flight: hours(flight.block)),
            Column("Aircraft", 10, attrgetter("tail")),
            Column("Pairing", 11, crew, live=True),
            Column("Id", 12, attrgetter("id")),
        ),
        rows=lambda: session.flights,
        searched=attrgetter("keywords"),
        select=lambda flight: session.select_flight(flight.id),
        selected=lambda flight: flight.id == session.flight_id,
        find=lambda text, rows: _search(session, text).flights(rows),
    )


def uncovered(session: Session) -> Contents:
    def rows() -> list[Flight]:
        report = session.report
        return [report.problem.schedule.by_id[name] for name in report.uncovered] if report else []

    def reason(flight: Flight) -> str:
        return session.reason(flight.id)

    def searched(flight: Flight) -> str:
        return f"{flight.keywords} {reason(flight)}"

    return Contents(
        "Uncovered",
        (*FLIGHT, Column("Why it has no crew", 30, reason)),
        rows=rows,
        searched=searched,
        find=lambda text, rows: _search(session, text).flights(rows, searched),
        select=lambda flight: session.select_flight(flight.id),
        selected=lambda flight: flight.id == session.flight_id,
    )


def _reports(pairing: PairingReport) -> str:
    first = pairing.duties[0]
    return when(first.report, first.legs[0].flight.origin_offset)


def pairings(session: Session) -> Contents:
    return Contents(
        "Pairings",
        (
            Column("Pairing", 9, lambda p: (len(p.pairing.name), p.pairing.name), attrgetter("pairing.name")),
            Column("Base", 6, attrgetter("base")),
            Column("Reports (local)", 17, attrgetter("start"), _reports),
            *_FIGURES,
        ),
        rows=lambda: session.report.pairings if session.report else (),
        searched=attrgetter("keywords"),
        select=session.select,
        selected=lambda pairing: pairing is session.pairing,
        find=lambda text, rows: _search(session, text).pairings(rows),
    )


def _of_first(column: Column) -> Column:
    """A column of the pairings' table, for each pattern's first date."""
    return replace(
        column,
        value=lambda pattern: column.value(pattern.pairings[0]),
        text=lambda pattern: column.show(pattern.pairings[0]),
    )


def patterns(session: Session) -> Contents:
    """It has rows only while the plan is folded."""

    def find(text: str, rows: Sequence[Pattern]) -> list[Pattern]:
        index = session.folding.index
        found = _search(session, text).pairings(index.pairings) if index else ()
        wanted = {id(index.pattern(priced)) for priced in found if index}
        return [pattern for pattern in rows if id(pattern) in wanted or text.strip("# ") == str(pattern.number)]

    def chosen() -> Pattern | None:
        index = session.folding.index
        return index.pattern(session.pairing) if index else None

    return Contents(
        "Patterns",
        (
            Column("Pattern", 8, attrgetter("number"), pattern_name),
            Column("Base", 6, attrgetter("base")),
            Column("Count", 6, lambda pattern: len(pattern.pairings), numeric=True),
            Column("Dates", 24, lambda pattern: pattern.pairings[0].start, lambda pattern: date_runs(pattern.dates)),
            *(_of_first(column) for column in _FIGURES if column.title not in ("Deadheads", "Block")),
        ),
        rows=lambda: session.folding.index.patterns if session.folding.index else (),
        searched=pattern_name,
        select=lambda pattern: session.select(session.pairing if pattern is chosen() else pattern.pairings[0]),
        selected=lambda pattern: pattern is chosen(),
        find=find,
    )


def broken_rules(session: Session) -> Contents:
    def select(violation: Violation) -> None:
        listed = session.report.pairings if session.report else ()
        session.select(next((p for p in listed if p.pairing.name == violation.pairing), None))

    return Contents(
        "Broken rules",
        (
            Column("Pairing", 12, lambda violation: violation.pairing or "Whole plan"),
            Column("What is wrong", 30, lambda violation: breach(violation.measure)),
        ),
        rows=lambda: session.report.violations if session.report else (),
        searched=named_breach,
        select=select,
        selected=lambda violation: violation.pairing == (session.pairing.pairing.name if session.pairing else ""),
    )
