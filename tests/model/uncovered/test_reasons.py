import random
from collections import defaultdict
from dataclasses import replace

import pytest

from cpop_engine.explain.slack import binding_rules, rule_label, tightest
from cpop_engine.formats.rules import read_rules
from cpop_engine.model.plan import Leg, Plan
from cpop_engine.model.problem import Problem, unserved_airports
from cpop_engine.model.report import check, check_pairing
from cpop_engine.model.rules import AirportRule, Period, Rules
from cpop_engine.model.schedule import Schedule
from cpop_engine.model.uncovered.reasons import reasons
from tests.builders import at, flight, pairing
from tests.model.random_plans import random_problem
from tests.model.trips import chain

TURN = chain("A B A", at("08:00"), 60, 30, 60)
NIGHT_STOPS = [
    leg
    for day in range(3)
    for leg in (flight("C", "A", "08:00", "09:00", day), flight("A", "C", "18:00", "19:00", day))
]


def problem_of(flights, rules=None, **changes):
    return Problem(Schedule(tuple(flights)), replace(rules or Rules(), **{"bases": ("A",), **changes}))


def reason(target, others=TURN, rules=None, **changes):
    return reasons(problem_of({target, *others}, rules, **changes), [target.id])[target.id]


def test_a_flight_too_long_for_a_duty_names_the_limit():
    long_haul = flight("A", "B", "08:00", "17:01")
    assert "541 min, but max_block allows at most 480" in reason(long_haul)
    assert "601 min, but max_duty allows at most 600" in reason(long_haul, max_block=600, max_duty=600)
    assert "flight_time table allows at most 540" in reason(long_haul, rules=read_rules("faa-117"))


def test_a_flight_cut_off_from_the_bases_says_on_which_side():
    assert reason(flight("Z", "A", "12:00", "13:00")).startswith("No way from a base")
    assert reason(flight("A", "Z", "12:00", "13:00")).startswith("No way back to a base")
    assert reason(flight("A", "Z", "12:00", "13:00"), bases=("A", "Z")).startswith("No way back to the same base")


def test_a_trip_of_too_many_duties_says_how_many_it_takes():
    trip = chain("A X Y A", at("08:00"), 60, 1000, 60, 1000, 60)
    assert "at least 3 duties, but max_duties is 2" in reason(trip[1], trip, max_duties=2)


def test_the_edges_of_the_file_are_called_that():
    assert reason(NIGHT_STOPS[0], NIGHT_STOPS).startswith("The schedule begins too late")
    assert reason(NIGHT_STOPS[-1], NIGHT_STOPS).startswith("The schedule ends too soon")


def test_a_file_of_local_days_is_carried_on_by_its_days_though_they_span_more_than_so_many_times_24_hours():
    early = flight("A", "E", "00:30", "01:30", origin_offset=180)
    late = flight("A", "W", "06:00", "07:00", 3, origin_offset=-480)
    said = reasons(problem_of([early, *NIGHT_STOPS, late]), [NIGHT_STOPS[0].id, NIGHT_STOPS[-1].id])
    assert [text[:21] for text in said.values()] == ["The schedule begins t", "The schedule ends too"]


def test_a_few_flights_after_the_last_whole_day_do_not_hide_its_edge():
    turns = [leg for day in range(3) for leg in chain("A B A", at("10:00", day), 60, 30, 60)]
    stray = flight("A", "B", "23:30", "23:59", 3)
    assert reason(NIGHT_STOPS[-1], [*NIGHT_STOPS, *turns, stray]).startswith("The schedule ends too soon")


def test_a_long_file_is_carried_on_by_weekday():
    daily = [flight("A", "B", "10:00", "11:00", day) for day in range(14)]
    mondays = [flight("C", "A", "08:00", "09:00", day) for day in (0, 7)]
    saturday = flight("A", "C", "07:00", "08:00", 12)
    sunday = flight("A", "C", "18:00", "19:00", 13)
    assert reason(sunday, daily + mondays).startswith("The schedule ends too soon")
    assert reason(saturday, daily + mondays).startswith("No way back to a base")


