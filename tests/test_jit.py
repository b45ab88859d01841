import os
import subprocess
import sys

import pytest

from cpop_engine import jit
from cpop_engine.system import kernel_cache

HEADER = "from cpop_engine.jit import kernel\n"


@pytest.fixture
def package(tmp_path, monkeypatch):
    monkeypatch.setenv(kernel_cache.CACHE_VARIABLE, str(tmp_path / "cache"))
    folder = tmp_path / "toy"
    folder.mkdir()
    (folder / "inner.py").write_text(HEADER + "@kernel\ndef inner():\n    return 1\n")
    (folder / "outer.py").write_text(HEADER + "from inner import inner\n@kernel\ndef outer():\n    return inner()\n")
    return folder


def folder_of(package):
    return jit.cache_folder.__wrapped__(package)


def answer_and_hits(package):
    program = "from outer import outer; print(outer(), len(outer.stats.cache_hits))"
    return subprocess.check_output([sys.executable, "-B", "-c", program], cwd=package, text=True).split()


def test_the_cache_is_used_but_never_when_stale_or_damaged(package):
    assert [answer_and_hits(package), answer_and_hits(package)] == [["1", "0"], ["1", "1"]]
    for path in folder_of(package).rglob("*.nb?"):
        path.write_bytes(b"damaged")
    assert answer_and_hits(package) == ["1", "0"]
    (package / "inner.py").write_text(HEADER + "@kernel\ndef inner():\n    return 2\n")
    assert answer_and_hits(package) == ["2", "0"]


def test_a_file_with_no_kernel_does_not_change_the_key(package):
    before = folder_of(package)
    (package / "plain.py").write_text("PLAIN = 1\n")
    assert folder_of(package) == before


@pytest.mark.parametrize("line", ["from cpop_engine.far import near", "from cpop_engine.far.near import ONE"])
def test_a_constant_that_a_kernel_imports_from_afar_changes_the_key(package, tmp_path, monkeypatch, line):
    monkeypatch.setattr(kernel_cache, "_ENGINE", tmp_path)
    (tmp_path / "far").mkdir()
    (tmp_path / "far" / "near.py").write_text("from cpop_engine.constants import ONE\n")
    (package / "inner.py").write_text(HEADER + line)
    keys = set()
    for value in 1, 2:
        (tmp_path / "constants.py").write_text(f"ONE = {value}\n")
        keys.add(folder_of(package))
    assert len(keys) == 2


def test_a_folder_that_cannot_be_made_falls_back_to_the_users_own(package, tmp_path, monkeypatch):
    (tmp_path / "cache").write_text("a file is in the way")
    monkeypatch.setattr("platformdirs.user_cache_path", lambda *_, **__: tmp_path / "user")
    assert folder_of(package).is_relative_to(tmp_path / "user")


def test_only_keys_that_are_old_and_outnumbered_are_pruned(package):
    others = [folder_of(package).with_name(f"{number:016x}") for number in range(4)]
    for age, other in enumerate(others):
        other.mkdir()
        os.utime(other, (1000 - age, 1000 - age))
    folder_of(package)
    assert [other.exists() for other in others] == [True, True, False, False]


@pytest.mark.parametrize("failure", ["tempfile.TemporaryFile", "os.replace", "os.makedirs"])
def test_kernels_work_with_no_cache_to_write_and_put_nothing_beside_their_source(package, failure):
    before = set(package.iterdir())
    program = (
        "import os, tempfile, cpop_engine.jit\n"
        "def refuse(*_, **__): raise OSError(30, 'Read-only file system')\n"
        f"{failure} = refuse\n"
        "from outer import outer; print(outer())"
    )
    elsewhere = os.environ | dict.fromkeys(("XDG_CACHE_HOME", "TMPDIR"), str(package.parent))
    assert subprocess.check_output([sys.executable, "-B", "-c", program], cwd=package, env=elsewhere).strip() == b"1"
    assert set(package.iterdir()) == before
