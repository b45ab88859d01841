"""Schedules in and out of pandas."""

import io
import subprocess
import sys
from datetime import date, time

import numpy as np
import pandas as pd
import pytest

from cpop_engine.errors import CpopError
from cpop_engine.formats.schedule import ImportOptions, read_schedule, write_schedule
from cpop_engine.model.schedule import Schedule
from tests.builders import flight

TEXT = """Flight,Date,From,To,STD,STA,Tail
AA1,2026-01-14,JFK,ORD,08:05,09:40,N1AA
AA2,2026-01-14,ORD,JFK,22:30,01:45,
"""
LEAVES = pd.to_datetime(["2026-01-14 13:05", "2026-01-15 04:30"], utc=True)
LANDS = pd.to_datetime(["2026-01-14 15:40", "2026-01-15 06:45"], utc=True)


def plain(**options):
    return pd.read_csv(io.StringIO(TEXT), **options)


def instants(zone):
    return plain().drop(columns="Date").assign(STD=LEAVES.tz_convert(zone), STA=LANDS.tz_convert(zone))


FRAMES = {
    "text": plain,
    "no header": lambda: plain(header=None),
    "parsed dates": lambda: plain(parse_dates=["Date"]),
    "nullable types": lambda: plain().convert_dtypes(),
    "categories": lambda: plain(dtype="category"),
    "date and time objects": lambda: plain().assign(Date=date(2026, 1, 14), STD=[time(8, 5), time(22, 30)]),
    "periods": lambda: plain().assign(Date=pd.Period("2026-01-14")),
    "floats": lambda: plain().assign(STD=[805.0, 2230.0], STA=np.array([940, 145], np.float32)),
    "timedeltas": lambda: plain().assign(STA=pd.to_timedelta(["09:40:00", "25:45:00"])),
    "a block time": lambda: plain().drop(columns="STA").assign(Block=LANDS - LEAVES).rename(columns={"STD": "STD LT"}),
    "naive timestamps": lambda: plain().assign(STD=pd.to_datetime(["2026-01-14 08:05", "2026-01-14 22:30"])),
    "UTC": lambda: instants("UTC"),
    "one city's clock": lambda: instants("America/New_York"),
    "a far city's clock": lambda: instants("Asia/Tokyo"),
    "each airport's clock": lambda: plain().assign(
        STD=[pd.Timestamp("2026-01-14 08:05-05:00"), pd.Timestamp("2026-01-14 22:30-06:00")],
        STA=[pd.Timestamp("2026-01-14 09:40-06:00"), pd.Timestamp("2026-01-15 01:45-05:00")],
    ),
    "a named index": lambda: plain(index_col="Flight"),
    "an index that is a column too": lambda: plain().set_index("Flight", drop=False),
    "an index of two levels": lambda: instants("UTC").set_index(["STD", "From"]),
    "an unnamed index of dates": lambda: plain(index_col="Date", parse_dates=True).rename_axis(None),
    "shuffled row numbers": lambda: plain().set_axis([705, 1210]).iloc[::-1],
    "headings of two levels": lambda: plain().set_axis(
        pd.MultiIndex.from_tuples(
            [("Flight", ""), ("Date", "")]
            + [(end, part) for part in ("Airport", "Time") for end in ("Departure", "Arrival")]
            + [("Tail", "")]
        ),
        axis="columns",
    ),
}


@pytest.mark.parametrize("name", FRAMES)
def test_a_frame_reads_as_its_file_does(read, name):
    assert read_schedule(FRAMES[name]()) == read(TEXT).schedule


def test_a_missing_time_is_a_bad_row_counted_as_iloc_does():
    frame = instants("UTC")
    frame.loc[1, "STA"] = pd.NaT
    with pytest.raises(CpopError, match="DataFrame, row 1: STA is empty"):
        read_schedule(frame)
    assert "Skipped as unreadable: row 1." in read_schedule(frame, ImportOptions(skip_bad_rows=True)).notes


@pytest.mark.parametrize(("source", "fault"), [(pd.DataFrame(), "no flights"), ([1, 2], "from a list")])
def test_what_is_no_schedule_is_refused(source, fault):
    with pytest.raises(CpopError, match=fault):
        read_schedule(source)


def test_a_schedule_s_frame_has_the_columns_of_its_csv_with_proper_types(read, tmp_path):
    schedule = read(TEXT).schedule
    write_schedule(schedule, tmp_path / "own.csv")
    frame = schedule.to_frame()
    assert list(frame.columns) == list(pd.read_csv(tmp_path / "own.csv").columns)
    assert list(frame["arrival"] - frame["departure"]) == list(LANDS - LEAVES)
    assert list(frame["departure"].dt.hour) == [13, 4]
    assert list(frame["tail"].isna()) == [False, True]


def test_a_frame_reads_back_equal_whatever_its_airports_and_names():
    flights = (
        flight("Q9Q", "JFK", "00:00", "08:00", id="=1+1", number="007", origin_offset=330, fleet="320"),
        flight("JFK", "Q9Q", "10:00", "18:00", id="'=x", destination_offset=390),
    )
    schedule = Schedule(flights, "winter", ("JFK",))
    again = read_schedule(schedule.to_frame())
    assert (again, again.name, again.bases, again.notes) == (schedule, "winter", ("JFK",), ())


def test_a_frame_that_is_changed_or_loses_its_attrs_keeps_real_airports_on_their_clocks(read):
    schedule = read(TEXT).schedule
    frame = schedule.to_frame()
    summer = frame.assign(**{end: frame[end] + pd.Timedelta(days=182) for end in ("departure", "arrival")})
    assert [f.origin_offset for f in read_schedule(summer).flights] == [-240, -300]
    frame.attrs.clear()
    assert read_schedule(frame) == schedule


def test_the_window_and_the_commands_start_without_pandas(read, tmp_path):
    read(TEXT)
    script = (
        "import sys, cpop_gui.shell.window, cpop_engine.cli.convert, cpop_engine.cli.solve;"
        "cpop_engine.read_schedule(sys.argv[1]); print('pandas' in sys.modules)"
    )
    command = [sys.executable, "-c", script, tmp_path / "flights.csv"]
    assert subprocess.check_output(command, text=True).strip() == "False"