def test_a_flight_whose_crew_could_only_ride_home_on_a_flight_with_no_crew_is_not_called_coverable():
    out, home = chain("A B A", at("08:00"), 60, 60, 90)
    problem = problem_of([out, home], max_block=60, deadheads_count=False)
    assert "need a deadhead on a flight that has no crew" in reasons(problem, [out.id])[out.id]
    assert "needs a deadhead on a flight that has no crew" in reasons(problem, [out.id], uncoverable=True)[out.id]


def test_an_edge_is_not_blamed_when_more_days_would_not_help():
    assert reason(NIGHT_STOPS[0], NIGHT_STOPS, no_layover=("C",)).startswith("No way from a base")


def test_one_day_of_flights_is_offered_a_repeating_timetable_which_cures_it():
    assert "If this timetable repeats" in reason(NIGHT_STOPS[0], NIGHT_STOPS[:2])
    assert reason(NIGHT_STOPS[0], NIGHT_STOPS[:2], period=Period(repeat="daily")).startswith("A legal pairing can")


def test_among_many_bases_the_flights_own_base_is_tried_first():
    bases = (*(f"B{number}" for number in range(12)), "A")
    feeders = [flight(base, "A", "09:00", "17:00", 2) for base in bases[:-1]]  # too long to share a duty with it
    returns = [flight("C", base, "10:00", "11:00") for base in bases[:-1]]
    assert reason(NIGHT_STOPS[-1], NIGHT_STOPS + feeders + returns, bases=bases).startswith("The schedule ends")


def coverable(problem):
    """By brute force: with flat rules, a flight is best off as the only one that its crew operates.

    A crew can ride only a flight that is coverable too.
    """
    rules = problem.rules
    rides = defaultdict(list)  # by flight: what each of its legal pairings rides

    def extend(legs):
        if legs[-1].destination == legs[0].origin:
            for target in legs:
                trip = pairing(*(Leg(leg, leg == target) for leg in legs))
                if not check_pairing(problem, trip).broken:
                    rides[target.id].append({leg.id for leg in legs})
        for after in problem.schedule.flights:
            joins = after.origin == legs[-1].destination and after.departure >= legs[-1].arrival
            if joins and after.arrival - legs[0].departure <= rules.max_time_away:
                extend([*legs, after])

    for first in problem.schedule.flights:
        if first.origin in rules.bases:
            extend([first])
    found = set(rides)
    while lost := {name for name in found if not any(ridden <= found for ridden in rides[name])}:
        found -= lost
    return found


@pytest.mark.parametrize("seed", range(30))
def test_a_flight_is_called_coverable_exactly_when_it_is(seed):
    problem = random_problem(random.Random(seed), flights=26)
    said = reasons(problem, problem.schedule.by_id)
    assert {name for name, text in said.items() if text.startswith("A legal pairing")} == coverable(problem)


def test_each_rule_is_shown_once_where_it_is_tightest_and_broken_ones_first():
    legs = chain("A B C A", at("08:00"), 200, 35, 200, 90, 100)
    shown = tightest(problem_of(legs), pairing(*legs))
    assert (shown[0].rule, shown[0].slack) == ("max_block", -20)
    assert [(rule_label(m), m.value) for m in shown if "sit" in m.rule] == [("Shortest sit", 35), ("Longest sit", 90)]


def test_binding_rules_are_ranked_by_the_pairings_at_their_limit():
    slack = chain("A B A", at("12:00"), 60, 100, 60)
    plan = Plan((pairing(*TURN), pairing(*slack, name="P2")))
    ranked = binding_rules(check(problem_of(TURN + slack, max_legs=2), plan))
    assert [(rule.rule, rule.pairings, rule.share) for rule in ranked] == [("max_legs", 2, 1), ("min_sit", 1, 0.5)]


def test_airports_that_only_the_rules_know_are_listed():
    problem = problem_of(TURN, no_layover=("b", "B"), airports=(AirportRule(airport="Q"),))
    assert unserved_airports(problem) == ["Q", "b"]
