"""How opening a schedule scales, and how long the window stalls meanwhile.

    python benchmarks/importing.py [--rows 30000] [--window]

Each figure comes from a fresh process, so it includes loading the airport list but not starting Python.
"""

import argparse
import csv
import json
import os
import random
import subprocess
import sys
import tempfile
import threading
import time
from datetime import UTC, datetime
from pathlib import Path
from zoneinfo import ZoneInfo

import psutil
import xlsxwriter

from cpop_engine.formats.schedule import read_schedule, write_schedule
from cpop_engine.model.airports import known_airport
from cpop_engine.model.clocks import zone_offset
from cpop_engine.model.routes import route_between
from cpop_engine.model.schedule import Flight, Schedule, minute_of

AIRPORTS = ["ATL", "BOS", "DEN", "DFW", "JFK", "LAS", "LAX", "MCO", "MIA", "MSP", "ORD", "PHX", "SEA", "SFO", "SLC"]
FLIGHTS_A_DAY = 3000  # about as many as the largest airlines fly


def made_up_schedule(count: int) -> Schedule:
    rng = random.Random(1)
    start = minute_of(datetime(2026, 4, 1, 11, tzinfo=UTC))
    flights = []
    zones = {code: ZoneInfo(airport.zone) for code in AIRPORTS if (airport := known_airport(code))}
    for n in range(count):
        origin, destination = rng.sample(AIRPORTS, 2)
        route = route_between(origin, destination)
        assert route
        leaves = start + n // FLIGHTS_A_DAY * 1440 + rng.randrange(900)
        times = leaves, leaves + round(route.usual_block)
        offsets = zone_offset(zones[origin], leaves), zone_offset(zones[destination], leaves)
        flights.append(Flight(f"F{n}", f"XX{n % FLIGHTS_A_DAY}", origin, destination, *times, *offsets, f"N{n % 700}X"))
    return Schedule(tuple(flights))


def write_forms(schedule: Schedule, folder: Path) -> list[Path]:
    """Our own CSV; and local times with no arrival date or ids, as CSV and as a workbook."""
    own = folder / "own.csv"
    local = folder / "local.csv"
    workbook = folder / "local.xlsx"
    write_schedule(schedule, own)
    rows = [["Flight", "Date", "From", "To", "STD", "STA", "Reg"]]
    for f in schedule.flights:
        times = f"{f.local_departure:%H%M}", f"{f.local_arrival:%H%M}"
        rows.append([f.number, f"{f.date:%d%b%y}", f.origin, f.destination, *times, f.tail])
    with local.open("w", newline="") as file:
        csv.writer(file).writerows(rows)
    with xlsxwriter.Workbook(workbook) as book:
        sheet = book.add_worksheet()
        for index, row in enumerate(rows):
            sheet.write_row(index, 0, row)
    return [own, local, workbook]


def measure_reading(path: Path) -> dict[str, float]:
    process = psutil.Process()
    done = threading.Event()
    memory = [process.memory_info().rss]

    def watch() -> None:
        while not done.wait(0.02):
            memory.append(process.memory_info().rss)

    threading.Thread(target=watch).start()
    began = time.perf_counter()
    try:
        flights = len(read_schedule(path))
    finally:
        done.set()
    return {"flights": flights, "seconds": time.perf_counter() - began, "MB": (max(memory) - memory[0]) / 1e6}


def measure_stall(path: Path) -> dict[str, float]:
    """In the real window, from the choice of the file until its flights and its health report are on screen."""
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    from PySide6.QtCore import QTimer
    from window import longest_stall, new_window, own_settings

    from cpop_gui.shell import app

    app.application()
    with own_settings():
        window = new_window()
        opening = window.commands.opening

        def accept() -> None:
            if not opening.jobs.busy:
                QTimer.singleShot(200, lambda: opening.opener.dialog and opening.opener.dialog.accept())

        opening.jobs.busy_changed.connect(accept)
        stall = longest_stall([lambda: opening.open(path)], [window.workspace.results.health.checked, opening.failed])
        if window.session.schedule is None:
            sys.exit(f"{path.name} did not open. {window.alert.message.text()}")
        window.close_unasked()
    return {"longest stall, ms": stall.clock}


def in_fresh_process(*arguments: str | Path) -> dict[str, float]:
    figures: dict[str, float] = json.loads(subprocess.check_output([sys.executable, __file__, *arguments]))
    return figures


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=30_000, help="the smaller size; the larger is ten times this")
    parser.add_argument("--window", action="store_true", help="also open each file as the window does")
    parser.add_argument("--measure", type=Path, help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    if arguments.measure:
        print(json.dumps((measure_stall if arguments.window else measure_reading)(arguments.measure)))
        return
    for rows in (arguments.rows, 10 * arguments.rows):
        with tempfile.TemporaryDirectory() as folder:
            for path in write_forms(made_up_schedule(rows), Path(folder)):
                figures = in_fresh_process("--measure", path)
                if figures.pop("flights") != rows:
                    sys.exit(f"{path.name} did not read back as {rows:,} flights")
                if arguments.window:
                    figures |= in_fresh_process("--measure", path, "--window")
                print(
                    f"{rows:>9,} rows  {path.name:<11}", *(f"{name} {value:,.2f} " for name, value in figures.items())
                )


if __name__ == "__main__":
    main()
