"""Connects the menus and the views' clicks to the commands, and says when each command can be used."""

from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from cpop_gui.commands.contract import ContractCommands
from cpop_gui.commands.editing import EditCommands
from cpop_gui.commands.export.commands import ExportCommands
from cpop_gui.commands.files.opening import Opening
from cpop_gui.commands.files.project import ProjectFile
from cpop_gui.commands.files.rules import RulesCommands
from cpop_gui.commands.fit import FitCommands
from cpop_gui.commands.learning import LearningCommands
from cpop_gui.commands.plans import PlanCommands
from cpop_gui.commands.runs.commands import RunCommands
from cpop_gui.commands.runs.reasons import ReasonFinder
from cpop_gui.commands.runs.runner import Runner
from cpop_gui.shell.help import show_about, show_keys
from cpop_gui.shell.menus import Menus
from cpop_gui.shell.workspace import Workspace
from cpop_gui.views.common.curves import PICTURE
from cpop_gui.views.state.session import Session
from cpop_gui.widgets.controls import bind_button, bind_toggle


class WindowCommands:
    """Every group of commands of one window. `folder` says where its dialogs for opening start."""

    def __init__(self, session: Session, window: QWidget, folder: Callable[[], Path]) -> None:
        self.runner = Runner(session)
        self.project_file = ProjectFile(session, window)
        self.plans = PlanCommands(session, window)
        self.opening = Opening(session, window, self.project_file, self.plans, folder)
        self.rules = RulesCommands(session, window)
        self.runs = RunCommands(session, window, self.runner)
        self.contract = ContractCommands(session, window, self.runs)
        self.learning = LearningCommands(session, window, self.contract.changes, self.runs, folder)
        self.fit = FitCommands(session, window, self.runner)
        self.edits = EditCommands(session, window)
        self.exports = ExportCommands(session, window)
        self.reasons = ReasonFinder(session)


class Binding(NamedTuple):
    action: QAction
    effect: Callable[[], object]
    enabled: Callable[[], object] = lambda: True


def bind(menus: Menus, commands: WindowCommands, workspace: Workspace) -> list[Binding]:
    """Make every connection, and give the menus' bindings, which the window enables as the state changes."""
    bindings = [each for part in (_file, _edit, _run, _view) for each in part(menus, commands, workspace)]
    for binding in bindings:
        binding.action.triggered.connect(lambda _=False, effect=binding.effect: effect())
    _connect_views(menus, commands, workspace)
    _connect_timeline(menus, workspace)
    return bindings


def _connect_views(menus: Menus, commands: WindowCommands, workspace: Workspace) -> None:
    results = workspace.results
    rules = workspace.side.rules
    rules.open_asked.connect(commands.rules.choose_file)
    rules.save_asked.connect(commands.rules.save_as)
    rules.carry_in.chosen.connect(commands.rules.open_carry_in)
    rules.hook.chosen.connect(commands.rules.open_hook)
    commands.rules.refused.connect(rules.show_refusal)
    workspace.contract.connect_commands(commands.contract, commands.learning)
    workspace.side.remedy_chosen.connect(commands.rules.apply_remedy)
    workspace.warning.recheck_asked.connect(lambda: commands.plans.recheck())
    workspace.queue_asked.connect(commands.runs.run)
    workspace.book_asked.connect(commands.exports.book)
    workspace.changes_asked.connect(commands.exports.changes)
    results.uncovered.edit_chosen.connect(commands.edits.apply)
    results.uncovered.place_asked.connect(commands.edits.pick_up_open)
    results.uncovered.pairing_asked.connect(commands.edits.add_pairing)
    results.connections.free_asked.connect(commands.edits.free_connection)
    commands.runs.started.connect(lambda: results.setCurrentWidget(results.curves))
    commands.plans.carried_over.connect(lambda: results.open_tab(results.changes))
    bind_button(results.changes.repair, menus.repair)
    bind_button(workspace.heading.review, menus.review)


def _connect_timeline(menus: Menus, workspace: Workspace) -> None:
    timeline = workspace.timeline
    view = timeline.view
    for action in menus.remove_leg, menus.delete:  # the Delete key must not reach the plan from a table or a form
        action.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
        view.addAction(action)
    view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
    view.customContextMenuRequested.connect(lambda at: menus.edit.popup(view.viewport().mapToGlobal(at)))
    timeline.edit.setMenu(menus.edit)
    bind_button(timeline.reoptimise, menus.reoptimise)
    bind_button(timeline.undo, menus.undo)
    bind_button(timeline.redo, menus.redo)
    bind_toggle(timeline.all_dates, menus.all_dates)
    bind_toggle(timeline.by_pattern, menus.patterns)
    bind_toggle(timeline.by_base, menus.by_base)
    bind_toggle(timeline.compact, menus.compact)
    bind_toggle(workspace.results.fold, menus.fold)


