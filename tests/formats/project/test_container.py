import zipfile

import pytest

from cpop_engine.errors import CpopError
from cpop_engine.formats.project.container import read_parts, write_parts


@pytest.mark.parametrize("length", [0, 1, 500, 501, 1000, 1234])
def test_a_list_of_any_length_and_depth_reads_back_equal(tmp_path, length):
    rows = [[number, f'"Å{number}]', None] for number in range(length)]
    data = {"rows": rows, 'a "key"': [{"deep": [[[[{"rows": rows}]]]]}, {}]}
    write_parts({"part.json": data}, tmp_path / "week.cpop")
    assert read_parts(tmp_path / "week.cpop", "part.json") == [data]


def test_a_small_file_that_unpacks_to_a_huge_one_is_refused(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.cpop", "w", zipfile.ZIP_DEFLATED, compresslevel=9) as archive:
        archive.writestr("manifest.json", "[" + "[]," * 5_000_000 + "[]]")
    with pytest.raises(CpopError, match="unpacks to more than 8 MB"):
        read_parts(tmp_path / "a.cpop")


def test_whatever_is_written_can_be_read_however_well_it_packs(tmp_path):
    write_parts({"text.json": "0" * 20_000_000}, tmp_path / "a.cpop")
    assert len(read_parts(tmp_path / "a.cpop", "text.json")[0]) == 20_000_000
