"""Methods against each other, over many seeds: the paper's tables and figures, and a test of each difference."""

import dataclasses
from bisect import bisect_right
from dataclasses import dataclass
from itertools import combinations, count
from math import comb
from statistics import fmean, median, stdev
from typing import Any

from cpop_engine.errors import CpopError
from cpop_engine.genetic.catalogue import OPERATORS
from cpop_engine.methods import METHODS, Settings
from cpop_engine.run.events import gap_percent
from cpop_engine.setting import Section, setting
from cpop_engine.studies.outcome import Job, Outcome
from cpop_engine.studies.study import Study
from cpop_engine.studies.view import Chart, Row, Series, Table, View

LEVEL = 0.05  # the chance of a fluke below which a difference counts: the usual level of significance
_MOMENTS = 120  # points along a curve over time, which is a few pixels apart on a chart
_COUNTS = "Deadheads", "Pairings", "Hotel nights"
Groups = dict[str, dict[str, Outcome]]  # by method, then by run


@dataclass(frozen=True, kw_only=True)
class CompareDesign(Section):
    """The methods to compare, and the number of seeds for each."""

    methods: tuple[str, ...] = setting(
        ("ga1", "ga2", "ga3", "ga4", "cg"),
        "Methods",
        f"Any of {', '.join(METHODS)}. Join operators to a genetic one with +, as in ga3+greedy.",
    )
    seeds: int = setting(
        8,
        "Seeds",
        "Runs of each method. A difference needs four or more to show, and six among five methods.",
        low=1,
        high=1000,
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        object.__setattr__(self, "methods", tuple(dict.fromkeys(method.lower() for method in self.methods)))
        if not self.methods:
            raise CpopError("Name at least one method to compare, such as ga3,cg.", "methods")
        for method in self.methods:
            with_method(Settings(), method)


def with_method(settings: Settings, written: str) -> Settings:
    """The settings of a method such as "ga3", or of a mix such as "ga3+greedy+steady-state"."""
    method, *names = written.split("+")
    if method not in METHODS:
        raise CpopError(f"There is no method {method!r}. Choose from: {', '.join(METHODS)}.", "methods")
    kinds = {name: kind for kind, choices in OPERATORS.items() for name in choices}
    operators: dict[str, Any] = dict.fromkeys(OPERATORS)
    for name in names:
        if name not in kinds:
            raise CpopError(f"There is no operator {name!r}. Choose from: {', '.join(kinds)}.", "methods")
        if operators[kinds[name]]:
            raise CpopError(f"{written} names two operators for {kinds[name]}. Keep one.", "methods")
        operators[kinds[name]] = name
    chosen = dataclasses.replace(settings, method=method, **operators)
    if names and chosen.mix is None:
        raise CpopError(f"{method} has no operators to change. Join them to a method such as ga3.", "methods")
    return chosen


class Compare(Study[CompareDesign]):
    """A study that runs each method with each seed."""

    kind = "compare"
    title = "Compare methods"
    design_type = CompareDesign
    purpose = "Runs each method with several seeds, and tests whether their costs really differ."

    def jobs(self) -> list[Job]:
        """The runs, seed by seed, so that a study that is stopped early is still a fair one."""
        mixes = [with_method(self.settings, method) for method in self.design.methods]
        return [
            Job(f"{label}, seed {seed}", self.rules, dataclasses.replace(settings, seed=seed), timed=True)
            for seed in range(self.settings.seed, self.settings.seed + self.design.seeds)
            for label, settings in {mix.label: mix for mix in mixes}.items()
        ]

    def groups(self) -> Groups:
        """The runs that ended with a whole plan: only their costs compare."""
        groups: Groups = {with_method(self.settings, method).label: {} for method in self.design.methods}
        for job, outcome in self.made():
            if outcome.whole:
                groups[job.settings.label][job.name] = outcome
        return {label: runs for label, runs in groups.items() if runs}

    def view(self) -> View:
        made = self.made()
        groups = self.groups()
        failed = [job.name for job, outcome in made if not outcome.whole]
        remarks = [f"Left out, since they ended with no whole, legal plan: {'; '.join(failed)}."] if failed else []
        if not groups:
            return View(remarks=remarks)
        bound = max((outcome.lower_bound for _, outcome in made if outcome.lower_bound is not None), default=None)
        floor = min(run.total for runs in groups.values() for run in runs.values()) if bound is None else bound
        above = "the cheapest plan found" if bound is None else "the best proven bound"
        tables = [_means(groups, floor), _extremes(groups, floor), rank_tests(groups), _every_run(groups, floor)]
        charts = [_chart(groups, "Cost", 1), _chart(groups, "Deadheads", 2)]
        remarks.append(f"Gaps are above {above}, {floor:,.2f}.")
        if len(groups) > 1 and self.design.seeds < (needed := seeds_needed(len(groups))):
            remarks.append(f"No difference among {len(groups)} methods can show with fewer than {needed} seeds.")
        return View([table for table in tables if table.rows], charts, remarks)


def seeds_needed(methods: int) -> int:
    """The fewest with which `rank_tests` can tell two of so many methods apart, if all their costs differ."""
    return next(seeds for seeds in count(2) if 2 * comb(methods, 2) / comb(2 * seeds, seeds) < LEVEL)


def rank_tests(groups: Groups) -> Table:
    """Mann and Whitney's two-sided test of each pair's costs, with Holm's correction for the number of pairs."""
    costs = {label: [round(run.total, 2) for run in runs.values()] for label, runs in groups.items() if len(runs) > 1}
    tested = sorted((*_rank_test(costs[a], costs[b]), a, b) for a, b in combinations(costs, 2))
    rows = []
    corrected = 0.0
    for place, (chance, first_cheaper, a, b) in enumerate(tested):
        corrected = max(corrected, min(1.0, chance * (len(tested) - place)))
        verdict = f"{a if first_cheaper else b} is cheaper" if corrected < LEVEL else "no clear difference"
        rows.append(Row((a, b, median(costs[a]) - median(costs[b]), corrected, verdict)))
    columns = {"Method": "", "Against": "", "Medians differ by": ",.2f", "Chance of a fluke (p)": ".4f", "Verdict": ""}
    return Table("Is the difference real?", columns, rows)


def _rank_test(first: list[float], second: list[float]) -> tuple[float, bool]:
    if len({*first, *second}) == 1:
        return 1.0, False
    from scipy.stats import mannwhitneyu  # type: ignore[import-untyped]  # slow to load

    test = mannwhitneyu(first, second)
    return float(test.pvalue), bool(2 * test.statistic < len(first) * len(second))


def _counts(run: Outcome) -> tuple[int, int, int]:
    return run.deadheads, run.pairings, run.hotel_nights


def _means(groups: Groups, floor: float) -> Table:
    rows = []
    for label, runs in groups.items():
        costs = [run.total for run in runs.values()]
        counts = map(fmean, zip(*map(_counts, runs.values()), strict=True))
        spread = stdev(costs) if len(costs) > 1 else None
        cells = label, len(costs), fmean(costs), spread, *counts, gap_percent(fmean(costs), floor)
        rows.append(Row(cells, min(runs, key=lambda name: runs[name].total)))
    columns = {"Method": "", "Runs": "d", "Mean cost": ",.0f", "Spread (σ)": ",.0f"} | dict.fromkeys(_COUNTS, ",.1f")
    return Table("Means", columns | {"Gap, %": ".2f"}, rows)


def _run_table(title: str, runs: list[tuple[str, str, Outcome]], floor: float) -> Table:
    columns = {"Run": "", "Cost": ",.2f"} | dict.fromkeys(_COUNTS, ",d")
    rows = [
        Row((label, run.cost, *_counts(run), gap_percent(run.total, floor), run.generations, run.seconds), name)
        for label, name, run in runs
    ]
    return Table(title, columns | {"Gap, %": ".2f", "Generations": ",d", "Seconds": ",.1f"}, rows)


def _extremes(groups: Groups, floor: float) -> Table:
    picked = []
    for label, runs in groups.items():
        ranked = sorted(runs.items(), key=lambda item: item[1].total)
        picked += [(f"{label}, best", *ranked[0]), (f"{label}, worst", *ranked[-1])]
    return _run_table("Best and worst", picked, floor)


def _every_run(groups: Groups, floor: float) -> Table:
    runs = [(name, name, run) for group in groups.values() for name, run in group.items()]
    return _run_table("Every run", runs, floor)._replace(detail=True)


def _chart(groups: Groups, up: str, column: int) -> Chart:
    """The mean of each method's best plans over time, between its lowest and highest run."""
    end = max(run.seconds for runs in groups.values() for run in runs.values())
    series = []
    for label, runs in groups.items():
        histories = [run.history for run in runs.values() if run.history]
        start = max((history[0][0] for history in histories), default=end)  # from when every run has a plan
        moments = [start + max(end - start, 0) * step / _MOMENTS for step in range(_MOMENTS + 1) if histories]
        values = [[_at(history, moment)[column] for history in histories] for moment in moments]
        series.append(Series(label, moments, [*map(fmean, values)], [*map(min, values)], [*map(max, values)]))
    return Chart("Seconds", up, series)


def _at(history: list[list[float]], moment: float) -> list[float]:
    return history[bisect_right(history, moment, key=lambda point: point[0]) - 1]
