import pytest

from cpop_engine.methods import Settings
from cpop_gui.widgets.forms.form import SectionForm
from tests.formats.rules.test_files import EVERYTHING


@pytest.mark.parametrize("value", [EVERYTHING, Settings(time=0.123456789, seed=2**31 - 1, crossover="fusion")])
def test_a_form_gives_back_exactly_what_it_was_given(qtbot, value):
    form = SectionForm(type(value))
    qtbot.addWidget(form)
    with qtbot.assertNotEmitted(form.changed):
        form.set_value(value)
    assert form.value() == value
