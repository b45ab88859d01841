"""Public schedules, as their makers saved them, open with no options."""

import csv
from collections import Counter

import pytest

from cpop_engine.formats.schedule import import_schedule, read_schedule
from tests.builders import SHARED, needs_shared

pytestmark = needs_shared
DATA = SHARED / "data"
CASES = SHARED / "cases"


@pytest.mark.parametrize(
    ("name", "column"),
    [
        ("bts-2015/AA_2015-01-01_to_03.csv", "SCHEDULED_TIME"),
        ("bts-2015/AS_2015-01-01_to_03.csv", "SCHEDULED_TIME"),
        ("bts-2015/NK_2015-01-01_to_03.csv", "SCHEDULED_TIME"),
        ("as-saved/southwest_minutes_after_midnight.csv", "CRS_ELAPSED_TIME"),
    ],
)
def test_block_times_are_those_that_the_file_records(name, column):
    with (DATA / name).open() as file:
        recorded = Counter(int(row[column]) for row in csv.DictReader(file))
    assert Counter(flight.block for flight in read_schedule(DATA / name).flights) == recorded


@pytest.mark.parametrize(
    ("name", "count", "flight", "block"),
    [
        ("as-saved/hhmm_with_utc_offsets.csv", 300, "AA0001-05-EDB", 343),
        ("as-saved/indigo_frequency_words.csv", 1839, "823-06-AMD", 140),
        ("as-saved/istanbul_undated_daily.csv", 96, "1", 65),
        ("as-saved/ultimate_air_split_hour_minute.csv", 42, "122-05-JFK", 330),
        ("as-saved/xiamen_chinese_headers.xlsx", 300, "1", 170),
        ("china-2021/DataA_Flight.csv", 206, "FA2-12-PGX", 90),
        ("ssim/gna_sample.ssim", 3070, "XX42-20050609-DZA", 120),
    ],
)
def test_count_and_block_time(name, count, flight, block):
    schedule = read_schedule(DATA / name)
    assert (len(schedule), schedule.by_id[flight].block) == (count, block)


def test_raw_southwest_is_the_southwest_case():
    raw = read_schedule(DATA / "southwest-2008/WN_2008-01-04_to_11.csv")
    assert raw == read_schedule(CASES / "southwest/schedule.csv")


def test_disguised_airports_are_on_one_clock():
    raw = read_schedule(DATA / "china-2021/DataB_Flight.csv")
    case = read_schedule(CASES / "china/schedule.csv")
    assert sorted(flight[1:] for flight in raw.flights) == sorted(flight[1:] for flight in case.flights)
    assert {flight.origin_offset for flight in read_schedule(DATA / "china-2021/DataA_Flight.csv").flights} == {0}


@pytest.mark.parametrize(("number", "pairings", "deadheads"), [(1, 172, 40), (2, 303, 3), (4, 1079, 28), (5, 1497, 55)])
def test_gerad_folders_bring_their_bases_and_pairings(number, pairings, deadheads):
    imported = import_schedule(DATA / f"gerad/instance{number}")
    assert imported.schedule == read_schedule(CASES / f"gerad/schedule{number}.csv")
    assert imported.schedule.bases == ("BASE1", "BASE2", "BASE3")
    legs = [leg for pairing in imported.plan.pairings for leg in pairing.legs]
    assert (len(imported.plan.pairings), sum(not leg.operated for leg in legs)) == (pairings, deadheads)
