import pytest

from cpop_engine.errors import CpopError
from cpop_engine.formats.schedule import ImportOptions, write_schedule
from cpop_engine.formats.schedule.importer import Importer
from cpop_engine.workbench import schedule_reader
from tests.workbench.drafts import PROBLEM


@pytest.fixture
def large(tmp_path, monkeypatch):
    """A file that counts as large, and that this process is unable to read."""
    monkeypatch.setattr(schedule_reader, "LARGE_BYTES", 0)
    monkeypatch.setattr(schedule_reader, "Importer", None)
    write_schedule(PROBLEM.schedule, tmp_path / "large.csv")
    return tmp_path / "large.csv"


def test_a_large_clean_file_comes_back_as_just_its_schedule(large):
    draft = schedule_reader.Reader(large).draft(ImportOptions(), preview=False)
    assert (draft.imported.schedule, draft.clean, draft.layout.rows) == (PROBLEM.schedule, True, [])


def test_a_large_file_with_a_bad_row_comes_back_whole_for_the_preview(large):
    large.write_text(large.read_text() + "X,X,HUB,AAA,soon,later,\n")
    there = schedule_reader.Reader(large).draft(ImportOptions(), preview=False)
    here = Importer(large).draft(ImportOptions())
    assert (there.flights, there.layout, there.findings) == (here.flights, here.layout, here.findings)
    assert (str(there.error), there.error.field) == (str(here.error), "skip_bad_rows")


def test_a_large_file_that_is_no_schedule_is_refused_in_the_importer_s_words(large):
    large.write_bytes(b"%PDF-1.4")
    with pytest.raises(CpopError, match=r"large\.csv is neither text nor a workbook"):
        schedule_reader.Reader(large).draft(ImportOptions())
