"""A large file reports its progress, and can be cancelled at any point."""

from concurrent.futures import CancelledError
from itertools import count

import pytest
import xlsxwriter

from cpop_engine.formats.schedule import import_schedule
from cpop_engine.formats.tables import progress

ROWS = [("flight", "date", "origin", "destination", "departure", "arrival")] + [
    (f"X{n}", "2026-01-14", "JFK", "BOS", f"08:{n:02}", f"09:{n + 10}") for n in range(30)
]


@pytest.fixture(params=["csv", "xlsx"])
def large(request, tmp_path, monkeypatch):
    """A file of several batches."""
    monkeypatch.setattr(progress, "_BATCH", 10)
    path = tmp_path / f"flights.{request.param}"
    if request.param == "csv":
        path.write_text("\n".join(map(",".join, ROWS)))
        return path
    with xlsxwriter.Workbook(path) as book:
        sheet = book.add_worksheet()
        for index, row in enumerate(ROWS):
            sheet.write_row(index, 0, row)
    return path


def test_progress_only_moves_forward_and_reaches_the_end(large):
    fractions = []
    imported = import_schedule(large, progress=lambda text, fraction: fractions.append(fraction))
    assert len(imported.schedule) == 30
    assert fractions == sorted(fractions)
    assert len(set(fractions)) > 8
    assert fractions[-1] == 1


def test_a_cancel_ends_the_reading_at_whichever_check_sees_it(large):
    checks = count()
    import_schedule(large, cancelled=lambda: next(checks) < 0)
    for last in range(0, next(checks), 7):
        asked = count()
        with pytest.raises(CancelledError):
            import_schedule(large, cancelled=lambda asked=asked, last=last: next(asked) >= last)
        assert next(asked) == last + 1
    assert len(import_schedule(large).schedule) == 30
