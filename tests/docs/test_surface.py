"""What is public is exactly what public.toml lists, and the manual names all of it."""

import ast
import inspect
import json
import re
import subprocess
import sys
import tomllib
from dataclasses import replace
from pathlib import Path

import pytest

import cpop_engine
from cpop_engine.setting import settings_of
from tests.docs.command_lines import commands, flags_of
from tests.docs.pages import MANUAL, PAGES
from tests.workbench.drafts import PLAN, PROBLEM

PUBLIC = tomllib.loads(Path(__file__).with_name("public.toml").read_text(encoding="utf-8"))
API_NAMES = [span for row in PAGES["api"].rows("Names") for span in row[0]]
METHODS = [span for row in PAGES["api"].rows("Projects") for span in row[0]]
SMALL = "sample_data/small.csv"
BRIEFLY = "--generations", "5", "--workers", "1"


def listed(table, name, public=PUBLIC):
    """The words of an entry, with those of each entry that it names after a +."""
    words = public[table][name].split()
    return {each for word in words for each in (listed(table, word[1:], public) if word[0] == "+" else [word])}


def undocumented(names, text=MANUAL):
    return {name for name in names if not re.search(rf"(?<![\w-]){name}(?![\w-])", text)}


def test_the_api_has_the_listed_names_and_its_page_has_the_same():
    assert set(dir(cpop_engine)) == listed("api", "names") == {span.partition("(")[0] for span in API_NAMES}


def test_type_checkers_see_the_same_names():
    (block,) = (node for node in ast.parse(inspect.getsource(cpop_engine)).body if isinstance(node, ast.If))
    imported = {node.asname for node in ast.walk(block) if isinstance(node, ast.alias)} - {None}
    renamed = {node.targets[0].id for node in block.body if isinstance(node, ast.Assign)}
    assert imported | renamed == listed("api", "names")


def test_a_document_has_the_listed_methods_and_the_page_has_the_same():
    assert listed("api", "Document") == {span.partition("(")[0] for span in METHODS}


@pytest.mark.parametrize("call", [span for span in API_NAMES + METHODS if "(" in span and "..." not in span])
def test_a_function_takes_its_documented_arguments_by_place_and_by_name(call):
    name, _, arguments = call.partition("(")
    real = inspect.signature(getattr(cpop_engine.Document() if call in METHODS else cpop_engine, name))
    shown = inspect.signature(eval(f"lambda {arguments[:-1]}: 0"))
    by_place = [each.name for each in shown.parameters.values() if each.kind is not each.KEYWORD_ONLY]
    assert list(real.bind(*by_place).arguments) == by_place
    real.bind(**shown.parameters)
    assert shown.parameters.keys() <= real.parameters.keys()
    defaults = {name: each.default for name, each in shown.parameters.items() if each.default is not each.empty}
    assert {name: real.parameters[name].default for name in defaults} == defaults


def test_importing_the_package_loads_nothing_slow():
    script = "import sys, cpop_engine as c; [getattr(c, name) for name in dir(c)]; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert {"pandas", "numba", "scipy", "highspy", "PySide6", "distributed"}.isdisjoint(loaded)


@pytest.mark.parametrize(("section", "flags"), [("Settings", "settings"), ("ImportOptions", "import")])
def test_keywords_are_named_as_their_flags(section, flags):
    names = {each.name.replace("_", "-") for each in settings_of(getattr(cpop_engine, section))}
    assert names == listed("flags", flags)


def overnight(stays=True):
    return cpop_engine.check(PROBLEM, PLAN if stays else replace(PLAN, pairings=()))


def project_objects(result):
    document = cpop_engine.Document(result.report.problem)
    run = document.add_plan("Plan", result.report.plan)
    pairing = result.report.plan.pairings[0]
    last_flight = pairing.legs[-1].flight.id
    document.remove_legs(pairing.name, [len(pairing.legs) - 1])
    option = document.ways_to_cover(last_flight)[0]
    revision = document.revise(cpop_engine.read_schedule(SMALL))
    changes = cpop_engine.plan_changes(result.report.plan, document.report.plan)
    found = {"document": document, "run": run, "option": option, "changes": changes}
    listed = cpop_engine.change_list(result.report, document.report)
    found |= {"change list": listed, "pairing change": listed.changed[0]}
    found |= {"booking": cpop_engine.change_list(overnight(), overnight(stays=False)).hotels[0]}
    found |= {"statistic": cpop_engine.base_statistics(result.report)[0]}
    return found | {"revision": revision, "schedule changes": revision.changes}


