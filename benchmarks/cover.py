"""`cpop cover` against the OR-Library's published optima. Run it as `python benchmarks/cover.py [NAME ...]`."""

import argparse
import csv
import sys
from pathlib import Path

import numpy as np
from common import SHARED, Measured, Row, measure, report

from cpop_engine.formats.orlib import read_cover
from cpop_engine.network.columns import Ragged

FOLDER = SHARED / "data" / "orlib"


def best_known() -> dict[str, float]:
    with (FOLDER / "optima.csv").open(newline="") as file:
        return {row["name"]: float(row["best_known"]) for row in csv.DictReader(file)}


def path_of(name: str) -> Path:
    return next(FOLDER.glob(f"{name}.*"))


def cover(name: str, seconds: float) -> Measured:
    """Measure the command, and check its columns against the file. With no solution, the cost is infinite."""
    partition = name.startswith("spp")
    run = measure("cover", path_of(name), "--time", seconds, *["--partition"] * partition, worst_status=1)
    if run.answer["cost"] is None:
        return run._replace(answer=run.answer | {"cost": float("inf")})
    file = read_cover(path_of(name))
    chosen = np.array(run.answer["columns"]) - 1
    covers = np.bincount(Ragged.from_sizes(file.sizes, file.rows).take(chosen).items, minlength=file.row_count)
    if covers.min() < 1 or (partition and covers.max() > 1) or file.costs[chosen].sum() != run.answer["cost"]:
        sys.exit(f"{name}: the columns are no solution at the cost given.")
    return run


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME")
    parser.add_argument("--time", type=float, help="for each file, in place of the target's 30 or 60 s")
    given = parser.parse_args()
    known = best_known()
    rows = []
    for name in "sppnw41", "scp51":  # these compile every kernel
        cover(name, 5)
    for name in given.names or known:
        rail = name.startswith("rail")
        best = known[name]
        most = best + 1 if rail else best * {"scpnrg1": 1.01, "sppaa01": 1.001}.get(name, 1)
        seconds = 60 if rail else 30
        run = cover(name, given.time or seconds)
        value = f"{run.answer['cost']:g}, bound {run.answer['lower_bound']}, {run.seconds:.1f} s"
        rows.append(Row(f"{name} ({best:g})", value, f"{int(most)} in {seconds} s", run.answer["cost"] <= most))
        print(*rows[-1], file=sys.stderr)
    report("OR-Library", rows)


if __name__ == "__main__":
    main()
