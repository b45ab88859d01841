import subprocess
import sys
import textwrap
from pathlib import Path

import psutil
import pytest

from cpop_engine.errors import CpopError
from cpop_engine.pool import Pool
from tests.pool.calls import TASKS

ROOT = Path(__file__).resolve().parents[2]


def test_a_second_run_at_once_is_refused(pool, session):
    with pytest.raises(CpopError, match="busy"), pool.session(1):
        pass


def test_a_big_message_to_a_worker_that_is_not_reading_does_not_block():
    with Pool(1) as pool:
        worker = psutil.Process(pool.pids[0])
        worker.suspend()
        with pool.session(1) as session:
            session.share("big", bytes(20_000_000))
            task = session.start("os:getpid")
        assert task.done
        assert not worker.is_running()


def test_an_unguarded_script_runs_once_and_leaves_no_worker_when_it_is_killed(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        textwrap.dedent(f"""
        import sys, time
        sys.path.append({str(ROOT)!r})
        from cpop_engine.pool import Pool
        with Pool(1) as pool, pool.session(1) as session:
            session.start("{TASKS}:deaf")
            while not session.poll(1):
                pass
            print(pool.pids[0], "numba" in sys.modules, session.folder, flush=True)
            time.sleep(600)
        """)
    )
    with subprocess.Popen([sys.executable, script], stdout=subprocess.PIPE, text=True) as parent:
        pid, loaded_numba, folder = parent.stdout.readline().strip().split(maxsplit=2)
        parent.kill()
        assert parent.stdout.read() == ""
    assert loaded_numba == "False"
    for _ in range(100):
        try:
            if psutil.Process(int(pid)).status() == psutil.STATUS_ZOMBIE:  # a container may have nothing to reap it
                break
            psutil.Process(int(pid)).wait(0.1)
        except psutil.NoSuchProcess:
            break
        except psutil.TimeoutExpired:
            continue
    else:
        pytest.fail("the worker outlived its parent")
    assert not Path(folder).exists()
