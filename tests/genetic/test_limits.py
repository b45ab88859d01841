"""The genetic methods under limits on the whole plan."""

import dataclasses

import pytest

import cpop_engine as cpop
from tests.contracts import rule
from tests.run.shuttles import shuttles
from tests.samples import sample


@pytest.fixture(scope="module")
def pool():
    with cpop.Pool(1) as started:
        yield started


def solved(pool, problem, method, *contract):
    problem = dataclasses.replace(problem, rules=dataclasses.replace(problem.rules, contract=contract))
    return cpop.solve(problem, cpop.Settings(method=method, generations=25, workers=1), pool=pool)


def test_a_count_that_binds_is_kept_and_has_a_price(pool):
    small = sample("small")
    long_sits = {"length": (90, None)}
    most = solved(pool, small, "guided", rule("sit", when=long_sits)).report.contract[0].matches - 2
    result = solved(pool, small, "guided", rule("sit", when=long_sits, max_count=most))
    assert result.whole and result.report.contract[0].matches <= most
    assert result.limit_prices["Rule"] > 0


@pytest.mark.parametrize("method", ["guided", "ga3"])
def test_a_count_that_no_plan_can_keep_is_proven_so(pool, method):
    result = solved(pool, shuttles(), method, rule("duty", max_count=1))
    assert not result.whole and result.report.contract[0].broken
    assert '"Rule"' in result.conflicts[0]
