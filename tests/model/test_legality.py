from datetime import UTC, datetime

import pytest

from cpop_engine.errors import CpopError
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import check_pairing
from cpop_engine.model.rules import AirportRule, CoTerminals, Positioning, Rules, Transfer
from cpop_engine.model.schedule import Schedule
from tests.builders import at, flight, pairing
from tests.model.trips import broken, chain, priced, ridden

START = at("08:00")
TWO_DAYS = chain("A B C B A", START, 100, 40, 110, 800, 60, 50, 60)


@pytest.mark.parametrize(
    ("rule", "limit", "past"),
    [
        ("min_sit", 40, 41),
        ("min_rest", 740, 741),
        ("max_rest", 740, 739),
        ("max_duty", 310, 309),
        ("max_block", 210, 209),
        ("max_duties", 2, 1),
        ("max_time_away", 1280, 1279),
    ],
)
def test_a_flat_limit_is_legal_when_met_and_broken_one_past(rule, limit, past):
    assert broken(TWO_DAYS, **{rule: limit}) == []
    assert broken(TWO_DAYS, **{rule: past}) == [rule]


def test_legs_are_counted_in_each_duty():
    assert broken(TWO_DAYS, max_legs=2) == []
    assert broken(TWO_DAYS, max_legs=1) == ["max_legs", "max_legs"]


def test_a_gap_one_minute_over_the_longest_sit_is_a_rest():
    assert broken(chain("A B A", START, 60, 240, 60), Rules()) == []
    assert broken(chain("A B A", START, 60, 241, 60), Rules()) == ["min_rest"]


def test_a_violation_names_the_rule_the_value_and_the_limit():
    (measure,) = priced(chain("A B A", START, 60, 29, 60)).broken
    assert str(measure) == "Sit at B in duty 1: 29 min, but min_sit is at least 30"


def test_a_crew_may_sit_at_its_base_but_not_rest_there():
    assert broken(chain("A B A B A", START, 60, 30, 60, 240, 60, 30, 60)) == []
    assert broken(chain("A B A B A", START, 60, 30, 60, 700, 60, 30, 60)) == ["bases"]


def test_a_crew_may_rest_at_another_base_but_not_end_there():
    assert broken(chain("A B A", START, 60, 700, 60), bases=("A", "B")) == []
    assert broken(chain("A B", START, 60), bases=("A", "B")) == ["bases"]


def test_a_pairing_must_start_at_a_base():
    assert broken(chain("A B A", START, 60, 30, 60), bases=("B",)) == ["bases"]


def test_legs_must_join():
    assert broken([flight("A", "B", "08:00", "09:00"), flight("C", "A", "10:00", "11:00")]) == ["route"]


def test_overlapping_legs_are_a_sit_too_short():
    assert broken(chain("A B A", START, 60, -10, 60), min_sit=0) == ["min_sit"]


def test_deadheads_count_toward_flying_and_legs_only_when_told():
    out, back = chain("A B A", START, 100, 30, 100)
    limits = {"max_block": 100, "max_legs": 1}
    assert broken([out, ridden(back)], **limits) == ["max_block", "max_legs"]
    assert broken([out, ridden(back)], **limits, deadheads_count=False) == []
    assert broken([out, ridden(back)], max_duty=289, deadheads_count=False) == ["max_duty"]


def test_deadheads_are_capped_in_each_duty():
    legs = [ridden(TWO_DAYS[0]), *TWO_DAYS[1:3], ridden(TWO_DAYS[3])]
    assert broken(legs, max_deadheads_per_duty=1) == []
    assert broken(legs, max_deadheads_per_duty=0) == ["max_deadheads_per_duty"] * 2


def with_tails(flights, tails):
    return [leg._replace(tail=tail) for leg, tail in zip(flights, tails, strict=True)]


@pytest.mark.parametrize(("sit", "tails", "legal"), [(20, "XX", True), (19, "XX", False), (20, "XY", False)])
def test_a_short_sit_is_only_for_a_crew_that_keeps_its_aircraft(sit, tails, legal):
    legs = with_tails(chain("A B A", START, 60, sit, 60), tails)
    assert broken(legs, min_sit_same_aircraft=20) == ["min_sit"] * (not legal)


