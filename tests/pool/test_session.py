import psutil
import pytest

from cpop_engine.errors import CpopError, ShortageError
from tests.pool.calls import TASKS, call, next_message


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
