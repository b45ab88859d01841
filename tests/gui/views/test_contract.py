"""Writing the contract's rules as sentences."""

import random
from dataclasses import replace

import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QLabel

from cpop_engine import CpopError, Document
from cpop_engine.formats.rules.contract import rule_from_data
from cpop_engine.model.contract.library import LIBRARY
from cpop_engine.model.contract.rule import Condition, ContractRule
from cpop_gui.views.contract.changes import ContractChanges
from cpop_gui.views.contract.clause import Clause
from cpop_gui.views.contract.editor import SentenceEditor
from cpop_gui.views.contract.panel import ContractPanel
from cpop_gui.views.contract.table import CHARGED, KEPT, MATCHES, RULE
from tests.contracts import with_random_contract
from tests.gui.driving import CLICK
from tests.gui.plans import BACK, OUT, PROBLEM, shown

SHORT_SIT = ContractRule("Short sit", "sit", (Condition("length", high=59),), price=200)


@pytest.fixture
def panel(qtbot):
    return shown(qtbot, lambda session: ContractPanel(session, ContractChanges(session, session)))


@pytest.fixture
def type_in(qtbot):
    def type_text(field, text, finish=True):
        field.selectAll()
        qtbot.keyClick(field, Qt.Key.Key_Delete)
        qtbot.keyClicks(field, text)
        if finish:
            qtbot.keyClick(field, Qt.Key.Key_Return)

    return type_text


def choose(words, text):
    assert words.findText(text) >= 0
    words.setCurrentIndex(words.findText(text))


def contract(panel):
    return panel.session.document.rules.contract


def messages(widget):
    return [
        shown.text()
        for shown in widget.findChildren(QLabel)
        if shown.isVisible() and shown.property("role") in ("error", "warning")
    ]


def cells(qtbot, panel, *columns):
    qtbot.waitUntil(lambda: not panel.counter.jobs.busy)
    return [tuple(row.text(column) for column in columns) for row in panel.table.rows]


def test_a_rule_is_written_with_drop_downs_and_counted_while_it_is_typed(qtbot, panel, type_in):
    panel.new.click()
    editor = panel.editor
    type_in(editor.name, "Short sit")
    choose(editor.kind, "sit")
    choose(editor.effects[0].effect, "costs")
    type_in(editor.effects[0].value, "200")
    assert cells(qtbot, panel, MATCHES, CHARGED) == [("3 (100.0%)", "600")]
    type_in(editor.conditions[0].value, "1:00", finish=False)
    qtbot.waitUntil(lambda: panel.figures.text() == "The plan on screen has 1 match among 3 sits, at a price of 200.")
    panel.session.require_sound_input("rules")
    assert contract(panel) == (SHORT_SIT,)


def test_conditions_on_legs_lists_and_several_effects_go_together(panel, type_in):
    panel.add([SHORT_SIT])
    editor = panel.editor
    choose(editor.conditions[0].fact, "departure time of the leg before")
    editor.add_condition.click()
    choose(editor.conditions[1].fact, "role of the leg before")
    choose(editor.conditions[1].test, "is a deadhead")
    editor.add_condition.click()
    choose(editor.conditions[2].fact, "airport")
    type_in(editor.conditions[2].names.lineEdit(), "cph or TRD")
    choose(editor.effects[0].effect, "costs, depending on")
    type_in(editor.effects[0].points, "1,200.5 at 0:30, 0 at 2h")
    editor.add_effect.click()
    before = Condition("before", leg=(Condition("departs", low=1320, high=359), Condition("operated", (False,))))
    when = before, Condition("airport", ("CPH", "TRD"))
    line = (30, 1200.5), (120, 0)
    assert contract(panel) == (ContractRule("Short sit", "sit", when, by="length", points=line, max_count=10),)


def test_a_bare_number_is_shown_as_the_minutes_that_it_means(panel, type_in):
    panel.add([SHORT_SIT])
    type_in(panel.editor.conditions[0].value, "12")
    assert (panel.editor.conditions[0].value.text(), contract(panel)[0].when[0].high) == ("0:12", 11)


def test_the_fields_say_all_of_any_rule(qtbot):
    qtbot.addWidget(editor := SentenceEditor())
    drawn = with_random_contract(random.Random(7), PROBLEM, 60).rules.contract
    for rule in *drawn, *(entry.rule for entry in LIBRARY):
        editor.show_rule(rule, {})
        editor.name.setText("Renamed")
        said = tuple(condition for condition in rule.when if condition.leg != ())
        assert editor.rule() == replace(rule, name="Renamed", when=said)