def why_objects(result, pool):
    strict = cpop_engine.Problem(result.report.problem.schedule, cpop_engine.Rules(max_block=104))
    flight = cpop_engine.why_flight(strict, "ZZ107-0505", pool=pool)
    plan = cpop_engine.why_plan(result.report)
    found = {"flight answer": flight, "remedy": flight.remedies[0], "plan answer": plan}
    fit = cpop_engine.fit_rules(cpop_engine.Problem(cpop_engine.read_schedule("sample_data/hub.csv")), pool=pool)
    found |= {"fit": fit, "fitted change": fit.changes[0]}
    found |= {"binding rule": plan.binding[0], "dear flight": plan.dearest[0]}
    return found | {"measure": cpop_engine.why_pairing(result.report, "P001")[0]}


def test_every_documented_attribute_and_column_is_there(desk, pool):
    problem = cpop_engine.Problem(cpop_engine.read_schedule(SMALL))
    events = cpop_engine.run_events(problem, cpop_engine.Settings(generations=5, workers=1), pool=pool)
    found = {type(event).__name__.lower(): event for event in events}
    result = found["finished"].result
    priced = result.report.pairings[0]
    found |= {"problem": problem, "schedule": problem.schedule, "result": result, "report": result.report}
    found |= {"priced pairing": priced, "pairing": priced.pairing, "leg": priced.pairing.legs[0]}
    found |= {"flight": problem.schedule.flights[0]}
    found |= project_objects(result) | why_objects(result, pool)
    rule = cpop_engine.contract_rule("Legs", "leg")
    ruled = cpop_engine.check(replace(problem, rules=replace(problem.rules, contract=[rule])), result.report.plan)
    found |= {"tally": ruled.contract[0], "match": cpop_engine.contract_matches(ruled, rule)[0]}
    learned = cpop_engine.learn_rules(problem, ruled.plan)
    found |= {"learned": learned, "proposal": learned.proposals[0]}
    found["side by side"] = cpop_engine.side_by_side(result.report, ruled)
    statuses = []
    settings = cpop_engine.Settings(generations=5, workers=1)
    found["study"] = cpop_engine.run_study(
        "compare", problem, settings, methods="cg", seeds=1, progress=statuses.append
    )
    found["status"] = statuses[-1]
    for (call,), _, columns in PAGES["api"].rows("Frames"):
        assert "Those of" in columns or list(eval(call, found.copy()).columns) == columns
    rows = PAGES["api"].rows("Attributes")
    assert {row[0] for row in rows} == set(found)
    assert [(owner, name) for owner, names, _ in rows for name in names if not hasattr(found[owner], name)] == []


def test_the_commands_take_the_listed_flags_and_the_manual_names_them():
    real = {" ".join(words): flags for words, command in commands().items() if (flags := flags_of(command))}
    names = [name for name in PUBLIC["flags"] if name.startswith("cpop")]
    assert real == {name: {f"--{flag}" for flag in listed("flags", name)} for name in names}
    assert not undocumented(set().union(*real.values()))


def test_the_commands_print_the_listed_keys_and_the_manual_names_them(desk, cpop):
    def answer(*arguments):
        return json.loads(cpop(*arguments, "--json"))

    (desk / "cover.txt").write_text("2 2  5 1 1  7 2 1 2")
    (desk / "short.toml").write_text("[rules]\nmax_block = 104")
    printed = {
        "solve": answer("solve", SMALL, *BRIEFLY, "--out", "plan.csv"),
        "repair": answer("solve", SMALL, *BRIEFLY, "--repair", "plan.csv"),
        "check": answer("check", SMALL, "plan.csv"),
        "book": answer("book", SMALL, "plan.csv", "--out", "book.txt"),
        "changes": answer("changes", SMALL, "plan.csv", "--since", "plan.csv"),
        "learn": answer("rules", "learn", SMALL, "plan.csv", "--out", "learned.toml"),
        "compare": answer("rules", "compare", SMALL, "plan.csv", "plan.csv"),
        "enumerate": answer("enumerate", SMALL, "--workers", "1"),
        "cover": answer("cover", "cover.txt", "--workers", "1"),
        "why-plan": answer("why", SMALL, "--plan", "plan.csv"),
        "why-pairing": answer("why", SMALL, "--plan", "plan.csv", "--pairing", "P001"),
        "why-flight": answer("why", SMALL, "--rules", "short.toml", "--flight", "ZZ107-0505"),
        "study": answer("study", "delays", SMALL, *BRIEFLY, "--plan", "plan.csv"),
    }
    for name, key in (place.split(".") for place in PUBLIC["json"] if "." in place):
        printed[f"{name}.{key}"] = printed[name][key][0]
    assert {name: set(keys) for name, keys in printed.items()} == {n: listed("json", n) for n in PUBLIC["json"]}
    assert not undocumented(f"`{key}`" for keys in printed.values() for key in keys)


def test_the_manual_names_every_key_of_a_rules_file():
    def keys(section):
        return {
            name for each in settings_of(section) for name in (each.name, *(keys(each.kind) if each.nested else ()))
        }

    assert not undocumented(keys(cpop_engine.Rules), "".join(PAGES[n].text for n in ("rules", "regulations", "delays")))
