from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QGuiApplication, QWheelEvent
from PySide6.QtWidgets import QApplication, QLabel

from cpop_engine.errors import CpopError
from cpop_engine.formats.plan import write_plan
from cpop_engine.formats.rules import preset_title, read_rules
from cpop_engine.methods import Settings
from cpop_engine.model.contract.rule import ContractRule
from cpop_engine.model.plan import Plan
from cpop_engine.model.practice import with_fitted
from cpop_engine.model.regulation import FdpRow
from cpop_engine.model.report import check
from cpop_engine.model.rules import BaseLimit, Capacity, Costs, Family, NightRig, Rules
from cpop_engine.model.schedule import Schedule
from cpop_engine.setting import settings_of
from cpop_engine.system.bundled import RESOURCES
from cpop_engine.workbench import Document
from cpop_gui.commands.files.rules import RulesCommands
from cpop_gui.views.rules.panel import RulesPanel
from cpop_gui.views.state.session import Session
from cpop_gui.widgets.forms.table import TableDialog
from tests.builders import at, pairing
from tests.formats.rules.test_files import EVERYTHING
from tests.gui.driving import load
from tests.model.trips import chain

SCHEDULE = Schedule(tuple(chain("A B A C A", at("08:00"), 60, 30, 60, 30, 60, 30, 60)))


@pytest.fixture
def panel(qtbot):
    made = RulesPanel(Session())
    qtbot.addWidget(made)
    open_schedule(made, SCHEDULE)
    made.show()
    return made


@pytest.fixture
def files(panel):
    commands = RulesCommands(panel.session, panel)
    commands.refused.connect(panel.show_refusal)
    return commands


def open_schedule(panel, schedule):
    inputs, _ = panel.session.document.inputs.for_next_schedule(schedule)
    panel.session.open(Document.from_inputs(inputs, Settings(), None))


def problem_of(panel):
    """What a command would get."""
    panel.session.require_sound_input("rules")
    return panel.session.document.problem


@pytest.fixture
def type_in(qtbot, panel):
    def type_text(name, text, finish=True):
        editor = panel.form.editor(name)
        editor.selectAll()
        qtbot.keyClick(editor, Qt.Key.Key_Delete)
        qtbot.keyClicks(editor, text)
        if finish:
            qtbot.keyClick(editor, Qt.Key.Key_Return)

    return type_text


def errors(widget):
    return [
        shown.text() for shown in widget.findChildren(QLabel) if shown.property("role") == "error" and shown.isVisible()
    ]


def table(panel, name):
    panel.form.editor(name).click()
    return next(dialog for dialog in panel.findChildren(TableDialog) if dialog.isVisible())


def test_every_setting_has_a_named_control(panel):
    for declared in (each for each in settings_of(Rules) if each.name not in ("bases", "contract")):
        section = declared.nested and not declared.many
        for one in settings_of(declared.kind) if section else [declared]:
            assert panel.form.editor(f"{declared.name}." * section + one.name).accessibleName() == one.label


@pytest.mark.parametrize("text", ["9:30", "570", "9h30", "9.5h"])
def test_a_duration_is_typed_in_hours_or_minutes_and_shown_in_hours(qtbot, panel, type_in, text):
    with qtbot.waitSignal(panel.session.rules_changed):
        type_in("max_duty", text)
    assert (panel.session.document.rules.max_duty, panel.form.editor("max_duty").text()) == (570, "9:30")


def test_a_field_still_being_typed_in_counts(panel, type_in):
    type_in("costs.deadhead", "12,5", finish=False)
    assert problem_of(panel).rules.costs.deadhead == 12.5


def test_an_optional_limit_is_set_by_typing_and_unset_by_clearing(panel, type_in):
    type_in("max_aircraft_changes", "0")
    assert panel.session.document.rules.max_aircraft_changes == 0
    type_in("max_aircraft_changes", "")
    assert panel.session.document.rules.max_aircraft_changes is None


@pytest.mark.parametrize(
    ("name", "wrong", "right"),
    [
        ("min_sit", "5:00", "0:40"),
        ("max_legs", "many", "4"),
        ("costs.duty_rig", "11", "1"),
        ("period.start", "2030-01-01", ""),
    ],
)
def test_a_wrong_value_is_neither_clamped_nor_used_and_its_error_clears(panel, type_in, name, wrong, right):
    type_in(name, wrong)
    with pytest.raises(CpopError) as caught:
        problem_of(panel)
    assert errors(panel) == [str(caught.value)] and panel.form.editor(name).text() == wrong
    type_in(name, right)
    assert errors(panel) == []


@pytest.mark.parametrize(
    ("name", "wrong", "said"),
    [
        ("min_sit", "5:00", "Set the shortest sit no higher than the longest."),
        ("brief", "-5", "Brief is −0:05. Set it to 0:00 or more."),
        ("max_legs", "0", "Most legs in a duty is 0. Set it to 1 or more."),
    ],
)
def test_an_error_speaks_in_the_form_s_words_and_units(panel, type_in, name, wrong, said):
    type_in(name, wrong)
    assert errors(panel) == [said]


