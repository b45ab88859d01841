from dataclasses import replace

from cpop_engine.genetic.catalogue import OPERATORS
from tests.gui.driving import SHORT


def test_each_operator_in_use_is_explained(window):
    panel = window.workspace.side.method
    window.session.document.settings = replace(SHORT, mutation="bit-flip")
    assert OPERATORS["mutation"]["bit-flip"].explanation in panel.sentences["mutation"].text()
    assert OPERATORS["crossover"]["fusion"].explanation in panel.sentences["crossover"].text()


def test_a_clusters_address_goes_to_the_run_and_an_empty_one_is_unset(window):
    form = window.workspace.side.method.forms["scheduler"]
    for typed, address in (" tcp://127.0.0.1:8786 ", "tcp://127.0.0.1:8786"), ("", None):
        form.editor("scheduler").setText(typed)
        form.commit()
        assert window.session.document.settings.scheduler == address


def test_operators_go_by_the_papers_names_and_a_changed_one_is_marked(window):
    operators = window.workspace.side.method.operators
    window.session.document.settings = replace(SHORT, method="ga4")
    shown = [operators[kind].box.currentText() for kind in ("initialisation", "crossover", "mutation")]
    assert shown == ["Minimal-deadhead", "Crossover2", "Mutation2"]
    assert all(line.change.isHidden() for line in operators.values())
    operators["mutation"].box.setCurrentText("Mutation1")
    assert window.session.document.settings.mutation == "bit-flip"
    assert [line.change.text() for line in operators.values() if not line.change.isHidden()] == [
        "Changed: GA4 has Mutation2."
    ]
