"""The contract's rules in a table, and under it the sentence of the one that is selected."""

import contextlib
from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QScrollArea, QStackedWidget, QVBoxLayout, QWidget

from cpop_engine import CpopError
from cpop_engine.model.contract.rule import Condition, ContractRule
from cpop_engine.workbench.rule_costs import awaited_rules, best_run, rule_costs
from cpop_gui.views.common.matches import mark_matches
from cpop_gui.views.contract.changes import ContractChanges
from cpop_gui.views.contract.counting import MatchCounter
from cpop_gui.views.contract.editor import SentenceEditor, in_plain_words
from cpop_gui.views.contract.library import LibraryDialog
from cpop_gui.views.contract.names import KnownNames
from cpop_gui.views.contract.table import RuleRow, RuleTable
from cpop_gui.views.contract.wording import cost_sentences, matches_sentence
from cpop_gui.views.state.session import Session
from cpop_gui.widgets.banner import Banner
from cpop_gui.widgets.controls import button, search_box, strip
from cpop_gui.widgets.frames import GAP, card, split
from cpop_gui.widgets.icons import IconButton
from cpop_gui.widgets.text import tooltip
from cpop_gui.widgets.theme import label, styled

NEW_RULE = ContractRule("New rule", "rest", (Condition("length", high=12 * 60 - 1),))
_NO_RULES = (
    "The law says what is safe. The contract says what your airline will publish: what it forbids, what it pays to "
    "avoid, and what it allows only so often.\n\nStart from the library of common rules, write one of your own, or "
    "learn them from a plan that the airline has flown."
)
_NO_PLAN = "Run, or open a plan, to see how often this happens."


