"""The genetic methods on a real airline's month, beside the release. Run it as `python benchmarks/genetic_month.py`.

Each plan is checked from outside. The release runs only under flat limits, since it finds no plan under Part 117.
"""

import argparse
import json
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from common import SHARED, Case, Row, measure, report
from release import Version, release, today

import cpop_engine as cpop

FLAT = Case.named("delta", "schedule.csv.gz")
LAW = Case.named("delta", "schedule.csv.gz", "faa-117.toml")
FLAT_BOUND = 32_767_370  # the release's best, from a long run of `auto`
GAS = "ga1", "ga2", "ga3", "ga4"
GUIDED_SECONDS = 120
GUIDED_GAP = 3.0  # per cent
FIRST_PLAN_SECONDS = 30
GA_SECONDS = 60
SHORT_LIMITS = 4, 8, 12, 20  # seconds: they fall in the counting, the first pricing, a generation and a growth
OVERRUN_SECONDS = 2.0  # for Python to start, and for the plan to be written
_SAVINGS = re.compile(r"cost ([\d,]+) more than this one.* saved ([\d,]+) of that")


def solve_here(schedule: str, rules: str, method: str, seconds: str, plan: str) -> None:
    """One run by whichever version Python imports, as JSON. Reading the files counts toward the time."""
    began = time.monotonic()
    problem = cpop.Problem(cpop.read_schedule(schedule), cpop.read_rules(rules))
    settings = cpop.Settings(method=method, time=float(seconds))
    *_, finished = cpop.run_events(problem, settings, spent=time.monotonic() - began)
    assert isinstance(finished, cpop.Finished), "a run ends with its result"
    result = finished.result
    curve = [(point.seconds, point.best_cost) for point in result.history if point.best_cost is not None]
    covered = 0
    if result.report:
        cpop.write_plan(result.report, plan)
        covered = result.report.covered
    print(json.dumps({"curve": curve, "covered": covered, "bound": result.lower_bound, "notes": result.notes}))


def solved(version: Version, case: Case, method: str, seconds: float) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as folder:
        plan = Path(folder) / "plan.csv"
        answer: dict[str, Any] = version.python(Path(__file__).resolve(), "--here", *case, method, seconds, plan)
        if answer["curve"] and case == LAW:  # the other checker reads only flat limits
            checked("check_regulation.py", case, plan)
        elif answer["curve"]:
            verdict = checked("check_plan.py", case, plan)
            if round(verdict["cost"] - answer["curve"][-1][1]) or verdict["covered"] != answer["covered"]:
                sys.exit(f"The checker finds {verdict['covered']} flights covered for {verdict['cost']}.")
        return answer


def checked(checker: str, case: Case, plan: Path) -> Any:
    """An outside checker's verdict. A violation ends the benchmark."""
    done = subprocess.run([sys.executable, SHARED / checker, *case, plan], stdout=subprocess.PIPE, check=False)
    verdict = json.loads(done.stdout)
    if verdict["violations"]:
        sys.exit(f"{checker} refuses the plan: {verdict['violations'][:5]}")
    return verdict


def described(case: Case, answer: dict[str, Any]) -> str:
    if not answer["curve"]:
        return "no plan"
    bound = FLAT_BOUND if case == FLAT else answer["bound"]
    seconds, first = answer["curve"][0]
    last = answer["curve"][-1][1]
    above = f"{first / bound - 1:.1%} above at {seconds:.0f} s, then {last / bound - 1:.2%}"
    return f"{above}; {answer['covered']:,} covered"


def guided(case: Case, beside: bool) -> Iterator[Row]:
    name = f"guided, {case.rules.name}"
    answer = solved(today(), case, "guided", GUIDED_SECONDS)
    if not answer["curve"]:
        yield Row(name, "no plan", "a plan", False)
        return
    yield Row(name, described(case, answer))
    cost = answer["curve"][-1][1]
    gap = 100 * (cost / answer["bound"] - 1)
    yield Row("  above its own bound", f"{gap:.2f}%", f"{GUIDED_GAP:g}% in {GUIDED_SECONDS} s", gap <= GUIDED_GAP)
    savings = _SAVINGS.search(" ".join(answer["notes"]))
    saved, evolved = (float(figure.replace(",", "")) for figure in savings.groups()) if savings else (0.0, 0.0)
    yield Row("  the LP's solution rounded", f"{(cost + saved) / answer['bound'] - 1:.2%} above that bound")
    yield Row("  evolution's part of the saving", f"{evolved:,.0f} of {saved:,.0f}", "most", evolved > saved / 2)
    if beside and case == FLAT:
        yield Row("  the release", described(case, solved(release(), case, "guided", GUIDED_SECONDS)))


def papers(case: Case, beside: bool) -> Iterator[Row]:
    for method in GAS:
        answer = solved(today(), case, method, GA_SECONDS)
        curve = answer["curve"]
        met = bool(curve) and curve[0][0] <= FIRST_PLAN_SECONDS and curve[-1][1] < curve[0][1]
        target = f"a plan in {FIRST_PLAN_SECONDS} s, then better"
        yield Row(f"{method}, {case.rules.name}", described(case, answer), target, met)
        if beside and case == FLAT and method == "ga3":
            yield Row("  the release", described(case, solved(release(), case, method, GA_SECONDS)))


def limits(case: Case, beside: bool) -> Iterator[Row]:
    for method in "guided", "ga4":
        for limit in SHORT_LIMITS:
            run = measure(
                "solve", case.schedule, "--rules", case.rules, "--method", method, "--time", limit, worst_status=1
            )
            most = limit + OVERRUN_SECONDS
            name = f"{method}, {case.rules.name}, --time {limit}"
            yield Row(name, f"{run.seconds:.1f} s", f"{most:g} s", run.seconds <= most)


PARTS = {"guided": guided, "papers": papers, "limits": limits}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=tuple(PARTS))
    parser.add_argument("--rules", choices=("flat", "law"))
    parser.add_argument("--no-release", action="store_true")
    parser.add_argument("--here", nargs=5, help=argparse.SUPPRESS)
    given = parser.parse_args()
    if given.here:
        return solve_here(*given.here)
    cases = [case for name, case in (("flat", FLAT), ("law", LAW)) if given.rules in (None, name)]
    parts = [part for name, part in PARTS.items() if given.only in (None, name)]
    for case in cases:  # compiles the kernels; a run's own clock stops for any that are left
        for method in "guided", "ga4":
            measure("solve", case.schedule, "--rules", case.rules, "--method", method, "--generations", 1)
    rows = [row for case in cases for part in parts for row in part(case, not given.no_release)]
    report("The genetic methods on a month", rows)


if __name__ == "__main__":
    main()
