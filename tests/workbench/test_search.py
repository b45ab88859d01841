import pytest

from cpop_engine.model.plan import Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import check
from cpop_engine.model.rules import Rules
from cpop_engine.model.schedule import Schedule
from cpop_engine.workbench.search import Search
from tests.builders import flight, pairing

# Day 0 is 5 January 2026. JAN is an airport as well as a month.
OUT = flight("BOS", "ORD", "07:00", "09:00", id="a-b", number="ZZ1", tail="N1JAN")
BACK = flight("ORD", "BOS", "10:00", "12:00", day=1, id="c", number="ZZ2", tail="N2")
SOUTH = flight("BOS", "JAN", "07:00", "09:00", day=1, id="d", number="ZZ3", tail="N3")
ON = flight("JAN", "ORD", "10:00", "12:00", day=1, id="e", number="ZZ4", tail="N3")
LATE = flight("ORD", "BOS", "02:00", "04:00", day=28, id="f", number="ZZ5", origin_offset=-360)
SCHEDULE = Schedule((OUT, BACK, SOUTH, ON, LATE))
PLAN = Plan((pairing(OUT, BACK, name="P1"), pairing(SOUTH, ON, name="P2"), pairing(LATE, name="P3")))
REPORT = check(Problem(SCHEDULE, Rules(bases=("BOS",))), PLAN)


@pytest.mark.parametrize(
    ("typed", "pairings", "flights"),
    [
        ("BOS-ORD", "P1", "ZZ1"),
        ("ord–bos", "P1 P3", "ZZ2 ZZ5"),
        ("bos-j", "P2", "ZZ3"),
        ("JAN-", "P2", "ZZ3 ZZ4"),
        ("BOS-JAN-ORD", "P2", ""),
        ("jan", "P2", "ZZ3 ZZ4"),
        ("n1jan", "P1", "ZZ1"),
        ("a-b", "P1", "ZZ1"),
        ("5 Jan", "P1", "ZZ1"),
        ("January 6, 2026", "P1 P2", "ZZ3 ZZ2 ZZ4"),
        ("06JAN ord-bos", "P1", "ZZ2"),
        ("BOS-ORD 2026-01-06", "", ""),
        ("1/2", "P3", "ZZ5"),
        ("2/1/2026", "P3", "ZZ5"),
        ("2 Feb", "", ""),
        ("5 Jan 2025", "", ""),
        ("31/31", "", ""),
        ("p2 6.1.", "P2", ""),
        ("-", "P1", "ZZ1"),
        (" ", "P1 P2 P3", "ZZ1 ZZ3 ZZ2 ZZ4 ZZ5"),
    ],
)
def test_a_search_finds_routes_airports_local_dates_and_tails(typed, pairings, flights):
    search = Search.of(typed, SCHEDULE)
    assert [priced.pairing.name for priced in search.pairings(REPORT.pairings)] == pairings.split()
    assert [each.number for each in search.flights(SCHEDULE.flights)] == flights.split()


def test_only_the_legs_that_were_sought_are_marked():
    assert list(filter(Search.of("ORD 6 jan", SCHEDULE).finds, SCHEDULE.flights)) == [BACK, ON]
    assert not Search().finds(OUT)
