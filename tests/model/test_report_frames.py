import pandas as pd
import pytest

from cpop_engine.formats.plan import write_plan
from cpop_engine.model.plan import Leg, Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import check
from cpop_engine.model.rules import Rules
from cpop_engine.model.schedule import Schedule
from tests.builders import flight, pairing

OUT = flight("HUB", "AAA", "19:00", "20:00", number="007", tail="N1", origin_offset=-300)
BACK = flight("AAA", "HUB", "08:00", "09:30", day=1)
SPARE = flight("AAA", "HUB", "21:00", "22:00")
PROBLEM = Problem(Schedule((OUT, BACK, SPARE)), Rules(bases=("HUB",)))
REPORT = check(PROBLEM, Plan((pairing(OUT, BACK), pairing(Leg(OUT, operated=False), SPARE, name="P2"))))


def test_the_legs_are_those_of_the_plan_file_with_proper_types(tmp_path):
    write_plan(REPORT, tmp_path / "plan.csv")
    written = pd.read_csv(tmp_path / "plan.csv", dtype="string")
    for name in "departure", "arrival":
        written[name] = pd.to_datetime(written[name], utc=True)
    frame = REPORT.to_frame()
    pd.testing.assert_frame_equal(frame, written.astype(frame.dtypes.to_dict()))
    assert (frame.flight[0], frame.departure[0]) == ("007", pd.Timestamp("2026-01-05 19:00", tz="UTC"))
    assert (frame.duty.tolist(), frame["tail"].isna().tolist()) == ([1, 2, 1, 1], [False, True, False, True])


def test_the_pairings_add_up_to_the_report():
    totals = REPORT.pairings_frame().sum(numeric_only=True)
    assert (totals.cost, totals.credit_minutes / 60) == pytest.approx((REPORT.cost, REPORT.credit_hours))
    assert (totals.deadheads, totals.hotel_nights, totals.block_minutes, totals.legal) == (1, 1, 210, 2)


def test_an_empty_plan_has_the_same_columns_and_types():
    empty = check(PROBLEM, Plan())
    assert empty.to_frame().dtypes.equals(REPORT.to_frame().dtypes)
    assert empty.pairings_frame().dtypes.equals(REPORT.pairings_frame().dtypes)
