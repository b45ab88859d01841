import math
from dataclasses import replace

import pytest

from cpop_engine.errors import CpopError
from cpop_engine.model.hook import Hook
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import check_pairing
from cpop_engine.model.rules import AirportRule, Costs, Rules
from cpop_engine.model.schedule import Schedule
from cpop_engine.system.bundled import RESOURCES
from tests.builders import at, pairing
from tests.model.trips import chain, local, priced, ridden

BARE = Costs(duty_rig=0, trip_rig=0, min_duty_credit=0)


def test_credit_is_the_best_of_block_rigs_and_guarantee():
    # Duties of 10, 6 and 12 hours earn their block, the guarantee and the duty rig. The trip is 70 hours long.
    spans = (195, 150, 195, 1320, 75, 165, 60, 1320, 90, 180, 90, 180, 120)
    *flown, home = chain("A B C D E F G A", at("06:00"), *spans)
    costs = Costs(duty_rig=0.5, trip_rig=1 / 3.5, min_duty_credit=300)
    trip = priced([*flown, ridden(home)], costs=costs)
    assert [duty.length for duty in trip.duties] == [600, 360, 720] and trip.time_away == 4200
    assert priced([*flown, ridden(home)], costs=replace(costs, trip_rig=0)).credit == 390 + 300 + 360
    assert trip.credit == pytest.approx(1200)


def test_each_part_of_a_cost_is_priced():
    a, b, c = chain("A B C A", at("08:00"), 120, 60, 120, 780, 60)
    trip = priced([a._replace(tail="X"), b._replace(tail="Y"), ridden(c._replace(tail="Z"))])
    assert trip.parts == (300 * 9, 5 * 20, 150, 40, 200, 0, 0, 0, 0, 0, 0, 0)
    assert trip.cost == 3190


def test_a_deadhead_earns_its_share_of_credit():
    out, back = chain("A B A", at("08:00"), 100, 30, 100)
    trip = priced([out, ridden(back)], costs=replace(BARE, deadhead_credit=0.5))
    assert (trip.block, trip.credit) == (100, 150)


def test_an_airport_has_its_own_hotel_price():
    trip = priced(
        chain("A B C A", at("08:00"), 60, 800, 60, 800, 60), airports=(AirportRule(airport="C", hotel_night=0),)
    )
    assert trip.parts.hotels == 150


@pytest.mark.parametrize(("departure", "days"), [("21:15", 1), ("21:16", 2)])
def test_the_daily_guarantee_counts_days_on_the_base_clock(departure, days):
    legs = chain("JFK BOS JFK", local("JFK", f"2026-01-05 {departure}"), 60, 30, 60)  # released at or after midnight
    assert priced(legs, costs=replace(BARE, average_daily_credit=300)).credit == 300 * days


def under_own_rule(tmp_path, source):
    path = tmp_path / "own.py"
    path.write_text(source)
    legs = chain("A B A", at("08:00"), 60, 30, 60)
    return check_pairing(Problem(Schedule(tuple(legs)), Rules(bases=("A",)), hook=Hook(path)), pairing(*legs))


@pytest.mark.parametrize(("answer", "extra", "faults"), [("True", 0, []), ("12.5", 12.5, []), ("False", 0, ["hook"])])
def test_an_own_rule_allows_prices_or_forbids(tmp_path, answer, extra, faults):
    trip = under_own_rule(tmp_path, f"def rule(pairing):\n    return {answer}")
    assert (trip.parts.own_rule, [measure.rule for measure in trip.broken]) == (extra, faults)


@pytest.mark.parametrize(
    ("source", "complaint"),
    [
        ("def rule(pairing): return -1", "cost of 0 or more"),
        ("def rule(pairing): return float('nan')", "cost of 0 or more"),
        ("def rule(pairing): pass", "gave None"),
        ("def rule(pairing): return 1 / 0", "ZeroDivisionError"),
        ("def rule(pairing): raise SystemExit", "SystemExit"),
        ("def rule(", "failed to load"),
        ("limit = 3", "no function rule"),
    ],
)
def test_a_faulty_own_rule_is_named(tmp_path, source, complaint):
    with pytest.raises(CpopError, match=f"own.py.*{complaint}"):
        under_own_rule(tmp_path, source)


def test_the_example_rule_does_what_it_says():
    hook = Hook(RESOURCES / "examples" / "own_rule.py")
    assert hook.extra_cost(pairing(*chain("A B A", at("08:00"), 60, 30, 60))) == 0
    assert hook.extra_cost(pairing(*chain("A B A", at("21:00"), 60, 30, 60))) == 75
    assert hook.extra_cost(pairing(*chain("A ASE EGE ASE A", at("08:00"), 60, 30, 60, 30, 60, 30, 60))) == math.inf
