import json
import tomllib
from dataclasses import replace
from datetime import date, datetime

import pytest

from cpop_engine.errors import CpopError
from cpop_engine.formats.rules import preset_names, read_rules, write_rules
from cpop_engine.formats.rules.data import rules_from_data, rules_to_data
from cpop_engine.formats.rules.text import parse_value, value_text
from cpop_engine.model.rules import (
    AirportRule,
    BaseLimit,
    Capacity,
    Costs,
    CoTerminals,
    Period,
    Positioning,
    Rules,
    Transfer,
)
from cpop_engine.setting import settings_of

FAA = read_rules("faa-117")
LEAVES, LANDS = (datetime.fromisoformat(f"2026-03-01T{time}") for time in ("08:30+01:00", "09:45+00:00"))
EVERYTHING = replace(
    FAA,
    bases=("JFK", "ORD"),
    max_deadheads_per_duty=0,
    no_layover=("ÅRE",),
    fleet='7"37',
    costs=Costs(trip_rig=1 / 3.5, min_duty_credit=270.25, deadhead_credit=0.5),
    capacity=Capacity(bases=(BaseLimit(base="JFK", max_share=60.5),), hard=False),
    period=Period(start=date(2026, 3, 1)),
    airports=(AirportRule(airport="JFK", min_sit=50), AirportRule(airport="BOS", hotel_night=0)),
    co_terminals=(CoTerminals(airports=("JFK", "LGA"), minutes=45),),
    transfers=(Transfer(origin="BOS", destination="PVD", minutes=70, fare=9.5),),
    positioning=(Positioning(flight="XY1", origin="CDG", destination="LHR", departure=LEAVES, arrival=LANDS),),
)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "rules.toml"


def read(path, text):
    path.write_text(text, encoding="utf-8")
    return read_rules(path)


@pytest.mark.parametrize("rules", [Rules(), EVERYTHING, *map(read_rules, preset_names())])
def test_rules_come_back_the_same_from_toml_and_json(path, rules):
    write_rules(rules, path)
    assert read_rules(path) == rules
    assert rules_from_data(json.loads(json.dumps(rules_to_data(rules)))) == rules


def test_a_saved_file_spells_out_the_main_keys_in_minutes(path):
    write_rules(Rules(bases=("DAL",)), path)
    saved = tomllib.loads(path.read_text())
    assert (len(saved["rules"]), len(saved["costs"]), saved["rules"]["max_duty"]) == (12, 8, 720)


def test_omitted_keys_take_their_defaults_and_durations_may_be_hours(path):
    assert read(path, '[rules]\nbases = "DAL, HOU"\nmax_duty = "9:30"') == Rules(bases=("DAL", "HOU"), max_duty=570)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "mac_roman"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_any_common_encoding_and_line_end_is_read(path, encoding, newline):
    path.write_bytes(newline.join(["# Zürich", "[rules]", "min_sit = 25", ""]).encode(encoding))
    assert read_rules(path) == Rules(min_sit=25)


def test_a_file_overrides_a_few_keys_of_a_preset_and_switches_others_off(path):
    text = 'extends = "faa-117"\n[rules]\nbrief = 60\n[regulation]\nweekly_rest = "off"\ncumulative = []'
    assert read(path, text) == replace(
        FAA, brief=60, regulation=replace(FAA.regulation, weekly_rest=None, cumulative=())
    )
    assert read(path, '[rules]\nextends = "faa-117"') == FAA


@pytest.mark.parametrize(
    ("text", "complaint"),
    [
        ("[rules]\nmax_dutty = 1", r"\[rules\]: unknown key 'max_dutty'. Did you mean max_duty\?"),
        ("[cost]\ndeadhead = 1", r"Did you mean costs\?"),
        ("[rules]\nhotel_night = 1", r"Move it under \[costs\]"),
        ("min_sit = 1", r"Move it under \[rules\]"),
        ("[rules]\nmin_sit = 25\nmin_sit = 30\n", "line 3"),
        ("[rules]\nbases = [“DAL”]", "straight quotes"),
        ("[rules]\nmax_legs = 2.5", "max_legs .* whole number"),
        ("[rules]\nmax_legs = true", "max_legs .* whole number"),
        ('[rules]\ndeadheads_count = "no"', "true or false"),
        ("[rules]\nmin_sit = 300", "no higher than max_sit"),
        ("[costs]\ndeadhead = nan", r"\[costs\]: deadhead"),
        ("[costs]\ndeadhead = -1", "0 or more"),
        ('[costs]\ndeadhead = "1,200"', "a number such as"),
        ("costs = 3", "must hold keys"),
        ("[regulation]\nnight_start = 200", "time of day"),
        ('[regulation]\nfdp = [{report = "25:00", limits = [1]}]', "regulation.fdp, row 1: report"),
        ("[[airports]]\nmin_sit = 3", "airports, row 1: airport .* is missing"),
        ('[airports]\nairport = "A"', r"\[\[airports\]\]"),
        ('extends = "faa117"', r"Did you mean faa-117\?"),
        ('extends = "rules.toml"', "no preset"),
        (
            "[[positioning]]\nflight = 'X'\norigin = 'A'\ndestination = 'B'\n"
            "departure = 0026-03-01T08:00:00Z\narrival = 2026-03-01T09:00:00Z",
            "positioning, row 1: X flies outside the years",
        ),
        ("\0\0\0\1", "no text file"),
        ("# nothing", "holds no rules"),
        ("a = " + "[" * 5000, "not valid TOML"),
    ],
)
def test_a_fault_names_the_file_and_the_place(path, text, complaint):
    with pytest.raises(CpopError, match=f"rules.toml.*{complaint}"):
        read(path, text)


