"""The table of the plan's results by fleet."""

from functools import lru_cache
from operator import attrgetter

from cpop_engine import fleet_results
from cpop_gui.views.common.table_page import Contents
from cpop_gui.views.state.session import Session
from cpop_gui.widgets.rows_model import Column
from cpop_gui.widgets.text import money

_COUNTS = {
    "Flights": "flights",
    "Covered": "covered",
    "Pairings": "pairings",
    "Deadheads": "deadheads",
    "Hotel nights": "hotel_nights",
}


def _count(title: str, name: str) -> Column:
    value = attrgetter(name)
    return Column(title, 12, value, lambda row: f"{value(row):,}", numeric=True)


def fleets(session: Session) -> Contents:
    """It has rows only while crews keep to fleets. The figures of the whole plan stand above the timeline."""
    results = lru_cache(maxsize=1)(fleet_results)  # the tab's count asks for them as well as its table
    return Contents(
        "Fleets",
        (
            Column("Fleet", 14, attrgetter("fleet")),
            *(_count(title, name) for title, name in _COUNTS.items()),
            Column("Cost", 14, attrgetter("cost"), lambda row: money(row.cost), numeric=True),
        ),
        rows=lambda: results(session.report) if session.report else (),
        searched=attrgetter("fleet"),
        select=lambda _: None,
        selected=lambda _: False,
    )
