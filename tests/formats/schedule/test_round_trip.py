"""A seeded schedule, written in many forms, reads back equal."""

import csv
import gzip
import io
import random
import subprocess
import sys
from datetime import UTC, datetime
from zoneinfo import ZoneInfo

import pytest
import xlsxwriter

from cpop_engine.errors import CpopError
from cpop_engine.formats.schedule import ImportOptions, read_schedule, write_schedule
from cpop_engine.model.airports import known_airport
from cpop_engine.model.clocks import zone_offset
from cpop_engine.model.routes import route_between
from cpop_engine.model.schedule import Flight, Schedule, minute_of
from tests.builders import flight

AIRPORTS = ["JFK", "ORD", "LAX", "LHR", "FRA", "DXB", "DEL", "KTM", "NRT", "HNL"]
DATES = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%d%b%y", "%Y%m%d", "%B %d, %Y", "%Y年%m月%d日"]
TIMES = ["%H:%M", "%H%M", "%H:%M:%S", "%I:%M %p", "%Hh%M"]


def random_schedule(rng):
    start = minute_of(datetime(2026, rng.choice([1, 7]), 10, tzinfo=UTC))
    flights = []
    for n in range(40):
        ends = rng.sample(AIRPORTS, 2)
        departure = start + 5 * rng.randrange(2500)
        arrival = departure + 5 * round(route_between(*ends).usual_block * rng.uniform(0.95, 1.08) / 5)
        offsets = (zone_offset(ZoneInfo(known_airport(end).zone), departure) for end in ends)
        flights.append(Flight(f"F{n}", f"XX{n % 9 + 1}", *ends, departure, arrival, *offsets, f"N{n % 7}XX", "789"))
    return Schedule(tuple(flights))


def random_columns(rng, flights):
    names = {
        "Flight ID": "id",
        "Flight": "number",
        "From": "origin",
        "To": "destination",
        "Reg": "tail",
        "Fleet": "fleet",
    }
    columns = {heading: [getattr(f, name) for f in flights] for heading, name in names.items()}
    utc = rng.random() < 0.3
    day = rng.choice(DATES)
    time = rng.choice(TIMES)
    leaves = [f.local_departure.astimezone(UTC) if utc else f.local_departure for f in flights]
    lands = [f.local_arrival.astimezone(UTC) if utc else f.local_arrival for f in flights]
    if rng.random() < 0.5:
        columns["Date"] = [when.strftime(day) for when in leaves]
    else:
        time = f"{day} {time}"
    return columns | {"STD": [when.strftime(time) for when in leaves], "STA": [when.strftime(time) for when in lands]}


@pytest.mark.parametrize("seed", range(80))
def test_any_way_of_saving_text_reads_back_equal(tmp_path, seed):
    rng = random.Random(seed)
    schedule = random_schedule(rng)
    columns = list(random_columns(rng, rng.sample(schedule.flights, len(schedule))).items())
    rng.shuffle(columns)
    case = rng.choice([str, str.upper, str.lower])
    rows = [[case(heading) for heading, _ in columns], *zip(*(cells for _, cells in columns), strict=True)]
    rows.insert(rng.randrange(len(rows)), [])
    rows = [["Summer schedule, version 2"]] * rng.randrange(2) + rows + [["Total", "40"]] * rng.randrange(2)
    text = io.StringIO(newline="")
    style = {"delimiter": rng.choice(",;\t|"), "lineterminator": rng.choice(["\n", "\r\n", "\r"])}
    csv.writer(text, **style, quoting=rng.choice([csv.QUOTE_ALL, csv.QUOTE_MINIMAL])).writerows(rows)
    data = text.getvalue().encode(rng.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-le"]))
    (tmp_path / "saved").write_bytes(rng.choice([bytes, gzip.compress])(data))
    assert read_schedule(tmp_path / "saved") == schedule


def workbook(path, schedule, *sheets):
    with xlsxwriter.Workbook(path, {"default_date_format": "dd/mm/yyyy hh:mm", "remove_timezone": True}) as book:
        book.add_worksheet("Read me").write_column(0, 0, ["Flights from January", "Prepared for crew planning"])
        for name in sheets:
            sheet = book.add_worksheet(name)
            sheet.write_row(2, 1, ["Flight ID", "Flight", "From", "To", "STD", "STA", "Reg", "Fleet"])
            for row, f in enumerate(schedule.flights, 3):
                sheet.write_row(row, 1, [*f[:4], f.local_departure, f.local_arrival, f.tail, int(f.fleet)])
    return path


@pytest.mark.parametrize("seed", range(8))
def test_a_workbook_reads_back_equal_from_the_right_sheet(tmp_path, seed):
    schedule = random_schedule(random.Random(seed))
    assert read_schedule(workbook(tmp_path / "a.xlsx", schedule, "Plan")) == schedule


def test_two_sheets_of_flights_are_asked_about(tmp_path):
    schedule = random_schedule(random.Random(0))
    path = workbook(tmp_path / "a.xlsx", schedule, "Old", "New")
    with pytest.raises(CpopError, match=r"Old, New.*--sheet"):
        read_schedule(path)
    assert read_schedule(path, ImportOptions(sheet="new")) == schedule


def test_our_own_csv_reads_back_equal_and_keeps_formulas_as_text(tmp_path):
    odd = flight("LHR", "JFK", "00:00", "08:00", id="=1+1", number='@a,"b"', tail="-x")
    for schedule in (random_schedule(random.Random(1)), Schedule((odd,))):
        write_schedule(schedule, tmp_path / "own.csv")
        assert read_schedule(tmp_path / "own.csv") == schedule
    assert "\n'=1+1," in (tmp_path / "own.csv").read_text()


def test_our_own_csv_opens_without_the_slow_libraries(tmp_path):
    write_schedule(random_schedule(random.Random(2)), tmp_path / "own.csv")
    script = (
        "import sys; from cpop_engine.formats.schedule import read_schedule; read_schedule(sys.argv[1]);"
        "print({'pandas', 'airportsdata', 'python_calamine', 'charset_normalizer'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script, tmp_path / "own.csv"], text=True).strip() == "set()"
