from cpop_engine.protocol.findings import FIRST_USE
from cpop_gui.jobs.job import JobSlot, Step
from cpop_gui.shell.job_status import JobStatus


def test_a_job_that_waits_for_the_first_compilation_keeps_its_own_words(parent):
    jobs = JobSlot(parent)
    status = JobStatus(jobs)
    jobs.progressed.emit(Step("Searching", 0.5))
    jobs.progressed.emit(FIRST_USE)
    assert status.text.text() == "Searching"
