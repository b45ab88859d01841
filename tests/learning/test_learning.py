"""Rules learned from a plan: the plan keeps them, and a plan with worse habits does not."""

import random
from dataclasses import replace

import pytest

from cpop_engine.errors import CpopError
from cpop_engine.formats.plan import check_plan_file, write_plan
from cpop_engine.formats.rules import read_rules
from cpop_engine.formats.schedule import read_schedule
from cpop_engine.learning.learn import learn_rules
from cpop_engine.learning.reading import learn_from_file
from cpop_engine.learning.side_by_side import side_by_side
from cpop_engine.learning.writing import write_learned
from cpop_engine.model.plan import Leg, Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import check
from cpop_engine.model.rules import AirportRule, BaseLimit, Capacity, Costs, Period, Rules
from cpop_engine.model.schedule import Schedule
from tests.builders import SHARED, at, flight, needs_shared, pairing
from tests.contracts import rule, with_random_contract, with_random_pay
from tests.model.trips import chain


def case(*trips, **rules):
    plan = Plan(tuple(pairing(*legs, name=f"P{n}") for n, legs in enumerate(trips, 1)))
    flights = {leg.flight for each in plan.pairings for leg in each.legs}
    return Problem(Schedule(tuple(flights)), Rules(**{"bases": ("A",), **rules})), plan


def under(learned, plan=None, chosen=None):
    return check(replace(learned.problem, rules=learned.rules_with(chosen)), plan or learned.plan)


def turn(day, sit=60, base="A"):
    return chain(f"{base} B {base}", at("08:00", day), 60, sit, 60)


def overnight(day, gap=900):
    return chain("A C A", at("08:00", day), 60, gap, 60)


def titles(learned, **wanted):
    return [p.title for p in learned.proposals if all(getattr(p, key) == value for key, value in wanted.items())]


def random_case(rng):
    """Trips with no regard for any limit, under rules that have every kind of limit."""
    trips = []
    for number in range(12):
        base = rng.choice("AAD")
        stops = [base, *rng.sample("BCEF", rng.randint(1, 4)), base]
        spans = [
            rng.choice([25, 40, 200, 300, 620, 900, 2000] if n % 2 else [50, 300]) for n in range(2 * len(stops) - 3)
        ]
        flights = chain(" ".join(stops), at("05:00") + 437 * number, *spans)
        trips.append([f._replace(tail=rng.choice("XY"), fleet=rng.choice(["73G", "738"])) for f in flights])
    trips.append(turn(9) + [Leg(leg) for leg in chain("A D A", at("12:00", 9), 50, 40, 50)])
    problem, plan = case(
        *trips,
        bases=("A", "B"),
        by_fleet=rng.random() < 0.5,
        no_layover=("C", "Z"),
        max_aircraft_changes=rng.choice([None, 0]),
        min_sit_same_aircraft=rng.choice([None, 28]),
        airports=(AirportRule(airport="E", min_sit=90),),
        capacity=Capacity(bases=(BaseLimit(base=("A", "B"), min_share=99, max_crews=1),)),
    )
    return with_random_contract(rng, with_random_pay(rng, problem), size=8), plan


@pytest.mark.parametrize("seed", range(12))
def test_any_plan_is_legal_under_its_learned_rules_and_under_the_needed_ones_alone(seed, tmp_path):
    problem, plan = random_case(random.Random(seed))
    learned = learn_rules(problem, plan)
    rules = learned.rules_with()
    assert check(problem, plan).violations
    assert (learned.notes, under(learned).violations) == ((), ())
    assert under(learned, chosen=[p for p in learned.proposals if p.needed]).violations == ()
    prices = [(each.name, each.when, each.price, each.points) for each in problem.rules.contract]
    assert [(each.name, each.when, each.price, each.points) for each in rules.contract[:8]] == prices
    assert rules.costs == problem.rules.costs
    assert learn_rules(replace(problem, rules=rules), plan).rules_with() == rules
    write_learned(learned, [p for p in learned.proposals if p.ticked], tmp_path / "learned.toml")
    assert read_rules(tmp_path / "learned.toml") == rules


def test_each_limit_is_the_furthest_that_the_plan_goes():
    learned = learn_rules(*case(turn(0, 35), turn(1, 290), overnight(2, 600), overnight(4, 1700)))
    limits = {key: value for p in learned.proposals if p.group == "Limits" for key, value in p.settings}
    assert limits == {
        **{"min_sit": 35, "max_sit": 290, "min_rest": 540, "max_rest": 1640, "max_duty": 470},
        **{"max_block": 120, "max_legs": 2, "max_duties": 2, "max_time_away": 1880},
    }
    assert titles(learned, needed=True) == ["Longest sit", "Shortest rest", "Longest rest"]


def test_a_plan_with_more_of_a_habit_breaks_the_learned_rules():
    problem, plan = case(*(overnight(2 * day, 700 if day < 2 else 1000) for day in range(6)))
    learned = learn_rules(problem, Plan(plan.pairings[1:]))
    assert {each.rule.name for each in under(learned, plan).contract if each.broken} == {
        "Rests under 11 hours",
        "Rests under 12 hours",
    }


def test_a_ban_is_proposed_only_where_the_schedule_would_allow_the_thing():
    red_eye = flight("A", "C", "23:00", "05:00"), flight("C", "A", "20:00", "22:00", day=1)
    assert "Flying after a red-eye" in titles(learn_rules(*case(turn(3), red_eye)), group="Never")
    assert "Flying after a red-eye" not in titles(learn_rules(*case(turn(3), overnight(0))))


