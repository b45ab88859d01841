"""Whole plans with `--fit`: python benchmarks/fit.py [--only NAME,...] [--time SECONDS] [--no-runs]

Each case is solved with no flag but `--fit` and a preset or its own rules file. Both outside checkers then judge the
plan under the rules that the run saved. With `--no-runs` it only fits, and counts the flights that have a pairing.
"""

import argparse
import json
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from common import SHARED, Row, measure, report

import cpop_engine as cpop
from cpop_engine.formats.samples import SAMPLES
from cpop_engine.model.law import law_of

CHECKED_LAWS = "faa-117", "easa-ftl"  # those that the outside checker of the law knows
LEAST_COVERED = 99.5  # per cent of a real schedule's flights
FITTING_SECONDS = 10  # for the month of `delta`


class Case(NamedTuple):
    name: str
    schedule: Path
    rules: str
    least_covered: float | None  # per cent. None where the case's own file states the limit that is in the way


def cases() -> Iterator[Case]:
    real = SHARED / "cases"
    yield Case("delta", real / "delta" / "schedule.csv.gz", "faa-117", LEAST_COVERED)
    yield Case("delta-own-rules", real / "delta" / "schedule.csv.gz", str(real / "delta" / "faa-117.toml"), None)
    for name in "southwest", "dallas":
        yield Case(name, real / name / "schedule.csv", "faa-117", LEAST_COVERED)
    for path in sorted((SHARED / "data" / "bts-2015").glob("*.csv")):
        yield Case(f"bts-{path.name[:2]}", path, "faa-117", LEAST_COVERED)
    for sample in SAMPLES:
        yield Case(sample.schedule.stem, sample.schedule, str(sample.rules), 100)
        if sample.schedule.stem == "long-haul":
            for law in *CHECKED_LAWS, "us-cabin":
                yield Case(f"long-haul-{law}", sample.schedule, law, 100)


def coverage_row(case: Case, what: str, flights: int, uncovered: int) -> Row:
    share = 100 * (flights - uncovered) / flights
    value = f"{flights - uncovered:,} of {flights:,} ({share:.2f}%)"
    if case.least_covered is None:
        return Row(f"{case.name}: {what}", value)
    return Row(f"{case.name}: {what}", value, f"at least {case.least_covered:g}%", share >= case.least_covered)


def fitting_rows(case: Case, pool: cpop.Pool) -> Iterator[Row]:
    problem = cpop.Problem(cpop.read_schedule(case.schedule), cpop.read_rules(case.rules))
    began = time.perf_counter()
    fit = cpop.fit_rules(problem, pool=pool)
    seconds = time.perf_counter() - began
    yield coverage_row(case, "have a pairing", len(problem.schedule), len(fit.still_open))
    timed = case.name.startswith("delta")
    target = (f"under {FITTING_SECONDS} s", seconds < FITTING_SECONDS) if timed else ()
    yield Row(f"{case.name}: fitting", f"{seconds:.1f} s, {len(fit.changes)} changes", *target)


def verdict_of(checker: str, *files: Path) -> dict[str, Any]:
    done = subprocess.run([sys.executable, SHARED / checker, *files], capture_output=True, text=True, check=False)
    if not done.stdout:
        sys.exit(f"{checker} cannot judge the plan:\n{done.stderr}")
    return dict(json.loads(done.stdout))


def run_rows(case: Case, seconds: float | None) -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        schedule, rules, plan = (Path(folder) / name for name in ("schedule.csv", "rules.toml", "plan.csv"))
        cpop.write_schedule(cpop.read_schedule(case.schedule), schedule)  # the checkers read only this form
        flags = ["--fit", "--out", plan, "--save-rules", rules, *(["--time", seconds] if seconds else [])]
        measured = measure("solve", case.schedule, "--rules", case.rules, *flags)
        law = law_of(cpop.read_rules(rules))
        checked = verdict_of("check_plan.py", schedule, rules, plan)
        violations = checked["violations"]
        if law and law.name in CHECKED_LAWS:
            violations += verdict_of("check_regulation.py", schedule, rules, plan)["violations"]
    answer = measured.answer
    if checked["covered"] != answer["covered"]:
        sys.exit(f"{case.name}: the checker finds {checked['covered']} flights covered, not {answer['covered']}.")
    yield coverage_row(case, "covered", answer["flights"], len(answer["uncovered"]))
    yield Row(f"{case.name}: outside checkers", "; ".join(violations[:2]) or "nothing", "nothing", not violations)
    proven = answer["lower_bound"] is not None and answer["gap"] is not None
    gap = f"gap {answer['gap']:.2f}%" if proven else "none"
    yield Row(f"{case.name}: bound", f"{gap} after {measured.seconds:.0f} s", "proven", proven)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", help=f"some of: {', '.join(case.name for case in cases())}")
    parser.add_argument("--time", type=float, help="the limit of each run, in seconds (default: the command's own)")
    parser.add_argument("--no-runs", action="store_true", help="only fit")
    given = parser.parse_args()
    chosen = [case for case in cases() if not given.only or case.name in given.only.split(",")]
    rows = []
    with cpop.Pool() as pool:
        for sample in SAMPLES:  # so that no case pays for loading or compiling the searches
            cpop.fit_rules(cpop.Problem(cpop.read_schedule(sample.schedule), cpop.read_rules("easa-ftl")), pool=pool)
        for case in chosen:
            rows += fitting_rows(case, pool)
            rows += () if given.no_runs else run_rows(case, given.time)
    report("Whole plans with --fit", rows)


if __name__ == "__main__":
    main()
