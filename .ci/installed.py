"""Run by an installed copy's Python, outside the checkout: both commands work, and their data came along."""

import json
import os
import subprocess
import sys
import time
from importlib.metadata import files
from pathlib import Path

import cpop_engine
import cpop_gui
from cpop_engine.system.bundled import DOCS, RESOURCES, SAMPLE_DATA

PREFIX = Path(sys.prefix).resolve()
SAMPLE = [SAMPLE_DATA / "small.csv", "--rules", SAMPLE_DATA / "small.toml"]
PATIENCE_SECONDS = 60


def check_files():
    for found in cpop_engine.__file__, cpop_gui.__file__, SAMPLE_DATA, RESOURCES, DOCS:
        assert Path(found).resolve().is_relative_to(PREFIX), f"{found} is not the installed copy"
    tops = {file.parts[0] for file in files("cpop-planner")}
    assert not tops & {"engine", "resources", "sample_data", "tests"}, tops
    for folder in "icons", "presets":
        wanted = {path.name for path in (Path(__file__).parents[1] / "resources" / folder).iterdir()}
        assert {path.name for path in (RESOURCES / folder).iterdir()} == wanted
    assert (DOCS / "walkthrough.md").is_file() and (DOCS / "images" / "window.png").is_file()


def check_solve():
    command = [PREFIX / "bin" / "cpop", "solve", *SAMPLE, "--time", "20", "--out", "plan.csv", "--json"]
    result = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    assert result["pairings"] > 0
    print(f"cpop solve: {result['pairings']} pairings cover {result['covered']} of {result['flights']} flights")


def check_window():
    """The window lists a schedule among its recent files once that is open, and prints any error."""
    home = PREFIX / "home"
    schedule = Path("own.csv")
    schedule.write_bytes(SAMPLE[0].read_bytes())
    environment = os.environ | {"QT_QPA_PLATFORM": "offscreen", "XDG_CONFIG_HOME": str(home)}
    command = [PREFIX / "bin" / "cpop-gui", schedule]
    with subprocess.Popen(command, env=environment, stderr=subprocess.PIPE, text=True) as window:
        deadline, opened = time.monotonic() + PATIENCE_SECONDS, False
        while not opened and window.poll() is None and time.monotonic() < deadline:
            time.sleep(0.2)
            opened = any(schedule.name in path.read_text() for path in home.glob("*/window.ini"))
        window.terminate()
        errors = window.communicate()[1]
    assert opened and window.returncode == 0 and "Traceback" not in errors, errors
    print("cpop-gui: opened a schedule and closed cleanly")


if __name__ == "__main__":
    check_files()
    check_solve()
    check_window()
