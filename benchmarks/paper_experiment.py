"""The paper's experiment on Dallas, and how each of its claims fares, as Markdown.

Run it as `python benchmarks/paper_experiment.py`.
"""

import argparse
from collections.abc import Iterator, Sequence
from statistics import fmean

from common import DALLAS, DALLAS_OPTIMUM
from scipy.stats import mannwhitneyu

import cpop_engine as cpop
from cpop_engine.studies.compare import LEVEL, Compare, CompareDesign, Groups
from cpop_engine.studies.conduct import conduct
from cpop_engine.studies.machines import Machines, machines_at
from cpop_engine.studies.outcome import Outcome
from cpop_engine.studies.view import Row, Table

GAS = "ga1", "ga2", "ga3", "ga4"
CG = "Column generation"
SHARES = 0.1, 0.25, 0.5, 1.0  # of a run's time, at which the curves are read


def compared(machines: Machines, methods: Sequence[str], seeds: int, settings: cpop.Settings) -> Compare:
    problem = cpop.Problem(cpop.read_schedule(DALLAS.schedule), cpop.read_rules(DALLAS.rules))
    study = Compare(CompareDesign(methods=tuple(methods), seeds=seeds), problem.rules, settings)
    study.prepare(problem)
    for _ in conduct(study, problem, machines):
        pass
    return study


def starts(groups: Groups) -> Table:
    rows = []
    for label, name in ("GA1", "random"), ("GA2", "minimal-deadhead"):
        runs = groups[label].values()
        rows.append(Row((name, fmean(run.total for run in runs), fmean(run.deadheads for run in runs))))
    columns = {"Initialisation": "", "Mean cost": ",.0f", "Mean deadheads": ",.1f"}
    return Table("The best plan of the first population", columns, rows)


def curves(groups: Groups, seconds: float) -> Table:
    rows = []
    for label, runs in groups.items():
        cells = []
        for share in SHARES:
            points = [point for run in runs.values() if (point := _at(run, share * seconds, last=share == 1))]
            whole = len(points) == len(runs)
            cells.append(f"{fmean(p[1] for p in points):,.0f} / {fmean(p[2] for p in points):,.1f}" if whole else "")
        rows.append(Row((label, *cells, fmean(run.generations for run in runs.values()))))
    columns = {"Method": ""} | {f"{share * seconds:g} s": "" for share in SHARES} | {"Generations": ",.0f"}
    return Table("Mean cost / deadheads over time", columns, rows)


def claims(first: Groups, last: Groups, seconds: float) -> Iterator[Row]:
    """Each claim sets one method against another, and is judged by a two-sided rank test of its own."""

    def early(run: Outcome) -> float:
        return (_at(run, SHARES[1] * seconds) or run.history[0])[2]

    def late_gain(run: Outcome) -> float:
        return 100 * (1 - run.total / (_at(run, seconds / 2) or run.history[0])[1])

    def cost(run: Outcome) -> float:
        return run.total

    for claim, groups, figure, lower, higher in (
        ("Minimal-deadhead starts cheaper than random", first, cost, "GA2", "GA1"),
        ("Minimal-deadhead starts with fewer deadheads", first, lambda run: run.deadheads, "GA2", "GA1"),
        ("The two mutations differ little in cost", last, cost, "GA3", "GA2"),
        ("Crossover2 cuts deadheads fast (at a quarter of the time)", last, early, "GA4", "GA3"),
        ("Crossover2 ends with fewer deadheads", last, lambda run: run.deadheads, "GA4", "GA3"),
        ("Crossover2 sticks (per cent gained in the second half)", last, late_gain, "GA4", "GA3"),
        ("Crossover2 ends on more pairings", last, lambda run: run.pairings, "GA3", "GA4"),
        *((f"Column generation is cheaper than {ga.upper()}", last, cost, CG, ga.upper()) for ga in GAS),
    ):
        ours, theirs = ([figure(run) for run in groups[label].values()] for label in (lower, higher))
        chance = float(mannwhitneyu(ours, theirs).pvalue) if len({*ours, *theirs}) > 1 else 1.0
        verdict = "no clear difference" if chance >= LEVEL else "holds" if fmean(ours) < fmean(theirs) else "reversed"
        if "differ little" in claim:
            verdict = f"{100 * (fmean(ours) / fmean(theirs) - 1):+.2f}%, " + (
                "clear" if chance < LEVEL else "not clear"
            )
        yield Row((claim, f"{lower} {fmean(ours):,.2f}", f"{higher} {fmean(theirs):,.2f}", chance, verdict))


def _at(run: Outcome, seconds: float, last: bool = False) -> list[float] | None:
    return next((point for point in reversed(run.history) if last or point[0] <= seconds), None)


def print_table(table: Table) -> None:
    print(f"\n### {table.title}\n")
    for cells in list(table.columns), ["---"] * len(table.columns), *map(table.texts, table.rows):
        print(f"| {' | '.join(cells)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time", type=float, default=10, help="for each run, on one core")
    parser.add_argument("--seeds", type=int, default=10)
    given = parser.parse_args()
    with machines_at("", cpop.Settings().worker_count) as machines:
        first = compared(machines, GAS[:2], given.seeds, cpop.Settings(generations=0, seed=1)).groups()
        study = compared(machines, (*GAS, "cg"), given.seeds, cpop.Settings(time=given.time, seed=1))
    view, last = study.view(), study.groups()
    print(f"{given.seeds} seeds, {given.time:g} s a run. The optimum is {DALLAS_OPTIMUM:,.2f}.", *view.remarks)
    for table in *(table for table in view.tables if not table.detail), starts(first), curves(last, given.time):
        print_table(table)
    if len(last) <= len(GAS):
        raise SystemExit("A method had no plan in that time. Give --time more.")
    columns = {"Claim": "", "Said to be lower": "", "Than": "", "p": ".4f", "Here": ""}
    print_table(Table("The paper's claims", columns, list(claims(first, last, given.time))))


if __name__ == "__main__":
    main()
