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


def test_no_garbage_collection_looks_at_many_objects_however_many_there_are():
    collections, most = map(int, subprocess.check_output([sys.executable, "-c", SCRIPT]).split())
    assert collections > 100
    assert most < 40_000
