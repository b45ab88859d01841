from dataclasses import replace

import pytest

from cpop_engine import (
    CpopError,
    Document,
    Problem,
    Rules,
    Settings,
    cost_inside,
    fit_rules,
    fleet_results,
    next_period,
    read_rules,
    solve,
)
from cpop_engine.model.carry_in import carried_in, carry_in_note
from cpop_engine.model.law import law_warnings
from cpop_engine.model.schedule import Schedule
from tests.fit.timetables import daily_return, rotation

QUICK = Settings(time=20, workers=1)
TWICE_WEEKLY = Schedule(tuple(rotation("FRA CUN FRA", "10:00", (690, 600), (0, 3))), bases=("FRA",))


def keys(fit):
    return [key for change in fit.changes for key in change.keys]


def rules_of(tmp_path, text):
    (tmp_path / "own.toml").write_text(text)
    return read_rules(tmp_path / "own.toml")


def test_a_daily_return_needs_a_longer_layover_and_the_edges_together(pool):
    fit = fit_rules(Problem(daily_return(14), Rules(bases=("BOS",))), pool=pool)
    assert keys(fit) == ["assume_before", "assume_after", "max_rest"]
    assert (fit.rules.max_rest, fit.rules.period.assume_before, fit.rules.period.assume_after) == (26 * 60, 1, 1)
    assert fit.changes[0].flights == ("LISBOS-0", "BOSLIS-13")
    assert str(fit.changes[1]).endswith("in place of 24 hours (max_rest). This gains 28 flights.")
    assert fit_rules(fit.problem, pool=pool).changes == ()

    result = solve(fit.problem, QUICK, pool=pool)
    report = result.report
    assert (report.covered, len(report.pairings), report.violations) == (28, 15, ())
    assert result.lower_bound == pytest.approx(report.cost, rel=1e-4)
    assert cost_inside(report) == pytest.approx(report.cost * 14 / 15)


@pytest.mark.parametrize(("law", "pilots"), [("faa-117", 3), ("easa-ftl", None), ("us-cabin", None)])
def test_a_twice_weekly_route_is_covered_within_each_law(pool, law, pilots):
    fit = fit_rules(Problem(TWICE_WEEKLY, read_rules(law)), pool=pool)
    assert (len(fit.gained), fit.still_open, law_warnings(fit.rules)) == (4, (), ())
    assert (fit.rules.max_rest, fit.rules.regulation.max_pilots) == (98 * 60, pilots)


def test_a_value_that_the_planners_file_states_stays_even_if_it_is_the_usual_one(pool, tmp_path):
    rules = rules_of(tmp_path, 'extends = "easa-ftl"\n[rules]\nmax_rest = 1440')
    Document(Problem(TWICE_WEEKLY, rules)).save(tmp_path / "own.cpop")
    for problem in Problem(TWICE_WEEKLY, rules), Document.open(tmp_path / "own.cpop").problem:
        fit = fit_rules(problem, pool=pool)
        assert (fit.changes, len(fit.still_open)) == ((), 4)


def test_a_contract_rule_stays(pool, tmp_path):
    ban = '[[contract]]\nname = "Long rest"\neach = "rest"\nwhen = { length = { from = "80:00" } }\nforbid = true'
    rules = rules_of(tmp_path, f'extends = "easa-ftl"\n{ban}')
    fit = fit_rules(Problem(TWICE_WEEKLY, rules), pool=pool)
    assert fit.rules.contract == rules.contract
    assert fit.still_open == ("CUNFRA-0", "FRACUN-3")  # the crew that would wait from Thursday to Monday


def test_routes_that_no_crew_can_reach_get_a_base_unless_the_planner_named_the_bases(pool, tmp_path):
    london = rotation("LGW JFK LGW", "10:00", (480, 420), range(7))
    boston = rotation("LGW BOS LGW", "11:00", (450, 400), range(7))
    oslo = rotation("OSL DXB OSL", "09:00", (400, 440), range(7))
    schedule = Schedule((*london, *boston, *oslo))
    fit = fit_rules(Problem(schedule, read_rules("easa-ftl")), pool=pool)
    assert (fit.rules.bases, fit.still_open, len(fit.changes[-1].flights)) == (("LGW", "OSL"), (), 14)
    named = fit_rules(
        Problem(schedule, rules_of(tmp_path, 'extends = "easa-ftl"\n[rules]\nbases = ["LGW"]')), pool=pool
    )
    assert (named.rules.bases, len(named.still_open)) == (("LGW",), 14)


def test_nothing_is_changed_to_ride_copies_of_a_flight_that_no_crew_may_fly(pool):
    schedule = Schedule(tuple(rotation("DXB AKL DXB", "10:00", (950, 1035), range(7))))
    fit = fit_rules(Problem(schedule, read_rules("faa-117")), pool=pool)
    assert (fit.changes, len(fit.still_open)) == ((), 14)


def test_pilots_keep_to_a_fleet_unless_the_planner_says_otherwise(pool, tmp_path):
    morning = rotation("CPH OSL CPH", "07:00", (70, 70), [0], turn=40, fleet="320")
    noon = rotation("CPH ARN CPH", "11:00", (70, 70), [0], turn=40, fleet="E90")
    schedule = Schedule((*morning, *noon))
    fit = fit_rules(Problem(schedule), pool=pool)
    assert keys(fit) == ["by_fleet"]
    report = solve(fit.problem, QUICK, pool=pool).report
    results = fleet_results(report)
    assert [each[:4] for each in results] == [("320", 2, 2, 1), ("E90", 2, 2, 1)]
    assert sum(each.cost for each in results) == pytest.approx(report.cost)
    for rules in (
        read_rules("us-cabin"),
        rules_of(tmp_path, "[rules]\nby_fleet = false"),
        replace(fit.rules, by_fleet=False),
    ):
        assert fit_rules(Problem(schedule, rules), pool=pool).changes == ()


def test_the_next_period_takes_the_plan_and_the_fitted_rules_but_another_schedule_takes_neither(pool):
    flights = daily_return(14).flights
    first = Document(fit_rules(Problem(Schedule(flights[:14], bases=("BOS",))), pool=pool).problem, QUICK)
    with pytest.raises(CpopError, match="no plan to carry in"):
        next_period(first, Schedule(flights[14:]))
    first.solve(pool=pool)
    with pytest.raises(CpopError, match="begins no later"):
        next_period(first, first.schedule)

    second = next_period(first, Schedule(flights[14:]))
    report = second.solve(pool=pool).report
    assert (carried_in(second.problem), report.covered, report.uncovered) == (1, 13, ())
    assert carry_in_note(second.problem) == ""
    cancelled = Schedule(tuple(flight for flight in flights[14:] if flight.id != "LISBOS-7"))
    assert "P008" in carry_in_note(next_period(first, cancelled).problem)
    assert first.inputs.for_next_schedule(Schedule(flights[14:]))[0].rules == Rules(bases=("BOS",))
