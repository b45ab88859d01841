"""The sample schedules, as problems."""

from pathlib import Path

import cpop_engine as cpop

FOLDER = Path(__file__).parents[1] / "sample_data"


def sample(name):
    return cpop.Problem(cpop.read_schedule(FOLDER / f"{name}.csv"), cpop.read_rules(FOLDER / f"{name}.toml"))
