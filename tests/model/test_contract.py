"""Contract rules on paper: what matches, what it costs, and when a plan passes a limit."""

import random
from dataclasses import replace

import pytest

from cpop_engine.errors import CpopError
from cpop_engine.model.contract.library import LIBRARY
from cpop_engine.model.contract.queries import contract_warnings, matches, tally
from cpop_engine.model.contract.rule import Condition, ContractRule
from cpop_engine.model.contract.wording import sentence
from cpop_engine.model.plan import Plan
from cpop_engine.model.plan_effects import PlanEffects
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import amend, assemble, check
from cpop_engine.model.rules import BaseLimit, Capacity, Costs, Family, NightRig, Rules
from cpop_engine.model.schedule import Schedule
from tests.builders import at, flight, pairing
from tests.contracts import random_contract, rule
from tests.model.random_plans import random_problem
from tests.model.trips import LOOSE, broken, chain, local, priced, ridden

# Reports at 7:15, sits an hour, is released at 12:15, rests 18 hours, and rides home from 7:00 to 8:00.
OUT = flight("A", "B", "08:00", "09:00", tail="X", fleet="738"), flight("B", "C", "10:00", "12:00", tail="Y")
TRIP = *OUT, ridden(flight("C", "A", "07:00", "08:00", day=1))


def report_of(*trips, locked=(), **rules):
    pairings = [pairing(*legs, name=f"P{n}") for n, legs in enumerate((*trips, *locked), 1)]
    schedule = Schedule(tuple(leg.flight for each in pairings for leg in each.legs))
    problem = Problem(schedule, Rules(**{"bases": ("A",), **rules}), locked=Plan(tuple(pairings[len(trips) :])))
    return check(problem, Plan(tuple(pairings[: len(trips)])))


def turn(day, base="A", back="11:00"):
    legs = flight(base, "B", "08:00", "09:00", day), flight("B", base, "10:00", back, day)
    return [leg._replace(number=leg.origin) for leg in legs]


@pytest.mark.parametrize(
    ("each", "when", "places"),
    [
        ("leg", {}, [(0, 0), (1, 1), (2, 2)]),
        ("leg", {"operated": False}, [(2, 2)]),
        ("leg", {"fleet": "738", "base": "A"}, [(0, 0)]),
        ("leg", {"base": "B"}, []),
        ("leg", {"origin": ["B", "C"], "block": (61, None)}, [(1, 1)]),
        ("leg", {"departs": (600, 420)}, [(1, 1), (2, 2)]),
        ("leg", {"departs": (601, 419)}, []),
        ("sit", {"airport": "B", "length": 60, "aircraft_change": True}, [(0, 1)]),
        ("rest", {"length": 1080, "before": {"arrives": 720}, "after": {"operated": False}}, [(1, 2)]),
        ("rest", {"length": (None, 1079)}, []),
        ("duty", {"length": 300, "block": 180, "legs": 2, "reports": 435, "releases": 735}, [(0, 1)]),
        ("duty", {"last": True, "legs": 0, "block": 0, "deadheads": 1}, [(2, 2)]),
        ("duty", {"last": False}, [(0, 1)]),
        ("duty", {"has": {"origin": "A", "destination": "C"}}, []),
        ("pairing", {"has": {"origin": "C"}, "days": 2, "duties": 2, "length": 1500}, [(0, 2)]),
    ],
)
def test_a_rule_picks_these_legs(each, when, places):
    picked = rule(each, when=when)
    report = report_of(TRIP, contract=(picked,))
    assert [(match.first, match.last) for match in matches(report, picked)] == places
    assert report.contract[0].matches == len(places)


@pytest.mark.parametrize(("value", "price"), [(0, 300), (600, 300), (630, 200), (660, 100), (690, 50), (9999, 0)])
def test_a_price_follows_its_line_and_is_level_beyond_the_ends(value, price):
    assert rule("rest", by="length", points=((600, 300), (660, 100), (720, 0))).charge(value) == price


def test_prices_are_charged_to_the_pairing_and_to_each_rule():
    contract = rule("leg", "Legs", price=10), rule("leg", "Block", by="block", points=((0, 0), (100, 50)))
    report = report_of(TRIP, contract=contract)
    assert [row.charged for row in report.contract] == [30, 30 + 50 + 30]
    assert report.parts.contract == report.pairings[0].parts.contract == report.cost - report_of(TRIP).cost == 140