def test_unknown_tails_earn_no_short_sit():
    assert broken(chain("A B A", START, 60, 20, 60), min_sit_same_aircraft=20) == ["min_sit"]


@pytest.mark.parametrize(("sit", "least"), [(50, 50), (20, 20)])
def test_an_airport_has_its_own_shortest_sit(sit, least):
    airports = (AirportRule(airport="B", min_sit=least),)
    assert broken(chain("A B A", START, 60, sit, 60), airports=airports) == []
    assert broken(chain("A B A", START, 60, sit - 1, 60), airports=airports) == ["min_sit"]
    assert broken(chain("A C A", START, 60, 30, 60), airports=airports) == []


def test_aircraft_changes_are_capped_within_a_duty_and_not_over_a_rest():
    assert broken(with_tails(TWO_DAYS, "XXYY"), max_aircraft_changes=0) == []
    assert broken(with_tails(TWO_DAYS, "XYYY"), max_aircraft_changes=1) == []
    assert broken(with_tails(TWO_DAYS, "XYYY"), max_aircraft_changes=0) == ["max_aircraft_changes"]


def test_no_layover_forbids_rests_and_allows_sits():
    assert broken(TWO_DAYS, no_layover=("B",)) == []
    assert broken(TWO_DAYS, no_layover=("C",)) == ["no_layover"]


def test_another_fleet_can_be_ridden_but_not_operated():
    out, back = chain("A B A", START, 60, 30, 60)
    out = out._replace(fleet="320")
    back = back._replace(fleet="738")
    assert broken([out, ridden(back)], fleet="320") == []
    assert broken([out, back], fleet="320") == ["role"]


def test_co_terminals_are_one_base():
    group = (CoTerminals(airports=("A", "A2"), minutes=45),)
    assert broken(chain("A B A2", START, 60, 30, 60), co_terminals=group) == []
    assert broken(chain("A B A2 B A", START, 60, 30, 60, 700, 60, 30, 60), co_terminals=group) == ["bases"]
    assert priced(chain("A2 B A", START, 60, 30, 60), bases=("A",), co_terminals=group).base == "A"
    with pytest.raises(CpopError, match="co-terminals"):
        priced(chain("A B A2", START, 60, 30, 60), bases=("A", "A2"), co_terminals=group)


@pytest.mark.parametrize(("gap", "faults"), [(75, []), (74, ["min_sit"])])
def test_a_ground_transfer_leaves_at_once_and_needs_a_sit_after_it(gap, faults):
    out = flight("A", "B", "08:00", "09:00")
    back = flight("C", "A", "09:00", "10:00").shifted(gap)
    rules = Rules(bases=("A",), transfers=(Transfer(origin="C", destination="B", minutes=45, fare=25),))
    problem = Problem(Schedule((out, back)), rules)
    ride = problem.rideable["GROUND-B-C-20260105T0900Z"]
    report = check_pairing(problem, pairing(out, ridden(ride), back))
    assert [measure.rule for measure in report.broken] == faults
    assert report.parts.fares == 25


def test_another_airlines_flight_flies_daily_and_can_only_be_ridden():
    times = {"departure": datetime(2026, 1, 4, 10, tzinfo=UTC), "arrival": datetime(2026, 1, 4, 11, tzinfo=UTC)}
    seats = Positioning(flight="XY1", origin="B", destination="A", fare=120, days=2, **times)
    out = flight("A", "B", "08:00", "09:00")
    problem = Problem(Schedule((out,)), Rules(bases=("A",), positioning=(seats,)))
    assert problem.rideable.keys() == {out.id, "XY1-20260104T1000-B", "XY1-20260105T1000-B"}
    home = problem.rideable["XY1-20260105T1000-B"]
    report = check_pairing(problem, pairing(out, ridden(home)))
    assert (report.broken, report.parts.fares, report.parts.deadheads) == ((), 120, 200)
    assert [measure.rule for measure in check_pairing(problem, pairing(out, home)).broken] == ["role"]
