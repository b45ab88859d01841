import dataclasses
import json
import random
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from cpop_engine.errors import CpopError
from cpop_engine.formats.project import container
from cpop_engine.methods import Settings
from cpop_engine.run.events import Progress, Result
from cpop_engine.workbench import Autosave, Project, SavedRun, breakdowns, compare, read_project, write_project
from tests.network.cases import FEATURES, case
from tests.workbench.drafts import BACK, DRAFT, OUT, PROBLEM, built, random_edit

VERSION_1 = Path(__file__).with_name("version-1.cpop")
HISTORY = Progress(0.1, 0, 0.0, None, None, None, None), Progress(0.7, 3, 0.5, 9.25, 11.0, 2, 8.5)
RESULT = Result(
    DRAFT.report, None, {"F": "Too long."}, Settings(seed=4), 0.7, 3, "gap", ("Note",), HISTORY, True, 8.5, "a"
)
PROJECT = Project(
    PROBLEM, runs=(SavedRun.of("Run 1", DRAFT.report, RESULT),), draft=DRAFT.connect(OUT.id, BACK.id, True)
)


def inputs(problem):
    return (
        vars(problem.schedule)["flights"],
        problem.schedule.name,
        problem.rules,
        problem.carry_in,
        problem.connections,
    )


def contents(project):
    runs = [(r.label, inputs(r.problem), r.plan, r.outcome, r.hook, r.notes, r.current) for r in project.runs]
    draft = project.draft and (inputs(project.draft.problem), project.draft.plan, project.draft.locked)
    return inputs(project.problem), project.settings, runs, draft, project.notes, project.studies, project.hooks


def rewritten(path, change):
    with zipfile.ZipFile(path) as archive:
        parts = {name: json.loads(archive.read(name)) for name in archive.namelist()}
    change(parts)
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in parts.items():
            archive.writestr(name, json.dumps(data))


@pytest.fixture
def path(tmp_path):
    write_project(PROJECT, tmp_path / "week.cpop")
    return tmp_path / "week.cpop"


@pytest.mark.parametrize("seed", range(len(FEATURES)))
def test_a_saved_project_opens_equal(seed, path):
    rng = random.Random(seed)
    draft = built(case(seed))
    current = SavedRun.of("Ours", draft.report, current=True, notes="Été\n=1+1 \udc80")
    for _ in range(4):
        draft = draft.apply(random_edit(draft, rng))
    draft = draft.lock(list(draft.by_name)[::2])
    settings = Settings(method="ga2", time=2.5, seed=seed)
    project = Project(case(seed + 1), settings, (current, *PROJECT.runs), draft, "Notes", {"front": [1, {"a": None}]})
    write_project(project, path)
    opened = read_project(path)
    assert contents(opened) == contents(project)
    assert compare(opened.runs).differences[0].label == "Schedule"
    assert sum(
        breakdowns.pairing_lengths(opened.draft.report)[n].value for n in breakdowns.pairing_lengths(draft.report)
    ) == len(draft.by_name)


def test_a_hook_is_remembered_by_name_and_never_run(path):
    write_project(Project(case(FEATURES.index("hook"))), path)
    opened = read_project(path)
    assert (opened.problem.hook, "own_rule.py" in opened.warning, read_project(VERSION_1).warning) == (None, True, None)


def test_the_first_version_still_opens():
    project = read_project(VERSION_1)
    assert (len(project.problem.schedule), project.notes, len(project.draft.locked)) == (68, "The first format.", 2)
    assert project.runs[0].report.cost == pytest.approx(project.runs[0].result.history[-1].best_cost)
    assert (len(project.draft.problem.connections), project.draft.report.violations) == (1, ())


def test_a_newer_file_is_refused_and_left_alone(path):
    rewritten(
        path, lambda parts: (parts["manifest.json"].update(version=container.VERSION + 1), parts.pop("flights.json"))
    )
    before = path.read_bytes()
    with pytest.raises(CpopError, match="newer CPOP Planner"):
        read_project(path)
    assert path.read_bytes() == before


def test_a_file_that_unpacks_too_large_is_refused(path, monkeypatch):
    monkeypatch.setattr(container, "MOST_BYTES", path.stat().st_size + 1)
    with pytest.raises(CpopError, match="unpacks to more"):
        read_project(path)


def test_damaged_bytes_are_refused_or_do_no_harm(path):
    whole = path.read_bytes()
    rng = random.Random(0)
    for place in rng.sample(range(len(whole)), 150):
        for content in whole[:place], whole[:place] + bytes([rng.randrange(256)]) + whole[place + 1 :]:
            path.write_bytes(content)
            try:
                assert contents(read_project(path)) == contents(PROJECT)
            except CpopError as error:
                assert "damaged" in str(error)


def test_any_wrong_value_gets_a_message_or_gives_a_project_that_works(path):
    rng = random.Random(0)
    whole = path.read_bytes()
    refused = 0

    def spoil(data):
        key = rng.choice(list(data) if isinstance(data, dict) else range(len(data)))
        if isinstance(data[key], dict | list) and data[key] and rng.random() < 0.85:
            return spoil(data[key])
        data[key] = rng.choice([None, -1, 10**40, 2**40, 1.5, "x", [], {}, [[]], True])

    for _ in range(400):
        path.write_bytes(whole)
        rewritten(path, spoil)
        try:
            project = read_project(path)
        except CpopError:
            refused += 1
        else:
            assert all(run.report.cost >= 0 for run in project.runs)
    assert refused > 200


SAVING = """
import dataclasses, os, sys, zipfile
from cpop_engine.workbench import Autosave, read_project, write_project
from pathlib import Path

def pausing(function):
    def paused(*arguments, **options):
        answer = function(*arguments, **options)
        print(flush=True)
        sys.stdin.readline()
        return answer
    return paused

path = Path(sys.argv[1])
project = dataclasses.replace(read_project(path), notes="new")
autosave = Autosave(path.parent / "autosave")
autosave.save(project, path)
zipfile.ZipFile.writestr, os.fsync, os.replace = map(pausing, (zipfile.ZipFile.writestr, os.fsync, os.replace))
write_project(project, path)
"""


@pytest.mark.parametrize(("steps", "notes"), [(3, ""), (7, ""), (8, "new")])
def test_a_program_killed_during_a_save_leaves_a_whole_file_and_its_autosave(path, steps, notes):
    command = [sys.executable, "-c", SAVING, path]
    folder = path.parent / "autosave"
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, bufsize=0) as program:
        program.stdin.write(b"\n" * (steps - 1))
        assert all(program.stdout.readline() for _ in range(steps))
        assert Autosave.abandoned(folder) == []
        program.kill()
    assert contents(read_project(path)) == contents(dataclasses.replace(PROJECT, notes=notes))
    (left,) = Autosave.abandoned(folder)
    assert (left.read().notes, left.origin) == ("new", path)
    left.discard()
    assert list(folder.iterdir()) == []


def test_two_windows_keep_their_own_copies_and_only_one_recovers_a_third(tmp_path):
    windows = [Autosave(tmp_path) for _ in range(3)]
    for number, window in enumerate(windows):
        window.save(dataclasses.replace(PROJECT, notes=str(number)))
    windows[2].release()
    (left,) = Autosave.abandoned(tmp_path)
    assert (left.read().notes, left.origin, Autosave.abandoned(tmp_path)) == ("2", None, [])
    windows[0].discard()
    assert windows[1].read().notes == "1"
    for window in windows[1], left:
        window.release()
