import pytest
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from cpop_gui.commands.files.importing import ScheduleOpener

HEAD = "flight,date,origin,destination,departure,arrival"
OUT = "X1,2026-01-14,JFK,BOS,08:00,09:10"
BACK = "X2,2026-01-14,BOS,JFK,10:00,11:10"


@pytest.fixture
def opener(qtbot):
    window = QWidget()
    qtbot.addWidget(window)
    opener = ScheduleOpener(window)
    yield opener
    opener.jobs.close()


@pytest.fixture
def saved(tmp_path):
    def saved(*lines, name="flights.csv"):
        (tmp_path / name).write_text("\n".join(lines))
        return tmp_path / name

    return saved


def dialog_for(qtbot, opener, path):
    opener.open(path)
    qtbot.waitUntil(lambda: opener.dialog is not None, timeout=20_000)
    return opener.dialog


def opened(qtbot, opener, action):
    with qtbot.waitSignal(opener.opened, timeout=20_000) as signal:
        action()
    return signal.args[0]


def accepted(qtbot, opener):
    qtbot.waitUntil(opener.dialog.open_button.isEnabled, timeout=20_000)
    return opened(qtbot, opener, opener.dialog.open_button.click)


def test_a_clean_file_opens_with_no_dialog(qtbot, opener, saved):
    busy = []
    opener.jobs.busy_changed.connect(lambda: busy.append(opener.jobs.busy))
    imported = opened(qtbot, opener, lambda: opener.open(saved(HEAD, OUT, BACK)))
    assert (len(imported.schedule), opener.dialog, busy) == (2, None, [True, False])


def test_only_the_last_file_asked_for_opens(qtbot, opener, saved):
    opener.open(saved(HEAD, OUT, BACK))
    imported = opened(qtbot, opener, lambda: opener.open(saved(HEAD, OUT, name="second.csv")))
    assert imported.schedule.name == "second.csv"


@pytest.mark.parametrize("lines", [(), ("hello", "there")])
def test_a_file_that_is_no_schedule_fails_with_a_message(qtbot, opener, saved, lines):
    with qtbot.waitSignal(opener.failed, timeout=20_000) as signal:
        opener.open(saved(*lines))
    assert "flights.csv" in signal.args[0]


def test_an_open_question_is_asked_and_its_answer_remembered(qtbot, opener, saved):
    dialog = dialog_for(qtbot, opener, saved(HEAD, OUT.replace("2026-01-14", "01/02/2026")))
    assert "day first or month first" in dialog.alert.message.text()
    assert not dialog.open_button.isEnabled()
    dialog.form.editor("date_order").set_value("dmy")
    assert accepted(qtbot, opener).schedule.flights[0].date.month == 2
    later = opened(qtbot, opener, lambda: opener.open(saved(HEAD, OUT.replace("2026-01-14", "01/03/2026"))))
    assert later.schedule.flights[0].date.month == 3
    assert "remembered" in later.notes[0]


def test_columns_can_be_chosen(qtbot, opener, saved):
    dialog = dialog_for(qtbot, opener, saved("flight,date,origin,destination,p,q,r", f"{OUT},09:30"))
    for role, column in (("departure", 5), ("arrival", 7)):
        dialog.mapping.boxes[role].setCurrentIndex(column)
        dialog.mapping.boxes[role].activated.emit(column)
    assert accepted(qtbot, opener).schedule.flights[0].block == 90


def test_bad_rows_are_listed_and_skipped_only_by_choice(qtbot, opener, saved):
    path = saved(HEAD, OUT, BACK.replace("11:10", "soon"))
    dialog = dialog_for(qtbot, opener, path)
    assert list(dialog.preview.bad_rows.content.rows) == [3]
    assert not dialog.open_button.isEnabled()
    dialog.skip.click()
    assert len(accepted(qtbot, opener).schedule) == 1
    assert not dialog_for(qtbot, opener, path).skip.isChecked()


def test_a_block_time_that_looks_wrong_is_marked_and_first(qtbot, opener, saved):
    model = dialog_for(qtbot, opener, saved(HEAD, OUT, BACK.replace("11:10", "10:05"))).preview.flights.content
    assert any("km/h" in model.data(model.index(0, column)) for column in range(model.columnCount()))
    assert [model.data(model.index(row, 0), Qt.ItemDataRole.BackgroundRole) is None for row in (0, 1)] == [False, True]


def test_enter_applies_a_period_and_does_not_open(qtbot, opener, saved):
    dialog = dialog_for(qtbot, opener, saved("flight,origin,destination,departure,arrival", "X1,JFK,BOS,08:00,09:10"))
    for name, day in (("first_day", "2026-05-01"), ("last_day", "2026-05-03")):
        dialog.form.editor(name).setFocus()
        qtbot.keyClicks(dialog.form.editor(name), day + "\r")
    assert opener.dialog is dialog
    assert [f.date.day for f in accepted(qtbot, opener).schedule.flights] == [1, 2, 3]


def test_cancel_opens_nothing(qtbot, opener, saved):
    dialog = dialog_for(qtbot, opener, saved(OUT, BACK))
    with qtbot.assertNotEmitted(opener.opened):
        dialog.reject()
    assert opener.dialog is None


def test_a_review_starts_from_the_choices_that_opened_the_file(qtbot, opener, saved):
    path = saved(HEAD, OUT, BACK.replace("11:10", "soon"))
    dialog_for(qtbot, opener, path).skip.click()
    with qtbot.waitSignal(opener.opened, timeout=20_000) as signal:
        accepted(qtbot, opener)
    opener.open(path, review=True, chosen=signal.args[1])
    qtbot.waitUntil(lambda: opener.dialog is not None, timeout=20_000)
    assert opener.dialog.skip.isChecked()
    assert opener.dialog.open_button.isEnabled()
