import os
import signal

import pytest

from tests.pool.calls import TASKS, call


def test_a_task_that_prints_does_not_break_the_pipe(session):
    assert call(session, f"{TASKS}:noisy") == ([], "1")


def test_a_worker_keeps_its_state_for_one_run_and_lives_on_for_the_next(pool):
    pids = pool.pids
    for value in "first", "second":
        with pool.session(1) as session:
            session.share("greeting", value)
            assert call(session, f"{TASKS}:remember", value) == (value, value)
            assert call(session, f"{TASKS}:remember", "other") == (value, value)
    assert pool.pids == pids


@pytest.mark.skipif(os.name == "nt", reason="needs signals")
def test_workers_ignore_ctrl_c(session):
    pid = call(session, "os:getpid", worker=1)
    os.kill(pid, signal.SIGINT)
    assert call(session, "os:getpid", worker=1) == pid
