"""The changes that the contributors' page shows, made to a copy of the engine.

The rule's compiled twin is applied but not compiled, which would take most of a minute.
"""

import os
import re
import shutil
import subprocess
import sys

from tests.docs.pages import PAGES, ROOT

TRIAL = """
import json, pathlib
import numpy as np
import cpop_engine as cpop
from cpop_engine.explain.relaxations import relaxations
from cpop_engine.genetic.randomness import stream
from cpop_engine.genetic.mutation import MUTATIONS
from cpop_engine.network.limits import SCALARS

assert pathlib.Path(cpop.__file__).resolve().is_relative_to(pathlib.Path.cwd().resolve())

settings, genes = cpop.Settings(method="ga3", mutation="drop-one"), np.array([1, 2, 5, 7], np.int32)
MUTATIONS[settings.mix.mutation](genes, genes, None, 3.0, stream(0, 0, 0, 0))
assert (settings.label, (genes & 1).sum()) == ("GA3 with drop one mutation", 2)

keys = "flight_id", "from", "to", "departure", "arrival"
rows = [("F1", "CPH", "OSL", "2026-05-04T08:00Z", "2026-05-04T09:15Z")]
rows += [("F2", "OSL", "CPH", "2026-05-04T10:00Z", "2026-05-04T11:10Z")]
pathlib.Path("flights.json").write_text(json.dumps([dict(zip(keys, row)) for row in rows]))
schedule = cpop.read_schedule("flights.json")
assert [flight.block for flight in schedule.flights] == [75, 70]

pathlib.Path("plan.csv").write_text("pairing,flight_id,role\\nP1,F1,operate\\nP1,F2,operate")
for limit, broken in (75, []), (74, ["max_flight_block"]):
    pathlib.Path("rules.toml").write_text(f'[rules]\\nbases = ["CPH"]\\nmax_flight_block = {limit}')
    problem = cpop.Problem(schedule, cpop.read_rules("rules.toml"))
    report = cpop.check(problem, cpop.read_plan("plan.csv", problem))
    assert [violation.measure.rule for violation in report.violations] == broken
relaxed = {relaxation.rule for relaxation in relaxations(problem.rules, schedule.flights[0])}
assert "max_flight_block" in relaxed & {*SCALARS.names}
"""


def apply(diff, root):
    """A diff with no line numbers: each hunk's old lines must be in their file once."""
    for section in re.split(r"^--- ", diff, flags=re.MULTILINE)[1:]:
        name, _, hunks = section.partition("\n")
        text = (root / name).read_text(encoding="utf-8") if (root / name).exists() else ""
        for hunk in hunks.split("@@\n"):
            old, new = ("".join(line[1:] for line in hunk.splitlines(True) if line[0] != sign) for sign in "+-")
            assert text.count(old) == 1, f"{name} does not hold this once:\n{old}"
            text = text.replace(old, new)
        (root / name).write_text(text, encoding="utf-8")


def patched_copy(folder):
    shutil.copytree(ROOT / "engine", folder / "engine", ignore=shutil.ignore_patterns("__pycache__"))
    for block in PAGES["contributing"].blocks:
        if block.language == "diff":
            apply(block.text, folder)


def test_the_new_operator_format_and_rule_work(tmp_path):
    patched_copy(tmp_path)
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "engine"), "CPOP_CACHE_DIR": str(tmp_path / "kernels")}
    done = subprocess.run([sys.executable, "-c", TRIAL], cwd=tmp_path, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
