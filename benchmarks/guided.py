"""The guided genetic algorithm, and the growing pool. Run it as `python benchmarks/guided.py`."""

import argparse
from collections.abc import Iterator

from common import DALLAS, DALLAS_OPTIMUM, Case, Row, report, solve


def dallas(seeds: int) -> Iterator[Row]:
    for seed in range(1, seeds + 1):
        run = solve(DALLAS, "--method", "guided", "--time", 5, "--seed", seed)
        above = 100 * (run.answer["cost"] / DALLAS_OPTIMUM - 1)
        value = f"{above:.3f}% above in {run.seconds:.1f} s, {run.answer['generations']:,} generations"
        yield Row(f"dallas, seed {seed}", value, "0.1% in 5 s", above <= 0.1 and run.answer["seconds"] <= 5.5)


def larger(seconds: float) -> Iterator[Row]:
    cases = {f"gerad {number}": Case.named("gerad", f"schedule{number}.csv") for number in (1, 2, 4)}
    for name, case in (cases | {"southwest": Case.named("southwest")}).items():
        for method in "guided", "ga3":
            run = solve(case, "--method", method, "--time", seconds)
            gap = "no bound" if run.answer["gap"] is None else f"within {run.answer['gap']:.2f}%"
            value = f"{run.answer['cost']:,.0f}, {gap}, {run.answer['covered']:,} covered, {run.megabytes:,.0f} MB"
            yield Row(f"{name}, {method}, {seconds:g} s", value)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=10)
    parser.add_argument("--time", type=float, default=60, help="for each run on a larger case")
    parser.add_argument("--only", choices=("dallas", "larger"))
    given = parser.parse_args()
    solve(DALLAS, "--method", "guided", "--generations", 70, "--gap", 0)  # compiles every kernel
    rows = [] if given.only == "larger" else list(dallas(given.seeds))
    rows += [] if given.only == "dallas" else larger(given.time)
    report("The guided genetic algorithm", rows)


if __name__ == "__main__":
    main()
