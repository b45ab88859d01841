"""The studies' targets: the front, robust plans, and a cluster. Run it as `python benchmarks/studies.py`."""

import argparse
import tempfile
import time
from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

from common import DALLAS, SHARED, Case, Row, loopback_cluster, measure, report

import cpop_engine as cpop
from cpop_engine.studies.conduct import conduct
from cpop_engine.studies.front import Front, FrontDesign
from cpop_engine.studies.machines import machines_at
from cpop_engine.studies.sweep import AS_GIVEN

RECORDS = SHARED / "data" / "southwest-2008" / "WN_2008-01-04_to_11.csv"
LAST_TRAINING_DAY = 7  # of January: the first four of the file's eight days train the model
MOST_PENALTY = 2000  # for a deadhead: the front is judged at each whole penalty up to ten times the case's own


def front(seconds: float) -> Iterator[Row]:
    """Each whole penalty is held against a proven bound, and a few against runs that are no part of the study."""
    began = time.perf_counter()
    problem = cpop.Problem(cpop.read_schedule(DALLAS.schedule), cpop.read_rules(DALLAS.rules))
    study = Front(FrontDesign(), problem.rules, cpop.Settings(time=seconds))
    study.prepare(problem)
    with machines_at("", cpop.Settings().worker_count) as machines:
        for _ in conduct(study, problem, machines):
            pass
    took = time.perf_counter() - began
    points = study.points()
    yield Row("front on Dallas", f"{took:.1f} s, {len(study.outcomes)} runs", "60 s", took <= 60)
    yield Row("its plans", f"{len(points)}, from {points[0].number} to {points[-1].number} deadheads")

    def above(penalty: float, bound: float | None) -> float:
        return 100 * (min(point.cost_at(penalty) for point in points) / bound - 1) if bound else float("inf")

    worst = max(above(penalty, study.bound_at(penalty)) for penalty in range(MOST_PENALTY + 1))
    yield Row(f"above its proven bounds, penalties 0 to {MOST_PENALTY:,}", f"{worst:.3f}%", "0.1%", worst <= 0.1)
    swept = _study("sweep", DALLAS, "--vary", "deadhead", "--values", "50,500,1100,2000", "--time", seconds)["runs"]
    penalties = [study.given_price if run["name"] == AS_GIVEN else float(run["name"].split()[-1]) for run in swept]
    worst = max(above(penalty, run["lower_bound"]) for penalty, run in zip(penalties, swept, strict=True))
    yield Row("above the bounds of five separate runs", f"{worst:.3f}%", "0.1%", worst <= 0.1)


def delays(given: argparse.Namespace) -> Iterator[Row]:
    """The model sees the first four days alone. With --training they are replayed too, to choose a price on."""
    with tempfile.TemporaryDirectory() as folder:
        training, testing = _halves(Path(folder))
        replayed = training if given.training else testing
        flags = ["--fit", training, "--replay", replayed, "--prices", given.prices, "--buffers", given.buffers]
        flags += ["--only-airports", given.airports, "--bases", given.bases] if given.airports else []
        case = Case(replayed, Case.named("southwest").rules)
        answer = _study("delays", case, *flags, "--time", given.time, "--gap", 0.1)
    for place, plan in enumerate(answer["tables"]["Plans"]):
        name = plan["Plan"]
        gap = "none" if plan["Gap, %"] is None else f"{plan['Gap, %']:.2f}%"
        yield Row(name, f"{plan['Cost']:,.0f} (gap {gap}), {plan['Uncovered']} uncovered")
        missed = f"{plan['Missed connections']:,.0f} missed, {plan['Broken duties']:,.0f} broken duties"
        yield Row("", f"{plan['Minutes by crews']:,.0f} minutes by crews, {missed}")
        if place:
            cost = plan["Cost, %"]
            minutes = plan["Minutes, %"]
            judged = ("-25% for +1%", minutes <= -25 and cost <= 1) if place == 1 and not given.training else ()
            yield Row("", f"{minutes:+.1f}% minutes for {cost:+.2f}% cost", *judged)


def cluster(generations: int) -> Iterator[Row]:
    flags = "--methods", "ga3", "--seeds", 8, "--generations", generations
    seconds = {}
    plans = []
    for workers in 1, 2:
        with loopback_cluster(workers) as address:
            _study("compare", DALLAS, "--methods", "ga3", "--seeds", 2, "--generations", 5, "--scheduler", address)
            began = time.perf_counter()
            runs = _study("compare", DALLAS, *flags, "--scheduler", address)["runs"]
            seconds[workers] = time.perf_counter() - began
        plans.append([(run["seed"], run["cost"], run["deadheads"]) for run in runs])
    plans.append([(run["seed"], run["cost"], run["deadheads"]) for run in _study("compare", DALLAS, *flags)["runs"]])
    ratio = seconds[1] / seconds[2]
    same = all(a == b for a, b in pairwise(plans))
    value = f"{ratio:.2f} times ({seconds[1]:.1f} s against {seconds[2]:.1f} s)"
    yield Row("two Dask workers against one", value, "1.7 times", ratio >= 1.7)
    yield Row("their results and the local ones", "the same" if same else "different", "the same", same)


def _study(kind: str, case: Case, *flags: object) -> dict:
    return measure("study", kind, case.schedule, "--rules", case.rules, "--afresh", *flags).answer


def _halves(folder: Path) -> tuple[Path, Path]:
    heading, *rows = RECORDS.read_text().splitlines()
    day = heading.split(",").index("DayofMonth")
    paths = folder / "training.csv", folder / "testing.csv"
    for path, late in zip(paths, (False, True), strict=True):
        kept = [row for row in rows if (int(row.split(",")[day]) > LAST_TRAINING_DAY) == late]
        path.write_text("\n".join([heading, *kept]))
    return paths


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("front", "delays", "cluster"))
    parser.add_argument("--front-time", type=float, default=58, help="the front's own time limit")
    parser.add_argument("--time", type=float, default=300, help="for each solve of the delays, on one core")
    parser.add_argument(
        "--prices", default="14", help="of a minute passed on, chosen with --training; the lowest is judged"
    )
    parser.add_argument("--buffers", default="15")
    parser.add_argument("--training", action="store_true", help="replay the training days, to choose a price")
    parser.add_argument("--airports", help="a part of the airline, for a quick trial")
    parser.add_argument("--bases", default="DAL,HOU", help="of that part")
    parser.add_argument("--generations", type=int, default=1500, help="for each run on the cluster")
    given = parser.parse_args()
    parts = {"front": front(given.front_time), "delays": delays(given), "cluster": cluster(given.generations)}
    _study("compare", DALLAS, "--methods", "auto", "--seeds", 1)  # it compiles the kernels
    report("Studies", [row for name, rows in parts.items() if given.only in (None, name) for row in rows])


if __name__ == "__main__":
    main()
