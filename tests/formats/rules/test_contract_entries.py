"""`[[contract]]` in a rules file: what is refused and how, and what saving keeps."""

import json
import random
from dataclasses import replace

import pytest

from cpop_engine.errors import CpopError
from cpop_engine.formats.rules import read_rules, write_rules
from cpop_engine.formats.rules.data import rules_from_data, rules_to_data
from cpop_engine.model.contract.library import LIBRARY
from cpop_engine.model.contract.rule import MOST_RULES
from cpop_engine.model.rules import BaseLimit, Capacity, Costs, Family, NightRig, Rules
from tests.contracts import random_contract, rule
from tests.model.random_plans import random_problem

GOOD = '[[contract]]\nname = "Good"\neach = "leg"\n'


@pytest.fixture
def path(tmp_path):
    return tmp_path / "mine.toml"


def refusal(path, text):
    path.write_text(text, encoding="utf-8")
    with pytest.raises(CpopError) as raised:
        read_rules(path)
    return raised.value


@pytest.mark.parametrize(
    ("entry", "field", "advice"),
    [
        ('each = "layover"', "each", "Did you mean rest?"),
        ('each = "Sits"', "each", "Did you mean sit?"),
        ("each = [1]", "each", "Choose one of: leg"),
        ("price = 5", "each", "each is missing"),
        ('each = "sit"\nforbidden = true', "forbidden", "Did you mean forbid?"),
        ('each = "sit"\nmax_share = 5', "max_share", "Did you mean max_percent?"),
        ('each = "sit"\nlength = 5', "length", "put it inside when"),
        ('each = "sit"\nforbid = "yes"', "forbid", "true or false"),
        ('each = "sit"\nwhen = 5', "when", "conditions in braces"),
        ('each = "sit"\nwhen = { lenght = 5 }', "when.lenght", "Did you mean length?"),
        ('each = "sit"\nwhen = { departs = "6:00" }', "when.departs", "inside before or after"),
        ('each = "duty"\nwhen = { days = 2 }', "when.days", "a fact of pairings"),
        ('each = "sit"\nwhen = { before = { base = "A" } }', "when.before.base", "directly in when"),
        ('each = "sit"\nwhen = { before = { before = {} } }', "when.before.before", "a leg has no fact"),
        ('each = "sit"\nwhen = { after = { arives = 1 } }', "when.after.arives", "Did you mean arrives?"),
        ('each = "sit"\nwhen = { length = { min = 5 } }', "when.length", "Did you mean from?"),
        ('each = "sit"\nwhen = { length = { from = 9, to = 5 } }', "when.length", "ends before it begins"),
        ('each = "sit"\nwhen = { length = "3:75" }', "when.length", 'such as "9:30"'),
        ('each = "sit"\nwhen = { length = 1.5 }', "when.length", "whole number"),
        ('each = "sit"\nwhen = { length = nan }', "when.length", "must be a number"),
        ('each = "sit"\nwhen = { length = true }', "when.length", "must be minutes"),
        ('each = "sit"\nwhen = { length = [] }', "when.length", "lists 0 values"),
        ('each = "sit"\nwhen = { airport = 5 }', "when.airport", "code in quotes"),
        ('each = "sit"\nwhen = { airport = { from = "A" } }', "when.airport", "no range"),
        ('each = "leg"\nwhen = { operated = 1 }', "when.operated", "true or false"),
        ('each = "leg"\nwhen = { departs = { from = "25:00" } }', "when.departs", "a time of day"),
        ('each = "leg"\nwhen = { departs = { from = 2200 } }', "when.departs", 'such as "06:30"'),
        ('each = "leg"\nprice = -1', "price", "from 0 to"),
        ('each = "leg"\nprice = inf', "price", "from 0 to"),
        ('each = "leg"\nprice = [[0, 1], [5, 2]]', "by", "needs by"),
        ('each = "leg"\nby = "blok"\nprice = [[0, 1], [5, 2]]', "by", "Did you mean block?"),
        ('each = "leg"\nby = "origin"\nprice = [[0, 1], [5, 2]]', "by", "no number"),
        ('each = "leg"\nby = "block"\nprice = 5', "price", "list of 2 to 100 points"),
        ('each = "leg"\nby = "block"\nprice = [[0, 1]]', "price", "list of 2 to 100 points"),
        ('each = "leg"\nby = "block"\nprice = [[5, 1], [5, 2]]', "price", "rising block"),
        ('each = "leg"\nby = "block"\nprice = [[0, 1], [5, -2]]', "price", "from 0 to"),
        ('each = "leg"\nmax_count = 1.5', "max_count", "whole number"),
        ('each = "leg"\nmax_percent = 101', "max_percent", "from 0 to 100"),
        ('each = "leg"\nmin_percent = 9\nmax_percent = 5', "min_percent", "no higher than"),
    ],
)
def test_a_wrong_entry_names_the_file_the_rule_the_field_and_what_to_do(path, entry, field, advice):
    error = refusal(path, f'{GOOD}[[contract]]\nname = "Mine"\n{entry}')
    assert str(error).startswith(f"{path}: contract rule 2 ('Mine'): ")
    assert advice in str(error)
    assert error.field == f"contract.1.{field}"


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        (GOOD * 2, "Two contract rules are called 'Good'"),
        (GOOD * (MOST_RULES + 1), f"Keep at most {MOST_RULES}"),
        (GOOD.replace('"Good"', "7"), "Give the rule a name"),
        (GOOD.replace("Good", "a\\nb"), "one plain line"),
        (GOOD.replace("[[contract]]", "[contract]"), "with [[contract]]"),
        ("contract = [5]", "with [[contract]]"),
        (GOOD + "when = " + "{ has = " * 5000 + "1" + "}" * 5000, "nested too deeply"),
        ('[costs]\nnight_duty_rig = { share = 0.6, form = "22:00" }', "Did you mean from?"),
        ("[costs]\nnight_duty_rig = 0.6", "Write night_duty_rig as"),
        ("[capacity]\nbases = [{ base = [] }]", "names one base"),
    ],
    ids=lambda text: text[-20:],
)
def test_a_wrong_contract_is_refused(path, text, advice):
    assert advice in str(refusal(path, text))


