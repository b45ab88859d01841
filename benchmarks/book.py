"""The time of the whole `cpop book` command on a month of 38,000 flights, for each kind of file.

python benchmarks/book.py [--plan PLAN.csv] [--rules faa-117.toml]

With no plan, it first solves the month for two minutes.
"""

import argparse
import tempfile
from pathlib import Path

from common import Case, Row, measure, report

_TARGET_SECONDS = 20
_SOLVE_SECONDS = 120  # enough for a whole plan; how cheap it is hardly changes the size of its book


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--plan", type=Path, help="a plan of the month")
    parser.add_argument("--rules", default="rules.toml", help="one of the case's rules files")
    arguments = parser.parse_args()
    case = Case.named("delta", "schedule.csv.gz", arguments.rules)
    rows = []
    with tempfile.TemporaryDirectory() as folder:
        plan = arguments.plan or Path(folder, "plan.csv")
        if not arguments.plan:
            measure("solve", case.schedule, "--rules", case.rules, "--time", _SOLVE_SECONDS, "--out", plan)
        for suffix in ".pdf", ".txt", ".xlsx":
            book = Path(folder, f"book{suffix}")
            answer, seconds, megabytes, _ = measure("book", case.schedule, plan, "--rules", case.rules, "--out", book)
            what = f"{suffix}: {answer['pairings']:,} pairings in {book.stat().st_size / 1e6:.1f} MB"
            taken = f"{seconds:.1f} s, {megabytes:,.0f} MB of memory"
            rows.append(Row(what, taken, f"under {_TARGET_SECONDS} s", seconds < _TARGET_SECONDS))
    report("The pairing book of a month", rows)


if __name__ == "__main__":
    main()
