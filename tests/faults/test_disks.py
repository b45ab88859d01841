"""A full disk, a read-only folder, and a file that another program holds open."""

import errno
import os
from pathlib import Path

import platformdirs
import pytest
from PySide6.QtWidgets import QMessageBox

from cpop_engine.cli.app import execute
from cpop_engine.formats import files
from cpop_engine.formats.files import atomic_write
from cpop_engine.workbench import read_project
from cpop_gui.shell.preferences import Preferences
from tests.faults.programs import CASE, CPOP, PATIENCE, SHORT, linux, posix
from tests.gui.driving import load, trips

FAULTS = {  # where each shows itself, as what, and the advice
    "full": (os, "fsync", errno.ENOSPC, "disk is full"),
    "read-only": (Path, "open", errno.EROFS, "read-only"),
    "held open": (Path, "replace", errno.EACCES, "open in another program"),
}
SAVES = [
    ("export_plan", "plan.csv"),
    ("export_plan", "plan.xlsx"),
    ("export_book", "book.pdf"),
    ("export_timeline", "timeline.png"),
    ("export_curves", "curves.svg"),
    ("save", "week.cpop"),
]


@pytest.fixture(params=FAULTS)
def fault(request, monkeypatch):
    """Called, it makes all writing fail and gives the advice to expect. Called with False, it mends the disk."""
    owner, step, code, advice = FAULTS[request.param]
    usual = getattr(owner, step)
    monkeypatch.setattr(files, "_RETRY_SECONDS", ())

    def fail(*arguments, **options):
        if step == "open" and options.get("mode", (*arguments, "r")[1]) in ("r", "rb"):
            return usual(*arguments, **options)
        raise OSError(code, os.strerror(code))

    return lambda broken=True: monkeypatch.setattr(owner, step, fail if broken else usual) or advice


def test_a_failed_export_or_save_is_told_and_keeps_the_old_file_and_the_work(planned, answer, fault, tmp_path_factory):
    folder = tmp_path_factory.mktemp("out")
    before = trips(planned)
    for command, name in SAVES:
        answer(folder / name).write_text("old")
        advice = fault()
        action = getattr(planned.menus, command)
        action.setEnabled(True)
        action.trigger()
        fault(False)
        (box,) = [box for box in planned.findChildren(QMessageBox) if box.isVisible()]
        assert name in box.text() and advice in box.text()
        box.accept()
    assert {path.name: path.read_text() for path in folder.iterdir()} == {name: "old" for _, name in SAVES}
    assert planned.session.document.unsaved and trips(planned) == before
    assert planned.commands.project_file.save() and read_project(folder / "week.cpop").runs


def test_a_window_stays_open_if_the_save_at_closing_fails(planned, answer, reply, fault, tmp_path):
    answer(tmp_path / "week.cpop")
    reply("Save")
    fault()
    assert not planned.close() and planned.session.document.unsaved


def test_a_failed_autosave_is_told_and_the_next_one_works(qtbot, planned, fault):
    fault()
    with qtbot.waitSignal(planned.commands.project_file.failed, timeout=1000 * PATIENCE):
        planned.commands.project_file.autosave()
    assert "save your work yourself" in planned.alert.message.text()
    fault(False)
    planned.commands.project_file.autosave_now()
    assert planned.commands.project_file.autosaver.copy.read().runs


def test_a_study_that_cannot_keep_its_runs_says_so_and_finishes(start, lasting_pool, fault, capsys):
    advice = fault()
    flags = ("--methods", "ga3", "--seeds", "1", "--generations", "1", "--workers", "1")
    assert execute(["study", "compare", *CASE, *flags], lasting_pool) == 0
    answer, told = capsys.readouterr()
    assert "GA3" in answer and "cannot be resumed" in told and advice in told


@pytest.mark.parametrize("content", [None, b"\xff\x00[General\ntheme=@Variant(\ngeometry=7\nrecent=@Invalid("])
def test_the_window_works_with_settings_that_cannot_be_written_or_read(qtbot, new_window, paper, content):
    folder = platformdirs.user_config_path("cpop-planner")
    blocked = folder if content is None else folder / "window.ini"
    blocked.parent.mkdir(parents=True)
    blocked.write_bytes(content or b"a file is in the folder's place")
    window = new_window()
    load(qtbot, window, paper)
    assert paper in window.preferences.recent and not window.alert.isVisible()
    assert window.close()


def test_two_programs_keep_each_others_recent_files(start, tmp_path):
    first = Preferences()
    first.remember(tmp_path / "a.csv")
    code = (
        "import pathlib, platformdirs, sys; platformdirs.user_config_path = lambda *_, **__: pathlib.Path(sys.argv[1])"
    )
    code += "\nfrom cpop_gui.shell.preferences import Preferences; Preferences().remember(pathlib.Path('b.csv'))"
    assert start(code, platformdirs.user_config_path("cpop-planner")).wait() == 0
    first.remember(tmp_path / "c.csv")
    assert [path.name for path in Preferences().recent] == ["c.csv", "b.csv", "a.csv"]


def test_a_file_that_a_scanner_holds_for_a_moment_is_still_saved(tmp_path, monkeypatch):
    def refuse_once(*_):
        monkeypatch.setattr(Path, "replace", usual)
        raise PermissionError(errno.EACCES, "in use")

    usual = Path.replace
    monkeypatch.setattr(Path, "replace", refuse_once)
    with atomic_write(tmp_path / "plan.csv") as file:
        file.write(b"new")
    assert (tmp_path / "plan.csv").read_text() == "new"


@posix
@pytest.mark.parametrize(("method", "advice"), [("auto", "plan.csv cannot be written"), ("ga3", "Free some space")])
def test_a_command_on_a_disk_that_really_refuses_says_so_and_leaves_nothing(start, tmp_path, temp, method, advice):
    assert start(CPOP, *SHORT, "--method", method, "--out", "plan.csv").wait() == 0
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    full = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (200, 200))"
    home = {"HOME": str(tmp_path), "CPOP_CACHE_DIR": os.environ.get("CPOP_CACHE_DIR") or usual_cache()}
    command = start(f"{full}\n{CPOP}", *SHORT, "--method", method, "--out", "plan.csv", variables=home)
    told = command.communicate(timeout=PATIENCE)[1]
    assert command.returncode == 2 and advice in told and "Traceback" not in told
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before and not list(temp.iterdir())


def usual_cache():
    return str(platformdirs.user_cache_path("cpop-planner", appauthor=False))


@linux
def test_an_answer_that_cannot_be_printed_is_told(start):
    with Path("/dev/full").open("w") as full:
        command = start(CPOP, *SHORT, "--json", stdout=full)
    told = command.communicate(timeout=PATIENCE)[1]
    assert command.returncode == 2 and "cannot be printed" in told and "Traceback" not in told
