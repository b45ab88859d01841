import threading
from types import SimpleNamespace

import pytest

from cpop_engine.errors import CpopError
from cpop_engine.system.cancellation import cancellation_point
from cpop_gui.jobs import heartbeat
from cpop_gui.jobs.job import JobSlot

PATIENCE = 60_000


@pytest.fixture
def jobs(qapp):
    slot = JobSlot(None)
    yield slot
    slot.close()


def settle(qtbot, jobs):
    qtbot.waitUntil(lambda: not jobs.busy, timeout=PATIENCE)


def endless(job):
    job.report("began")
    while True:
        cancellation_point()


def test_a_job_waits_only_while_the_window_is_busy(monkeypatch):
    clock = SimpleNamespace(now=0.0)
    waits = []
    monkeypatch.setattr(heartbeat, "time", SimpleNamespace(monotonic=lambda: clock.now))
    beats = heartbeat.Heartbeat()
    beats._beaten.wait = waits.append
    for clock.now in 0.01, 0.05, 9:  # on time, late, and so late that the window must be waiting for this thread
        beats.wait()
    beats.beat()
    beats.wait()
    assert waits == [pytest.approx(0.2)]


def test_a_job_stands_aside_and_the_window_never_does(qtbot, jobs, monkeypatch):
    waiters = []
    monkeypatch.setattr(heartbeat.Heartbeat, "wait", lambda _: waiters.append(threading.get_ident()))
    jobs.start(lambda _: cancellation_point())
    settle(qtbot, jobs)
    cancellation_point()
    assert len(waiters) == 1 and waiters[0] != threading.get_ident()


def test_progress_and_the_result_come_in_order_on_the_window_s_thread(qtbot, jobs):
    heard = []

    def hear(value="ended"):
        heard.append((value, threading.get_ident()))

    jobs.start(lambda job: job.report(1) or job.report(2) or 3, hear, progress=hear, ended=hear)
    settle(qtbot, jobs)
    assert heard == [(value, threading.get_ident()) for value in (1, 2, 3, "ended")]


def test_a_job_that_a_newer_one_replaces_ends_and_is_not_heard_again(qtbot, jobs):
    heard = []
    jobs.start(endless, heard.append, progress=heard.append, ended=lambda: heard.append("ended"))
    jobs.start(lambda _: "never begun", heard.append)
    jobs.start(lambda _: cancellation_point() or "newest", heard.append)
    settle(qtbot, jobs)
    assert heard == ["newest"]


def test_a_stopped_job_still_gives_what_it_has(qtbot, jobs):
    def search(job):
        while not job.stopping():
            cancellation_point()
        cancellation_point()
        return "best so far"

    heard = []
    jobs.start(search, heard.append)
    jobs.stop()
    settle(qtbot, jobs)
    assert heard == ["best so far"]


def test_bad_input_and_a_lack_of_memory_are_told_and_a_bug_is_raised(qtbot, jobs):
    def refuse(job):
        raise CpopError("Mend the file.")

    told = []
    for work in refuse, lambda _: bytearray(2**60):
        jobs.start(work, failed=told.append)
        jobs.wait()
    assert str(told[0]) == "Mend the file." and "out of memory" in str(told[1])
    jobs.start(lambda _: 1 / 0, failed=told.append, ended=lambda: told.append("ended"))
    with pytest.raises(ZeroDivisionError):
        jobs.wait()
    assert told[2:] == ["ended"]


def test_a_closed_slot_has_ended_its_job_and_starts_no_other(jobs):
    started = []
    jobs.start(lambda job: started.append(job) or endless(job))
    jobs.close()
    jobs.start(started.append)
    assert len(started) == 1 and started[0].join(0) and not jobs.busy
