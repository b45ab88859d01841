"""A real airline's month, beside the last release. Run it as `python benchmarks/month.py [PART ...]`.

Every time is the whole command's, on all cores. The outside checkers must accept every plan.
"""

import csv
import dataclasses
import gzip
import json
import random
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any, NamedTuple

from common import DALLAS, SHARED, Case, Measured, Row, measure, run_parts, solve
from release import release, today

import cpop_engine as cpop

DELTA = Case.named("delta", "schedule.csv.gz")
LIMITS = 10, 20, 40, 80, 160  # seconds
LONG_ENOUGH = 1200  # seconds: a limit that neither version plans its phases around
PICTURE = Path(__file__).resolve().parents[1] / "docs" / "images" / "time-limits.png"
OVERRUN = 1.5  # seconds past its limit in which a command may still write its plan and end
CLEARLY_WORSE = 1.003  # times the cost with a shorter limit: two seeds differ by about as much


class Proof(NamedTuple):
    case: Case
    gap: float
    times_sooner: float


PROOFS = {
    "delta": Proof(DELTA, 1, 4),
    "southwest": Proof(Case.named("southwest"), 1, 3),
    "china": Proof(Case.named("china"), 1, 3),
    "gerad4": Proof(Case.named("gerad", "schedule4.csv"), 0.3, 2),
    "gerad5": Proof(Case.named("gerad", "schedule5.csv"), 0.3, 2),
    "dallas": Proof(DALLAS, 0.01, 1),
}


def proof(name: str) -> Iterator[Row]:
    case, gap, wanted = PROOFS[name]
    now, then = (solve(case, "--gap", gap, "--time", LONG_ENOUGH, version=each) for each in (today(), release()))
    ratio = then.seconds / now.seconds
    met = now.answer["stopped_by"] == "gap" and ratio >= wanted and now.answer["covered"] >= then.answer["covered"]
    value = f"{summary(now)}; release {summary(then)}; {ratio:.1f} times"
    yield Row(f"{name}, proven within {gap}%", value, f"{wanted} times sooner", met)
    if case is DELTA:
        yield Row("its time and memory", summary(now), "60 s, 2 GB", now.seconds <= 60 and now.megabytes < 2000)
        alone = solve(case, "--gap", gap, "--time", LONG_ENOUGH, "--workers", 1)
        ratio = alone.seconds / now.seconds
        yield Row("two workers against one", f"{ratio:.2f} times ({summary(alone)})", "1.7 times", ratio >= 1.7)


def summary(run: Measured) -> str:
    gap = run.answer["gap"]
    within = "no bound" if gap is None else f"{gap:.2f}%"
    return f"{within} in {run.seconds:.1f} s, {run.answer['covered']:,} covered, {run.megabytes:,.0f} MB"


class Watched(NamedTuple):
    """A run with its curve: the seconds and the cost of each point that has a whole plan."""

    run: Measured
    curve: list[tuple[float, float]]

    def above_at(self, seconds: float) -> float:
        """The best plan by then, in per cent above the run's last bound."""
        cost = min((cost for at, cost in self.curve if at <= seconds), default=float("inf"))
        return float(100 * (cost / self.run.answer["lower_bound"] - 1))

    def seconds_to(self, percent: float) -> float:
        return min((at for at, _ in self.curve if self.above_at(at) <= percent), default=float("inf"))


def watch(command: Callable[..., Measured], *arguments: object) -> Watched:
    with tempfile.TemporaryDirectory() as folder:
        project = Path(folder) / "run.cpop"
        run = command(*arguments, "--save", project)
        history = cpop.Document.open(project).runs[-1].history
    return Watched(run, [(point.seconds, point.best_cost) for point in history if point.best_cost])


def early_plans() -> Iterator[Row]:
    watched = watch(solve, DELTA, "--gap", 1, "--time", LONG_ENOUGH)
    above = watched.above_at(10)
    value = f"{above:.1f}% above the bound (20% at {watched.seconds_to(20):.1f} s)"
    yield Row("delta, the plan at 10 s", value, "20%", above <= 20)
    seconds = watched.seconds_to(2)
    yield Row("delta, a plan within 2%", f"{seconds:.1f} s", "30 s", seconds <= 30)


def regulated(law: str, gap: float, seconds: int) -> Iterator[Row]:
    """The case has rules for Part 117 alone. Those for another law differ only in what they extend."""
    with tempfile.TemporaryDirectory() as name:
        rules = Path(name) / "rules.toml"
        plan = Path(name) / "plan.csv"
        rules.write_text(DELTA.rules.with_name("faa-117.toml").read_text().replace("faa-117", law))
        flags = "--rules", rules, "--gap", gap, "--time", seconds, "--out", plan
        watched = watch(measure, "solve", DELTA.schedule, *flags)
        checker = [sys.executable, SHARED / "check_regulation.py", DELTA.schedule, rules, plan]
        verdict = json.loads(subprocess.run(checker, stdout=subprocess.PIPE, check=False).stdout)
    answer = watched.run.answer
    first = watched.curve[0][0]
    value = f"{first:.1f} s (20% at {watched.seconds_to(20):.1f} s)"
    yield Row(f"delta under {law}, a first plan", value, "60 s", first <= 60)
    met = answer["stopped_by"] == "gap" and watched.run.seconds <= seconds
    yield Row("proven", f"{answer['cost']:,.0f}, {summary(watched.run)}", f"{gap}% in {seconds} s", met)
    broken = len(verdict["violations"]) + len(answer["violations"])
    yield Row("violations, by both checkers", str(broken), "0", not broken)


