import csv
import zipfile
from dataclasses import replace
from datetime import datetime

import pytest

from cpop_engine.errors import CpopError
from cpop_engine.formats.plan import check_plan_file, read_carry_in, read_plan, write_plan
from cpop_engine.formats.rules import read_rules
from cpop_engine.formats.tables import read_tables
from cpop_engine.model.plan import Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import check
from cpop_engine.model.rules import Period, Rules
from cpop_engine.model.schedule import Schedule
from tests.builders import flight, pairing
from tests.model.trips import chain, hop, local, ridden

START = local("JFK", "2026-03-07 18:00")  # the clocks change during the night stop


def report_of(ids=("F1", "F2", "F3"), name="P1"):
    out, back = chain("JFK ORD JFK", START, 150, 800, 120)
    legs = out, back, hop("ORD", "JFK", back.departure + 60, 120)
    out, back, later = (leg._replace(id=text, number=text, tail=name) for leg, text in zip(legs, ids, strict=True))
    problem = Problem(Schedule((out, back, later, hop("SEA", "SFO", START))), Rules(bases=("JFK",)))
    return check(problem, Plan((pairing(out, back, name=name), pairing(ridden(out), later, name="P2"))))


def written(tmp_path, text):
    (tmp_path / "plan.csv").write_text(text, encoding="utf-8")
    return tmp_path / "plan.csv"


def resaved(path, **changes):
    """The CSV as a spreadsheet saves it: with semicolons, and some columns' cells changed."""
    rows = list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))
    with path.open("w", newline="", encoding="utf-16") as file:
        writer = csv.DictWriter(file, list(rows[0]), delimiter=";")
        writer.writeheader()
        writer.writerows({key: changes.get(key, str)(cell) for key, cell in row.items()} for row in rows)


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
@pytest.mark.parametrize(
    ("ids", "name"),
    [
        (("F1", "F2", "F3"), "P1"),
        (("=1+1", "-7", "@x"), "+P"),
        (("'=a", "007", "7"), '<b>"Zoë", 1</b>'),
        (("<r>x</r>", "http://a", "{=1}"), "1E5"),
    ],
)
def test_a_plan_reads_back_the_same_with_or_without_its_schedule(tmp_path, suffix, ids, name):
    report = report_of(ids, name)
    path = tmp_path / f"plan{suffix}"
    write_plan(report, path)
    assert read_plan(path, report.problem) == report.plan
    assert read_carry_in(path) == report.plan


def test_no_exported_cell_is_a_formula(tmp_path):
    report = report_of(("=1+1", "-7", "@x"), "+P")
    write_plan(report, tmp_path / "plan.csv")
    assert not any(cell[:1] in "=+-@" for row in read_tables(tmp_path / "plan.csv")[0].rows for cell in row if cell)
    write_plan(report, tmp_path / "plan.xlsx")
    with zipfile.ZipFile(tmp_path / "plan.xlsx") as book:
        assert not any(b"<f>" in book.read(part) for part in book.namelist())


def test_the_csv_has_the_agreed_columns_and_local_times_with_offsets(tmp_path):
    write_plan(report_of(), tmp_path / "plan.csv")
    heading, _, second, *_ = (tmp_path / "plan.csv").read_text().splitlines()
    assert heading.startswith("pairing,base,duty,flight_id,flight,origin,destination,departure,arrival,role")
    assert second.startswith("P1,JFK,2,F2,F2,ORD,JFK,2026-03-08T09:50-05:00,2026-03-08T12:50-04:00,operate")


@pytest.mark.parametrize("clock", ["%Y-%m-%dT%H:%M%z", "%d.%m.%Y %H:%M", "%m/%d/%y %I:%M %p"])
@pytest.mark.parametrize(
    "changed",
    [
        {"001": "1", "002": "2", "003": "3"},
        {"007": "7", "07": "7", "7": "7"},
        {"1E5": "1,00E+05", "2.50": "2,5", "123456789012345": "1,23457E+14"},
        {"1-2": "02-Jan", "MAR1": "01.03.2026", "12:30": "12:30:00"},
    ],
)
def test_a_plan_survives_what_a_spreadsheet_does_to_ids_and_times(tmp_path, changed, clock):
    report = report_of(tuple(changed))
    path = tmp_path / "plan.csv"
    write_plan(report, path)
    resaved(path, flight_id=changed.get, departure=lambda cell: datetime.fromisoformat(cell).strftime(clock))
    assert read_plan(path, report.problem) == report.plan


