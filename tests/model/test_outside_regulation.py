"""The model and its compiled twin against an independent reading of the law, on random trips over real airports."""

import random
import runpy
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

from cpop_engine.formats.plan import write_plan
from cpop_engine.formats.rules import read_rules
from cpop_engine.formats.schedule import read_schedule, write_schedule
from cpop_engine.methods import Settings
from cpop_engine.model.plan import Leg, Pairing, Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import check
from cpop_engine.model.schedule import Schedule
from cpop_engine.network.columns import Ragged
from cpop_engine.network.network import Network
from cpop_engine.pool import Pool
from cpop_engine.run import solve
from tests.builders import SHARED, needs_shared
from tests.model.trips import hop, local
from tests.network.cases import seeds

pytestmark = needs_shared

CREWS = [
    ("faa-117", "pilots = 2"),
    ("easa-ftl", "pilots = 2"),
    ("faa-117", "pilots = 3"),
    ("easa-ftl", "max_pilots = 4\nextensions = true"),
    ("faa-117", "max_pilots = 4"),
    ("easa-ftl", "extensions = true"),
    ("faa-117", "pilots = 4"),
    ("easa-ftl", "pilots = 3\nmax_pilots = 4\nextensions = true"),
]
REGIONS = [
    "JFK BOS ORD DEN LAX ANC HNL LHR KEF",
    "LHR FRA ATH IST DXB KHI DEL DAC BKK",  # steps of two hours and less
    "JFK LHR DXB SIN NRT SYD AKL HNL LAX GRU",
]
FIRST_DAYS = "2026-01-10", "2026-03-04", "2026-03-25", "2026-10-21", "2026-10-28"  # most lead up to a clock change
TRIPS = 120
SOLVED_TRIPS = 8
# No limit of the airline's own is in the way, and the deadhead rest is the regulation's text, as the checker reads it.
RULES = """
extends = "{law}"
[rules]
max_rest = "200:00"
max_duty = "60:00"
max_block = "60:00"
max_legs = 20
max_duties = 12
max_time_away = "700:00"
[regulation]
{crew}
rest_facility = {facility}
deadhead_rest_matches = "deadheads"
"""


def random_duty(rng, habit):
    """The blocks and sits of a duty in turn, and whether each leg is operated."""
    legs = rng.choice([1, 1, 2, 2, 3, 4, 5] if habit != "nights" else [1, 1, 2, 4, 5])
    span = {"long": rng.randint(36, 72), "week": rng.randint(30, 44)}.get(habit, rng.randint(12, 32))
    if habit == "mixed" and rng.random() < 0.4:
        span = rng.randint(36, 56)
    quarters = [2] * (2 * legs - 1)
    weights = [rng.random() ** 2 + 0.01 for _ in quarters]
    while sum(quarters) < span:
        index = rng.choices(range(len(quarters)), weights)[0]
        quarters[index] += index % 2 == 0 or quarters[index] < 16  # a sit lasts four hours at most
    spans = [15 * count for count in quarters]
    spans[-1] += rng.choice([-1, 0, 0, 1])
    riding = rng.choice([0, 0, 0, 0.3, 0.3, 1])
    return spans, [rng.random() >= riding for _ in range(legs)]


def random_trip(rng, airports, first_day, name):
    """A pairing of one habit. Times lie on quarter hours, give or take a minute, so limits are often met exactly."""
    habit = rng.choice(["long", "long", "mixed", "mixed", "nights", "week"])
    count = rng.randint(*{"long": (1, 3), "mixed": (2, 6), "nights": (2, 6), "week": (5, 9)}[habit])
    base, *away = rng.sample(airports, len(airports))
    away = away[: rng.choice([2, 4, 9])]
    here = base
    now = local(base, f"{first_day} 00:00") + 15 * rng.randrange(96 * 4 if habit != "nights" else 16)
    legs = []
    for number in range(count):
        spans, operated = random_duty(rng, habit)
        began = now
        for index, flown in enumerate(operated):
            last = number == count - 1 and index == len(operated) - 1
            there = base if last and here != base else rng.choice([airport for airport in away if airport != here])
            legs.append(Leg(hop(here, there, now, spans[2 * index], id=f"{name}-{len(legs)}"), flown))
            here = there
            now += sum(spans[2 * index : 2 * index + 2])
        if habit == "nights":
            now = began + 1440 * rng.choice([1, 1, 1, 1, 2])
        else:
            hours = rng.choice([rng.randint(10, 17)] * 3 + [rng.randint(17, 29), rng.choice([30, 36, 40, 60, 85])])
            now += 60 + 60 * hours + rng.choice([0, 0, 15, 30, -1 if hours > 10 else 0])
    return Pairing(name, tuple(legs)) if here == base else random_trip(rng, airports, first_day, name)


