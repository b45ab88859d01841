"""Listing every legal pairing of the Dallas case. Run it as `python benchmarks/enumeration.py`."""

import time
from statistics import median

from common import DALLAS, Row, measure, report

import cpop_engine as cpop
from cpop_engine.listing.counts import count_problem

KNOWN = {"coverable": 816, "duties": 27_187, "pairings": 430_611}  # the counts that come with the case
REPEATS = 5  # timed runs, after one that compiles: their median ignores two disturbed ones


def with_workers_started() -> float:
    """The network built, and everything counted, listed and joined, as in the window."""
    problem = cpop.Problem(cpop.read_schedule(DALLAS.schedule), cpop.read_rules(DALLAS.rules))
    times = []
    with cpop.Pool() as pool:
        for _ in range(1 + REPEATS):
            began = time.perf_counter()
            count_problem(problem, cpop.Settings(), pool, lambda stage: None)
            times.append(time.perf_counter() - began)
    return median(times[1:])


def main() -> None:
    _, *runs = (measure("enumerate", DALLAS.schedule, "--rules", DALLAS.rules) for _ in range(1 + REPEATS))
    answer = runs[0].answer
    started = with_workers_started()
    memory = max(run.megabytes for run in runs)
    report(
        f"Enumeration on Dallas, compiled, median of {REPEATS}",
        [
            *(Row(key, f"{answer[key]:,}", f"{known:,}", answer[key] == known) for key, known in KNOWN.items()),
            Row("with the workers started", f"{started:.2f} s", "under 1 s", started < 1),
            Row("`seconds` of the command", f"{median(run.answer['seconds'] for run in runs):.2f} s"),
            Row("the whole command", f"{median(run.seconds for run in runs):.2f} s"),
            Row("memory, all processes", f"{memory:.0f} MB", "under 1,000 MB", memory < 1000),
        ],
    )


if __name__ == "__main__":
    main()
