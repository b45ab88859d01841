from pathlib import Path

import numba

import cpop_engine
from cpop_engine.system.about import about
from cpop_engine.system.kernel_cache import CACHE_VARIABLE, cache_name
from cpop_engine.system.version import version


def test_the_report_starts_with_the_version_and_counts_only_this_versions_kernels(tmp_path, monkeypatch):
    monkeypatch.setenv(CACHE_VARIABLE, str(tmp_path))
    network = Path(cpop_engine.__file__).parent / "network"
    for compiler, state in ("0.1", "empty for this version"), (numba.__version__, "1 compiled"):
        folder = tmp_path / cache_name(network, compiler)
        folder.mkdir(parents=True)
        (folder / "search.nbi").touch()
        first, *_, last = about().splitlines()
        assert first == f"CPOP Planner {version()}"
        assert last.startswith(f"Cache: {state}") and last.endswith(str(tmp_path))
