from dataclasses import replace

from cpop_engine.model.problem import Problem
from cpop_engine.model.rules import Period, Rules
from cpop_engine.model.schedule import Schedule
from cpop_engine.workbench.connecting import arriving_before, leaving_after
from tests.builders import flight

OUT = flight("OSL", "CPH", "09:00", "10:00")
GONE = flight("CPH", "OSL", "07:00", "08:00")
LAST = flight("CPH", "OSL", "07:00", "08:00", day=1)
RULES = Rules(bases=("OSL",), brief=45, debrief=15, max_rest=20 * 60)


def test_a_flight_connects_up_to_the_longest_rest_with_its_debrief_and_brief():
    too_late = flight("CPH", "OSL", "07:01", "08:00", day=1)
    problem = Problem(Schedule((GONE, OUT, LAST, too_late)), RULES)
    assert leaving_after(problem, OUT) == [LAST]
    assert (arriving_before(problem, LAST), arriving_before(problem, too_late)) == ([OUT], [])


def test_in_a_daily_timetable_the_flight_that_has_left_connects_the_next_day():
    problem = Problem(Schedule((GONE, OUT)), replace(RULES, period=Period(repeat="daily")))
    assert leaving_after(problem, OUT) == [GONE]