def test_a_ban_names_its_rule_and_its_place():
    report = report_of(turn(0), contract=(rule("sit", "No <sits>", forbid=True),))
    assert list(map(str, report.violations)) == ['P1: "No <sits>" forbids the sit at B (contract)']
    assert report.contract[0].broken


@pytest.mark.parametrize(
    ("limit", "excess"),
    [
        ({"max_count": 1}, 0),
        ({"max_count": 0}, 1),
        ({"max_percent": 25}, 0),
        ({"max_percent": 20}, 0.2),
        ({"min_percent": 25}, 0),
        ({"min_percent": 75}, 2),
    ],
)
def test_a_limit_is_inclusive_and_counts_locked_pairings(limit, excess):
    long_day = rule("duty", when={"length": (300, None)}, price=5, **limit)
    report = report_of(turn(0), turn(1), turn(2), locked=[turn(3, back="13:00")], contract=(long_day,))
    (row,) = report.contract
    assert (row.matches, row.among, row.charged, row.excess) == (1, 4, 0, pytest.approx(excess))
    assert row.broken == bool(report.violations) == bool(excess)


def test_a_share_is_of_the_bases_that_the_rule_names():
    contract = rule("pairing", "D", {"base": "D"}, min_percent=100), rule("rest", "None", min_percent=50)
    report = report_of(turn(0), turn(1), turn(2, "D"), bases=("A", "D"), contract=contract)
    assert [(row.matches, row.among) for row in report.contract] == [(1, 1), (0, 0)]
    assert not report.violations


def test_a_pairing_of_deadheads_may_not_pad_a_share():
    legs = [ridden(leg) for leg in turn(0)]
    assert broken(legs, contract=(rule("duty", max_count=9),)) == []
    assert broken(legs, contract=(rule("duty", max_percent=100),)) == ["capacity"]


def test_bases_share_a_limit():
    def violations(most):
        capacity = Capacity(bases=(BaseLimit(base=("A", "D"), max_share=most, max_crews=1),))
        trips = turn(0), turn(0, "D"), turn(1, "E"), turn(2, "E")
        return [each.measure.rule for each in report_of(*trips, bases=("A", "D", "E"), capacity=capacity).violations]

    assert (violations(50), violations(49)) == (["max_crews"], ["max_share", "max_crews"])


def test_a_pattern_is_charged_once_and_not_again_after_a_locked_pairing():
    trips = turn(0), turn(1), turn(2, back="12:00")
    report = report_of(*trips, costs=Costs(pattern=70))
    assert (report.patterns, report.parts.patterns) == (2, 140)
    assert report_of(*trips, locked=[turn(3)], costs=Costs(pattern=70)).parts.patterns == 70


def test_a_duty_that_starts_with_a_deadhead_has_its_own_brief():
    assert [duty.report for duty in priced(TRIP, brief_deadhead=10).duties] == [at("07:15"), at("06:50", 1)]
    assert broken(TRIP, min_rest=1115, brief_deadhead=10) == []
    assert broken(TRIP, min_rest=1116, brief_deadhead=10) == ["min_rest"]


@pytest.mark.parametrize(("lands", "days"), [("01:45", 1), ("01:46", 2)])
def test_a_release_up_to_the_end_of_the_pay_day_adds_no_day(lands, days):
    legs = flight("A", "B", "22:00", "23:00"), flight("B", "A", "23:50", lands)
    assert priced(legs, costs=Costs(average_daily_credit=500, pay_day_ends=120)).credit == 500 * days


def test_the_pay_day_ends_by_the_clock_on_the_night_that_it_goes_back():
    legs = chain("JFK BOS JFK", local("JFK", "2026-10-31T22:00"), 60, 135, 60)  # released at the second 1:30
    assert priced(legs, costs=Costs(average_daily_credit=500, pay_day_ends=120)).credit == 500


def test_the_night_rig_runs_on_the_clock_where_the_pairing_starts():
    legs = chain("JFK LAX JFK", local("JFK", "2026-01-05T20:45"), 60, 230, 295)  # on duty from 20:00 to 6:45
    costs = Costs(night_duty_rig=NightRig(1.0, 22 * 60, 6 * 60 - 1))
    assert priced(legs, costs=costs).credit == 480 + 0.5 * (120 + 45)


