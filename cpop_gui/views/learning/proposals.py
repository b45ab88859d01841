"""The rules that an airline's plan keeps, for the planner to tick."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QProgressBar, QStackedWidget, QVBoxLayout, QWidget

from cpop_engine.learning.learn import Learned
from cpop_engine.learning.proposal import GROUPS, Proposal
from cpop_gui.widgets.banner import Banner
from cpop_gui.widgets.controls import ElidedLabel, button, strip
from cpop_gui.widgets.forms.tick_list import TickList, TickRow
from cpop_gui.widgets.text import count
from cpop_gui.widgets.theme import label, styled

_STEPS = (
    "1. Choose a plan that the airline has flown on this schedule. It is a CSV file or a workbook with one row for "
    "each leg, and the columns pairing, flight_id and role, as Export plan writes them.\n\n"
    "2. See the limits, bases and habits that it keeps, and tick those that are really policy.\n\n"
    "3. Run under them, and see the two plans side by side."
)
_ADVICE = (
    "Tick what is really policy: our plan will be held to it. A plan shows neither prices nor the brief and debrief, "
    "so those come from the panel at the side. Set them there, or open a rules file."
)


class ProposalsPanel(QWidget):
    file_asked = Signal()
    chosen = Signal(object, bool)  # the ticked Proposals, and whether to run under them

    def __init__(self) -> None:
        super().__init__()
        self._proposals: list[Proposal] = []
        self.choose = styled(button("Choose the airline's plan…", self.file_asked.emit), "primary")
        self.another = button("Choose another plan…", self.file_asked.emit)
        self.title = styled(ElidedLabel(), "figure")
        self.list = TickList("Proposed rules", "Proposed rule", "In the airline's plan", side_digits=42)
        self.list.ticks_changed.connect(self._show_ticks)
        self.refusal = Banner("alert", closable=False)
        self.notes = Banner("notice", closable=False)
        self.unfair = label(role="warning", wrap=True)
        self.use = button("Use the ticked rules", lambda: self.chosen.emit(self.ticked, False))
        self.run = styled(button("Use them and run", lambda: self.chosen.emit(self.ticked, True)), "primary")
        self.progress = QProgressBar(maximum=0, textVisible=False)
        self.progress.setAccessibleName("Reading the plan")
        self.busy = label("Going through the plan…", "muted")
        self._pages = QStackedWidget()
        self._pages.addWidget(self._first_page())
        self._pages.addWidget(self._list_page())
        layout = QVBoxLayout(self)
        layout.addWidget(self.refusal)
        layout.addWidget(self._pages, 1)
        layout.addLayout(strip(self.busy, self.progress))
        self.show_busy(False)

    def _first_page(self) -> QWidget:
        page = QWidget()
        steps = label(_STEPS, "muted", wrap=True)
        steps.setFixedWidth(self.fontMetrics().horizontalAdvance("0" * 64))
        layout = QVBoxLayout(page)
        layout.setSpacing(14)
        layout.addStretch(2)
        for widget in label("Learn the rules from last month's plan", "figure"), steps, self.choose:
            layout.addLayout(strip(None, widget, None))
        layout.addStretch(3)
        return page

    def _list_page(self) -> QWidget:
        page = QWidget()
        head = strip(self.title, self.another)
        head.setStretch(0, 1)
        foot = strip(self.unfair, self.use, self.run)
        foot.setStretch(0, 1)
        foot.setAlignment(Qt.AlignmentFlag.AlignRight)
        layout = QVBoxLayout(page)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addLayout(head)
        layout.addWidget(label(_ADVICE, "muted", wrap=True))
        layout.addWidget(self.notes)
        layout.addWidget(self.list, 1)
        layout.addLayout(foot)
        return page

    @property
    def ticked(self) -> list[Proposal]:
        return [self._proposals[place] for place in self.list.ticked]

    def show_learned(self, name: str, learned: Learned | None, again: bool = False) -> None:
        """`again` says that it is the same plan under other rules, so the planner's ticks stay."""
        boxes = zip(self._proposals, self.list.boxes, strict=True) if again else ()
        ticks = {each.title: box.isChecked() for each, box in boxes if box.isChecked() != each.ticked}
        self._proposals = sorted(learned.proposals, key=lambda each: GROUPS.index(each.group)) if learned else []
        self.list.fill(
            [
                TickRow(each.title, [each.sentence], each.evidence, ticks.get(each.title, each.ticked), each.group)
                for each in self._proposals
            ]
        )
        self.refusal.clear()
        self._pages.setCurrentIndex(int(learned is not None))
        if learned:
            self.title.setText(f"What {name} keeps, in its {count(len(learned.plan.pairings), 'pairing')}")
            self.notes.say("\n".join(learned.notes))

    def show_busy(self, busy: bool) -> None:
        self.busy.setVisible(busy)
        self.progress.setVisible(busy)
        self.use.setEnabled(not busy)
        self.run.setEnabled(not busy)

    def _show_ticks(self) -> None:
        ticked = set(self.list.ticked)
        left = [each.title for place, each in enumerate(self._proposals) if each.needed and place not in ticked]
        more = f" and {len(left) - 1:,} more" * (len(left) > 1)
        self.unfair.setText(f"Without “{left[0]}”{more}, the airline's own plan is illegal." if left else "")