@pytest.mark.parametrize(
    ("ids", "wrong"), [(("F1", "F2", "F3"), "F9"), (("1", "2", "3"), "9"), (("1", "2", "3"), "1-9")]
)
def test_a_wrong_id_is_not_mended_from_the_other_columns(tmp_path, ids, wrong):
    report = report_of(ids)
    path = tmp_path / "plan.csv"
    write_plan(report, path)
    resaved(path, flight_id=lambda cell: wrong if cell == ids[1] else cell)
    with pytest.raises(CpopError, match=f"row 3: flight '{wrong}' is not in"):
        read_plan(path, report.problem)


def test_three_columns_in_any_order_are_enough_past_titles_and_totals(tmp_path):
    rows = "Operate,F3,P2\noperate,F2,P1\n,,\nRole,Flight ID,Pairing\noperate,F1,P1\nDEADHEAD,F1,P2\n,,Total\n"
    report = report_of()
    plan = read_plan(written(tmp_path, f"March plan,,\n\nRole,Flight ID,Pairing\n{rows}"), report.problem)
    assert plan.pairings == report.plan.pairings[::-1]


def test_an_unknown_flight_or_role_is_a_violation_of_a_check(tmp_path):
    rows = "P1,F1,operate\nP1,F2,operate\nP1,F9,operate\nP1,F3,fly\n,F3,operate\nP1,,\n"
    report = check_plan_file(written(tmp_path, f"pairing,flight_id,role\n{rows}"), report_of().problem)
    assert [violation.measure.rule for violation in report.violations] == ["flight_id", "role", "pairing", "flight_id"]
    assert report.covered == 2 and "plan.csv, row 4" in str(report.violations[0])


def test_a_missing_column_is_named(tmp_path):
    with pytest.raises(CpopError, match="no column called role"):
        read_plan(written(tmp_path, "pairing,flight_id\nP1,F1\n"), report_of().problem)


def test_carry_in_knows_its_flights_in_lower_case_and_as_a_spreadsheets_numbers(tmp_path):
    report = report_of(ids=("11", "12", "13"))
    write_plan(report, tmp_path / "plan.csv")
    resaved(tmp_path / "plan.csv", origin=str.lower, destination=str.lower, flight=float)
    carried = Problem(report.problem.schedule, report.problem.rules, carry_in=read_carry_in(tmp_path / "plan.csv"))
    assert carried.required == set(report.uncovered)


def test_carry_in_needs_times_that_are_certain(tmp_path):
    with pytest.raises(CpopError, match="row 2: a plan to carry in needs"):
        read_carry_in(written(tmp_path, "pairing,flight_id,role\nP1,F1,operate\n"))
    write_plan(report_of(), tmp_path / "plan.csv")
    resaved(tmp_path / "plan.csv", departure=lambda cell: cell[:16])
    with pytest.raises(CpopError, match="no time with a UTC offset"):
        read_carry_in(tmp_path / "plan.csv")


OUT = flight("A", "X", "18:00", "19:00", id="out")
BACK = flight("X", "A", "08:00", "09:00", id="back")


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_a_repeating_plan_keeps_its_rounds(tmp_path, suffix):
    problem = Problem(Schedule((OUT, BACK)), Rules(bases=("A",), max_rest=3000, period=Period(repeat="daily")))
    plan = Plan((pairing(OUT, BACK.shifted(2880)),))
    write_plan(check(problem, plan), tmp_path / f"plan{suffix}")
    assert read_plan(tmp_path / f"plan{suffix}", problem) == plan


@pytest.mark.parametrize(("min_rest", "rounds"), [(720, 1), (721, 2)])
def test_with_no_times_each_row_takes_the_first_round_that_is_legal(tmp_path, min_rest, rounds):
    rules = Rules(bases=("A",), min_rest=min_rest, max_rest=3000, period=Period(repeat="daily"))
    path = written(tmp_path, "pairing,flight_id,role\nP1,out,operate\nP1,back,operate\n")
    assert read_plan(path, Problem(Schedule((OUT, BACK)), rules)) == Plan((pairing(OUT, BACK.shifted(1440 * rounds)),))