def test_a_crew_operates_one_family_and_rides_any():
    out, back = (leg._replace(fleet=fleet) for leg, fleet in zip(turn(0), ("73G", "738"), strict=True))
    assert broken([out, back]) == broken([out, ridden(back)], by_fleet=True) == []
    assert broken([out, back], by_fleet=True) == ["by_fleet"]
    assert broken([out, back], families=(Family(name="737", fleets=("73G", "738")),)) == []


def test_two_hundred_rules_count_as_each_does_alone_and_an_edit_as_a_whole_check():
    rng = random.Random(1)
    problem = random_problem(rng)
    contract = random_contract(rng, problem, 200)
    problem = replace(problem, rules=replace(LOOSE, bases=("A", "B"), contract=contract, costs=Costs(pattern=9)))
    flights = problem.schedule.flights
    report = check(problem, Plan(tuple(pairing(*flights[n : n + 4], name=f"P{n}") for n in range(0, 40, 4))))
    assert report.contract == tuple(tally(report, [each])[0] for each in contract)
    assert sum(row.matches > 0 for row in report.contract) > 100
    before = assemble(problem, report.pairings[:8])
    exchange = report.pairings[:2], report.pairings[8:]
    edited = amend(before, problem, report.pairings[2:], *exchange)
    whole = assemble(problem, report.pairings[2:])
    assert (edited.contract, edited.parts, edited.violations) == (whole.contract, whole.parts, whole.violations)


def test_an_exchange_may_not_go_further_past_a_limit_and_pays_for_its_patterns():
    contract = (rule("duty", when={"length": (300, None)}, max_count=1),)
    trips = turn(0), turn(1), turn(2, back="13:00"), turn(3, back="14:00")
    every = report_of(*trips, contract=contract, costs=Costs(pattern=70))
    short, _, long, longer = every.pairings
    effects = PlanEffects(assemble(every.problem, every.pairings[:3]))
    exchanges = ([short], [longer]), ([long], [longer]), ([long], [])
    assert [effects.worsens_the_contract(*each) for each in exchanges] == [True, False, False]
    assert [effects.pattern_cost_change(*each) for each in exchanges] == [70, 0, -70]


def test_a_name_that_the_schedule_lacks_gets_a_warning():
    contract = (rule("sit", "Slip", {"base": "B", "airport": "C", "before": {"fleet": "737"}}),)
    assert contract_warnings(report_of(TRIP, contract=contract).problem) == [
        'Contract rule "Slip", when.base: B is no base.',
        'Contract rule "Slip", when.before.fleet: The schedule has no fleet 737. Did you mean 738?',
    ]


def test_a_length_that_looks_like_hours_gets_a_warning():
    contract = rule("rest", "Slip", {"length": (0, 12)}), rule("sit", "Sound", {"length": (0, 45)})
    assert contract_warnings(report_of(TRIP, contract=contract).problem) == [
        'Contract rule "Slip", when.length: 12 means minutes. For hours, write "12:00".'
    ]


def test_a_rule_reads_as_a_sentence():
    picked = rule("rest", when={"base": "A", "length": (None, 719)}, price=200, max_percent=5)
    assert sentence(picked) == (
        "Each rest where base is A and length is under 12:00: costs 200; at most 5% of the rests of A."
    )


def test_the_library_is_one_sound_contract():
    report = report_of(TRIP, contract=tuple(entry.rule for entry in LIBRARY))
    assert {row.rule.name: row.charged for row in report.contract if row.matches} == {"Duty of deadheads alone": 200}


@pytest.mark.parametrize(
    ("when", "field"),
    [
        ((Condition("length", low=1), Condition("length", high=9)), "when.length"),
        ((Condition("before", (1,)),), "when.before"),
        ((Condition("airport"),), "when.airport"),
        ((Condition("before", leg=(Condition("departs", low=1440),)),), "when.before.departs"),
        ({"length": 5}, "when"),
    ],
)
def test_a_wrong_condition_from_a_script_names_its_field(when, field):
    with pytest.raises(CpopError) as refusal:
        ContractRule("Rule", "sit", when)
    assert refusal.value.field == field
