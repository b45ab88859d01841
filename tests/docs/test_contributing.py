"""The changes that the contributors' page shows, made to a copy of the project.

The rule's compiled twin is applied but not compiled, which would take most of a minute.
"""

import os
import re
import shutil
import subprocess
import sys

import pytest

from tests.docs.pages import PAGES, ROOT

TRIAL = """
import json, pathlib
import numpy as np
import cpop_engine as cpop
from cpop_engine.explain.relaxations import relaxations
from cpop_engine.genetic.randomness import stream
from cpop_engine.genetic.mutation import MUTATIONS
from cpop_engine.network.limits import SCALARS
from cpop_engine.network.partial_pairing import STEP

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
for limit, broken in (45, []), (44, ["max_sitting"]):
    pathlib.Path("rules.toml").write_text(f'[rules]\\nbases = ["CPH"]\\nmax_sitting = {limit}')
    problem = cpop.Problem(schedule, cpop.read_rules("rules.toml"))
    report = cpop.check(problem, cpop.read_plan("plan.csv", problem))
    assert [violation.measure.rule for violation in report.violations] == broken
relaxed = {relaxation.rule for relaxation in relaxations(problem.rules, schedule.flights[0])}
assert "max_sitting" in relaxed & {*SCALARS.names}
assert "sitting" in STEP.names
"""
PAGE_TEST = """
from PySide6.QtWidgets import QPlainTextEdit


def test_the_page_has_its_menu_item_and_follows_an_edit(qtbot, planned):
    planned.menus.pages[-1].trigger()
    page = planned.workspace.pages.currentWidget().findChild(QPlainTextEdit)
    qtbot.waitUntil(lambda: page.toPlainText() == "LHR: 1")
    planned.session.document.delete(["P3"])
    qtbot.waitUntil(lambda: page.toPlainText() == "")
"""
COPIED = "engine", "cpop_gui", "tests", "docs", "resources", "sample_data"


def apply(diff, root):
    """A diff with no line numbers: each hunk's old lines must be in their file once."""
    for section in re.split(r"^--- ", diff, flags=re.MULTILINE)[1:]:
        name, _, hunks = section.partition("\n")
        text = (root / name).read_text(encoding="utf-8") if (root / name).exists() else ""
        for hunk in hunks.split("@@\n"):
            old, new = ("".join(line[1:] for line in hunk.splitlines(True) if line[0] != sign) for sign in "+-")
            assert text.count(old) == 1, f"{name} does not hold this once:\n{old}"
            text = text.replace(old, new)
        (root / name).parent.mkdir(exist_ok=True)
        (root / name).write_text(text, encoding="utf-8")


@pytest.fixture(scope="module")
def patched(tmp_path_factory):
    folder = tmp_path_factory.mktemp("patched")
    for name in COPIED:
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "pyproject.toml", folder)
    for block in PAGES["contributing"].blocks:
        if block.language == "diff":
            apply(block.text, folder)
    return folder


def python_in(folder, *arguments):
    paths = os.pathsep.join(map(str, (folder / "engine", folder)))
    environment = os.environ | {"PYTHONPATH": paths, "CPOP_CACHE_DIR": str(folder / "kernels")}
    done = subprocess.run([sys.executable, *arguments], cwd=folder, env=environment, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_new_operator_format_and_rule_work(patched):
    python_in(patched, "-c", TRIAL)


def test_the_new_tab_and_page_work(patched):
    (patched / "tests/gui/views/test_hotels.py").write_text(PAGE_TEST, encoding="utf-8")
    python_in(patched, "-m", "pytest", "tests/gui/views/test_layovers.py", "tests/gui/views/test_hotels.py")


def test_the_changes_keep_the_import_contracts(patched):
    python_in(patched, "-c", "from importlinter.cli import lint_imports_command; lint_imports_command()")
