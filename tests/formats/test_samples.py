import runpy
from collections import defaultdict
from itertools import pairwise

import pytest

from cpop_engine.formats.rules import read_rules
from cpop_engine.formats.samples import SAMPLES
from cpop_engine.formats.schedule import read_schedule
from cpop_engine.model.problem import Problem
from cpop_engine.model.uncovered.reasons import reasons
from cpop_engine.system.bundled import SAMPLE_DATA


def test_the_script_makes_the_samples_that_ship(tmp_path):
    runpy.run_path(str(SAMPLE_DATA / "make_samples.py"))["main"](tmp_path)
    for sample in SAMPLES:
        assert read_schedule(tmp_path / sample.schedule.name) == read_schedule(sample.schedule)
        assert read_rules(tmp_path / sample.rules.name) == read_rules(sample.rules)


@pytest.mark.parametrize("sample", SAMPLES, ids=lambda sample: sample.name)
def test_aircraft_can_fly_a_sample(sample):
    schedule = read_schedule(sample.schedule)
    rotations = defaultdict(list)
    for flight in schedule.flights:
        rotations[flight.tail].append(flight)
    for before, after in (pair for flights in rotations.values() for pair in pairwise(flights)):
        assert before.destination == after.origin and after.departure - before.arrival >= 35


@pytest.mark.parametrize("sample", SAMPLES[:3], ids=lambda sample: sample.name)
def test_crews_can_cover_all_but_the_edges_of_a_short_haul_sample(sample):
    schedule = read_schedule(sample.schedule)
    said = reasons(Problem(schedule, read_rules(sample.rules)), schedule.by_id).values()
    uncoverable = [text for text in said if not text.startswith("A legal pairing")]
    assert len(uncoverable) <= 0.03 * len(schedule)
    assert all(text.startswith("The schedule") for text in uncoverable)