@pytest.mark.parametrize(
    ("field", "wrong", "said"),
    [
        ("condition", "soon", 'This must be minutes, or hours and minutes such as "9:30", not soon.'),
        ("condition", "0", "Nothing is under 0:00. Type a longer time."),
        ("effect", "-5", "The price is -5. Set it from 0 to 1,000,000,000."),
    ],
)
def test_a_wrong_field_has_its_message_under_it_and_stops_a_run(panel, type_in, field, wrong, said):
    panel.add([SHORT_SIT])
    clause = panel.editor.conditions[0] if field == "condition" else panel.editor.effects[0]
    right = clause.value.text()
    type_in(clause.value, wrong)
    assert messages(clause) == messages(panel) == [said]
    with pytest.raises(CpopError, match="Contract rule “Short sit”"):
        panel.session.require_sound_input("rules")
    type_in(clause.value, right)
    panel.session.require_sound_input("rules")
    assert (messages(panel), contract(panel)) == ([], (SHORT_SIT,))


def test_an_airport_that_the_schedule_lacks_is_answered_with_the_nearest(panel):
    panel.add([ContractRule("Slip", "rest", (Condition("airport", ("LHT",)),), forbid=True)])
    assert messages(panel.editor.conditions[0]) == ["The schedule has no airport LHT. Did you mean LHR?"]


def test_a_name_is_never_taken_twice_and_stays_text(panel, type_in):
    panel.add([replace(SHORT_SIT, name="<b>Sit</b>")])
    panel.duplicate.click()
    assert [rule.name for rule in contract(panel)] == ["<b>Sit</b>", "<b>Sit</b> (2)"]
    assert "&lt;b&gt;Sit" in panel.table.model().index(0, RULE).data(Qt.ItemDataRole.ToolTipRole)
    type_in(panel.editor.name, "<b>Sit</b>")
    assert messages(panel) == ["Two contract rules are called '<b>Sit</b>'. Rename one."]


def test_a_click_on_a_count_marks_its_matches_on_the_timeline(qtbot, panel):
    panel.add([SHORT_SIT, ContractRule("No rests", "rest", forbid=True), ContractRule("Few", "duty", max_count=5)])
    assert cells(qtbot, panel, KEPT) == [("",), ("Broken",), ("Kept",)]
    with qtbot.waitSignal(panel.session.filter_changed):
        count = panel.table.visualRect(panel.table.model().index(0, MATCHES)).center()
        qtbot.mouseClick(panel.table.viewport(), CLICK, pos=count)
    assert panel.session.highlight.spans == {"P1": ((OUT.arrival, BACK.departure),)}


def test_undo_takes_back_a_change_of_the_contract_and_nothing_else(panel, type_in):
    document = panel.session.document
    panel.add([SHORT_SIT])
    type_in(panel.editor.effects[0].value, "50")
    panel.remove.click()
    document.rules = replace(document.rules, min_sit=20)
    panel.undo.click()
    panel.undo.click()
    assert (contract(panel), document.rules.min_sit, panel.editor.effects[0].value.text()) == ((SHORT_SIT,), 20, "200")
    panel.redo.click()
    assert contract(panel)[0].price == 50


def test_the_library_adds_the_ticked_rules(panel):
    panel.from_library.click()
    for place in 0, 3:
        panel.library.list.boxes[place].click()
    panel.library.add.click()
    assert contract(panel) == (LIBRARY[0].rule, LIBRARY[3].rule)


def test_two_hundred_rules_have_one_editor_and_come_back_from_a_project(qtbot, panel, tmp_path):
    rules = [rule_from_data({"name": f"Over {n}", "each": "sit", "when": {"length": {"from": n}}}) for n in range(200)]
    panel.add(rules)
    panel.session.document.save(tmp_path / "many.cpop")
    panel.session.open(Document.open(tmp_path / "many.cpop"))
    counts = cells(qtbot, panel, MATCHES)
    assert (counts[50], counts[51], counts[199]) == (("3 (100.0%)",), ("2 (66.7%)",), ("0",))
    panel.search.setText("over 199")
    assert [place for place in range(200) if not panel.table.isRowHidden(place)] == [0, 199]
    assert sum(clause.isVisible() for clause in panel.findChildren(Clause)) == 2
