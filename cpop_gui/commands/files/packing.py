"""The window's work as a project, and back."""

from typing import NamedTuple

from cpop_engine.workbench import Project
from cpop_gui.commands.runs.queue import fill_caches
from cpop_gui.shell.workspace import Workspace
from cpop_gui.views.state.runs import Run


class Unpacked(NamedTuple):
    project: Project
    runs: list[Run]


def pack(workspace: Workspace, hook: str) -> Project | None:
    """None until there is a schedule under sound rules. A field that is wrong keeps its last sound value."""
    session = workspace.session
    if session.problem is None:
        return None
    return Project(
        problem=session.problem,
        settings=workspace.side.method.last_good(),
        runs=tuple(run.saved() for run in session.runs if run.report and run is not session.working),
        draft=session.history.draft if session.history else None,
        notes=workspace.notes.toPlainText(),
        studies=workspace.studies.data,
        hook=hook,
    )


def fingerprint(project: Project | None) -> tuple[object, ...]:
    """Equal for two packings only if they hold the same work. Plans go by identity, so it is quick."""
    if project is None:
        return ()
    problem, runs = project.problem, [(run.label, run.current, run.report, bool(run.outcome)) for run in project.runs]
    inputs = problem.schedule, problem.rules, problem.carry_in, problem.hook, project.settings
    return *inputs, runs, project.draft, project.notes, project.studies


def checked(project: Project) -> Unpacked:
    """The slow part of opening, for another thread: every plan is checked and priced."""
    runs = [Run.of(saved) for saved in project.runs]
    if shown := project.draft.report if project.draft else runs and runs[-1].report:
        fill_caches(shown)
    return Unpacked(project, runs)


def unpack(workspace: Workspace, unpacked: Unpacked) -> None:
    project, runs = unpacked
    workspace.start_afresh(project.problem.schedule, project.notes, project.studies)
    workspace.side.rules.set_problem(project.problem)
    workspace.side.method.set_settings(project.settings)
    workspace.session.restore(runs, project.draft)
