"""Time to a proven 1% and peak memory, as a schedule gains days. Run it as `python benchmarks/growth.py`.

The schedule is `gerad` 5, cut to its first days or repeated for more, so that only its length changes.
"""

import argparse
import os
import sys
import tempfile
from pathlib import Path

import numpy as np
import pyqtgraph as pg
from common import Case, Row, report, solve

from cpop_engine import read_schedule
from cpop_engine.formats.schedule import write_schedule
from cpop_engine.model.clocks import DAY
from cpop_engine.model.schedule import Schedule

CASE = Case.named("gerad", "schedule5.csv")
PICTURE = Path(__file__).resolve().parents[1] / "docs" / "images" / "growth.png"
CYCLE = 28 * DAY  # whole weeks, so that the timetable runs on across each seam


def lengthened(schedule: Schedule, days: int) -> Schedule:
    start = schedule.flights[0].departure // DAY * DAY
    month = [flight for flight in schedule.flights if flight.departure < start + CYCLE]
    flights = [f.shifted(n * CYCLE)._replace(id=f"{f.id}+{n}") for n in range(days * DAY // CYCLE + 1) for f in month]
    return Schedule(tuple(flight for flight in flights if flight.departure < start + days * DAY))


def draw(points: np.ndarray) -> None:
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    pg.mkQApp()
    pg.setConfigOptions(background="w", foreground="k", antialias=True)
    page = pg.GraphicsLayoutWidget(size=(900, 340))
    for column, label in (1, "Seconds to a proven 1%"), (2, "Peak memory, MB"):
        plot = page.addPlot(labels={"bottom": "Flights", "left": label})
        plot.plot(points[:, 0], points[:, column], pen=pg.mkPen("#0072B2", width=2), symbol="o", symbolBrush="#0072B2")
        plot.setRange(xRange=(0, points[-1, 0]), yRange=(0, points[:, column].max()))
        plot.showGrid(x=True, y=True, alpha=0.2)
    page.show()
    page.grab().save(str(PICTURE))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--days", type=int, nargs="+", default=[6, 14, 28, 70, 140])
    whole = read_schedule(CASE.schedule)
    rows = []
    points = []
    with tempfile.TemporaryDirectory() as folder:
        for days in parser.parse_args().days:
            schedule = lengthened(whole, days)
            path = Path(folder) / "schedule.csv"
            write_schedule(schedule, path)
            run = solve(Case(path, CASE.rules), "--gap", 1, "--time", 1200)
            value = f"{run.answer['gap']:.2f}% in {run.seconds:.1f} s, {run.megabytes:,.0f} MB"
            rows.append(Row(f"{days} days, {len(schedule):,} flights", value, "1%", run.answer["gap"] <= 1))
            points.append((len(schedule), run.seconds, run.megabytes))
            print(*rows[-1], file=sys.stderr)
    power = np.polyfit(*np.log(points)[:, :2].T, 1)[0]
    rows.append(Row("time grows as flights to the power", f"{power:.2f}", "close to 1", power <= 1.2))
    draw(np.array(points))
    report("Growth", rows)


if __name__ == "__main__":
    main()
