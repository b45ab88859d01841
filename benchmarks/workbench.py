"""Repair on Dallas, and editing, saving and opening on a large case, beside the last release.

    python benchmarks/workbench.py [--case southwest] [--time SECONDS] [--repairs N] [--rounds N] [--no-release]

Both versions repair the same revised schedules and edit the same project, which the release makes.
"""

import argparse
import dataclasses
import json
import random
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path
from statistics import median

from common import DALLAS, Case, measure, solve
from release import Figures, compile_kernels, in_turns, release, report_ratios, today

import cpop_engine as cpop
from cpop_engine.formats.schedule import write_schedule
from cpop_engine.workbench import Baseline, History, edits, read_project, targets, ways_to_cover, write_project

CANCELLED = 4  # flights: a small revision, of half a per cent of the Dallas case
EDITS = 30  # timed edits, each of other pairings, for a median and a worst case
OLD_PLAN = DALLAS.rules.with_name("optimal-plan.csv")
TARGETS = {
    "repair: the whole command, slowest, s": 15,
    "repair: pairings not kept, most, %": 10,
    "repair: above a fresh bound, most, %": 1,
    "repair: fewer flights covered than by a fresh run, most": 0,
    "an edit, rechecked and repriced, slowest, ms": 50,
    "save, s": 3,
    "open, s": 3,
}


def problem_of(case: Case) -> cpop.Problem:
    return cpop.Problem(cpop.read_schedule(case.schedule), cpop.read_rules(case.rules))


def prepare(folder: Path, options: argparse.Namespace) -> None:
    """Write the project, and schedules with flights of the optimal plan cancelled, each with a fresh run's answer."""
    old = problem_of(DALLAS)
    flown = sorted({leg.flight.id for pairing in cpop.read_plan(OLD_PLAN, old).pairings for leg in pairing.legs})
    for seed in range(options.repairs):
        gone = random.Random(seed).sample(flown, CANCELLED)
        flights = tuple(flight for flight in old.schedule.flights if flight.id not in gone)
        revised = Case(folder / f"revised-{seed}.csv", DALLAS.rules)
        write_schedule(dataclasses.replace(old.schedule, flights=flights), revised.schedule)
        revised.schedule.with_suffix(".json").write_text(json.dumps(solve(revised, "--time", 30).answer))
    case = Case.named(options.case)
    measure("solve", case.schedule, "--rules", case.rules, "--time", options.time, "--save", folder / "project.cpop")


def repair_figures(schedule: Path) -> Figures:
    """The fresh run's bound stands in for the optimum, to be strict."""
    case = Case(schedule, DALLAS.rules)
    fresh = json.loads(schedule.with_suffix(".json").read_text())
    repaired = solve(case, "--repair", OLD_PLAN)
    new_plan = schedule.with_name("repaired.csv")
    new_plan.write_bytes(repaired.plan)
    before = cpop.read_plan(OLD_PLAN, problem_of(DALLAS))
    kept = Baseline(before).changes(cpop.read_plan(new_plan, problem_of(case))).kept
    return {
        "repair: the whole command, slowest, s": repaired.seconds,
        "repair: pairings not kept, most, %": 100 * (1 - len(kept) / len(before.pairings)),
        "repair: above a fresh bound, most, %": 100 * (repaired.answer["cost"] / fresh["lower_bound"] - 1),
        "repair: fewer flights covered than by a fresh run, most": fresh["covered"] - repaired.answer["covered"],
    }


def seconds(work: Callable[..., object], *arguments: object) -> float:
    began = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - began


def project_figures(path: Path) -> Figures:
    copy = path.with_name("copy.cpop")
    figures = {"open, s": seconds(read_project, path)}
    project = read_project(path)
    figures["save, s"] = seconds(write_project, project, copy)
    figures["the project's file, MB"] = copy.stat().st_size / 1e6
    assert project.draft is not None
    history = History(project.draft)
    rng = random.Random(0)
    times = defaultdict(list)
    for _ in range(EDITS):
        draft = history.draft
        source, target = rng.sample(sorted(draft.by_name), 2)
        times["an edit, rechecked and repriced"].append(seconds(history.apply, edits.move(draft, source, [0], target)))
        times["undo"].append(seconds(history.undo))
        times["legal targets of a duty"].append(seconds(targets, draft, source, edits.duty_places(draft, source, 0)))
        opened = draft.apply(edits.delete(draft, [source]))
        for flight in draft.by_name[source].operates[:1]:
            times["ways to cover a flight"].append(seconds(ways_to_cover, opened, flight))
    for what, each in times.items():
        figures[f"{what}, median, ms"] = 1000 * median(each)
        figures[f"{what}, slowest, ms"] = 1000 * max(each)
    return figures


def measure_all(folder: Path) -> Figures:
    repairs = [repair_figures(schedule) for schedule in sorted(folder.glob("revised-*.csv"))]
    worst = {name: max(each[name] for each in repairs) for name in repairs[0]} if repairs else {}
    return worst | project_figures(folder / "project.cpop")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--repairs", type=int, default=3, help="sets of cancelled flights")
    parser.add_argument("--case", default="southwest", help="the case to edit, save and open")
    parser.add_argument("--time", type=float, default=60, help="seconds to find its plan")
    parser.add_argument("--rounds", type=int, default=1, help="measure this many times, and give the medians")
    parser.add_argument("--no-release", action="store_true", help="measure today's code alone")
    parser.add_argument("--prepare", type=Path, help=argparse.SUPPRESS)
    parser.add_argument("--measure", type=Path, help=argparse.SUPPRESS)
    options = parser.parse_args()
    if options.prepare or options.measure:
        print(json.dumps(prepare(options.prepare, options) if options.prepare else measure_all(options.measure)))
        return
    versions = [today()] if options.no_release else [today(), release()]
    for version in versions:
        compile_kernels(version, {"auto"})
    script = Path(__file__).resolve()
    with tempfile.TemporaryDirectory() as folder:
        flags = "--repairs", options.repairs, "--case", options.case, "--time", options.time
        versions[-1].python(script, "--prepare", folder, *flags)
        figures = in_turns(lambda version: version.python(script, "--measure", folder), versions, options.rounds)
    report_ratios("The workbench", *figures, targets={name: TARGETS[name] for name in figures[0] if name in TARGETS})


if __name__ == "__main__":
    main()
