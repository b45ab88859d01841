from dataclasses import replace

from cpop_engine.genetic.catalogue import OPERATORS
from tests.gui.driving import SHORT


def test_each_operator_in_use_is_explained(window):
    panel = window.workspace.side.method
    window.session.document.settings = replace(SHORT, mutation="bit-flip")
    assert OPERATORS["mutation"]["bit-flip"].explanation in panel.sentences["mutation"].text()
    assert OPERATORS["crossover"]["fusion"].explanation in panel.sentences["crossover"].text()