def test_values_are_read_as_planners_write_them(path):
    when = '{ origin = "jfk", block = { to = "1:30" }, departs = { from = 0, to = "24:00" }, arrives = [06:05:00] }'
    path.write_text(f'extends = "faa-117"\n{GOOD}when = {when}')
    expected = rule("leg", "Good", {"origin": "JFK", "block": (None, 90), "departs": (0, 1439), "arrives": 365})
    assert read_rules(path) == replace(read_rules("faa-117"), contract=(expected,))


def test_two_hundred_rules_and_every_new_key_come_back_from_a_file_and_from_a_project(path):
    rng = random.Random(2)
    odd_names = [rule("leg", name) for name in ("=1+1", '<b>"x"</b>\\', "007", "夜 # ]]")]
    rules = Rules(
        brief_deadhead=30,
        families=(Family(name="Airbus", fleets=("A319", "A320 neo")),),
        costs=Costs(pay_day_ends=120, night_duty_rig=NightRig(0.6667, 1320, 359), pattern=5),
        capacity=Capacity(bases=(BaseLimit(base=("A", "B"), max_share=50), BaseLimit(base="A", min_share=5))),
        contract=(*random_contract(rng, random_problem(rng), 200), *odd_names, *(entry.rule for entry in LIBRARY)),
    )
    write_rules(rules, path)
    assert read_rules(path) == rules == rules_from_data(json.loads(json.dumps(rules_to_data(rules))))
    write_rules(Rules(), path)
    assert read_rules(path) == Rules()
    assert '"off"' not in path.read_text(encoding="utf-8")


def test_saving_changes_only_what_changed_in_a_rule(path):
    kept = '[[contract]]\nname = "Long sit"  # clause 12\neach = "sit"\nwhen = { length = { from = 181 } }\n'
    path.write_text(f"{kept}price = 100\n\n{GOOD}\n[rules]\nbrief = 40\n")
    rules = read_rules(path)
    for price in 110, 120, 130:
        rules = replace(rules, contract=(replace(rules.contract[0], price=price), rules.contract[1]))
        write_rules(rules, path)
    assert path.read_text().startswith(f"{kept}price = 130\n\n{GOOD}\n[rules]\nbrief = 40\n")
    rules = replace(rules, contract=(rule("rest", "New"), *reversed(rules.contract)))
    write_rules(rules, path)
    assert read_rules(path) == rules
    assert "# clause 12" in path.read_text()