@pytest.fixture
def outside(monkeypatch):
    monkeypatch.syspath_prepend(str(SHARED))
    monkeypatch.setattr("sys.dont_write_bytecode", True)
    return runpy.run_path(str(SHARED / "check_regulation.py"))["check"]


def compiled_verdicts(problem, pairings):
    network = Network(problem)
    nodes = {flight.id: node for node, flight in enumerate(network.flights)}
    coded = [[2 * nodes[flight.id] + (not flown) for flight, flown in pairing.legs] for pairing in pairings]
    return np.isfinite(network.columns(Ragged.of(coded)).costs).tolist()


@pytest.fixture
def files(tmp_path):
    return tuple(tmp_path / name for name in ("schedule.csv", "rules.toml", "plan.csv"))


@pytest.fixture(scope="module")
def pool():
    with Pool(1) as pool:
        yield pool


def random_case(seed, count, files):
    """So many random trips, and the problem of their flights as it is read back from its files."""
    rng = random.Random(seed)
    law, crew = CREWS[seed % len(CREWS)]
    airports = rng.choice(REGIONS).split()
    first_day = rng.choice(FIRST_DAYS)
    trips = [random_trip(rng, airports, first_day, f"P{number}") for number in range(count)]
    flights = [leg.flight for trip in trips for leg in trip.legs]
    if seed // len(CREWS) % 2:
        flights = [flight._replace(origin_offset=0, destination_offset=0) for flight in flights]
    schedule_file, rules_file, _ = files
    write_schedule(Schedule(tuple(flights)), schedule_file)
    rules_file.write_text(RULES.format(law=law, crew=crew, facility=rng.randint(1, 3)))
    schedule = read_schedule(schedule_file)
    trips = [Pairing(t.name, tuple(Leg(schedule.by_id[f.id], flown) for f, flown in t.legs)) for t in trips]
    bases = tuple(airport for airport in airports if airport in schedule.departures)
    return trips, Problem(schedule, replace(read_rules(rules_file), bases=bases))


@pytest.mark.parametrize("seed", seeds(len(CREWS) + 4))
def test_a_trip_is_legal_exactly_when_the_outside_checker_accepts_it(seed, outside, files):
    trips, problem = random_case(seed, TRIPS, files)
    report = check(problem, Plan(tuple(trips)))
    write_plan(report, files[2])

    refused = {text.split()[0]: text for text in outside(*files)["violations"]}
    for trip, checked in zip(trips, report.pairings, strict=True):
        assert bool(checked.broken) == (trip.name in refused), (refused.get(trip.name), checked.broken)
    assert compiled_verdicts(problem, trips) == [trip.name not in refused for trip in trips]
    assert min(Counter(trip.name in refused for trip in trips)[verdict] for verdict in (True, False)) >= TRIPS // 12

    regulation = replace(problem.rules.regulation, deadhead_rest_matches="duty")
    as_preset = check(replace(problem, rules=replace(problem.rules, regulation=regulation)), report.plan)
    assert {trip.name for trip, checked in zip(trips, as_preset.pairings, strict=True) if checked.broken} >= {*refused}


@pytest.mark.parametrize("method", ["cg", "ga3"])
@pytest.mark.parametrize("seed", seeds(4))
def test_the_solver_makes_no_pairing_that_the_outside_checker_refuses(seed, method, outside, files, pool):
    _, problem = random_case(seed, SOLVED_TRIPS, files)
    problem = replace(problem, rules=replace(problem.rules, max_duties=3, max_rest=2400))  # or there are millions
    report = solve(problem, Settings(method=method, generations=5, workers=1), pool=pool).report
    write_plan(report, files[2])
    verdict = outside(*files)
    assert verdict["pairings"] > 0
    assert verdict["violations"] == []
