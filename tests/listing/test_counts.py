import pytest

from cpop_engine.errors import CpopError
from cpop_engine.listing import steps
from cpop_engine.listing.counts import count_problem
from cpop_engine.methods import Settings
from cpop_engine.model.problem import Problem
from cpop_engine.model.rules import Rules
from cpop_engine.model.schedule import Schedule
from cpop_engine.pool import Pool
from tests.builders import flight
from tests.run.shuttles import shuttles


@pytest.fixture(scope="module")
def pool():
    with Pool(2) as pool:
        yield pool


def test_the_counts_are_those_made_on_paper(pool):
    legs = flight("HUB", "AAA", "07:00", "08:00"), flight("AAA", "HUB", "09:00", "10:00")
    others = flight("AAA", "HUB", "10:00", "11:00"), flight("XXX", "YYY", "09:00", "10:00")
    problem = Problem(Schedule((*legs, *others)), Rules(bases=("HUB",)))
    assert count_problem(problem, Settings(workers=2), pool, lambda stage: None) == (4, 3, 6, 2)


def test_a_count_of_too_many_pairings_gives_their_number_and_a_rule_that_would_help(pool, monkeypatch):
    monkeypatch.setattr(steps, "MOST_PAIRINGS", 200)
    with pytest.raises(CpopError, match=r"has about [\d,]+ legal pairings.*Lowering max_\w+ to \d+ would leave about"):
        count_problem(shuttles(), Settings(workers=2), pool, lambda stage: None)