class ContractPanel(QWidget):
    """Each sound edit goes to the document at once. A wrong one stays in its field, with its error under it."""

    cost_asked = Signal(str)  # the name of a rule
    learning_asked = Signal()

    def __init__(self, session: Session, changes: ContractChanges) -> None:
        super().__init__()
        self.session = session
        self.changes = changes
        self.counter = MatchCounter(self)
        self.library: LibraryDialog | None = None
        self._place: int | None = None  # of the rule in the editor
        self._edited: ContractRule | None = None  # that rule, as the document has it
        self._typed: ContractRule | None = None  # what the editor says now, or None while that is wrong
        self._committing = False
        self._names = KnownNames()
        self._make_widgets()
        self._lay_out()
        self._connect()

    def _make_widgets(self) -> None:
        self.table = RuleTable()
        self.editor = SentenceEditor()
        self.conflicts = Banner("alert", closable=False)
        self.refusal = Banner("alert")
        self.search = search_box("Find a rule")
        self.search.setMaximumWidth(self.fontMetrics().horizontalAdvance("0" * 24))
        self.new = button("New rule", lambda: self._add_unnamed(NEW_RULE))
        self.from_library = button("Add from the library…", self._open_library)
        self.duplicate = button("Duplicate", lambda: self._add_unnamed(self._edited))
        self.remove = button("Remove", self._remove)
        self.undo = IconButton("undo", tip="Undo")
        self.redo = IconButton("redo", tip="Redo")
        self.figures = label(wrap=True)
        self.show_matches = button("Show on the timeline", lambda: self._show_matches(self._typed))
        self.run_without = button(
            "Run without it", lambda: self._ask_cost(self._edited), "Find what the rule costs. Your rules stay."
        )

    def _lay_out(self) -> None:
        sentence = QScrollArea(widgetResizable=True)
        sentence.setFrameShape(QFrame.Shape.NoFrame)
        sentence.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        sentence.setWidget(self.editor)
        self.editor.setAutoFillBackground(False)
        sentence.viewport().setAutoFillBackground(False)
        foot = styled(QFrame(), "info")
        across = strip(self.figures, self.show_matches, self.run_without, margins=(10, 4, 4, 4))
        across.setStretch(0, 1)
        foot.setLayout(across)
        self._body = QStackedWidget()
        self._body.addWidget(self._first_page())
        rules = split(Qt.Orientation.Vertical, (card(self.table), 330, 2), (card(sentence, foot, margin=8), 270, 1))
        self._body.addWidget(rules)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(GAP, GAP, GAP, GAP)
        tools = self.new, self.from_library, self.duplicate, self.remove, self.undo, self.redo
        layout.addLayout(strip(*tools, None, self.search))
        layout.addWidget(self.refusal)
        layout.addWidget(self.conflicts)
        layout.addWidget(self._body, 1)

    def _first_page(self) -> QWidget:
        page = QWidget()
        about = label(_NO_RULES, "muted", wrap=True)
        about.setAlignment(Qt.AlignmentFlag.AlignCenter)
        about.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 64))
        library = styled(button("Open the library…", self._open_library), "primary")
        layout = QVBoxLayout(page)
        layout.setSpacing(14)
        layout.addStretch(2)
        layout.addLayout(strip(None, label("No contract rules yet", "figure"), None))
        layout.addLayout(strip(None, about, None))
        layout.addLayout(strip(None, library, button("Learn from a plan…", self.learning_asked.emit), None))
        layout.addStretch(3)
        return page

    def _connect(self) -> None:
        session = self.session
        self.editor.typed.connect(self._preview)
        self.editor.edited.connect(self._commit)
        self.search.textChanged.connect(self.table.search)
        self.table.chosen.connect(self._choose)
        self.table.matches_asked.connect(self._show_matches)
        self.table.cost_asked.connect(self._ask_cost)
        self.undo.clicked.connect(lambda: self.step_through_history(back=True))
        self.redo.clicked.connect(lambda: self.step_through_history(back=False))
        self.changes.history_changed.connect(self._enable)
        self.counter.counted.connect(self._show_figures)
        session.document_opened.connect(lambda: self._edit(None))
        session.document_opened.connect(self.search.clear)
        session.rules_changed.connect(self._show_rules)
        session.commit_requested.connect(self._commit)
        for changed in session.plan_changed, session.runs_changed, session.queue_changed:
            changed.connect(self._show_figures)

    def add(self, rules: Sequence[ContractRule]) -> None:
        """Put rules at the end of the contract, and the last of them in the editor."""
        if not rules:
            return
        try:
            self.changes.add(rules)
        except CpopError as error:
            self.refusal.say(str(error))
            return
        self._edit(len(self.changes.contract) - 1)
        self.table.scrollToBottom()

    def _add_unnamed(self, rule: ContractRule | None) -> None:
        """Add a rule that the planner will want to name first."""
        self.add([rule] if rule else [])
        self.editor.name.setFocus()
        self.editor.name.selectAll()

    def step_through_history(self, *, back: bool) -> None:
        """Undo or redo, and select the rule that has changed or come back."""
        before = set(self.changes.contract)
        try:
            (self.changes.undo if back else self.changes.redo)()
        except CpopError as error:  # the settings that it would restore do not go with a later one
            self.refusal.say(str(error))
        self._edit(next((at for at, rule in enumerate(self.changes.contract) if rule not in before), self._place))

    def _remove(self) -> None:
        if self._place is not None:
            self.changes.remove(self._place)

    def _open_library(self) -> None:
        self.library = LibraryDialog(self.session, self)
        self.library.chosen.connect(self.add)
        self.library.open()

    def _show_matches(self, rule: ContractRule | None) -> None:
        if rule:
            mark_matches(self.session, rule)

    def _ask_cost(self, rule: ContractRule | None) -> None:
        if rule:
            self.cost_asked.emit(rule.name)

    # The editor

    def _choose(self) -> None:
        if self.table.place != self._place:
            self._edit(self.table.place)

    def _edit(self, place: int | None) -> None:
        """Put a rule in the editor, in the place of anything wrong that is typed there."""
        contract = self.changes.contract
        self._place = min(place or 0, len(contract) - 1) if contract else None
        self._edited = None if self._place is None else contract[self._place]
        self._typed = self._edited
        self.session.note_input_error("contract", None)
        if self._edited:
            self._names.follow(self.session.document.inputs)
            self.editor.show_rule(self._edited, self._names.offered)
            self._show_doubts()
        self._show_figures()

    def _show_rules(self) -> None:
        if self._committing:
            return
        contract = self.changes.contract
        if self._place is not None and contract[self._place : self._place + 1] == (self._edited,):
            self._show_figures()
        else:
            self._edit(contract.index(self._edited) if self._edited in contract else self._place)

    def _preview(self) -> None:
        """Count what is being typed. A fault is only shown once the field is left."""
        with contextlib.suppress(CpopError):
            self._typed = self.editor.rule()
            self._show_doubts()
            self._show_figures()

    def _commit(self) -> None:
        if self._place is None or self._committing:
            return
        self._committing = True
        try:
            rule = self.editor.rule()
            self.changes.change(self._place, rule)
        except CpopError as error:
            self._show_error(error)
        else:
            self._edited = rule
            self._typed = rule
            self.session.note_input_error("contract", None)
            self._show_doubts()
        finally:
            self._committing = False
        self._show_figures()

    def _show_error(self, error: CpopError) -> None:
        self._typed = None
        self.editor.show_messages({error.field or "": str(error)}, "error")
        name = self._edited.name if self._edited else ""
        self.session.note_input_error("contract", CpopError(f"Contract rule “{name}”: {in_plain_words(str(error))}"))

    def _show_doubts(self) -> None:
        self.editor.show_messages(self._names.unknown_in(self._typed) if self._typed else {}, "warning")

    # The figures

    def _show_figures(self) -> None:
        if not self.isVisible():
            return
        contract = self.changes.contract
        self._names.follow(self.session.document.inputs)
        self.counter.count(self.session.report, [*contract, *filter(None, [self._typed])])
        rows = self._rows(contract)
        self.table.show_rows(rows, self._place)
        self._body.setCurrentIndex(int(bool(contract)))
        self.table.search(self.search.text())
        self.search.setVisible(bool(contract))
        self.figures.setText("" if self._place is None else self._say_of(rows[self._place]))
        self._show_conflicts()
        self._enable()

    def _rows(self, contract: Sequence[ContractRule]) -> list[RuleRow]:
        document = self.session.document
        costs = rule_costs(document)
        awaited = awaited_rules(document)
        run = self.session.plans.proven
        if not (run and run.result) or document.under_other_rules(run):
            run = best_run(document) or run  # a limit's price belongs to the rules, and not to one plan
        prices = run.result.limit_prices if run and run.result else {}
        priced = set(run.problem.rules.contract) if run else set()
        return [
            RuleRow(
                rule,
                self.counter.tally_of(rule),
                prices.get(rule.name) if rule in priced else None,
                costs.get(rule.name),
                rule.name in awaited,
                next(iter(self._names.unknown_in(rule).values()), ""),
            )
            for rule in contract
        ]

    def _say_of(self, row: RuleRow) -> str:
        if self._typed is None:
            return "Mend the field above. Until then the rule stays as it was."
        tally = self.counter.tally_of(self._typed)
        matches = matches_sentence(tally) if tally else "Counting…" if self.session.report else _NO_PLAN
        return f"{matches} {cost_sentences(row.cost)}" if row.cost and self._typed == row.rule else matches

    def _show_conflicts(self) -> None:
        """They stay while the planner eases the rules, and go with the plan."""
        run = self.session.plans.proven
        conflicts = list(run.result.conflicts) if run and run.result else []
        if run and conflicts and self.session.document.under_other_rules(run):
            conflicts.append("That was before the rules were changed. Run again to see whether they can now be kept.")
        self.conflicts.say("\n".join(conflicts))

    def _enable(self) -> None:
        tally = self.counter.tally_of(self._typed) if self._typed else None
        rows = self.table.rows
        awaited = self._place is not None and self._place < len(rows) and rows[self._place].awaited
        self.duplicate.setEnabled(self._edited is not None)
        self.remove.setEnabled(self._edited is not None)
        self.show_matches.setEnabled(bool(tally and tally.matches))
        self.run_without.setEnabled(self._typed is not None and not awaited)
        for step, step_label in (self.undo, self.changes.undo_label), (self.redo, self.changes.redo_label):
            step.setEnabled(step_label is not None)
            step.setToolTip(tooltip(step.accessibleName(), step_label or ""))

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._show_rules()
