"""What each command does, and when it can."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple, Protocol

from PySide6.QtGui import QAction

from cpop_gui.commands import Commands
from cpop_gui.exports import Exports
from cpop_gui.help import show_about, show_keys
from cpop_gui.opening import Opening
from cpop_gui.projects.keeper import Keeper
from cpop_gui.runner import Runner
from cpop_gui.session import Session
from cpop_gui.starter import Starter
from cpop_gui.workspace import Workspace


class Parts(Protocol):
    """What commands need of the main window."""

    commands: Commands
    session: Session
    runner: Runner
    workspace: Workspace
    opening: Opening
    keeper: Keeper
    exports: Exports
    starter: Starter

    def close(self) -> bool: ...

    def show_manual(self) -> None: ...


class Wire(NamedTuple):
    action: QAction
    effect: Callable[[], object]
    can: Callable[[], object] = lambda: True


def wires(window: Parts) -> list[Wire]:
    return [*_file(window), *_edit(window), *_run(window), *_view(window)]


def _file(window: Parts) -> Iterator[Wire]:
    c, session, opening, exports = window.commands, window.session, window.opening, window.exports

    def idle() -> bool:
        return session.schedule is not None and not window.runner.busy

    yield Wire(c.open, opening.choose_schedule)
    yield Wire(c.open_folder, opening.choose_folder)
    yield Wire(c.save, window.keeper.save, lambda: session.schedule)
    yield Wire(c.save_as, window.keeper.save_as, lambda: session.schedule)
    yield Wire(c.review, opening.review, lambda: opening.source)
    yield Wire(c.open_revised, opening.choose_revision, lambda: idle() and session.report)
    yield Wire(c.open_plan, opening.choose_plan, idle)
    yield Wire(c.open_current, partial(opening.choose_plan, current=True), idle)
    yield Wire(c.export_plan, exports.plan, lambda: session.report)
    yield Wire(c.export_sheets, exports.sheets, lambda: session.report)
    yield Wire(c.export_timeline, exports.timeline, lambda: session.report)
    yield Wire(c.export_curves, exports.curves, lambda: any(run.history for run in session.runs))
    yield Wire(c.quit, window.close)


def _edit(window: Parts) -> Iterator[Wire]:
    c, session, editor = window.commands, window.session, window.workspace.editor
    hand = editor.view.hand

    def plan() -> bool:
        return session.editable and editor.view.isVisible()

    def pairing() -> bool:
        return plan() and bool(session.chosen)

    def leg() -> bool:
        return plan() and editor.place is not None

    yield Wire(c.undo, editor.undo, lambda: session.editable and session.history and session.history.undo_label)
    yield Wire(c.redo, editor.redo, lambda: session.editable and session.history and session.history.redo_label)
    yield Wire(c.move_leg, partial(editor.pick_up, "leg"), leg)
    yield Wire(c.move_duty, partial(editor.pick_up, "duty"), leg)
    yield Wire(c.swap_tails, partial(editor.pick_up, "tail"), leg)
    yield Wire(c.join, editor.join, pairing)
    yield Wire(c.put_down, hand.drop, lambda: hand.over)
    yield Wire(c.split, editor.split, lambda: plan() and editor.place)
    yield Wire(c.add_deadhead, editor.add_deadhead, pairing)
    yield Wire(c.change_role, editor.change_role, leg)
    yield Wire(c.remove_leg, editor.remove_leg, leg)
    yield Wire(c.delete, editor.delete, pairing)
    yield Wire(c.lock, editor.toggle_lock, pairing)
    yield Wire(c.lock_listed, editor.lock_listed, plan)
    yield Wire(c.unlock_all, editor.unlock_all, lambda: plan() and session.draft and session.draft.locked)
    yield Wire(c.force, partial(editor.restrict, True), leg)
    yield Wire(c.forbid, partial(editor.restrict, False), leg)


def _run(window: Parts) -> Iterator[Wire]:
    c, session, runner, starter = window.commands, window.session, window.runner, window.starter
    yield Wire(c.run, starter.run, lambda: session.schedule and not runner.busy)
    yield Wire(c.queue, starter.queue, lambda: session.schedule)
    yield Wire(c.reoptimise, starter.reoptimise, lambda: session.report and not runner.busy)
    yield Wire(c.repair, starter.repair, lambda: session.report and not runner.busy)
    studies = window.workspace.studies
    yield Wire(
        c.stop,
        lambda: runner.stop() if runner.busy else studies.stop(),
        lambda: not runner.stopping if runner.busy else studies.busy,
    )
    yield Wire(c.clear_queue, runner.clear_queue, lambda: runner.waiting)


def _view(window: Parts) -> Iterator[Wire]:
    c, session, workspace = window.commands, window.session, window.workspace
    for index, action in enumerate(c.pages):
        yield Wire(action, partial(workspace.tabs.setCurrentIndex, index), lambda: session.schedule)
    yield Wire(c.find, workspace.focus_search, lambda: session.schedule)
    yield Wire(c.timeline, workspace.focus_timeline, lambda: session.report)
    yield Wire(c.side, lambda: workspace.side_card.setVisible(c.side.isChecked()), lambda: session.schedule)
    yield Wire(c.manual, window.show_manual)
    yield Wire(c.keys, partial(show_keys, workspace))
    yield Wire(c.about, partial(show_about, workspace))