def test_one_error_outlives_an_edit_elsewhere(panel, type_in):
    type_in("costs.duty_rig", "11")
    type_in("brief", "60")
    assert len(errors(panel)) == 1
    type_in("costs.duty_rig", "0.5")
    assert errors(panel) == [] and panel.session.document.rules == Rules(bases=("A",), brief=60)


def test_arrow_keys_step_and_the_wheel_does_not(qtbot, panel):
    for editor in panel.form.editor("min_sit"), panel.presets:
        nothing = Qt.MouseButton.NoButton, Qt.KeyboardModifier.NoModifier, Qt.ScrollPhase.NoScrollPhase, False
        QApplication.sendEvent(editor, QWheelEvent(QPointF(), QPointF(), QPoint(), QPoint(0, -120), *nothing))
    assert panel.session.document.rules == Rules(bases=("A",))
    qtbot.keyClick(panel.form.editor("min_sit"), Qt.Key.Key_Up)
    qtbot.keyClick(panel.form.editor("costs.trip_rig"), Qt.Key.Key_Up)
    assert (panel.session.document.rules.min_sit, panel.session.document.rules.costs.trip_rig) == (35, 0.3)


def test_bases_are_suggested_and_ticked(panel):
    assert panel.session.document.rules.bases == ("A",)
    panel.bases.airports.item(1).setCheckState(Qt.CheckState.Checked)
    assert panel.session.document.rules.bases == ("A", "B")
    for row in 0, 1:
        panel.bases.airports.item(row).setCheckState(Qt.CheckState.Unchecked)
    assert errors(panel) == ["Tick at least one base."]


def test_a_loaded_base_with_no_flights_is_an_error_but_the_last_schedules_base_gives_way(panel):
    other = Schedule(tuple(chain("X Y X Z X", at("08:00"), 60, 30, 60, 30, 60, 30, 60)))
    open_schedule(panel, other)
    assert panel.session.document.rules.bases == ("X",)
    panel.session.load_rules(Rules(bases=("Q",)))
    open_schedule(panel, SCHEDULE)
    assert panel.session.document.rules.bases == ("Q",) and "Base Q has no flights" in errors(panel)[0]


def test_a_preset_keeps_bases_and_costs_and_can_be_undone(panel):
    own = Rules(bases=("B",), max_legs=3, costs=Costs(deadhead=1))
    panel.session.load_rules(own)
    panel.presets.setCurrentIndex(panel.presets.findData("faa-117"))
    assert panel.session.document.rules == replace(read_rules("faa-117"), bases=own.bases, costs=own.costs)
    panel.presets.setCurrentIndex(panel.presets.count() - 1)
    assert panel.session.document.rules == own


def test_fitted_limits_keep_the_name_of_their_preset(panel):
    preset = replace(read_rules("easa-ftl"), bases=("A",))
    panel.session.load_rules(with_fitted(replace(preset, max_rest=5000), preset))
    assert panel.presets.currentText() == f"{preset_title('easa-ftl')}, fitted"


def test_a_file_is_opened_edited_and_saved_elsewhere_with_its_comments(panel, files, type_in, tmp_path):
    (tmp_path / "old.toml").write_text("[rules]\nmin_sit = 25  # agreed\n")
    files.open(tmp_path / "old.toml")
    type_in("min_sit", "35")
    files.save(tmp_path / "new.toml")
    assert read_rules(tmp_path / "new.toml") == Rules(bases=("A",), min_sit=35)
    assert "35  # agreed" in (tmp_path / "new.toml").read_text()


def test_a_bad_file_changes_nothing_and_says_why(panel, files, tmp_path):
    (tmp_path / "bad.toml").write_text("[rules]\nmin_sit = 5\nmax_dutty = 1\n")
    files.open(tmp_path / "bad.toml")
    assert panel.session.document.rules == Rules(bases=("A",)) and "max_dutty" in errors(panel)[0]


def test_every_table_comes_back_the_same_from_its_dialog(panel):
    panel.session.load_rules(EVERYTHING)
    tables = [s.name for s in settings_of(Rules) if s.nested and s.many] + ["capacity.bases"]
    for name in tables + [f"regulation.{name}" for name in ("fdp", "flight_time", "augmented", "cumulative")]:
        dialog = table(panel, name)
        dialog.accept()
        assert not dialog.isVisible()
    assert panel.session.document.rules == EVERYTHING