def largest() -> Iterator[Row]:
    watched = watch(solve, Case.named("southwest-month", "schedule.csv.gz"), "--gap", 2, "--time", 1800)
    above = watched.above_at(60)
    yield Row("southwest-month, the plan at 60 s", f"{above:.1f}% above the bound", "20%", above <= 20)
    met = watched.run.answer["stopped_by"] == "gap" and watched.run.megabytes < 4000
    yield Row("proven", summary(watched.run), "2% in 1,800 s, 4 GB", met)


def time_limits() -> Iterator[Row]:
    now, then = ([solve(DELTA, "--time", limit, version=each) for limit in LIMITS] for each in (today(), release()))
    bound = max(run.answer["lower_bound"] or 0 for run in now + then)
    above = [[100 * (run.answer["cost"] / bound - 1) for run in runs] for runs in (now, then)]
    for index, limit in enumerate(LIMITS):
        run = now[index]
        value = f"{above[0][index]:.2f}% in {run.seconds:.1f} s; release {above[1][index]:.2f}%"
        no_worse = all(run.answer["cost"] <= CLEARLY_WORSE * earlier.answer["cost"] for earlier in now[:index])
        whole = run.answer["covered"] == now[-1].answer["covered"]
        met = no_worse and whole and run.seconds <= limit + OVERRUN
        yield Row(f"delta, --time {limit}, above the best bound", value, "whole, in time, no worse", met)
    draw(*above)


def draw(now: list[float], then: list[float]) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 3.6), layout="constrained")
    plot = figure.subplots()
    plot.loglog(LIMITS, then, "s--", color="#D55E00", label="Version 0.1")
    plot.loglog(LIMITS, now, "o-", color="#0072B2", label="This version")
    plot.set(xlabel="Time limit, seconds", ylabel="Plan above the best bound")
    plot.minorticks_off()
    plot.set_xticks(LIMITS, map(str, LIMITS))
    plot.yaxis.set_major_formatter("{x:g}%")
    plot.grid(alpha=0.2)
    plot.legend()
    figure.savefig(PICTURE, dpi=110)


def variants(problem: cpop.Problem) -> dict[str, Any]:
    rules = problem.rules
    rng = random.Random(1)
    dearer = dataclasses.replace(rules.costs, hotel_night=rules.costs.hotel_night + 40)
    with gzip.open(DELTA.schedule, "rt") as file, tempfile.TemporaryDirectory() as folder:
        headings, *rows = csv.reader(file)
        with (Path(folder) / "fewer.csv").open("w", newline="") as fewer:
            csv.writer(fewer).writerows([headings, *(row for row in rows if rng.random() >= 0.01)])
        schedule = cpop.read_schedule(Path(folder) / "fewer.csv")
    return {
        "a dearer hotel": cpop.Problem(problem.schedule, dataclasses.replace(rules, costs=dearer)),
        "duties 30 minutes shorter": cpop.Problem(
            problem.schedule, dataclasses.replace(rules, max_duty=rules.max_duty - 30)
        ),
        "1% of the flights cancelled": cpop.Problem(schedule, rules),
    }


def asking_again() -> Iterator[Row]:
    """As in the window, the schedule is read and the workers are up, so these are the runs' own seconds."""
    problem = cpop.Problem(cpop.read_schedule(DELTA.schedule), cpop.read_rules(DELTA.rules))
    settings = cpop.Settings(gap=1, time=LONG_ENOUGH)
    with cpop.Pool() as pool:
        first = cpop.solve(problem, settings, pool=pool)
        for name, variant in variants(problem).items():
            cold = cpop.solve(variant, settings, pool=pool)
            warm = cpop.solve(variant, settings, pool=pool, after=first)
            ratio = cold.seconds / warm.seconds
            value = f"{warm.seconds:.1f} s against {cold.seconds:.1f} s: {ratio:.1f} times"
            same = warm.stopped_by == "gap" and warm.report.covered == cold.report.covered
            yield Row(f"delta to 1% again, {name}", value, "3 times sooner", same and ratio >= 3)


PARTS: dict[str, Callable[[], Iterator[Row]]] = {
    "early": early_plans,
    **{name: lambda name=name: proof(name) for name in PROOFS},
    "faa-117": lambda: regulated("faa-117", 1.5, 180),
    "easa-ftl": lambda: regulated("easa-ftl", 3, 600),
    "southwest-month": largest,
    "limits": time_limits,
    "again": asking_again,
}


def main() -> None:
    run_parts("A month: the whole command, on all cores", __doc__, PARTS, today(), release())


if __name__ == "__main__":
    main()
