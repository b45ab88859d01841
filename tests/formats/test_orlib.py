import pytest

from cpop_engine.formats.orlib import read_cover


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-be", "utf-8-sig", "cp1252"])
def test_a_file_reads_the_same_however_an_editor_saved_it(tmp_path, encoding):
    (path := tmp_path / "problem.txt").write_bytes("2\xa02\r\n5 1 1\r\n7\t2 1 2\r\n\x1a".encode(encoding))
    file = read_cover(path)
    assert (file.row_count, file.costs.tolist(), file.rows.tolist()) == (2, [5, 7], [0, 0, 1])
