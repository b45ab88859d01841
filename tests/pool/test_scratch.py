import os
import subprocess
import sys

from cpop_engine.pool import Pool
from cpop_engine.pool.scratch import scratch_folder


def test_a_new_pool_removes_the_folders_of_dead_programs_only(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    with subprocess.Popen([sys.executable, "-c", ""]) as ended:
        pass
    with scratch_folder() as living:
        dead = living.with_name(living.name.replace(f"-{os.getpid()}-", f"-{ended.pid}-"))
        dead.mkdir()
        Pool(0).close()
        assert list(tmp_path.iterdir()) == [living]
