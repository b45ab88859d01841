from cpop_engine import Problem, Rules, check, read_rules, uncovered_causes
from cpop_engine.model.plan import Plan
from cpop_engine.model.schedule import Schedule
from tests.builders import flight
from tests.fit.timetables import daily_return, rotation


def causes(flights, rules):
    found = uncovered_causes(check(Problem(Schedule(tuple(flights)), rules), Plan()))
    return [(len(cause.flights), cause.remedy) for cause in found]


def test_flights_that_need_a_longer_layover_are_one_group_up_to_the_files_edges():
    remedy = "Allow layovers of up to 25:00 hours (max_rest), and trips that hold them."
    assert causes(daily_return(14).flights, Rules(bases=("BOS",))) == [(28, remedy)]


def test_a_limit_is_offered_for_a_long_flight_only_if_the_law_would_allow_it():
    flights = list(rotation("FRA CUN FRA", "10:00", (690, 600), range(7)))
    assert causes(flights, Rules()) == [(14, "Raise max_block to 11:30.")]
    assert causes(flights, read_rules("faa-117")) == [(14, "Allow more pilots on such duties (max_pilots).")]


def test_a_flight_with_no_way_home_needs_seats_and_one_that_could_be_covered_a_run():
    flights = [flight("AAA", "BBB", "08:00", "09:00"), flight("BBB", "AAA", "10:00", "11:00")]
    flights.append(flight("AAA", "CCC", "12:00", "13:00"))
    seats = "Add other airlines' flights for crews to ride (positioning)."
    assert causes(flights, Rules(bases=("AAA",))) == [(2, "Run again, for longer."), (1, seats)]
