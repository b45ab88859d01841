import dataclasses
import math
import random

import pytest

from cpop_engine.errors import CpopError
from cpop_engine.formats.rules import read_rules, write_rules
from cpop_engine.model.costs import fragility
from cpop_engine.model.delays import DelayFactor, DelayModel
from cpop_engine.model.duty import changes_aircraft
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import check_pairing
from cpop_engine.model.rules import AirportRule, Rules, Transfer
from cpop_engine.model.schedule import Schedule
from cpop_engine.network.graph import build_graph
from cpop_engine.studies.fitting import fit_delays
from cpop_engine.studies.records import matched, read_delays
from cpop_engine.studies.replay import Recorded
from tests.builders import SHARED, flight, needs_shared, pairing
from tests.run.shuttles import shuttles

MODEL = DelayModel(
    per_minute=3,
    late_share=20,
    mean_delay=10,
    factors=(
        DelayFactor(airport="AAA", share=2),
        DelayFactor(hour=9, length=3),
        DelayFactor(airport="HUB", hour=12, share=9),
    ),
)
OUT = flight("HUB", "AAA", "08:00", "09:00", tail="X")
BACK = flight("AAA", "HUB", "09:45", "10:45", tail="Y")


@pytest.mark.parametrize(
    ("tail", "model", "cost"),
    [("Y", MODEL, 3 * 0.4 * 30 * math.exp(-15 / 30)), ("X", MODEL, 0), ("Y", DelayModel(), 0)],
)
def test_a_change_of_aircraft_pays_for_the_delay_expected_past_its_spare_time(tail, model, cost):
    back = BACK._replace(tail=tail)
    problem = Problem(Schedule((OUT, back)), Rules(bases=("HUB",), delays=model))
    assert check_pairing(problem, pairing(OUT, back)).parts.fragility == pytest.approx(cost)


def test_the_network_prices_every_sit_as_the_model_does():
    draw = random.Random(0)
    tailed = tuple(
        f._replace(tail=draw.choice(["", "X", "Y"]), destination_offset=60) for f in shuttles().schedule.flights
    )
    rules = Rules(
        bases=("HUB",),
        delays=MODEL,
        min_sit_same_aircraft=10,
        airports=(AirportRule(airport="AAA", min_sit=45),),
        transfers=(Transfer(origin="AAA", destination="BBB", minutes=40),),
    )
    problem = Problem(Schedule(tailed), rules)
    flights = sorted(problem.rideable.values(), key=lambda f: f.departure)
    graph, _ = build_graph(problem, flights)
    priced = []
    for before, node in zip(flights, graph.nodes, strict=True):
        for sit in graph.sits[node["first_sit"] : node["last_sit"]]:
            after = flights[sit["to"]]
            priced.append(fragility(problem, before, after))
            assert sit["cost"] == pytest.approx(priced[-1] + 40 * changes_aircraft(before, after))
    assert len(set(priced)) > 5 and 0 in priced


def test_a_model_survives_a_rules_file(tmp_path):
    write_rules(Rules(delays=MODEL), tmp_path / "rules.toml")
    assert read_rules(tmp_path / "rules.toml").delays == MODEL


def test_the_fit_finds_the_airport_and_the_hour_that_made_the_delays():
    truth = dataclasses.replace(MODEL, factors=MODEL.factors[:2])
    flights = [flight("HUB", to, "06:00", lands) for to in ("AAA", "BBB") for lands in ("09:10", "15:10")]
    draw = random.Random(2)
    seen = []
    for each in flights * 4000:
        chance, mean = truth.lateness(each)
        seen.append((each, draw.expovariate(1 / mean) if draw.random() < chance else -5))
    fitted = fit_delays(seen)
    assert fitted.per_minute == 0
    for each in flights:
        assert fitted.lateness(each) == pytest.approx(truth.lateness(each), rel=0.1)


def test_records_with_no_late_flight_cannot_be_fitted():
    with pytest.raises(CpopError, match="nothing to fit"):
        fit_delays([(OUT, -2)])


def records(tmp_path, headings, *cells):
    lines = [f"flight,origin,destination,departure,arrival,{headings}"]
    lines += [f"F{n},HUB,AAA,2026-01-05T0{8 + n}:00+00:00,2026-01-05T1{n}:00+00:00,{c}" for n, c in enumerate(cells)]
    (tmp_path / "records.csv").write_text("\n".join(lines))
    return read_delays(tmp_path / "records.csv")


def test_records_are_read_by_their_plainest_headings_and_matched_by_route_and_time(tmp_path):
    found = records(tmp_path, "ArrDelayMinutes,ARR_DELAY,CarrierDelay,DEP_DELAY", "0,-4.00,9,2", "NA,NA,NA,NA")
    assert matched(found, [OUT, BACK]) == {OUT: Recorded(2, -4)}


@pytest.mark.parametrize("early", ["-4", "−4", "–4", "(4)", "4-", '"-4,0"'])
def test_an_early_flight_is_early_however_its_minus_is_written(tmp_path, early):
    assert list(records(tmp_path, "DepDelay", early).values()) == [Recorded(-4, -4)]


def test_three_decimals_are_decimals_where_another_record_shows_it(tmp_path):
    assert list(records(tmp_path, "DepDelay,ArrDelay", "1.250,0.500").values()) == [Recorded(1.25, 0.5)]


@pytest.mark.parametrize(
    ("headings", "cell", "words"),
    [
        ("Remark", "x", "records no delays"),
        ("Departure delay (seconds)", "600", "It needs minutes"),
        ("DepDelayed", "1", "It needs minutes"),
        ("DepDelay", "soon", "row 2: the delay 'soon'"),
        ("DepDelay", '"1,204"', "about 1 min or 1204 min"),
        ("DepDelay", "", "empty"),
    ],
)
def test_unusable_records_are_refused(tmp_path, headings, cell, words):
    with pytest.raises(CpopError, match=words):
        records(tmp_path, headings, cell)


@needs_shared
def test_the_bureaus_files_give_their_delays():
    found = read_delays(SHARED / "data" / "bts-2015" / "AS_2015-01-01_to_03.csv")
    assert next(late for f, late in found.items() if (f.number, f.date.day) == ("AS98", 1)) == Recorded(-11, -22)
