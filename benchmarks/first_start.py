"""How long a new user waits: for the window, for a first plan of the sample, and for the finished plan.

    xvfb-run -a python benchmarks/first_start.py [--sample hub]

The window starts as `cpop-gui` does, with no compiled kernels and no settings, and Run is pressed as soon as the sample
is open. Then all of that is done again, as on every later day. Seconds count from the start of the process.
"""

import argparse
import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

TARGETS = {"window": 2, "first plan": 30, "finished plan": None}
_PATIENCE = 600  # seconds: several times what compiling every kernel takes


def act_as_user(schedule, home):
    """In the window's process. Prints the time of each moment."""
    import platformdirs

    import cpop_gui
    from cpop_gui.shell.window import MainWindow

    platformdirs.user_config_path = platformdirs.user_state_path = lambda *_, **__: Path(home)
    moments = {}
    begin = MainWindow.begin

    def note(moment):
        moments.setdefault(moment, time.time())

    def watched(window, *arguments):
        window.repaint()
        note("window")
        window.commands.opening.done.connect(window.menus.run.trigger)
        window.session.plan_changed.connect(lambda: window.session.report and note("first plan"))
        window.commands.runner.ended.connect(lambda run: run.result and run.report and note("finished plan"))
        window.commands.runner.ended.connect(window.close_unasked)
        begin(window, *arguments)

    MainWindow.begin = watched
    cpop_gui.main([schedule])
    print(json.dumps(moments))


def start(schedule, cache):
    with tempfile.TemporaryDirectory() as home:
        command = [sys.executable, __file__, "--as-user", schedule, home]
        began = time.time()
        answer = subprocess.check_output(command, env=os.environ | {"CPOP_CACHE_DIR": cache}, timeout=_PATIENCE)
    return {moment: when - began for moment, when in json.loads(answer).items()}


def main():
    from common import Row, report

    from cpop_engine.formats.samples import SAMPLES

    samples = {sample.name: sample.schedule for sample in SAMPLES}
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--sample", choices=samples, default="hub")
    schedule = samples[parser.parse_args().sample]
    rows = []
    with tempfile.TemporaryDirectory() as cache:
        for day in "first start", "later start":
            seconds = start(schedule, cache)
            for moment, most in TARGETS.items():
                target = (f"{most} s", seconds[moment] <= most) if most else ()
                rows.append(Row(f"{day}: {moment}", f"{seconds[moment]:.1f} s", *target))
    report("First start", rows)


if __name__ == "__main__":
    act_as_user(*sys.argv[2:]) if sys.argv[1:2] == ["--as-user"] else main()
