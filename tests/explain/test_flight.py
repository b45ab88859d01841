"""The smallest change of a rule, on paper and against brute force."""

import random
from dataclasses import replace

import pytest

from cpop_engine.errors import CpopError
from cpop_engine.explain import proof, tasks
from cpop_engine.explain.flight import FlightAnswer, explain_flight
from cpop_engine.explain.proof import Proof
from cpop_engine.explain.relaxations import relaxations
from cpop_engine.formats.rules import read_rules
from cpop_engine.model.hook import Hook
from cpop_engine.model.law import law_warnings
from cpop_engine.model.plan import Connection
from cpop_engine.model.problem import Problem
from cpop_engine.model.regulation import CumulativeLimit, FdpRow, FlightTimeRow, Regulation
from cpop_engine.model.report import check_pairing
from cpop_engine.model.rules import AirportRule, Rules
from cpop_engine.model.schedule import Schedule
from cpop_engine.pool import Pool
from tests.builders import flight
from tests.network import brute
from tests.network.cases import FEATURES, case, seeds

TURN = flight("A", "B", "08:00", "10:00"), flight("B", "A", "11:00", "13:00")
NIGHT = TURN[0], flight("B", "A", "08:00", "10:00", day=1)


@pytest.fixture(scope="module")
def pool():
    with Pool(1) as workers:
        yield workers


def explained(pool, flights, about=TURN[0].id, hook=None, **rules):
    problem = Problem(Schedule(flights), Rules(bases=("A",), **rules), hook=hook)
    return list(explain_flight(problem, about, pool=pool))[-1]


def coverable(problem):
    return brute.usable(problem, brute.search(problem).legal)[0]


@pytest.mark.parametrize(
    ("flights", "rules", "remedy"),
    [
        (TURN, {"min_sit": 67}, "Lower min_sit from 67 to 60 min."),
        (TURN, {"max_sit": 45, "max_duties": 1}, "Raise max_sit from 45 to 60 min."),
        (TURN, {"max_duty": 359}, "Raise max_duty from 359 to 360 min."),
        (TURN, {"max_legs": 1, "max_deadheads_per_duty": 0}, "Raise max_legs from 1 to 2."),
        (TURN, {"airports": (AirportRule(airport="B", min_sit=90),)}, "Lower the min_sit of B from 90 to 60 min."),
        (NIGHT, {"max_rest": 700}, "Raise max_rest from 700 to 1,260 min."),
        (NIGHT, {"min_rest": 1300}, "Lower min_rest from 1,300 to 1,260 min."),
        (NIGHT, {"max_duties": 1}, "Raise max_duties from 1 to 2."),
        (NIGHT, {"max_time_away": 1500}, "Raise max_time_away from 1,500 to 1,620 min."),
        (NIGHT, {"no_layover": ("B",)}, "Allow layovers at B."),
        (
            TURN,
            {"regulation": Regulation(fdp=(FdpRow(report=0, limits=(300,)),))},
            "Add 45 min to the limits of the flight duty table.",
        ),
        (
            TURN,
            {"regulation": Regulation(flight_time=(FlightTimeRow(report=0, limit=100),))},
            "Add 20 min to the limits of the flight time table.",
        ),
        (
            NIGHT,
            {"regulation": Regulation(cumulative=(CumulativeLimit(measure="duty", window=2880, limit=300),))},
            "Raise the limit on duty time in 48 hours from 300 to 360 min.",
        ),
    ],
)
def test_the_one_rule_in_the_way_is_eased_just_enough(pool, flights, rules, remedy):
    answer = explained(pool, flights, law="none", **rules)
    assert [each.text for each in answer.remedies] == [remedy]
    assert not check_pairing(Problem(Schedule(flights), answer.remedies[0].rules), answer.remedies[0].pairing).broken


def under_part_117(pool, flights, **changes):
    rules = replace(read_rules("faa-117"), bases=("A",), **changes)
    return list(explain_flight(Problem(Schedule(flights), rules), TURN[0].id, pool=pool))[-1]


def test_a_rest_shorter_than_the_law_is_named_and_not_offered(pool):
    answer = under_part_117(pool, (TURN[0], flight("B", "A", "16:13", "23:59")))
    assert (answer.remedies, [each.rule for each in answer.barred]) == ((), ["min_rest"])
    assert answer.verdict.startswith("The law is in the way (Shortest rest)")


def test_a_rest_longer_than_the_law_asks_is_eased_down_to_it(pool):
    answer = under_part_117(pool, (TURN[0], flight("B", "A", "21:00", "23:59")), min_rest=720)
    assert [remedy.text for remedy in answer.remedies] == ["Lower min_rest from 720 to 600 min."]


def test_a_table_tightened_in_one_cell_can_be_put_back(pool):
    law = read_rules("faa-117").regulation
    table = tuple(replace(row, limits=(300,)) if row.report == 420 else row for row in law.fdp)
    remedies = under_part_117(pool, TURN, regulation=replace(law, fdp=table)).remedies
    assert [remedy.rules.regulation for remedy in remedies] == [replace(law, fdp=table, max_pilots=3), law]


