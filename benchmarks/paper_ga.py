"""The paper's four genetic algorithms on the Dallas case. Run it as `python benchmarks/paper_ga.py`."""

import argparse
from collections.abc import Iterator
from statistics import fmean

from common import DALLAS, DALLAS_OPTIMUM, Row, report, solve


def quality(seconds: float, seeds: int) -> Iterator[Row]:
    means = {}
    memory = 0.0
    for method in "ga1", "ga2", "ga3", "ga4":
        tried = range(1, seeds + 1)
        runs = [solve(DALLAS, "--method", method, "--time", seconds, "--seed", seed) for seed in tried]
        above = [100 * (run.answer["cost"] / DALLAS_OPTIMUM - 1) for run in runs]
        generations = fmean(run.answer["generations"] for run in runs)
        what = f"{method.upper()}, {seconds:g} s, seeds 1 to {len(tried)}"
        value = f"{fmean(above):.2f}% above ({min(above):.2f} to {max(above):.2f}), {generations:,.0f} generations"
        memory = max(memory, *(run.megabytes for run in runs))
        if method == "ga4":
            yield Row(what, value)
        else:
            means[method] = fmean(above)
            yield Row(what, value, "within 6%", means[method] <= 6)
    yield Row("the best mean of GA1 to GA3", f"{min(means.values()):.2f}% above", "within 4%", min(means.values()) <= 4)
    yield Row("memory, all processes", f"{memory:.0f} MB", "under 1,000 MB", memory < 1000)


def scaling(generations: int) -> Iterator[Row]:
    flags = "--method", "ga3", "--generations", generations, "--workers"
    pairs = [(solve(DALLAS, *flags, 1), solve(DALLAS, *flags, 2)) for _ in range(3)]
    one, two = sorted(pairs, key=lambda pair: pair[0].seconds / pair[1].seconds)[1]
    ratio = one.seconds / two.seconds
    value = f"{ratio:.2f} times ({one.seconds:.1f} s against {two.seconds:.1f} s)"
    yield Row(f"two workers against one, {generations:,} generations, median of 3", value, "1.7 times", ratio >= 1.7)
    yield Row("their plans", "the same" if one.plan == two.plan else "different", "the same", one.plan == two.plan)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time", type=float, default=60)
    parser.add_argument("--seeds", type=int, default=3)
    parser.add_argument("--generations", type=int, default=50_000)
    parser.add_argument("--only", choices=("quality", "scaling"))
    given = parser.parse_args()
    for method in "ga1", "ga4":  # between them they compile every kernel
        solve(DALLAS, "--method", method, "--generations", 200)
    rows = [] if given.only == "scaling" else list(quality(given.time, given.seeds))
    rows += [] if given.only == "quality" else scaling(given.generations)
    report(f"The paper's genetic algorithms on Dallas, against the optimum of {DALLAS_OPTIMUM:,.2f}", rows)


if __name__ == "__main__":
    main()
