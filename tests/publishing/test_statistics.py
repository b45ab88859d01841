from datetime import date

import pytest

from cpop_engine import base_statistics
from cpop_engine.publishing.statistics import statistic_rows, statistics_by_base
from tests.builders import pairing
from tests.publishing.plans import WEEK, flown, report_of, turn, west


def figures(report, base):
    return {(s.figure, s.part): (s.value, "".join(s.pairings)) for s in base_statistics(report) if s.base == base}


def test_each_figure_is_as_on_paper_and_names_its_pairings():
    found = figures(WEEK, "JFK")
    assert found == {
        ("pairings", None): (3, "ABC"),
        ("patterns", None): (2, "ABC"),
        ("credit", None): (2 * 750 + 270, "ABC"),
        ("credit_share", None): (100, "ABC"),
        ("block", None): (2 * 750 + 120, "ABC"),
        ("credit_above_block", None): (150, "C"),
        ("percent_above_block", None): (pytest.approx(100 * 150 / 1620), "C"),
        ("pay_above_block", None): (750, "C"),
        ("time_away", None): (2 * 48 * 60 + 7 * 60, "ABC"),
        ("duties", None): (5, "ABC"),
        ("legs_per_duty", None): (7 / 5, "ABC"),
        ("block_per_duty", None): (1620 / 5, "ABC"),
        ("deadheads", None): (1, "C"),
        ("red_eyes", None): (2, "AB"),
        ("hotel_nights", None): (2, "AB"),
        ("most_crews", None): (2, "AC"),
        ("trip_lengths", 1): (1, "C"),
        ("trip_lengths", 3): (2, "AB"),
        ("duty_legs", 1): (3, "ABC"),
        ("duty_legs", 2): (2, "AB"),
        ("duty_block", 120): (1, "C"),
        ("duty_block", 240): (2, "AB"),
        ("duty_block", 420): (2, "AB"),
        ("rests", 24 * 60): (2, "AB"),
        ("sits", 60): (2, "AB"),
        ("sits", 90): (1, "C"),
        ("crews", date(2026, 1, 5)): (2, "AC"),
        ("crews", date(2026, 1, 6)): (1, "A"),
        ("crews", date(2026, 1, 7)): (2, "AB"),
        ("crews", date(2026, 1, 8)): (1, "B"),
        ("crews", date(2026, 1, 9)): (1, "B"),
        ("hotels", "LAX"): (2, "AB"),
    }


def test_bases_add_up_to_the_plan_and_an_idle_base_is_listed():
    chicago = pairing(flown(4, 6), flown(5, 6), name="D")
    report = report_of(west("A", 5), turn("C", 5), chicago, bases=("JFK", "ORD", "LAX"))
    rows = statistic_rows(list(statistics_by_base(report).values()))
    for row in rows:
        whole, *bases = (cell.value if cell else 0 for cell in row.cells)
        if row.label not in ("Credit above block, %", "Legs a duty", "Block a duty", "Most crews on a day"):
            assert sum(bases) == pytest.approx(whole), row.label
    assert [cell.value for cell in rows[0].cells] == [3, 2, 0, 1]
    assert [row.label for row in rows if row.figure.group == "Sits by length"] == ["1:00 to 1:29", "1:30 to 1:59"]
