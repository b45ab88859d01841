"""Plans with a proven gap, by the default method. Run it as `python benchmarks/proven.py [CASE ...]`."""

import argparse
import subprocess
import sys
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import NamedTuple

from common import DALLAS, Case, Row, measure, report, solve


class Target(NamedTuple):
    case: Case
    gap: float
    seconds: int
    megabytes: int | None = None
    covered: int = 0
    below: float | None = None  # the published plan's cost


def gerad(number: int, rules: str = "rules.toml") -> Case:
    return Case.named("gerad", f"schedule{number}.csv", rules)


# The flights that each published plan covers, and its cost under our rules, by the instance's number.
PUBLISHED = {1: (1013, 679_833.50), 2: (1500, 674_215.17), 4: (5613, 2_929_058.50), 5: (5743, 5_718_350.92)}
TARGETS = {
    "gerad1": Target(gerad(1), 0.5, 15),
    "gerad2": Target(gerad(2), 0.5, 15),
    "gerad4": Target(gerad(4), 1, 300, 4000),
    "gerad5": Target(gerad(5), 1, 300, 4000, 5732),
    **{
        f"gerad{number}-deadheads": Target(gerad(number, "rules-true-deadheads.toml"), 1.5, 300, None, *published)
        for number, published in PUBLISHED.items()
    },
    "china": Target(Case.named("china"), 3, 1200, 8000, 13_885),
    "southwest": Target(Case.named("southwest"), 3, 1200, 8000, 25_906),
}


def dallas() -> Iterator[Row]:
    """Five seeds, each beside a run of the plain script."""
    ours = []
    plain = []
    for seed in range(5):
        ours.append(solve(DALLAS, "--seed", seed))
        began = time.perf_counter()
        subprocess.run([sys.executable, Path(__file__).with_name("plain_highs.py"), *DALLAS], check=True)
        plain.append(time.perf_counter() - began)
    seconds = median(run.seconds for run in ours)
    gap = max(run.answer["gap"] for run in ours)
    value = f"{gap:.4f}% in {seconds:.2f} s (slowest {max(run.seconds for run in ours):.2f} s)"
    yield Row("dallas, median of five seeds", value, "0.01% in 3 s", gap <= 0.01 and seconds <= 3)
    ratio = median(plain) / seconds
    yield Row("against the plain script", f"{ratio:.2f} times ({median(plain):.1f} s)", "1.3 times", ratio >= 1.3)


def proven(name: str) -> Iterator[Row]:
    target = TARGETS[name]
    run = solve(target.case, "--gap", target.gap, "--time", target.seconds)
    answer = run.answer
    gap = run.answer["gap"]
    value = f"{answer['cost']:,.0f}, {'no bound' if gap is None else f'{gap:.2f}%'} in {run.seconds:.1f} s"
    met = gap is not None and gap <= target.gap and run.seconds <= target.seconds
    met = met and answer["covered"] >= target.covered and run.megabytes < (target.megabytes or float("inf"))
    wanted = f"{target.gap}% in {target.seconds} s" + (f", under {target.below:,.0f}" if target.below else "")
    value += f", {answer['covered']:,} covered, {run.megabytes:,.0f} MB"
    yield Row(name, value, wanted, met and answer["cost"] < (target.below or float("inf")))
    if target.seconds > 300:
        early = solve(target.case, "--time", 15)
        value = f"{early.answer['covered']:,} covered in {early.seconds:.1f} s"
        yield Row(f"{name}, a first plan", value, "all within 180 s", early.answer["covered"] >= target.covered)


def regulated(seconds: float) -> Iterator[Row]:
    """The outside checker knows no regulation, so legality here is the product's own check of the final plan."""
    flags = "--rules", "faa-117", "--bases", "BWI,DAL,HOU,LAS,MCO,MDW,OAK,PHX", "--gap", 5, "--time", seconds
    run = measure("solve", Case.named("southwest").schedule, *flags)
    answer = run.answer
    gap = run.answer["gap"]
    value = f"{answer['cost']:,.0f}, {'no bound' if gap is None else f'{gap:.2f}%'} in {run.seconds:.1f} s"
    met = gap is not None and gap <= 5 and run.seconds <= 1200 and not answer["violations"]
    yield Row("southwest-faa", f"{value}, {answer['covered']:,} covered, {run.megabytes:,.0f} MB", "5% in 1200 s", met)


def main() -> None:
    names = ["dallas", *TARGETS, "southwest-faa"]
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", help=", ".join(names))
    parser.add_argument("--faa-time", type=float, default=1200, help="the time limit of southwest-faa")
    given = parser.parse_args()
    solve(DALLAS, "--gap", 0, "--time", 3)  # compiles every kernel
    rows = []
    for name in given.cases or names:
        for row in (
            dallas() if name == "dallas" else regulated(given.faa_time) if name == "southwest-faa" else proven(name)
        ):
            print(*row, file=sys.stderr)
            rows.append(row)
    report("Proven plans: the whole command, on all cores", rows)


if __name__ == "__main__":
    main()