def _file(menus: Menus, commands: WindowCommands, workspace: Workspace) -> Iterator[Binding]:
    session = workspace.session
    opening = commands.opening
    exports = commands.exports

    def idle() -> bool:
        return session.schedule is not None and not commands.runner.busy

    yield Binding(menus.open, opening.choose_schedule)
    yield Binding(menus.open_folder, opening.choose_folder)
    yield Binding(menus.save, commands.project_file.save, lambda: session.schedule)
    yield Binding(menus.save_as, commands.project_file.save_as, lambda: session.schedule)
    yield Binding(menus.review, opening.review, lambda: opening.source)
    yield Binding(menus.open_revised, opening.choose_revision, lambda: idle() and session.report)
    yield Binding(menus.next_period, opening.choose_next_period, lambda: idle() and session.report)
    yield Binding(menus.open_plan, opening.choose_plan, idle)
    yield Binding(menus.open_current, partial(opening.choose_plan, current=True), idle)
    yield Binding(menus.learn, commands.learning.choose_plan, idle)
    yield Binding(menus.export_plan, exports.plan, lambda: session.report)
    yield Binding(menus.export_book, exports.book, lambda: session.report)
    yield Binding(menus.change_list, workspace.show_change_list, lambda: session.report)
    yield Binding(menus.export_timeline, exports.timeline, lambda: session.report)
    yield Binding(
        menus.export_curves,
        partial(exports.picture, "Curves", PICTURE, workspace.results.curves.draw),
        lambda: any(run.history for run in session.plans.all),
    )


def _edit(menus: Menus, commands: WindowCommands, workspace: Workspace) -> Iterator[Binding]:
    session = workspace.session
    edits = commands.edits
    contract = workspace.contract

    def plan() -> bool:
        return session.plans.editable and workspace.timeline.view.isVisible()

    def pairing() -> bool:
        return plan() and bool(session.chosen)

    def leg() -> bool:
        return plan() and session.chosen_place is not None

    def undoable() -> bool:
        return contract.isVisible() or session.plans.editable

    def undo() -> None:
        (contract if contract.isVisible() else edits).undo()

    def redo() -> None:
        (contract if contract.isVisible() else edits).redo()

    yield Binding(menus.undo, undo, lambda: undoable() and contract.history_in_view.undo_label)
    yield Binding(menus.redo, redo, lambda: undoable() and contract.history_in_view.redo_label)
    yield Binding(menus.move_leg, partial(edits.pick_up, "leg"), leg)
    yield Binding(menus.move_duty, partial(edits.pick_up, "duty"), leg)
    yield Binding(menus.swap_tails, partial(edits.pick_up, "tail"), leg)
    yield Binding(menus.join, edits.join, pairing)
    yield Binding(menus.put_down, session.drag.drop, lambda: session.drag.over)
    yield Binding(menus.split, edits.split, lambda: leg() and session.chosen_place != 0)
    yield Binding(menus.add_deadhead, edits.add_deadhead, pairing)
    yield Binding(menus.change_role, edits.change_role, leg)
    yield Binding(menus.remove_leg, edits.remove_leg, leg)
    yield Binding(menus.delete, edits.delete, pairing)
    yield Binding(menus.lock, edits.toggle_lock, pairing)
    yield Binding(menus.lock_listed, edits.lock_listed, plan)
    yield Binding(menus.unlock_all, edits.unlock_all, lambda: plan() and session.document.locked)
    yield Binding(menus.force, partial(edits.restrict, True), leg)
    yield Binding(menus.forbid, partial(edits.restrict, False), leg)


def _run(menus: Menus, commands: WindowCommands, workspace: Workspace) -> Iterator[Binding]:
    session = workspace.session
    runner = commands.runner
    opening = commands.opening.jobs

    def stop() -> None:
        if opening.busy:
            opening.cancel()
        elif runner.busy:
            runner.stop()
        else:
            workspace.studies.stop()

    def stoppable() -> bool:
        return opening.busy or (not runner.stopping if runner.busy else workspace.studies.busy)

    yield Binding(menus.run, commands.runs.run, lambda: session.schedule and not runner.busy)
    yield Binding(menus.queue, commands.runs.run, lambda: session.schedule)
    yield Binding(menus.reoptimise, commands.runs.reoptimise, lambda: session.report and not runner.busy)
    yield Binding(menus.repair, commands.runs.repair, lambda: session.report and not runner.busy)
    yield Binding(menus.fit, commands.fit.fit, lambda: session.schedule and not runner.busy)
    yield Binding(menus.stop, stop, stoppable)
    yield Binding(menus.clear_queue, commands.runs.clear_queue, lambda: session.plans.waiting)


def _view(menus: Menus, commands: WindowCommands, workspace: Workspace) -> Iterator[Binding]:
    session = workspace.session
    for index, action in enumerate(menus.pages):
        yield Binding(action, partial(workspace.tabs.setCurrentIndex, index), lambda: session.schedule)
    yield Binding(menus.find, workspace.focus_search, lambda: session.schedule)
    yield Binding(menus.timeline, workspace.focus_timeline, lambda: session.report)
    yield Binding(menus.side, lambda: workspace.side_card.setVisible(menus.side.isChecked()), lambda: session.schedule)
    yield Binding(menus.keys, partial(show_keys, workspace))
    yield Binding(menus.about, partial(show_about, workspace))
