"""Whatever the planner does and whenever a job ends, no edit is lost and what is saved is what was on screen.

The test keeps its own record of the working plan's steps. Runs are played by the test, so that they can end at any
moment and need no solver.
"""

import contextlib
import tempfile
from dataclasses import replace
from pathlib import Path

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, precondition, rule

from cpop_engine.errors import CpopError
from cpop_engine.methods import Settings
from cpop_engine.model.plan import Plan
from cpop_engine.model.report import check
from cpop_engine.model.schedule import Schedule
from cpop_engine.run.events import Finished, Improved, Result
from cpop_engine.workbench import Document, write_project
from tests.builders import pairing
from tests.workbench.drafts import BACK, BACK_2, OUT, PLAN, PROBLEM, SPARE, random_edit

SCHEDULES = [
    PROBLEM.schedule,
    *(Schedule(tuple(f for f in PROBLEM.schedule.flights if f != gone)) for gone in (SPARE, BACK_2)),
]
NUMBERS = st.integers(0, 11)


def state_of(run):
    """A plan as a planner sees it: its pairings, its locks, its connections and its cost."""
    draft = run.draft()
    return draft.plan, draft.locked, draft.problem.connections, round(draft.report.cost, 2)


def on_screen(document):
    runs = [(run.label, run.current, run.problem.rules, state_of(run)) for run in document.runs if run.report]
    working = document.working and state_of(document.working)
    return document.schedule, document.rules, document.settings, document.notes, runs, working


def pick(items, number):
    items = list(items)
    return items[number % len(items)]


