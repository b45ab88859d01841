"""What few patterns cost. Run it as `python benchmarks/patterns.py [delta] [daily]`.

Each case is solved with no price on patterns, and then with one. `daily` is one day of `delta`, flown for four weeks.
The outside checker must accept every plan at its cost, the patterns' price included.
"""

import argparse
import tempfile
from collections.abc import Iterator
from datetime import date
from pathlib import Path
from typing import NamedTuple

from common import Case, Row, report, solve

import cpop_engine as cpop
from cpop_engine.model.schedule import Schedule

DELTA = Case.named("delta", "schedule.csv.gz")
USUAL_DAY = date(2008, 1, 17)  # a Thursday, far from the holiday that the month begins with
DAYS = 28
PLAIN_GAP = 0.2  # per cent: the run with no price is solved at least this closely
MOST_RISE = 1.0  # per cent of the other costs


class Compared(NamedTuple):
    """The JSON of both runs, and the row that holds their other costs against each other."""

    plain: dict[str, float]
    priced: dict[str, float]
    costs: Row


def compared(name: str, case: Case, folder: Path, price: float, seconds: float) -> Compared:
    rules = folder / "priced.toml"
    rules.write_text(case.rules.read_text().replace("[costs]", f"[costs]\npattern = {price}"))
    plain = solve(case, "--time", seconds, "--gap", PLAIN_GAP).answer
    run = solve(case._replace(rules=rules), "--time", seconds)
    priced = run.answer
    rise = 100 * ((priced["cost"] - price * priced["patterns"]) / plain["cost"] - 1)
    value = f"{rise:+.2f}% in {run.seconds:.0f} s, {priced['covered']:,} covered, {run.megabytes:,.0f} MB"
    met = rise <= MOST_RISE and priced["covered"] == plain["covered"]
    return Compared(plain, priced, Row(f"{name}, other costs at {price:g} a pattern", value, f"+{MOST_RISE:g}%", met))


def delta(folder: Path, price: float, seconds: float) -> Iterator[Row]:
    plain, priced, costs = compared("delta", DELTA, folder, price, seconds)
    yield costs
    value = f"{priced['patterns']:,}, against {plain['patterns']:,} with no price"
    yield Row("its patterns", value, "half", 2 * priced["patterns"] <= plain["patterns"])


def daily(folder: Path, price: float, seconds: float) -> Iterator[Row]:
    usual = [flight for flight in cpop.read_schedule(DELTA.schedule).flights if flight.date == USUAL_DAY]
    flights = [flight.shifted(day * 1440)._replace(id=f"{flight.id}+{day}") for day in range(DAYS) for flight in usual]
    case = DELTA._replace(schedule=folder / "daily.csv")
    cpop.write_schedule(Schedule(tuple(flights)), case.schedule)
    plain, priced, costs = compared("daily", case, folder, price, seconds)
    yield costs
    value = f"{priced['patterns']:,} for {priced['pairings']:,} pairings; {plain['patterns']:,} with no price"
    yield Row("its patterns", value, "a fifth of the pairings", 5 * priced["patterns"] <= priced["pairings"])


def main() -> None:
    parts = {"delta": delta, "daily": daily}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)}; all if none is named")
    parser.add_argument("--price", type=float, default=250, help="of one pattern")
    parser.add_argument("--time", type=float, default=300, help="seconds for each run")
    asked = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        rows = [row for name in asked.parts or parts for row in parts[name](Path(folder), asked.price, asked.time)]
    report("Patterns", rows)


if __name__ == "__main__":
    main()