def test_bases_and_their_shares_come_from_the_plan():
    rules = learn_rules(*case(turn(0), turn(1), turn(2), turn(3, base="D"), bases=("B",))).rules_with()
    assert rules.bases == ("A", "D")
    assert [(limit.min_share, limit.max_share) for limit in rules.capacity.bases] == [(73, 77), (23, 27)]


def test_fleets_that_are_flown_together_make_a_family():
    fleets = ("73G", "738"), ("738", "739"), ("E90", "E90")
    trips = [[leg._replace(fleet=f) for leg, f in zip(turn(day), pair, strict=True)] for day, pair in enumerate(fleets)]
    rules = learn_rules(*case(*trips)).rules_with()
    assert (rules.by_fleet, [family.fleets for family in rules.families]) == (True, [("738", "739", "73G")])


def test_a_given_rule_keeps_its_name_and_its_price():
    given = rule("leg", "Deadheads", price=7), rule("sit", "Sits over 3 hours", {"length": (181, None)}, price=9)
    contract = learn_rules(*case(turn(0), turn(1, 200), contract=given)).rules_with().contract
    assert contract[:2] == (given[0], replace(given[1], max_percent=50))
    assert "Deadheads (learned)" in [each.name for each in contract]


def test_what_no_rules_can_make_legal_is_left_out_and_named():
    at_home = [*turn(3), *turn(4)]
    learned = learn_rules(*case(turn(0)[1:], turn(2), at_home, overnight(5), turn(8)))
    assert [note.partition(": ")[2] for note in learned.notes] == [
        "1 pairing cut off by the schedule's beginning or end. See P1.",
        "1 pairing with a rest at its own base. See P3.",
    ]
    assert learned.rules_with().bases == ("A",)
    with pytest.raises(CpopError, match="nothing can be learned"):
        learn_rules(*case(turn(0)[1:]))


def test_the_regulation_is_never_eased(tmp_path):
    law = read_rules("faa-117").regulation
    learned = learn_rules(*case(chain("A B A", at("08:00"), 400, 60, 400), regulation=law))
    write_learned(learned, learned.proposals, tmp_path / "learned.toml")
    assert read_rules(tmp_path / "learned.toml").regulation == law
    assert "which learning does not ease" in learned.notes[0]


@pytest.mark.parametrize("id_ending", ["7d,", "their own,"])
def test_a_plan_that_flies_outside_the_schedule_is_legal_under_its_rules(tmp_path, id_ending):
    daily = [(flight("C", "A", "07:00", "08:00", day), flight("A", "C", "18:00", "19:00", day)) for day in range(7)]
    problem = Problem(Schedule(tuple(leg for day in daily for leg in day)), Rules(bases=("A",)))
    wider = replace(problem, rules=replace(problem.rules, period=Period(assume_before=1, assume_after=1)))
    legs = wider.flights[1:-1]
    plan = Plan(tuple(pairing(*legs[n : n + 2], name=f"P{n}") for n in range(0, len(legs), 2)))
    write_plan(check(wider, plan), tmp_path / "plan.csv")
    written = (tmp_path / "plan.csv").read_bytes()
    assert b"7d," in written
    (tmp_path / "plan.csv").write_bytes(written.replace(b"7d,", id_ending.encode()))
    learned = learn_from_file(problem, tmp_path / "plan.csv")
    report = check_plan_file(tmp_path / "plan.csv", replace(problem, rules=learned.rules_with()))
    assert (learned.notes, report.violations, report.covered) == ((), (), 14)


def test_a_pairing_with_an_unknown_flight_is_left_out(tmp_path):
    problem, plan = case(turn(0), turn(1))
    rows = [f"{each.name},{leg.flight.id},operate" for each in plan.pairings for leg in each.legs]
    (tmp_path / "plan.csv").write_text("\n".join(["pairing,flight_id,role", *rows, "P2,XY1,deadhead"]))
    learned = learn_from_file(problem, tmp_path / "plan.csv")
    assert learned.plan.pairings == plan.pairings[:1]
    assert "1 pairing (P2)" in learned.notes[0]


def test_two_plans_are_priced_alike_and_compared_only_on_the_same_flights():
    early, late = turn(0), chain("A B A", at("14:30"), 60, 60, 60)
    problem, apart = case(early, late, costs=Costs(pay_per_hour=60, per_diem_per_hour=0))
    joined = check(problem, Plan((pairing(*early, *late),)))
    both = side_by_side(check(replace(problem, rules=Rules(bases=("A",))), apart), joined)
    rows = {row.label: (row.first_text, row.second_text, row.change_text) for row in both.rows}
    assert rows["Total"] == ("540.00", "315.00", "-225.00 (-41.7%)")
    assert rows["Sits over 3 hours"] == ("0", "1 (33.3%)", "+1")
    assert rows["Longest duty"] == ("4:00", "10:30", "+6:30")
    assert both.verdict == "The second plan costs 41.7% less, for the same flights."
    fewer = side_by_side(joined, check(problem, Plan(apart.pairings[:1])))
    assert (fewer.saving, fewer.rows[0].change_text) == (None, "")
    assert "2 flights only in the first" in fewer.notes[0]


@needs_shared
def test_a_published_plan_keeps_its_cost_under_its_learned_rules():
    folder = SHARED / "cases" / "gerad"
    problem = Problem(read_schedule(folder / "schedule1.csv"), read_rules(folder / "rules-own-costs.toml"))
    report = under(learn_from_file(problem, folder / "published-plan1.csv"))
    assert (round(report.cost, 2), report.violations, report.uncovered) == (216_838.33, (), ())
