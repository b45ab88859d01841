import shutil
import subprocess
from dataclasses import replace
from datetime import date, time

import pytest
from python_calamine import CalamineWorkbook

from cpop_engine import CpopError, Rules, check, write_book
from cpop_engine.model.plan import Plan
from cpop_engine.model.rules import Period
from cpop_engine.publishing.book import fonts
from cpop_engine.publishing.book.contents import book_of
from tests.builders import pairing
from tests.publishing.plans import RULES, WEEK, flown, report_of, turn, west

needs_poppler = pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs Poppler to read a PDF")
NAMES = "Øst", "Москва", "北京", "ソウル서울", "שלום", "مطار دبي", "አዲስ", "✈😀", "<i>(P\\&1</i>"


def text_of(report, tmp_path, suffix=".txt"):
    path = tmp_path / f"book{suffix}"
    write_book(report, path)
    if suffix == ".txt":
        return path.read_text(encoding="utf-8")
    return subprocess.check_output(["pdftotext", "-layout", path, "-"], encoding="utf-8")


def words(text):
    return " ".join(text.split())


def test_a_pattern_reads_as_on_paper(tmp_path):
    lines = text_of(WEEK, tmp_path).splitlines()
    start = next(place for place, line in enumerate(lines) if line.startswith("Pattern 2"))
    assert [words(line) for line in lines[start : start + 11]] == [
        "Pattern 2 JFK 3 days 2 dates Block 12:30 Credit 12:30 Away 48:00",
        "Day Flight From To Dep Arr Base Block Sit M T W T F S S",
        "1 Report 07:15 07:15 FDP 8:45 of 14:00 5 . 7 Jan",
        "1 ZZ1 JFK ORD 08:00 09:30 2:30 1:00 Aircraft change for 7 Jan",
        "1 ZZ2 ORD LAX 10:30 13:00 4:30",
        "1 Release 13:15 16:15 7:00 Duty 9:00 of 16:00",
        "Layover LAX, rest 32:30",
        "2 Report 21:45 00:45+1 FDP 6:15 of 9:00",
        "2 ZZ3 LAX JFK 22:30 07:00+1 5:30",
        "3 Release 07:15 07:15 5:30 Duty 6:30 of 16:00",
        "A (5 Jan), B (7 Jan)",
    ]
    assert "1 DH ZZ1 JFK ORD 08:00 09:30 2:30 1:30 Deadhead" in map(words, lines)
    assert lines.index("Base JFK") < lines.index("Hotel nights by city") < start


def test_dates_whose_hours_a_change_of_clocks_alters_are_listed_apart():
    out, back = flown(5, 7, month=3), flown(4, 8, month=3)
    usual = (pairing(flown(5, day, month=3), flown(4, day + 1, month=3), name=f"U{day}") for day in (5, 10))
    entries = book_of(report_of(pairing(out, back), *usual)).entries
    assert [(e.number, [day.day for day in e.dates], e.duties[0].rest) for e in entries] == [
        (1, [5, 10], 17 * 60 + 30),
        (1, [7], 16 * 60 + 30),
    ]


def test_a_base_has_a_section_for_each_fleet_unless_crews_mix_them():
    apart = west("A", 5, fleet="757"), west("B", 7, fleet="737")
    mixed = pairing(flown(5, 5, fleet="737"), flown(6, 5, fleet="757"), name="C")
    assert [section.title for section in book_of(report_of(*apart)).sections] == ["JFK 737", "JFK 757"]
    assert [section.title for section in book_of(report_of(*apart, mixed)).sections] == ["JFK"]


def test_a_weekly_timetable_has_weekdays_and_an_empty_plan_has_a_front_page(tmp_path):
    weekly = report_of(west("A", 5), west("B", 7), period=Period(repeat="weekly"))
    assert "X . X . . . ." in words(text_of(weekly, tmp_path)) and "A (Mon), B (Wed)" in text_of(weekly, tmp_path)
    empty = check(WEEK.problem, Plan())
    assert "0 pairings in 0 patterns" in text_of(empty, tmp_path)
    for name in "book.pdf", "book.xlsx":
        write_book(empty, tmp_path / name)