def test_an_edit_of_one_field_keeps_the_contract_and_every_other_key(panel, type_in):
    costs = Costs(pay_day_ends=120, night_duty_rig=NightRig(2 / 3, 1320, 359), pattern=35, extra_pilot=90)
    rules = Rules(
        bases=("A", "B"),
        brief_deadhead=30,
        costs=costs,
        capacity=Capacity(bases=(BaseLimit(base=("A", "B"), max_crews=9),)),
        families=(Family(name="Narrow body", fleets=("A320 neo", "A321")),),
        contract=(ContractRule("Any sit", "sit", price=5),),
    )
    panel.session.load_rules(rules)
    for name in "capacity.bases", "families":
        table(panel, name).accept()
    type_in("debrief", "20")
    panel.presets.setCurrentIndex(panel.presets.findData("faa-117"))
    panel.presets.setCurrentIndex(panel.presets.count() - 1)
    assert panel.session.document.rules == replace(rules, debrief=20)


def test_a_night_rig_is_set_by_its_share_and_unset_without_one(qtbot, panel):
    editor = panel.form.editor("costs.night_duty_rig")
    qtbot.keyClicks(editor.share, "0.75")
    assert problem_of(panel).rules.costs.night_duty_rig == NightRig(0.75, 22 * 60, 5 * 60 + 59)
    editor.share.clear()
    assert problem_of(panel).rules.costs.night_duty_rig is None


def test_the_slider_and_the_form_set_the_same_price_of_a_pattern(qtbot, panel, type_in):
    type_in("costs.pattern", "35")
    assert panel.patterns.price.text() == "35 a pattern"
    qtbot.keyClick(panel.patterns.slider, Qt.Key.Key_Right)
    assert (panel.session.document.rules.costs.pattern, panel.form.editor("costs.pattern").text()) == (100, "100")
    panel.session.document.add_plan("two trips", Plan((pairing(*SCHEDULE.flights[:2]),)))
    qtbot.waitUntil(lambda: panel.patterns.patterns.text() == "1 pattern in this plan")


def test_a_regulators_table_is_pasted_into_the_grid(panel):
    dialog = table(panel, "regulation.fdp")
    QGuiApplication.clipboard().setText("0600-1659\t13:00\t12:30\r\n1700-0559\t11:00\t-\r\n")
    dialog.paste()
    dialog.accept()
    assert panel.session.document.rules.regulation.fdp == (
        FdpRow(report=360, limits=(780, 750)),
        FdpRow(report=1020, limits=(660,)),
    )


def test_a_bad_row_keeps_the_dialog_open_until_it_is_removed(panel):
    dialog = table(panel, "airports")
    QGuiApplication.clipboard().setText("B\t45\nC\tsoon\n")
    dialog.paste()
    dialog.accept()
    assert dialog.isVisible() and dialog.error.text().startswith("Row 2: Shortest sit")
    dialog.remove_rows()
    dialog.accept()
    assert [(row.airport, row.min_sit) for row in panel.session.document.rules.airports] == [("B", 45)]


def test_an_airport_that_the_schedule_lacks_is_pointed_out(panel, type_in):
    type_in("no_layover", "b, XQZ")
    assert panel.warning.text().endswith(": XQZ.")


def test_a_carry_in_plan_and_an_own_rule_reach_the_problem(qtbot, panel, files, tmp_path):
    write_plan(check(problem_of(panel), Plan((pairing(*SCHEDULE.flights[:2]),))), tmp_path / "last.csv")
    with qtbot.waitSignal(panel.session.rules_changed, timeout=60_000):
        files.open_carry_in(tmp_path / "last.csv")
    files.open_hook(RESOURCES / "examples" / "own_rule.py")
    assert len(problem_of(panel).required) == 2 and problem_of(panel).hook.path.name == "own_rule.py"
    files.open_carry_in(None)
    files.open_hook(tmp_path / "missing.py")
    assert "missing.py" in errors(panel)[0] and len(problem_of(panel).required) == 4


def test_a_remedy_changes_one_rule_and_leaves_the_planner_s_later_changes(panel, files):
    of_plan = panel.session.document.rules
    panel.session.load_rules(replace(of_plan, max_legs=3, costs=Costs(deadhead=1)))
    files.apply_remedy(of_plan, replace(of_plan, min_sit=20))
    assert panel.session.document.rules == replace(of_plan, max_legs=3, costs=Costs(deadhead=1), min_sit=20)


def test_a_remedy_lifts_one_contract_rule_and_leaves_those_written_since(panel, files):
    ban = ContractRule("No rests", "rest", forbid=True)
    lifted = replace(ban, forbid=False)
    later = ContractRule("Any sit", "sit", price=5)
    of_plan = replace(panel.session.document.rules, contract=(ban,))
    panel.session.load_rules(replace(of_plan, contract=(ban, later)))
    files.apply_remedy(of_plan, replace(of_plan, contract=(lifted,)))
    assert panel.session.document.rules.contract == (lifted, later)


def test_a_preset_says_that_its_tables_apply_beside_the_flat_limits(qtbot, window, paper):
    load(qtbot, window, paper)
    panel = window.workspace.side.rules
    assert not panel.regulated.isVisible()
    panel.presets.setCurrentIndex(panel.presets.findData("faa-117"))
    assert panel.regulated.isVisible()