def test_a_missing_file_or_preset_is_named(path):
    with pytest.raises(CpopError, match=r"rules\.toml cannot be read"):
        read_rules(path)
    with pytest.raises(CpopError, match="presets are: easa-ftl, faa-117, us-cabin"):
        read_rules("nothing")


COMMENTED = """# Our summer rules
extends = "faa-117"

[rules]
min_sit = 25  # agreed in May
max_duty = "13:00"

[[airports]]
airport = "BOS"  # goes
min_sit = 40

[[airports]]
airport = "JFK"  # long walks
min_sit = 50
"""


def test_saving_unchanged_rules_changes_no_character(path):
    write_rules(read(path, COMMENTED), path)
    assert path.read_text() == COMMENTED


def test_saving_keeps_comments_and_the_preset_that_is_extended(path):
    rules = read(path, COMMENTED)
    regulation = replace(rules.regulation, weekly_rest=None)
    changed = replace(rules, min_sit=35, max_duty=750, airports=rules.airports[1:], regulation=regulation)
    write_rules(changed, path)
    text = path.read_text()
    assert read_rules(path) == changed
    for kept in "# Our summer rules", "min_sit = 35  # agreed in May", '"12:30"', '"JFK"  # long walks', '= "off"':
        assert kept in text
    assert "fdp" not in text and "goes" not in text


@pytest.mark.parametrize("rules", [Rules(), EVERYTHING, read_rules("easa-ftl")])
@pytest.mark.parametrize("old", [COMMENTED, "# Our summer rules\nrules.min_sit = 25\ncosts = {deadhead = 1}\n"])
def test_any_rules_can_be_saved_over_any_layout(path, old, rules):
    path.write_text(old)
    write_rules(rules, path)
    assert read_rules(path) == rules and path.read_text().startswith("# Our summer rules")


def test_saving_like_a_preset_keeps_its_notes(path):
    write_rules(EVERYTHING, path, like="faa-117")
    assert read_rules(path) == EVERYTHING and "Table B" in path.read_text()


def test_saving_over_a_broken_file_replaces_it(path):
    path.write_text("[rules")
    write_rules(EVERYTHING, path)
    assert read_rules(path) == EVERYTHING


def test_every_value_reads_back_from_its_text():
    sections = EVERYTHING, EVERYTHING.costs, EVERYTHING.regulation, EVERYTHING.period, *EVERYTHING.positioning
    for section in sections:
        for declared in settings_of(type(section)):
            if not declared.nested and declared.kind is not bool:
                value = getattr(section, declared.name)
                assert parse_value(declared, value_text(declared, value)) == value


@pytest.mark.parametrize("typed", ["ase", " ASE ", "ASE.", "ＡＳＥ"])
def test_an_airport_is_the_schedules_however_it_is_typed(path, typed):
    text = f"""
        rules = {{ bases = ["{typed}"], no_layover = ["{typed}"] }}
        airports = [{{ airport = "{typed}", min_sit = 50 }}]
        co_terminals = [{{ airports = ["{typed}", "EGE"], minutes = 90 }}]
        transfers = [{{ origin = "{typed}", destination = "den", minutes = 240 }}]
        capacity = {{ bases = [{{ base = "{typed}", max_crews = 4 }}] }}
        delays = {{ factors = [{{ airport = "{typed}" }}, {{ airport = "", hour = 7 }}] }}
        [[positioning]]
        flight = "XY1"
        origin = "{typed}"
        destination = "{typed.lower()}"
        departure = 2026-03-01T08:30:00-07:00
        arrival = 2026-03-01T09:30:00-07:00
    """
    rules = read(path, text)
    (ride,) = rules.positioning
    (transfer,) = rules.transfers
    named = [*rules.bases, *rules.no_layover, rules.airports[0].airport, rules.co_terminals[0].airports[0]]
    named += [transfer.origin, rules.capacity.bases[0].base, rules.delays.factors[0].airport]
    assert ({*named, ride.origin, ride.destination}, transfer.destination) == ({"ASE"}, "DEN")


def test_a_row_with_an_empty_airport_is_refused(path):
    with pytest.raises(CpopError, match=r"transfers, row 1: origin .* must be an airport's code, not empty"):
        read(path, 'transfers = [{ origin = "", destination = "DEN", minutes = 60 }]')
