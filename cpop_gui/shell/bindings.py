"""What each command does, and when it can."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple, Protocol

from PySide6.QtGui import QAction

from cpop_gui.commands.export.commands import Exports
from cpop_gui.commands.files.opening import Opening
from cpop_gui.commands.files.project import ProjectFile
from cpop_gui.commands.runs.queue import Runner
from cpop_gui.commands.runs.starting import Starter
from cpop_gui.shell.help import show_about, show_keys
from cpop_gui.shell.menus import Menus
from cpop_gui.shell.workspace import Workspace
from cpop_gui.views.state.session import Session


class Parts(Protocol):
    """What commands need of the main window."""

    menus: Menus
    session: Session
    runner: Runner
    workspace: Workspace
    opening: Opening
    project_file: ProjectFile
    exports: Exports
    starter: Starter

    def close(self) -> bool: ...

    def show_manual(self) -> None: ...


class Binding(NamedTuple):
    action: QAction
    effect: Callable[[], object]
    can: Callable[[], object] = lambda: True


def bindings(window: Parts) -> list[Binding]:
    return [*_file(window), *_edit(window), *_run(window), *_view(window)]


def _file(window: Parts) -> Iterator[Binding]:
    c, session, opening, exports = window.menus, window.session, window.opening, window.exports

    def idle() -> bool:
        return session.schedule is not None and not window.runner.busy

    yield Binding(c.open, opening.choose_schedule)
    yield Binding(c.open_folder, opening.choose_folder)
    yield Binding(c.save, window.project_file.save, lambda: session.schedule)
    yield Binding(c.save_as, window.project_file.save_as, lambda: session.schedule)
    yield Binding(c.review, opening.review, lambda: opening.source)
    yield Binding(c.open_revised, opening.choose_revision, lambda: idle() and session.report)
    yield Binding(c.open_plan, opening.choose_plan, idle)
    yield Binding(c.open_current, partial(opening.choose_plan, current=True), idle)
    yield Binding(c.export_plan, exports.plan, lambda: session.report)
    yield Binding(c.export_sheets, exports.sheets, lambda: session.report)
    yield Binding(c.export_timeline, exports.timeline, lambda: session.report)
    yield Binding(c.export_curves, exports.curves, lambda: any(run.history for run in session.runs))
    yield Binding(c.quit, window.close)


def _edit(window: Parts) -> Iterator[Binding]:
    c, session, editor = window.menus, window.session, window.workspace.editor
    drag = editor.view.drag

    def plan() -> bool:
        return session.editable and editor.view.isVisible()

    def pairing() -> bool:
        return plan() and bool(session.chosen)

    def leg() -> bool:
        return plan() and editor.place is not None

    yield Binding(c.undo, editor.undo, lambda: session.editable and session.history and session.history.undo_label)
    yield Binding(c.redo, editor.redo, lambda: session.editable and session.history and session.history.redo_label)
    yield Binding(c.move_leg, partial(editor.pick_up, "leg"), leg)
    yield Binding(c.move_duty, partial(editor.pick_up, "duty"), leg)
    yield Binding(c.swap_tails, partial(editor.pick_up, "tail"), leg)
    yield Binding(c.join, editor.join, pairing)
    yield Binding(c.put_down, drag.drop, lambda: drag.over)
    yield Binding(c.split, editor.split, lambda: plan() and editor.place)
    yield Binding(c.add_deadhead, editor.add_deadhead, pairing)
    yield Binding(c.change_role, editor.change_role, leg)
    yield Binding(c.remove_leg, editor.remove_leg, leg)
    yield Binding(c.delete, editor.delete, pairing)
    yield Binding(c.lock, editor.toggle_lock, pairing)
    yield Binding(c.lock_listed, editor.lock_listed, plan)
    yield Binding(c.unlock_all, editor.unlock_all, lambda: plan() and session.draft and session.draft.locked)
    yield Binding(c.force, partial(editor.restrict, True), leg)
    yield Binding(c.forbid, partial(editor.restrict, False), leg)


def _run(window: Parts) -> Iterator[Binding]:
    c, session, runner, starter = window.menus, window.session, window.runner, window.starter
    yield Binding(c.run, starter.run, lambda: session.schedule and not runner.busy)
    yield Binding(c.queue, starter.queue, lambda: session.schedule)
    yield Binding(c.reoptimise, starter.reoptimise, lambda: session.report and not runner.busy)
    yield Binding(c.repair, starter.repair, lambda: session.report and not runner.busy)
    studies = window.workspace.studies
    yield Binding(
        c.stop,
        lambda: runner.stop() if runner.busy else studies.stop(),
        lambda: not runner.stopping if runner.busy else studies.busy,
    )
    yield Binding(c.clear_queue, runner.clear_queue, lambda: runner.waiting)


def _view(window: Parts) -> Iterator[Binding]:
    c, session, workspace = window.menus, window.session, window.workspace
    for index, action in enumerate(c.pages):
        yield Binding(action, partial(workspace.tabs.setCurrentIndex, index), lambda: session.schedule)
    yield Binding(c.find, workspace.focus_search, lambda: session.schedule)
    yield Binding(c.timeline, workspace.focus_timeline, lambda: session.report)
    yield Binding(c.side, lambda: workspace.side_card.setVisible(c.side.isChecked()), lambda: session.schedule)
    yield Binding(c.manual, window.show_manual)
    yield Binding(c.keys, partial(show_keys, workspace))
    yield Binding(c.about, partial(show_about, workspace))
