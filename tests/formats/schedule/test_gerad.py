import pytest

from cpop_engine.errors import CpopError
from cpop_engine.formats.schedule import read_schedule

DAY = """#leg,from,date,time,to,date,time
L1,AIR1,2000-01-01,08:00,AIR2,2000-01-01,09:00
L2,AIR2,2000-01-01,10:00,AIR1,2000-01-01,11:00
"""


def instance(folder, bases, day=DAY):
    (folder / "day_1.csv").write_text(day)
    (folder / "listOfBases.csv").write_text(bases)
    return read_schedule(folder)


@pytest.mark.parametrize(
    "bases",
    [
        "airport,status,crews\nAIR1,0,1\nAIR2,1,7\n",
        "Crews;Status;Airport\n1;0;air1\n7;1.0;air2\n",
        "AIR1,0,1\nAIR2,1,7\n",
    ],
)
def test_bases_are_found_under_their_headings_in_any_order(tmp_path, bases):
    assert instance(tmp_path, bases).bases == ("AIR2",)


@pytest.mark.parametrize("bases", ["", "airport,status\n", "status,crews\n1,7\n"])
def test_a_list_with_no_base_is_refused(tmp_path, bases):
    with pytest.raises(CpopError, match="names no base"):
        instance(tmp_path, bases)


def test_a_separator_at_the_end_of_each_leg_changes_nothing(tmp_path):
    assert instance(tmp_path, "AIR1,1", DAY.replace("\n", ",\n")) == instance(tmp_path, "AIR1,1")
