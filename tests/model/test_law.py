"""Which law a set of rules is under, and where it is looser."""

import csv
from dataclasses import replace

import pytest
from python_calamine import CalamineWorkbook

from cpop_engine.formats.plan import read_plan, write_plan
from cpop_engine.formats.rules import preset_names, read_rules, write_rules
from cpop_engine.formats.rules.data import rules_from_data, rules_to_data
from cpop_engine.model.law import law_of, law_warnings, looser_than_law
from cpop_engine.model.plan import Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.regulation import CumulativeLimit, FdpRow, Regulation
from cpop_engine.model.report import check
from cpop_engine.model.rules import LAWS, Rules
from cpop_engine.model.schedule import Schedule
from cpop_engine.setting import settings_of
from tests.builders import flight, pairing

FAA, EASA, CABIN = map(read_rules, LAWS)
SHORT_REST = (
    "The rules are looser than the regulation (FAA Part 117): "
    "min_rest (Shortest rest) is 5:13, where the law requires at least 10:00."
)


def changed(rules, **changes):
    flat = {key: changes.pop(key) for key in list(changes) if hasattr(rules, key)}
    return replace(rules, **flat, regulation=replace(rules.regulation, **changes))


def with_first(rows, **changes):
    return replace(rows[0], **changes), *rows[1:]


@pytest.mark.parametrize("name", preset_names())
def test_each_law_is_its_preset(name):
    rules = read_rules(name)
    law = law_of(rules)
    assert (law.name, law.regulation, law.min_rest, law_warnings(rules)) == (name, rules.regulation, 600, ())


LOOSER = [
    (FAA, {"min_rest": 599}),
    (CABIN, {"max_duty": 841}),
    (FAA, {"fdp": with_first(FAA.regulation.fdp, limits=(541,))}),
    (FAA, {"fdp": FAA.regulation.fdp[1:]}),
    (FAA, {"fdp": ()}),
    (FAA, {"flight_time": with_first(FAA.regulation.flight_time, limit=481)}),
    (FAA, {"augmented": with_first(FAA.regulation.augmented, flight_time=781), "pilots": 3}),
    (EASA, {"augmented": FAA.regulation.augmented, "pilots": 3}),
    (EASA, {"augmented": with_first(EASA.regulation.augmented, limit=961), "max_pilots": 4}),
    (EASA, {"in_flight_rest": "landing_crew", "max_pilots": 3}),
    (EASA, {"augmented_rest": 839, "max_pilots": 3}),
    (EASA, {"long_leg": 539, "max_pilots": 3}),
    (FAA, {"long_leg": 540, "max_pilots": 3}),
    (EASA, {"long_leg_extra": 61, "max_pilots": 3}),
    (EASA, {"long_leg_max_legs": 3, "max_pilots": 3}),
    (FAA, {"extensions": True, "extended_fdp": EASA.regulation.extended_fdp}),
    (EASA, {"extended_fdp": EASA.regulation.extended_fdp[:-1], "extensions": True}),
    (EASA, {"max_extensions": 3, "extensions": True}),
    (EASA, {"extension_window": 10079, "extensions": True}),
    (EASA, {"extension_rest": 119, "extensions": True}),
    (FAA, {"augmented_max_legs": 4, "pilots": 3}),
    (FAA, {"landing_pilot_rest": 119, "pilots": 4}),
    (FAA, {"monitoring_pilot_rest": 89, "pilots": 3}),
    (FAA, {"clock": "base"}),
    (FAA, {"theater_degrees": 61}),
    (FAA, {"theater_stay": 4319}),
    (FAA, {"theater_rest": 2159}),
    (FAA, {"unacclimated_cut": 29}),
    (EASA, {"acclimatisation": EASA.regulation.acclimatisation[1:]}),
    (EASA, {"unknown_fdp": (720, 720, 690, 660, 630, 600, 570, 540)}),
    (EASA, {"rest_matches_duty": False}),
    (FAA, {"deadhead_rest": False}),
    (CABIN, {"position_before_rest": True}),
    (CABIN, {"long_duty": None}),
    (CABIN, {"long_duty_rest": 719}),
    (EASA, {"zone_crossing": 241}),
    (EASA, {"zone_crossing_rest": 839}),
    (FAA, {"night_start": 121}),
    (FAA, {"night_end": 358}),
    (EASA, {"night_applies_to": "fdp"}),
    (FAA, {"max_consecutive_nights": 4}),
    (EASA, {"max_legs_consecutive_nights": None}),
    (FAA, {"cumulative": FAA.regulation.cumulative[:2]}),
    (EASA, {"cumulative": with_first(EASA.regulation.cumulative, limit=3601)}),
    (FAA, {"weekly_rest": None}),
    (EASA, {"weekly_rest_nights": 1}),
    (FAA, {"max_since_weekly_rest": 8281}),
    (EASA, {"weekly_rest_checked_at": "report"}),
]


