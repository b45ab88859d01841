import pytest

from cpop_engine.formats.project import read_parts, write_parts


@pytest.mark.parametrize("length", [0, 1, 500, 501, 1000, 1234])
def test_a_list_of_any_length_and_depth_reads_back_equal(tmp_path, length):
    rows = [[number, f'"Å{number}]', None] for number in range(length)]
    data = {"rows": rows, 'a "key"': [{"deep": [[[[{"rows": rows}]]]]}, {}]}
    write_parts({"part.json": data}, tmp_path / "week.cpop")
    assert read_parts(tmp_path / "week.cpop", "part.json") == [data]