def test_the_workbook_has_what_each_office_needs(tmp_path):
    report = report_of()
    write_plan(report, tmp_path / "plan.xlsx")
    sheets = {table.sheet: table.rows for table in read_tables(tmp_path / "plan.xlsx")}
    assert list(sheets) == ["Summary", "Pairings", "Legs", "Hotels", "Deadheads", "Uncovered", "Rules"]
    assert float(dict(sheets["Summary"])["Cost"]) == pytest.approx(report.cost)
    assert sheets["Hotels"][1:] == [
        ("ORD", "2026-03-07 00:00:00", "2", "300", "2026-03-07 19:45:00", "2026-03-08 10:05:00", "P1, P2")
    ]
    ride = dict(zip(*sheets["Deadheads"], strict=True))
    assert (ride["Departure (local)"], ride["Departure (UTC)"]) == ("2026-03-07 18:00:00", "2026-03-07 23:00:00")
    assert sheets["Uncovered"][1][-1].startswith("No way from a base")
    assert ("Rules", "Longest duty", "12:00:00", "h:mm", "max_duty") in sheets["Rules"]


def test_an_illegal_plan_says_so_in_its_workbook(tmp_path):
    report = report_of()
    write_plan(check(report.problem, Plan(report.plan.pairings[1:])), tmp_path / "plan.xlsx")
    assert read_tables(tmp_path / "plan.xlsx")[1].sheet == "Violations"


def test_a_suffix_that_would_lie_is_refused(tmp_path):
    with pytest.raises(CpopError, match=r"cannot be saved as \.xls"):
        write_plan(report_of(), tmp_path / "plan.xls")


def long_haul():
    """Out with an extension, and three days later home overnight with a third pilot, on an assumed flight."""
    easa = read_rules("easa-ftl")
    out, back = chain("LHR JNB LHR", local("LHR", "2026-05-04 08:45"), 760, 4100, 760)
    schedule = Schedule((out._replace(fleet="A350"), hop("JNB", "LHR", out.departure, 700)))
    rules = replace(easa, bases=("LHR",), regulation=replace(easa.regulation, max_pilots=4, extensions=True))
    trip = pairing(schedule.by_id[out.id], back._replace(assumed=True))
    return check(Problem(schedule, rules), Plan((trip,)))


@pytest.mark.parametrize("suffix", [".csv", ".xlsx"])
def test_each_leg_has_the_crew_of_its_duty_and_says_if_it_is_assumed(tmp_path, suffix):
    report = long_haul()
    path = tmp_path / f"plan{suffix}"
    write_plan(report, path)
    heading, *rows = next(table.rows for table in read_tables(path) if table.sheet in ("", "Legs"))
    assert [cell.lower() for cell in heading[-4:]] == ["fleet", "pilots", "extension", "assumed"]
    assert [row[len(heading) - 4 :][:3] for row in rows] == [("A350", "2", "yes"), ("", "3", "")]
    assert read_carry_in(path) == report.plan


def test_a_long_layover_needs_rooms_on_each_night_and_is_charged_once(tmp_path):
    write_plan(long_haul(), tmp_path / "plan.xlsx")
    hotels = next(table.rows for table in read_tables(tmp_path / "plan.xlsx") if table.sheet == "Hotels")
    nights = [(night[:10], crews, cost) for _, night, crews, cost, *_ in hotels[1:]]
    assert nights == [("2026-05-04", "1", "150"), ("2026-05-05", "1", "0"), ("2026-05-06", "1", "0")]


def test_the_workbook_counts_unusual_crews_and_gives_each_fleet_its_figures(tmp_path):
    report = long_haul()
    problem = replace(report.problem, rules=replace(report.problem.rules, by_fleet=True))
    write_plan(check(problem, report.plan), tmp_path / "plan.xlsx")
    sheets = {table.sheet: table.rows for table in read_tables(tmp_path / "plan.xlsx")}
    summary = dict(sheets["Summary"])
    assert (summary["Duties with 3 pilots"], summary["Duties with an extension"]) == ("1", "1")
    assert [row[:4] for row in sheets["Fleets"][1:]] == [("no fleet", "1", "0", "0"), ("A350", "1", "1", "1")]
