"""The compiled checker, listing and coverage against brute force over the plain model."""

from collections import Counter

import numpy as np
import pytest

from cpop_engine.columns.pairing_source import PairingSource
from cpop_engine.formats.rules import read_rules
from cpop_engine.formats.schedule import read_schedule
from cpop_engine.model.problem import Problem
from cpop_engine.network.columns import Columns, Ragged
from cpop_engine.network.enumeration import count_duties, count_pairings, list_pairings
from cpop_engine.network.network import Network
from tests.builders import SHARED, needs_shared
from tests.network import brute
from tests.network.cases import FEATURES, REGULATION, seeds

# These rules seldom decide a pairing alone, so their features get two more cases each.
RARE = "rest_matches_duty", "wrap", "max_aircraft_changes"
SEEDS = [*seeds(2 * len(FEATURES)), *(FEATURES.index(name) + n * len(FEATURES) for name in RARE for n in (2, 4))]
MANY = 10**7


def searched(network, legs):
    """Whether searches give a pairing these roles. Where roles change nothing, they operate all that they can."""
    problem = network.problem
    if problem.rules.max_deadheads_per_flight == 0:
        return not brute.ridden(legs)
    return network.roles_matter or problem.operable.isdisjoint(brute.ridden(legs))


def test_every_rule_alone_forbids_some_pairing():
    binding = sum((brute.solved(seed)[1].binding for seed in SEEDS), Counter())
    flat = "min_sit min_rest max_rest max_duty max_block max_legs max_duties max_time_away bases role hook capacity"
    practice = "max_deadheads_per_duty max_aircraft_changes no_layover connection contract by_fleet"
    no_rules = {"augmented", "theater", "zones", "positioning_first"}
    assert set(binding) >= {*flat.split(), *practice.split(), *REGULATION} - no_rules


@pytest.mark.parametrize("seed", SEEDS)
def test_the_compiled_checker_agrees_on_legality_cost_and_credit(seed):
    problem, truth = brute.solved(seed)
    network = Network(problem)
    nodes = {flight: node for node, flight in enumerate(network.flights)}
    trips = [*truth.legal, *(legs for legs in truth.illegal if legs[-1].flight in nodes)]
    columns = network.columns(Ragged.of([[2 * nodes[f] + (not flown) for f, flown in legs] for legs in trips]))
    assert columns.costs.tolist() == pytest.approx([truth.legal[t].cost if t in truth.legal else np.inf for t in trips])
    assert columns.credits[: len(truth.legal)].tolist() == pytest.approx([p.credit for p in truth.legal.values()])


@pytest.mark.parametrize("seed", SEEDS)
def test_listing_gives_each_legal_pairing_once_at_its_cost(seed):
    problem, truth = brute.solved(seed)
    network = Network(problem)
    columns = Columns.joined([list_pairings(network, count_pairings(network, MANY, n, 3), n, 3) for n in range(3)])
    listed = brute.legs_of(network, columns)
    assert Counter(listed) == Counter(legs for legs in truth.legal if searched(network, legs))
    assert columns.costs.tolist() == pytest.approx([truth.legal[legs].cost for legs in listed])


@pytest.mark.parametrize("seed", [seed for seed in SEEDS if FEATURES[seed % len(FEATURES)] not in REGULATION])
def test_duties_are_counted_from_any_airport(seed):
    problem, _ = brute.solved(seed)
    network = Network(problem)
    counted = sum(count_duties(network, MANY, part, 2) for part in range(2))
    flat = sum(searched(network, legs) for legs in brute.duties(problem))
    further = problem.rules.regulation.active or problem.connections or problem.rules.contract or problem.rules.by_fleet
    assert counted <= flat if further else counted == flat


@pytest.mark.parametrize("listed_first", [False, True])
@pytest.mark.parametrize("seed", SEEDS)
def test_coverage_is_exact_and_each_witness_can_be_flown(seed, listed_first):
    problem, truth = brute.solved(seed)
    network = Network(problem)
    if listed_first:  # which fills in what the airline's own rule says of each pairing
        list_pairings(network, count_pairings(network, MANY))
    found = brute.legs_of(network, PairingSource(network).first)
    coverable, sound = brute.usable(problem, truth.legal)
    assert {problem.schedule.flights[row].id for row in np.flatnonzero(network.needed)} == coverable
    assert set(found) <= set(sound)
    assert {name for legs in found for name in brute.operated(legs)} >= coverable


@needs_shared
def test_dallas_has_its_known_counts():
    folder = SHARED / "cases" / "dallas"
    network = Network(Problem(read_schedule(folder / "schedule.csv"), read_rules(folder / "rules.toml")))
    assert (count_duties(network, MANY), count_pairings(network, MANY).pairings) == (27_187, 430_611)
    PairingSource(network)
    assert network.needed.sum() == 816


@needs_shared
@pytest.mark.parametrize(("number", "duties", "pairings"), [(1, 7_005, 1_121_030), (2, 14_709, 2_513_259)])
def test_gerad_has_its_known_counts(number, duties, pairings):
    folder = SHARED / "cases" / "gerad"
    network = Network(Problem(read_schedule(folder / f"schedule{number}.csv"), read_rules(folder / "rules.toml")))
    assert (count_duties(network, MANY), count_pairings(network, MANY).pairings) == (duties, pairings)
