import errno
import os
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cpop_engine.errors import CpopError
from cpop_engine.formats.files import atomic_write, check_writable
from cpop_engine.formats.formulas import escape, unescape


@pytest.fixture
def old(tmp_path):
    (tmp_path / "plan.csv").write_text("old")
    return tmp_path / "plan.csv"


def contents(folder):
    return {path.name: path.read_text() for path in folder.iterdir()}


def test_the_old_file_stays_until_the_new_one_is_whole(old):
    with atomic_write(old) as file:
        file.write(b"new")
        file.flush()
        assert old.read_text() == "old"
    assert contents(old.parent) == {"plan.csv": "new"}


@pytest.mark.parametrize(
    ("owner", "step", "code", "advice"),
    [
        (os, "fsync", errno.ENOSPC, "disk is full"),
        (Path, "replace", errno.EACCES, "open in another program"),
        (Path, "open", errno.EROFS, "read-only"),
    ],
)
def test_a_failure_is_explained_and_changes_nothing(old, monkeypatch, owner, step, code, advice):
    def fail(*_):
        raise OSError(code, os.strerror(code))

    with monkeypatch.context() as patch, pytest.raises(CpopError, match=f"plan.csv.*{advice}"):
        patch.setattr(owner, step, fail)
        with atomic_write(old) as file:
            file.write(b"new")
    assert contents(old.parent) == {"plan.csv": "old"}


def test_an_interruption_leaves_no_draft(old):
    with pytest.raises(KeyboardInterrupt), atomic_write(old):
        raise KeyboardInterrupt
    assert contents(old.parent) == {"plan.csv": "old"}


@pytest.mark.skipif(os.name == "nt", reason="links and modes are POSIX's")
def test_a_link_stays_a_link_and_a_file_keeps_its_mode(old):
    link = old.with_name("link.csv")
    link.symlink_to(old)
    old.chmod(0o640)
    with atomic_write(link) as file:
        file.write(b"new")
    assert (link.is_symlink(), old.read_text(), old.stat().st_mode & 0o777) == (True, "new", 0o640)


def test_a_path_is_checked_without_a_trace(old):
    check_writable(old)
    check_writable(old.with_name("other.csv"))
    assert contents(old.parent) == {"plan.csv": "old"}
    with pytest.raises(CpopError, match="no folder"):
        check_writable(old.parent / "missing" / "plan.csv")
    with pytest.raises(CpopError, match="is a folder"):
        check_writable(old.parent)


@pytest.mark.parametrize("text", ["=1+1", "+1", "-A1", "@SUM(A1)", "\tx", " =1"])
def test_a_formula_goes_behind_an_apostrophe(text):
    assert escape(text) == f"'{text}"
    assert unescape(text) == text


@settings(derandomize=True, database=None)
@given(st.text("'=+-@ \ta1", max_size=5))
def test_unescaping_gives_back_what_was_escaped(text):
    assert unescape(escape(text)) == text
