"""The paper's experiment on Dallas, and how each of its claims fares, as Markdown.

Run it as `python benchmarks/paper_experiment.py`. The runs take turns in this process, and each is stopped by the
processor time that it has used, so other programs hardly change the result.
"""

import argparse
import time
from collections.abc import Callable, Iterator, Sequence
from statistics import fmean, stdev
from typing import NamedTuple

import numpy as np
from common import DALLAS, DALLAS_OPTIMUM
from scipy.stats import mannwhitneyu

import cpop_engine as cpop
from cpop_engine.genetic.catalogue import PRESETS
from cpop_engine.genetic.chromosome import covers_of
from cpop_engine.genetic.evolution import Breeder, Generation, evolve
from cpop_engine.genetic.halves import Halves
from cpop_engine.genetic.pairing_pool import PairingPool
from cpop_engine.genetic.pairings import Pairings
from cpop_engine.listing.steps import MOST_PAIRINGS, PARTS
from cpop_engine.network import enumeration
from cpop_engine.network.columns import Columns
from cpop_engine.network.network import Network

GAS = "GA1", "GA2", "GA3", "GA4"
CG = "Column generation"
SHARES = 0.1, 0.25, 0.5, 1.0  # of a run's time, at which the curves are read


class Point(NamedTuple):
    """A run's best plan at one moment."""

    cost: float
    deadheads: int
    pairings: int
    generation: int


Curve = list[Point]  # the first population's best plan, and then the best at each of SHARES
Curves = dict[str, list[Curve]]  # by method, one for each seed


def all_pairings(problem: cpop.Problem) -> PairingPool:
    """Every legal pairing, in the order that `cpop solve` lists them."""
    network = Network(problem)
    counts = [enumeration.count_pairings(network, MOST_PAIRINGS, part, PARTS) for part in range(PARTS)]
    parts = [enumeration.list_pairings(network, count, part, PARTS) for part, count in enumerate(counts)]
    pairings = Pairings.of(Columns.joined(parts), network.required, network.surplus)
    departures = np.array([flight.departure for flight in problem.schedule.flights])
    return PairingPool(pairings, Halves.of(pairings, departures))


def evolved(pool: PairingPool, method: str, seed: int, seconds: float) -> Curve:
    def point(now: Generation) -> Point:
        deadheads = (covers_of(now.best.genes, pool.pairings) - 1).clip(min=0).sum()
        return Point(now.best.cost, int(deadheads), len(now.best.plan), now.number)

    usual = cpop.Settings()
    breeder = Breeder(pool, PRESETS[method.lower()], seed, usual.population, usual.crossover_rate, usual.mutation_rate)
    began = time.process_time()
    generations = evolve(breeder)
    curve = [point(next(generations))]
    for share in SHARES:
        curve.append(point(next(now for now in generations if time.process_time() - began >= share * seconds)))
    return curve


def by_column_generation(problem: cpop.Problem, seeds: range) -> Iterator[Curve]:
    with cpop.Pool(1) as workers:
        for seed in seeds:
            report = cpop.solve(problem, cpop.Settings(method="cg", workers=1, seed=seed), pool=workers).report
            assert report is not None, "column generation gives a plan"
            yield [Point(report.cost, report.deadheads, len(report.pairings), 0)]


def results(curves: Curves) -> Iterator[Sequence[str]]:
    yield "method", "mean cost ± σ", "best", "worst", "mean deadheads", "mean pairings", "best above", "mean above"
    for method, runs in curves.items():
        ends = [curve[-1] for curve in runs]
        costs = [end.cost for end in ends]
        yield (
            method,
            f"{fmean(costs):,.0f} ± {stdev(costs):,.0f}",
            f"{min(costs):,.0f}",
            f"{max(costs):,.0f}",
            f"{fmean(end.deadheads for end in ends):.1f}",
            f"{fmean(end.pairings for end in ends):.1f}",
            f"{min(costs) / DALLAS_OPTIMUM - 1:.2%}",
            f"{fmean(costs) / DALLAS_OPTIMUM - 1:.2%}",
        )


def progress(curves: Curves, seconds: float) -> Iterator[Sequence[str]]:
    yield "mean cost / deadheads", "first population", *(f"{share * seconds:g} s" for share in SHARES), "generations"
    for method in GAS:
        moments = list(zip(*curves[method], strict=True))
        cells = [f"{fmean(p.cost for p in each):,.0f} / {fmean(p.deadheads for p in each):.1f}" for each in moments]
        yield method, *cells, f"{fmean(point.generation for point in moments[-1]):,.0f}"


def claims(curves: Curves) -> Iterator[Sequence[str]]:
    """Each claim says that a figure is lower for one method than for another, and has a two-sided rank test."""

    def cost(curve: Curve) -> float:
        return curve[-1].cost

    tests: list[tuple[str, Callable[[Curve], float], str, str]] = [
        ("Minimal-deadhead starts cheaper than random", lambda curve: curve[0].cost, "GA2", "GA1"),
        ("Minimal-deadhead starts with fewer deadheads", lambda curve: curve[0].deadheads, "GA2", "GA1"),
        ("Mutation2 ends cheaper than Mutation1", cost, "GA3", "GA2"),
        ("Crossover2 has fewer deadheads at a tenth of the time", lambda curve: curve[1].deadheads, "GA4", "GA3"),
        ("Crossover2 ends with fewer deadheads", lambda curve: curve[-1].deadheads, "GA4", "GA3"),
        ("Crossover2 gains less in the second half (%)", lambda c: 100 * (1 - c[-1].cost / c[-2].cost), "GA4", "GA3"),
        ("Crossover1 ends on fewer pairings", lambda curve: curve[-1].pairings, "GA3", "GA4"),
        *((f"GA3 ends cheaper than {method}", cost, "GA3", method) for method in ("GA1", "GA4")),
        *((f"Column generation is cheaper than {method}", cost, CG, method) for method in GAS),
    ]
    yield "claim", "said to be lower", "than", "p"
    for claim, figure, lower, higher in tests:
        ours = [figure(curve) for curve in curves[lower]]
        theirs = [figure(curve) for curve in curves[higher]]
        p = mannwhitneyu(ours, theirs).pvalue if len({*ours, *theirs}) > 1 else 1.0
        yield claim, f"{lower} {fmean(ours):,.2f}", f"{higher} {fmean(theirs):,.2f}", f"{p:.4f}"


def print_table(rows: Iterator[Sequence[str]]) -> None:
    """The first row holds the headings."""
    headings = next(rows)
    print()
    for cells in headings, ["---"] * len(headings), *rows:
        print(f"| {' | '.join(cells)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time", type=float, default=20, help="seconds of processor time for each run")
    parser.add_argument("--seeds", type=int, default=10)
    given = parser.parse_args()
    if given.seeds < 2:
        parser.error("A spread needs at least two seeds.")
    problem = cpop.Problem(cpop.read_schedule(DALLAS.schedule), cpop.read_rules(DALLAS.rules))
    pool = all_pairings(problem)
    for method in GAS:  # compiles every kernel
        evolved(pool, method, 0, 0)
    seeds = range(1, given.seeds + 1)
    curves = {method: [evolved(pool, method, seed, given.time) for seed in seeds] for method in GAS}
    curves[CG] = list(by_column_generation(problem, seeds))
    print(f"{given.seeds} seeds, {given.time:g} s of processor time a run. The optimum is {DALLAS_OPTIMUM:,.2f}.")
    for table in results(curves), progress(curves, given.time), claims(curves):
        print_table(table)


if __name__ == "__main__":
    main()