@pytest.mark.parametrize(("preset", "changes"), LOOSER, ids=[next(iter(changes)) for _, changes in LOOSER])
def test_a_looser_setting_is_named(preset, changes):
    assert [looser.rule for looser in looser_than_law(changed(preset, **changes))] == [next(iter(changes))]


def test_every_setting_of_a_regulation_is_held_against_the_law_or_cannot_be_looser():
    held = {next(iter(changes)) for _, changes in LOOSER}
    free = {"pilots", "max_pilots", "rest_facility", "climb_and_descent"}
    free |= {"deadhead_rest_matches", "last_column_repeats"}
    assert {declared.name for declared in settings_of(Regulation)} - held == free
    assert {looser.rule for looser in looser_than_law(changed(EASA, last_column_repeats=True))} == {
        "fdp",
        "unknown_fdp",
    }


@pytest.mark.parametrize(
    "changes",
    [
        {"min_rest": 660, "max_duty": 1200, "max_block": 1020, "max_legs": 12, "max_duties": 9, "min_sit": 0},
        {"fdp": (FdpRow(report=0, limits=(540,)),), "night_start": 1380, "max_consecutive_nights": 2},
        {"cumulative": (CumulativeLimit(measure="duty", window=50_000, limit=3600),)},
        {"pilots": 4, "rest_facility": 3, "deadhead_rest_matches": "deadheads"},
        {"min_rest": 0, "law": "none"},
    ],
)
def test_practice_and_tighter_limits_raise_no_warning(changes):
    assert law_warnings(changed(FAA, **changes)) == ()


def test_the_law_outlasts_a_rules_file_and_the_loss_of_the_whole_regulation(tmp_path):
    (tmp_path / "own.toml").write_text('extends = "faa-117"\n[rules]\nmin_rest = "5:13"')
    rules = read_rules(tmp_path / "own.toml")
    assert law_warnings(rules) == (SHORT_REST,)
    write_rules(replace(rules, regulation=Regulation()), tmp_path / "bare.toml")
    assert {"min_rest", "fdp", "cumulative"} < {
        each.rule for each in looser_than_law(read_rules(tmp_path / "bare.toml"))
    }


@pytest.mark.parametrize("name", LAWS)
def test_rules_stored_with_no_law_are_recognised_even_with_a_table_changed(name):
    data = rules_to_data(read_rules(name))
    del data["rules"]["law"], data["regulation"]["position_before_rest"]
    data["regulation"]["fdp"] = [{"report": "00:00", "limits": [1000]}]
    assert law_of(rules_from_data(data)).name == name


def test_rules_built_in_python_are_under_the_law_of_their_tables():
    assert law_warnings(Rules(min_rest=313, regulation=FAA.regulation)) == (SHORT_REST,)
    assert law_of(Rules(min_rest=313)) is None


@pytest.mark.parametrize("name", ["plan.csv", "plan.xlsx"])
def test_an_export_carries_the_warning_and_reads_back(tmp_path, name):
    flights = flight("A", "B", "08:00", "10:00"), flight("B", "A", "16:13", "18:00")
    problem = Problem(Schedule(flights), changed(FAA, min_rest=313, bases=("A",)))
    report = check(problem, Plan((pairing(*flights),)))
    assert (report.violations, report.law_warnings) == ((), (SHORT_REST,))
    write_plan(report, tmp_path / name)
    if name.endswith("csv"):
        assert [row["warning"] for row in csv.DictReader((tmp_path / name).read_text().splitlines())] == [
            SHORT_REST
        ] * 2
    else:
        summary = CalamineWorkbook.from_path(tmp_path / name).get_sheet_by_name("Summary").to_python()
        assert ["Warning", SHORT_REST] in summary
    assert read_plan(tmp_path / name, problem) == report.plan
