from cpop_engine.genetic.attribution import Attribution, SavedByLp, Unevolved
from cpop_engine.network.columns import Ragged
from cpop_engine.protocol.findings import Found


def note(cost, *messages, given=False):
    attribution = Attribution(given)
    for message in messages:
        attribution.record(message)
    return attribution.note(None if cost is None else Found(Ragged.of([]), cost, 0))


def test_savings_count_from_the_cheapest_rounded_plan_and_the_lps_later_part_is_told_apart():
    text = note(5000, Unevolved(9000), None, Unevolved(7000), Unevolved(8000), SavedByLp(200), SavedByLp(100)).text
    assert "cost 2,000 more" in text and "saved 1,700 of that" in text and text.endswith("saved 300.")


def test_a_plan_that_rounding_or_the_planner_gave_is_not_put_down_to_evolution():
    assert note(7000, Unevolved(7000)).text.endswith("Evolution added nothing.")
    assert note(7000, Unevolved(7000), given=True).text.startswith("The plan to start from")


def test_nothing_is_said_without_two_whole_plans_to_compare():
    assert (note(None, Unevolved(7000)), note(7000)) == (None, None)
