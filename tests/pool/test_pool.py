import os
import signal
import subprocess
import sys
import textwrap
from pathlib import Path

import numpy as np
import psutil
import pytest

from cpop_engine.errors import CpopError, ShortageError
from cpop_engine.pool import Pool
from cpop_engine.pool.arrays import store
from cpop_engine.pool.scratch import scratch_folder

TASKS = "tests.pool.tasks"
ROOT = Path(__file__).resolve().parents[2]


@pytest.fixture(scope="module")
def pool():
    with Pool(2) as pool:
        yield pool


@pytest.fixture
def session(pool):
    with pool.session(2) as session:
        session.share("greeting", "hello")
        yield session


def next_message(session):
    for _ in range(120):
        if message := session.poll(0.5):
            return message
    pytest.fail("no message came")


def call(session, function, *arguments, **where):
    task = session.start(function, *arguments, **where)
    while not task.done:
        next_message(session)
    return task.value


def test_a_generator_streams_what_it_yields_and_then_what_it_returns(session):
    session.start(f"{TASKS}:count", 2)
    assert [next_message(session)[1:] for _ in range(3)] == [(0, False), (1, False), ("end", True)]


def test_more_tasks_than_workers_wait_their_turn(session):
    tasks = [session.start("operator:mul", number, number) for number in range(7)]
    while session.busy:
        next_message(session)
    assert [task.value for task in tasks] == [number * number for number in range(7)]


def test_bad_input_is_raised_as_it_was_and_a_bug_keeps_its_traceback(session):
    with pytest.raises(CpopError, match="No such base") as raised:
        call(session, f"{TASKS}:refuse")
    assert raised.value.field == "bases"
    with pytest.raises(RuntimeError, match="ZeroDivisionError"):
        call(session, "operator:truediv", 1, 0)


def test_a_task_that_prints_does_not_break_the_line(session):
    assert call(session, f"{TASKS}:noisy") == ([], "1")


def test_a_worker_keeps_its_state_for_one_run_and_lives_on_for_the_next(pool):
    pids = pool.pids
    for value in "first", "second":
        with pool.session(1) as session:
            session.share("greeting", value)
            assert call(session, f"{TASKS}:remember", value) == (value, value)
            assert call(session, f"{TASKS}:remember", "other") == (value, value)
    assert pool.pids == pids


def test_a_running_task_gets_posts_and_sees_a_cancel_that_the_next_task_does_not(session):
    for _ in range(2):
        task = session.start(f"{TASKS}:echo_until_cancelled", worker=0)
        assert next_message(session).value == "started"
        session.post(task, "ping")
        assert next_message(session).value == "ping"
        session.cancel(task)
        assert next_message(session)[1:] == ("cancelled", True)


def test_a_task_that_ignores_the_end_of_its_run_is_killed_and_its_worker_replaced(pool):
    with pool.session(1) as session:
        deaf = call(session, "os:getpid")
        session.start(f"{TASKS}:deaf")
        next_message(session)
    assert not psutil.pid_exists(deaf)
    with pool.session(1) as session:
        assert call(session, "os:getpid") != deaf


def test_the_task_of_a_worker_that_dies_is_done_again_with_the_shared_values(session):
    assert call(session, f"{TASKS}:die_once", worker=0) == "hello"
    assert session.losses == 1


def test_a_task_that_always_kills_its_worker_is_given_up(session):
    with pytest.raises(ShortageError, match="memory"):
        call(session, "os:_exit", 9, worker=0)


def test_stored_arrays_are_the_same_memory_in_every_process_and_go_with_the_run(pool):
    with pool.session(1) as session:
        stored = store({"values": np.arange(4), "none": np.empty(0), "name": "x"}, session.folder)
        mine = stored.load()
        call(session, f"{TASKS}:double", stored)
        assert (mine["values"].tolist(), mine["none"].size, mine["name"]) == ([0, 2, 4, 6], 0, "x")
        del mine
    assert not session.folder.exists()


def test_a_second_run_at_once_is_refused(pool, session):
    with pytest.raises(CpopError, match="busy"), pool.session(1):
        pass


@pytest.mark.skipif(os.name == "nt", reason="needs signals")
def test_workers_ignore_ctrl_c(session):
    pid = call(session, "os:getpid", worker=1)
    os.kill(pid, signal.SIGINT)
    assert call(session, "os:getpid", worker=1) == pid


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


def test_a_new_pool_removes_the_folders_of_dead_programs_only(tmp_path, monkeypatch):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    with subprocess.Popen([sys.executable, "-c", ""]) as ended:
        pass
    with scratch_folder() as living:
        dead = living.with_name(living.name.replace(f"-{os.getpid()}-", f"-{ended.pid}-"))
        dead.mkdir()
        Pool(0).close()
        assert list(tmp_path.iterdir()) == [living]


def test_an_array_that_is_named_twice_is_stored_once(tmp_path):
    twice = np.arange(3)
    stored = store((twice, twice, twice + 1), tmp_path)
    assert len(list(stored.folder.iterdir())) == 2
    assert [each.tolist() for each in stored.load()] == [[0, 1, 2], [0, 1, 2], [1, 2, 3]]
