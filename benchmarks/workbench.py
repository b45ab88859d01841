"""Repair on Dallas; editing, saving and opening on Southwest. Run it as `python benchmarks/workbench.py`."""

import argparse
import dataclasses
import random
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from statistics import median

from common import DALLAS, Case, Row, measure, report, solve

import cpop_engine as cpop
from cpop_engine.formats.schedule import write_schedule
from cpop_engine.workbench import History, edits, plan_changes, read_project, targets, ways_to_cover, write_project

CANCELLED = 4  # flights: a small revision, of half a per cent of the Dallas case
EDITS = 30  # timed edits, each of other pairings, for a median and a worst case


def repair_rows(seed: int, folder: Path) -> list[Row]:
    """Cancel flights of the optimal plan at random. The fresh run's bound stands in for the optimum, to be strict."""
    old = cpop.Problem(cpop.read_schedule(DALLAS.schedule), cpop.read_rules(DALLAS.rules))
    plan = DALLAS.rules.with_name("optimal-plan.csv")
    before = cpop.read_plan(plan, old)
    flown = sorted({leg.flight.id for pairing in before.pairings for leg in pairing.legs})
    gone = random.Random(seed).sample(flown, CANCELLED)
    schedule = dataclasses.replace(old.schedule, flights=tuple(f for f in old.schedule.flights if f.id not in gone))
    case = Case(folder / "revised.csv", DALLAS.rules)
    write_schedule(schedule, case.schedule)
    fresh = solve(case, "--time", 30).answer
    repaired = solve(case, "--repair", plan)
    (folder / "repaired.csv").write_bytes(repaired.plan)
    after = cpop.read_plan(folder / "repaired.csv", cpop.Problem(schedule, old.rules))
    kept = 100 * len(plan_changes(before, after).kept) / len(before.pairings)
    above = 100 * (repaired.answer["cost"] / fresh["lower_bound"] - 1)
    covered = repaired.answer["covered"]
    return [
        Row(f"repair {seed}: the whole command", f"{repaired.seconds:.1f} s", "15 s", repaired.seconds <= 15),
        Row("  flights covered", f"{covered}", f"{fresh['covered']}", covered == fresh["covered"]),
        Row("  pairings kept", f"{kept:.1f}%", "90%", kept >= 90),
        Row("  above a fresh bound", f"{above:.2f}%", "1%", above <= 1),
    ]


def seconds(work: Callable[..., object], *arguments: object) -> float:
    began = time.perf_counter()
    work(*arguments)
    return time.perf_counter() - began


def project_rows(case: Case, limit: float, folder: Path) -> list[Row]:
    path = folder / "project.cpop"
    measure("solve", case.schedule, "--rules", case.rules, "--time", limit, "--save", path)
    opening = seconds(read_project, path)
    project = read_project(path)
    saving = seconds(write_project, project, path)
    assert project.draft is not None
    history = History(project.draft)
    rng = random.Random(0)
    editing = []
    undoing = []
    dragging = []
    covering = []
    for _ in range(EDITS):
        draft = history.draft
        source, target = rng.sample(sorted(draft.by_name), 2)
        dragging.append(seconds(targets, draft, source, edits.duty_places(draft, source, 0)))
        opened = draft.apply(edits.delete(draft, [source]))
        covering += [seconds(ways_to_cover, opened, flight) for flight in draft.by_name[source].operates[:1]]
        editing.append(seconds(history.apply, edits.move(draft, source, [0], target)))
        undoing.append(seconds(history.undo))
    return [
        Row("flights, pairings", f"{len(project.problem.schedule):,}, {len(project.draft.by_name):,}"),
        Row("an edit, rechecked and repriced", _spread(editing), "50 ms", max(editing) <= 0.05),
        Row("undo", _spread(undoing)),
        Row("legal targets of a duty", _spread(dragging)),
        Row("ways to cover a flight", _spread(covering)),
        Row("save", f"{saving:.2f} s, {path.stat().st_size / 1e6:.1f} MB", "3 s", saving <= 3),
        Row("open", f"{opening:.2f} s", "3 s", opening <= 3),
    ]


def _spread(times: list[float]) -> str:
    return f"median {1000 * median(times):.0f} ms, most {1000 * max(times):.0f} ms"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repairs", type=int, default=5, help="sets of cancelled flights")
    parser.add_argument("--case", default="southwest", help="the case to edit, save and open")
    parser.add_argument("--time", type=float, default=120, help="seconds to find its plan")
    given = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        rows = [row for seed in range(given.repairs) for row in repair_rows(seed, Path(folder))]
        rows += project_rows(Case.named(given.case), given.time, Path(folder))
    report("The workbench", rows)


if __name__ == "__main__":
    main()
