import subprocess
import sys

SCRIPT = """
import gc
from cpop_gui.shell import app

qt, looked_at = app.application(), []
gc.callbacks.append(lambda phase, about: phase == "start" and looked_at.append(len(gc.get_objects())))
gc.disable()
rows = [[] for _ in range(200_000)]
gc.enable()
plans = [[] for _ in range(200_000)]
print(len(looked_at), max(looked_at))
"""
AWAY = """
import gc
from PySide6.QtCore import Qt
from cpop_gui.shell import app, interpreter

interpreter._AWAY_MS = 0
qt = app.application()
collections = []
gc.disable()
gc.callbacks.append(lambda phase, about: phase == "start" and collections.append(about))
for states in ("Inactive", "Active"), ("Inactive",):
    for state in states:
        qt.applicationStateChanged.emit(Qt.ApplicationState[f"Application{state}"])
    qt.processEvents()
    print(len(collections))
"""


def test_everything_is_collected_only_if_the_planner_stays_away():
    assert subprocess.check_output([sys.executable, "-c", AWAY]).split() == [b"0", b"1"]


def test_no_garbage_collection_looks_at_many_objects_however_many_there_are():
    collections, most = map(int, subprocess.check_output([sys.executable, "-c", SCRIPT]).split())
    assert collections > 100
    assert most < 40_000
