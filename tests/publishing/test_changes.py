import csv
import random
from dataclasses import replace
from datetime import date
from itertools import pairwise

import pytest
from python_calamine import CalamineWorkbook

from cpop_engine import CpopError, Document, change_list, plan_changes, write_changes, write_plan
from cpop_engine.formats.plan.sheets import nights_of
from cpop_engine.model.plan import Leg, Pairing
from cpop_engine.publishing.change_files import check_old_plan
from tests.builders import pairing
from tests.network.cases import FEATURES, case
from tests.publishing.plans import WEEK, flown, report_of, turn, west
from tests.workbench.drafts import built, random_edit


def names(changes):
    return [tuple(priced and priced.pairing.name for priced in each[:2]) for each in changes]


def nights(report):
    return sum(len(nights_of(report.problem, *rest)) for priced in report.pairings for rest in pairwise(priced.duties))


def revised(trip, name, minutes):
    """The trip in another file, with other ids, and with its first flight later."""
    legs = [Leg(f._replace(id=f"row {f.id}"), operated) for f, operated in trip.legs]
    return Pairing(name, (Leg(legs[0].flight.shifted(minutes), legs[0].operated), *legs[1:]))


def test_pairings_are_kept_changed_dropped_or_new_and_bookings_follow():
    longer = pairing(flown(1, 5, tail="N1"), flown(4, 5), flown(5, 5), flown(6, 5), name="=E")
    after = report_of(west("D", 7, tail="N2"), longer, west("F", 9), spare=WEEK.problem.schedule.flights)
    found = change_list(WEEK, after)
    assert (names(found.kept), names(found.changed)) == ([("B", "D")], [("C", "=E")])
    assert (names(found.dropped), names(found.new)) == ([("A", None)], [(None, "F")])
    assert found.changed[0].how == (
        "ZZ1 JFK-ORD on 5 Jan is now operated.",
        "Gains ZZ5 JFK-ORD on 5 Jan, ZZ6 ORD-JFK on 5 Jan.",
        "Release 5 Jan 20:45, was 5 Jan 14:15.",
        "Credit 9:00, was 4:30.",
    )
    assert [(b.airport, b.date.day, b.change) for b in found.hotels] == [("LAX", 5, -1), ("LAX", 9, 1)]
    assert [(b.flight.number, b.change, b.old) for b in found.seats] == [("ZZ1", -1, ("C",))]


def test_across_a_revised_schedule_a_retimed_flight_keeps_its_seat_and_a_cancelled_one_is_named(tmp_path):
    after = report_of(revised(west("A", 5), "X", 10), revised(turn("C", 5), "Y", 10))
    write_plan(WEEK, tmp_path / "old.csv")
    for old in WEEK, check_old_plan(tmp_path / "old.csv", after.problem):
        found = change_list(old, after)
        assert (names(found.changed), found.seats) == ([("A", "X"), ("C", "Y")], ())
        assert found.changed[0].how[0] == "ZZ1 JFK-ORD on 5 Jan is retimed to 08:10-09:40, from 08:00-09:30."
        assert found.dropped[0].how[0] == "ZZ1 JFK-ORD on 7 Jan is cancelled."
        assert [(each.date, each.change) for each in found.hotels] == [(date(2026, 1, 7), -1)]


def test_a_layover_that_grows_books_each_further_night():
    longer = pairing(flown(1, 5, tail="N1"), flown(2, 5, tail="N1"), flown(3, 8), name="A")
    found = change_list(report_of(west("A", 5)), report_of(longer, spare=[flown(3, 6)]))
    assert [(each.airport, each.date.day, each.change) for each in found.hotels] == [("LAX", 6, 1), ("LAX", 7, 1)]


def test_a_later_arrival_or_a_longer_brief_is_a_change():
    out, back = flown(5, 5), flown(6, 5)
    before = report_of(pairing(out, back))
    slower = report_of(pairing(out, back._replace(arrival=back.arrival + 20)))
    assert plan_changes(before.plan, slower.plan).kept == {}
    assert "Release 5 Jan 21:05, was 5 Jan 20:45." in change_list(before, slower).changed[0].how
    assert change_list(before, report_of(pairing(out, back), brief=60)).changed[0].how == (
        "Report 5 Jan 14:00, was 5 Jan 14:15.",
    )


@pytest.mark.parametrize("seed", range(0, len(FEATURES), 2))
def test_any_two_plans_are_accounted_for_in_full(seed):
    old = new = built(case(seed))
    rng = random.Random(seed)
    for _ in range(4):
        new = new.apply(random_edit(new, rng))
    found = change_list(old.report, new.report)
    listed = names(each for kind in found.by_kind.values() for each in kind)
    assert sorted(name for name, _ in listed if name) == sorted(old.by_name)
    assert sorted(name for _, name in listed if name) == sorted(new.by_name)
    assert all(each.old.duties == each.new.duties for each in found.kept)
    assert sum(each.change for each in found.hotels) == nights(new.report) - nights(old.report)
    assert sum(each.change for each in found.seats) == new.report.deadheads - old.report.deadheads
    assert sum(change_list(new.report, new.report).counts.values()) == len(new.by_name)


def test_the_files_hold_every_row_with_names_as_text(tmp_path):
    found = change_list(WEEK, report_of(west("=1+1", 5), west("F", 9), spare=WEEK.problem.schedule.flights))
    write_changes(found, tmp_path / "changes.csv")
    rows = list(csv.reader((tmp_path / "changes.csv").read_text().splitlines()))
    assert ["pairing", "kept", "2026-01-05", "JFK", "1", "A", "'=1+1", ""] in rows
    assert rows[-1] == ["seat", "cancel", "2026-01-05", "JFK", "1", "C", "", "ZZ1 JFK-ORD 08:00-09:30"]
    write_changes(found, tmp_path / "changes.xlsx")
    hotels = CalamineWorkbook.from_path(tmp_path / "changes.xlsx").get_sheet_by_name("Hotels").to_python()
    assert hotels[2] == ["Book", "LAX", date(2026, 1, 9), 1, 0, 1, "", "F"]
    with pytest.raises(CpopError, match=r"\.csv or \.xlsx"):
        write_changes(found, tmp_path / "changes.pdf")


def test_an_edited_plan_outlasts_a_revised_schedule_and_saving(tmp_path):
    document = Document(WEEK.problem)
    document.add_plan("First", WEEK.plan)
    document.delete(["C"])
    document.revise(replace(WEEK.problem.schedule, flights=WEEK.problem.schedule.flights[:-1]))
    document.save(tmp_path / "week.cpop")
    opened = Document.open(tmp_path / "week.cpop")
    found = change_list(opened.runs[-1].report, opened.report)
    assert (names(found.kept), names(found.changed), found.dropped) == ([("A", "A")], [("B", "B")], ())
    assert found.warnings == ("This plan is not legal: it breaks a rule in 1 place.",)