class Planner(RuleBasedStateMachine):
    def __init__(self):
        super().__init__()
        self.folder = tempfile.TemporaryDirectory()
        self.path = Path(self.folder.name) / "week.cpop"
        self.in_file = None
        self.take(Document(PROBLEM))
        self.document.add_plan("Mine", PLAN)

    def teardown(self):
        self.folder.cleanup()

    def take(self, document):
        self.document = document
        self.plans = document.plans
        self.steps = [state_of(document.working)] if document.working else []  # the last is the working plan
        self.undone = []
        self.kept = {run: state_of(run) for run in document.runs}  # plans that must never change or vanish
        self.edits = 0
        self.edits_when_asked = {}
        self.recheck = None
        self.saving = None
        self.last_saved = on_screen(document)

    @contextlib.contextmanager
    def step(self):
        """One change by the planner to the shown plan. A refusal must change nothing."""
        before = on_screen(self.document)
        switching = self.plans.shown is not self.plans.working
        source = self.plans.shown and state_of(self.plans.shown)
        try:
            yield
        except CpopError:
            assert on_screen(self.document) == before
            return
        if switching:
            self.start_from(source)
        self.push(state_of(self.plans.shown))
        self.edits += 1

    def start_from(self, source):
        if self.steps:
            earlier = [run for run in self.document.runs if run.label.startswith("Earlier") and run not in self.kept]
            assert [state_of(run) for run in earlier] == self.steps[-1:]
            self.kept[earlier[0]] = self.steps[-1]
        self.push(source)

    def push(self, state):
        self.steps.append(state)
        self.undone.clear()

    @contextlib.contextmanager
    def job_ends(self, edits_when_asked):
        """If the planner has edited since a job was asked for, its end changes nothing that is in view."""
        shown = self.plans.shown
        yield
        if self.edits > edits_when_asked:
            assert self.plans.shown is shown

    @precondition(lambda self: self.plans.draft)
    @rule(rng=st.randoms(use_true_random=True))
    def edit(self, rng):
        with self.step():
            self.document.apply(random_edit(self.plans.draft, rng))

    @precondition(lambda self: self.plans.draft and self.plans.draft.by_name)
    @rule(number=NUMBERS)
    def lock_or_unlock(self, number):
        name = pick(self.plans.draft.by_name, number)
        with self.step():
            (self.document.unlock if name in self.document.locked else self.document.lock)([name])

    @precondition(lambda self: self.plans.draft)
    @rule()
    def forbid(self):
        with self.step():
            self.document.forbid_connection(OUT.id, BACK.id)

    @rule()
    def undo(self):
        self.document.undo()
        if len(self.steps) > 1:
            self.undone.append(self.steps.pop())
            self.edits += 1

    @precondition(lambda self: self.undone)
    @rule()
    def redo(self):
        self.document.redo()
        self.steps.append(self.undone.pop())
        self.edits += 1

    @precondition(lambda self: self.plans.draft)
    @rule(number=NUMBERS)
    def show(self, number):
        self.document.show(pick((run for run in self.plans.all if run.report), number))

    @rule(number=NUMBERS)
    def change_inputs(self, number):
        bases = ("XXX",) if number == 11 else ("HUB",)  # now and then, rules that do not fit the schedule
        self.document.rules = replace(self.document.rules, bases=bases, max_duties=1 + number % 3)
        self.document.settings = Settings(seed=number % 2)
        self.document.notes = "note" * (number % 2)

    @precondition(lambda self: self.plans.draft)
    @rule(schedule=st.sampled_from(SCHEDULES))
    def revise(self, schedule):
        with self.step():
            self.document.revise(schedule)

    @rule(from_plan=st.booleans())
    def queue(self, from_plan):
        source = self.plans.shown
        switching = source is not self.plans.working
        with contextlib.suppress(CpopError):
            run = self.document.queue_run(from_plan=from_plan)
            if run.revises and switching:
                self.start_from(state_of(source))
                self.edits += 1
            self.edits_when_asked[run] = self.edits

    @precondition(lambda self: self.plans.waiting or self.plans.running)
    @rule(ends=st.booleans(), finds=st.integers(0, 3))
    def run(self, ends, finds):
        run = self.plans.running or self.plans.begin_next()
        start = run.request.start
        locked = [each for each in start.plan.pairings if each.name in start.locked] if start else []
        found = [pairing(OUT, BACK, name=f"Found {len(self.kept)} {len(self.steps)}")][: finds - 1]
        late = self.edits > self.edits_when_asked[run]
        with self.job_ends(self.edits_when_asked[run]):
            if finds:
                named = {each.name: each for each in (*found, *locked)}
                self.plans.record(Improved(check(run.problem, Plan(tuple(named.values())))))
            if ends:
                self.plans.record(Finished(Result(run.report, None, {}, run.request.settings, 1, 1, "done", (), ())))
                self.plans.end_run()
        if ends and run.report:
            self.kept[run] = state_of(run)
            if run.revises and not late:
                self.push(state_of(run))

    @precondition(lambda self: self.recheck is None)
    @rule()
    def begin_recheck(self):
        with contextlib.suppress(CpopError):
            self.recheck = self.document.begin_recheck(), self.edits

    @precondition(lambda self: self.recheck)
    @rule()
    def finish_recheck(self):
        recheck, edits = self.recheck
        self.recheck = None
        switching = self.plans.shown is not self.plans.working
        with self.job_ends(edits):
            made = self.document.finish_recheck(recheck, recheck.compute())
        if made is not self.plans.working:
            self.kept[made] = state_of(made)
            return
        assert self.edits == edits
        if switching:
            self.start_from(state_of(recheck.source))
        self.push(state_of(made))
        self.edits += 1

    @rule()
    def begin_or_finish_saving(self):
        if self.saving is None:
            self.saving = self.document.snapshot(), on_screen(self.document)
            return
        snapshot, self.in_file = self.saving
        self.saving = None
        write_project(snapshot.project, self.path)
        self.document.mark_saved(snapshot, self.path)
        self.last_saved = self.in_file
        assert on_screen(Document.open(self.path)) == self.in_file

    @precondition(lambda self: self.in_file and not self.document.unsaved)
    @rule()
    def reopen(self):
        before = on_screen(self.document)
        self.document.save(self.path)
        self.take(Document.open(self.path))
        assert on_screen(self.document) == before

    @precondition(lambda self: not self.document.unsaved)
    @rule(schedule=st.sampled_from(SCHEDULES))
    def open_another_schedule(self, schedule):
        inputs, _ = self.document.inputs.for_next_schedule(schedule)
        self.take(Document.from_inputs(inputs, self.document.settings, None))

    @invariant()
    def the_working_plan_is_what_the_planner_made_it(self):
        assert ([state_of(self.plans.working)] if self.plans.working else []) == self.steps[-1:]

    @invariant()
    def no_finished_plan_changes_or_vanishes(self):
        assert {run: state_of(run) for run in self.document.runs if run in self.kept} == self.kept

    @invariant()
    def work_that_differs_from_the_file_is_unsaved(self):
        assert self.document.unsaved or on_screen(self.document) == self.last_saved


TestPlanner = Planner.TestCase
TestPlanner.settings = settings(
    max_examples=40,
    stateful_step_count=50,
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=list(HealthCheck),
)