def test_a_regulation_that_is_no_preset_is_never_eased(pool):
    answer = explained(pool, TURN, regulation=Regulation(fdp=(FdpRow(report=0, limits=(300,)),)))
    assert (answer.remedies, [each.rule for each in answer.barred]) == ((), ["fdp"])


@pytest.mark.parametrize(("preset", "pilots"), [("faa-117", 2), ("faa-117", 3), ("easa-ftl", 2), ("us-cabin", 2)])
def test_no_relaxation_takes_a_preset_past_its_law(preset, pilots):
    rules = replace(read_rules(preset), max_duties=12, max_time_away=20_000)
    rules = replace(rules, regulation=replace(rules.regulation, pilots=pilots))
    for relaxation in relaxations(rules, TURN[0]):
        eased = relaxation.eased(relaxation.most) if relaxation.most else rules
        without_provisions = replace(eased.regulation, max_pilots=rules.regulation.max_pilots, extensions=False)
        assert (without_provisions, eased.min_rest, law_warnings(eased)) == (rules.regulation, 600, ()), relaxation.rule
        assert preset != "us-cabin" or eased.max_duty == 840


def test_two_rules_in_the_way_leave_no_single_remedy(pool):
    answer = explained(pool, TURN, min_sit=90, max_duty=300)
    assert (answer.remedies, answer.left, answer.verdict) == ((), 0, "No change of a single rule covers it.")


def test_a_search_that_is_cut_short_claims_no_proof(monkeypatch):
    problem = Problem(Schedule(TURN), Rules(bases=("A",), max_duty=300, max_duties=1))
    monkeypatch.setattr(tasks.inside, "shared", lambda _: problem)
    assert tasks.as_it_is(TURN[0].id) == (None, "Every pairing that holds it breaks a limit.", True)
    monkeypatch.setattr(proof, "_STEPS", 1)
    assert tasks.as_it_is(TURN[0].id) == (None, "No pairing within the limits was found that holds it.", False)
    verdict = FlightAnswer(TURN[0], "", tried=1, exact=False).verdict
    assert verdict.startswith("The search was cut short") and verdict.endswith("was found that covers it.")


def test_a_coverable_flight_comes_with_its_pairing(pool):
    answer = explained(pool, TURN)
    assert [leg.flight for leg in answer.pairing.legs] == list(TURN)
    assert not answer.verdict


def test_a_flight_at_the_edge_of_the_file_keeps_its_own_remedy(pool):
    last = flight("A", "B", "20:00", "22:00")
    answer = explained(pool, (*TURN, last), about=last.id)
    assert answer.at_edge
    assert "Add the days after" in answer.reason


def test_the_airlines_own_rule_can_be_the_one_in_the_way(pool, tmp_path):
    (tmp_path / "rule.py").write_text("def rule(pairing):\n    return False\n")
    assert [remedy.rule for remedy in explained(pool, TURN, hook=Hook(tmp_path / "rule.py")).remedies] == ["hook"]


def test_a_forbidden_connection_can_be_the_one_in_the_way(pool):
    problem = Problem(Schedule(TURN), Rules(bases=("A",)), connections=(Connection(TURN[0].id, TURN[1].id, False),))
    *_, answer = explain_flight(problem, TURN[0].id, pool=pool)
    assert [remedy.rule for remedy in answer.remedies] == ["connections"]


def test_an_unknown_flight_is_refused_with_an_example(pool):
    with pytest.raises(CpopError, match=f"no flight XY1.*such as {TURN[0].id}"):
        explained(pool, TURN, about="XY1")


def test_a_cancelled_search_gives_no_verdict_and_frees_its_workers(pool):
    problem = Problem(Schedule(TURN), Rules(bases=("A",), min_sit=90))
    answers = []
    for answer in explain_flight(problem, TURN[0].id, pool=pool, cancelled=lambda: bool(answers)):
        answers.append(answer)
    assert answers[-1].left
    assert not answers[-1].verdict
    assert explained(pool, TURN).pairing


@pytest.mark.parametrize("seed", seeds(len(FEATURES)))
def test_each_remedy_works_and_a_step_less_does_not(seed):
    problem = case(seed, flights=12, days=2)
    rng = random.Random(seed)
    problem = replace(problem, rules=replace(problem.rules, law="none"))
    covered = coverable(problem)
    assert {name for name in problem.required if Proof().cover(problem, problem.schedule.by_id[name])} == covered
    left_out = sorted(problem.required - covered)
    for name in rng.sample(left_out, min(1, len(left_out))):
        target = problem.schedule.by_id[name]
        for relaxation in relaxations(problem.rules, target):
            found = Proof().least_easing(problem, target, relaxation)
            if too_little := found[0] - 1 if found else relaxation.most:
                assert name not in coverable(replace(problem, rules=relaxation.eased(too_little))), relaxation.rule
            assert not found or name in coverable(replace(problem, rules=relaxation.eased(found[0])))
