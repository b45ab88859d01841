import gzip
import io
import zipfile
from datetime import date, datetime, time

import pytest
import xlsxwriter

from cpop_engine.errors import CpopError
from cpop_engine.formats.tables import read_tables, source, table

ROWS = [("flight", "city", "note"), ("X1", "Zürich", "late, again"), (), ("X2", "Genève", "")]


def rows_of(tmp_path, data):
    (tmp_path / "saved").write_bytes(data)
    return read_tables(tmp_path / "saved")[0].rows


def zipped(**files):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return buffer.getvalue()


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("separator", [";", "\t", " | "])
@pytest.mark.parametrize("end", ["\r\n", "\r", "\r\r\n"])
def test_text_reads_the_same_however_it_was_saved(tmp_path, encoding, separator, end):
    assert rows_of(tmp_path, end.join(map(separator.join, ROWS)).encode(encoding)) == ROWS


def test_decimal_commas_do_not_outvote_semicolons(tmp_path):
    assert rows_of(tmp_path, b"a;b;c\n1,5;2,5;3,5\n4,5;5,5;6,5")[1] == ("1,5", "2,5", "3,5")


def test_packed_text_is_unpacked(tmp_path):
    for data in (gzip.compress(b"a,b\n1,2"), zipped(flights=b"a,b\n1,2", readme=b"about")):
        assert rows_of(tmp_path, data) == [("a", "b"), ("1", "2")]


def test_a_workbook_keeps_its_row_numbers_and_gives_text(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        book.add_worksheet("Empty")
        sheet = book.add_worksheet("Plan")
        sheet.write_row(1, 1, [906.0, " x "])
        for column, (value, form) in enumerate([(datetime(2026, 1, 5, 6, 15), "d/m/yy h:mm"), (time(7, 5), "h:mm")], 3):
            sheet.write_datetime(1, column, value, book.add_format({"num_format": form}))
        sheet.write_datetime(1, 5, date(2026, 1, 6), book.add_format({"num_format": "d/m/yy h:mm"}))
    empty, plan = read_tables(tmp_path / "a.xlsx")
    assert (empty.rows, plan.place) == ([], "a.xlsx, sheet Plan")
    assert plan.rows[1] == ("", "906", "x", "2026-01-05 06:15:00", "07:05:00", "2026-01-06 00:00:00")


@pytest.mark.parametrize(
    ("data", "fault"),
    [
        (b'a,b,c,d\n1,2,3,"4\n5,6,7,8\n', "line 2: a quote"),
        (gzip.compress(b"a,b\n" * 100)[:-12], "damaged"),
        (b"PK\x03\x04 and no more", "damaged"),
        (b"\xd0\xcf\x11\xe0" + bytes(600), "damaged"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x00\rIHDR", "neither text nor a workbook"),
        (zipped(one=b"a", two=b"b"), "packs 2 files"),
    ],
)
def test_a_damaged_file_gets_a_message(tmp_path, data, fault):
    with pytest.raises(CpopError, match=fault):
        rows_of(tmp_path, data)


def test_limits_hold_packed_or_not(tmp_path, monkeypatch):
    monkeypatch.setattr(source, "MAX_BYTES", 5000)
    monkeypatch.setattr(table, "MAX_ROWS", 100)
    text = b"a,b\n" * 2000
    for data in (text, gzip.compress(text), zipped(flights=text), text[:800]):
        with pytest.raises(CpopError, match="more than"):
            rows_of(tmp_path, data)


def test_a_stray_cell_far_away_is_refused_before_the_sheet_is_allocated(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write("A1", "flight")
        sheet.write("ZZ1048576", "x")
    with pytest.raises(CpopError, match="row 1,048,576 and column 702"):
        read_tables(tmp_path / "a.xlsx")


def ods(rows):
    sheet = f'<table:table table:name="Plan">{rows}</table:table>'
    content = f"<office:document-content><office:body><office:spreadsheet>{sheet}</office:spreadsheet></office:body>"
    parts = {"mimetype": "application/vnd.oasis.opendocument.spreadsheet", "META-INF/manifest.xml": "<manifest/>"}
    return zipped(**parts, **{"content.xml": content + "</office:document-content>"})


def test_an_ods_sheet_gives_its_times_as_text(tmp_path):
    cells = (f'<table:table-cell office:value-type="time" office:time-value="PT{h}H00M00S"/>' for h in ("08", "24"))
    assert rows_of(tmp_path, ods(f"<table:table-row>{''.join(cells)}</table:table-row>")) == [("08:00:00", "24:00:00")]


def test_an_ods_sheet_that_repeats_a_cell_past_the_limit_is_refused(tmp_path):
    cell = '<table:table-cell table:number-columns-repeated="9000" office:value-type="float" office:value="1"/>'
    with pytest.raises(CpopError, match="row 9,000 and column 9,000"):
        rows_of(tmp_path, ods(f'<table:table-row table:number-rows-repeated="9000">{cell}</table:table-row>'))


@pytest.mark.parametrize(
    "text",
    [
        """['a', 'b', 'c']\n["O'Hare", '1, 2', 3]""",
        """('a', 'b', 'c'),\n(u"O'Hare", u'1, 2', 3),""",
        """[["a","b","c"],\n ["O'Hare","1, 2",3]]""",
        """"['a', 'b', 'c']"\n"[""O'Hare"", '1, 2', 3]\"""",
        """'a','b','c'\n'O\\'Hare','1, 2',3""",
    ],
)
def test_rows_that_a_program_printed_as_lists_lose_their_brackets(tmp_path, text):
    assert rows_of(tmp_path, text.encode()) == [("a", "b", "c"), ("O'Hare", "1, 2", "3")]


def test_a_stray_cell_far_to_the_right_of_a_long_sheet_is_dropped(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "a.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_column("A1", range(2000))
        sheet.write("XFD7", "x")
    (sheet,) = read_tables(tmp_path / "a.xlsx")
    assert (sheet.rows, sheet.too_wide) == ([(str(n),) for n in range(2000)], True)
