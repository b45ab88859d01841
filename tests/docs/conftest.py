import shutil

import pytest

from cpop_engine.cli.app import execute
from cpop_engine.pool import Pool
from tests.docs.pages import ROOT


@pytest.fixture(scope="module")
def pool():
    with Pool(1) as pool:
        yield pool


@pytest.fixture
def desk(tmp_path, monkeypatch):
    """The working folder: empty but for the samples."""
    shutil.copytree(ROOT / "sample_data", tmp_path / "sample_data")
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture
def cpop(desk, pool, capsys):
    """Runs a command, which must succeed, and gives its standard output."""

    def run(*arguments):
        capsys.readouterr()
        status = execute(list(arguments), pool)
        out, err = capsys.readouterr()
        assert status == 0, f"cpop {' '.join(arguments)}\n{out}{err}"
        return out

    return run
