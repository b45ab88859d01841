"""Ways for a test to start a task and wait for it."""

import pytest

TASKS = "tests.pool.tasks"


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