def test_the_workbook_has_real_values(tmp_path):
    write_book(report_of(west("=A", 5), west("B", 7, tail="N2"), turn("C", 5)), tmp_path / "book.xlsx")
    book = CalamineWorkbook.from_path(tmp_path / "book.xlsx")

    def rows(name):
        headings, *cells = book.get_sheet_by_name(name).to_python()
        return [dict(zip(headings, row, strict=True)) for row in cells]

    assert [(row["Pattern"], row["Date"].day, row["Pairing"]) for row in rows("Dates")] == [
        (1, 5, "C"),
        (2, 5, "=A"),
        (2, 7, "B"),
    ]
    duty = rows("Duties")[2]
    times = (duty[name].seconds for name in ("Report (base)", "Flight duty period", "Flight duty limit"))
    assert [time(*divmod(seconds // 60, 60)) for seconds in times] == [time(0, 45), time(6, 15), time(9)]
    assert rows("Legs")[2]["Aircraft change"] == str(date(2026, 1, 7))
    assert {"Group": "Totals", "Figure": "Red-eyes", "All bases": 2, "JFK": 2} in rows("Statistics")


@needs_poppler
def test_every_page_of_the_pdf_warns_and_the_contents_give_the_right_pages(tmp_path):
    trips = [pairing(flown(5, day, number=f"Z{day}"), flown(6, day), name=f"P{day}") for day in range(1, 20)]
    chicago = pairing(flown(4, 6), flown(5, 6, id="other"), name="D")
    report = report_of(*trips, chicago, rules=replace(RULES, min_rest=300, max_legs=1), bases=("JFK", "ORD"))
    pages = [words(page) for page in text_of(report, tmp_path, ".pdf").split("\f")[:-1]]
    assert all("not legal" in page and "looser than the regulation" in page for page in pages)
    assert report.law_warnings[0] in pages[0]
    (opening,) = (number for number, page in enumerate(pages, 1) if "Base ORD" in page)
    assert opening > 3 and f"1 {opening} Key" in pages[0]
    assert all(f"P{day}: Legs in duty 1" in " ".join(pages) for day in range(1, 20))


@needs_poppler
@pytest.mark.parametrize("suffix", [".txt", ".pdf"])
def test_names_in_any_script_and_of_any_length_are_kept(tmp_path, suffix):
    trips = [west(name, day, number=f"{day}-A-VERY-LONG-FLIGHT-NUMBER") for day, name in enumerate(NAMES, 1)]
    text = text_of(report_of(*trips, west("two\nlines", 20), name="Расписание"), tmp_path, suffix)
    kept = [name for name in NAMES if name in text or name[::-1] in text]  # Poppler turns right-to-left text round
    assert kept == list(NAMES)
    assert all(part in text for part in ("Расписание", "two[U+000A]lines", "1-A-VERY-LONG-FLIGHT-NUMBER"))


def test_a_letter_that_no_font_has_is_printed_as_its_code():
    assert fonts.runs_of("P\U000f0abc", "Helvetica", 8) == [("Helvetica", "P"), ("Helvetica", "[U+F0ABC]")]


@needs_poppler
def test_a_pattern_longer_than_a_page_is_printed_whole(tmp_path):
    legs = [flown(number, day) for day in range(1, 29) for number in (5, 6)]
    text = text_of(report_of(pairing(*legs), rules=Rules(bases=("JFK",))), tmp_path, ".pdf")
    assert text.count("ZZ6") == 28


def test_another_kind_of_file_is_refused(tmp_path):
    with pytest.raises(CpopError, match=r"\.pdf, \.txt or \.xlsx"):
        write_book(WEEK, tmp_path / "book.docx")


def test_a_duty_with_more_pilots_says_so_beside_their_limit(tmp_path):
    rules = replace(RULES, regulation=replace(RULES.regulation, max_pilots=4))
    out = flown(1, 5)
    long_flight = out._replace(destination="HNL", arrival=out.departure + 11 * 60, destination_offset=-600)
    assert "FDP 11:45 of 17:00. 3 pilots" in text_of(report_of(pairing(long_flight), rules=rules), tmp_path)
