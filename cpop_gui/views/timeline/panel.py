"""The timeline with its search, filters, zoom buttons and key."""

import re
from functools import partial

from PySide6.QtWidgets import QCheckBox, QFrame, QPushButton, QVBoxLayout

from cpop_engine.model.report import Report
from cpop_engine.workbench.search import Search
from cpop_gui.views.state.layout import utc
from cpop_gui.views.state.query import ORDERS, Query
from cpop_gui.views.state.session import Session
from cpop_gui.views.timeline.gestures import Timeline
from cpop_gui.views.timeline.legend import Legend
from cpop_gui.views.timeline.view import ZOOM_STEP
from cpop_gui.widgets.controls import ElidedLabel, Picker, search_box, strip, toggle
from cpop_gui.widgets.icons import IconButton
from cpop_gui.widgets.text import count, tooltip
from cpop_gui.widgets.theme import label, styled

_MANY_ROWS = 200  # ten screens: among more than these, the few that have changed cannot be found by scrolling
_PATTERN_NUMBER = re.compile(r"\s*#([0-9]{1,9})\s*")
SEARCH_TIP = tooltip(
    "Find pairings",
    "By route (BOS-ORD), airport, date (15 Jan), tail, flight number, name or pattern (#12).",
    "With a date, the other words are looked for in that day's flights.",
)


class TimelinePanel(QFrame):
    def __init__(self, session: Session) -> None:
        super().__init__()
        styled(self, "card")
        self.session = session
        self._report: Report | None = None
        self.search = search_box("Route, airport, date or tail")
        self.search.setToolTip(SEARCH_TIP)
        self.search.setMinimumWidth(self.fontMetrics().horizontalAdvance("0" * 16))
        self.base = Picker("Show one base")
        self.length = Picker("Show pairings of one length")
        self.deadheads = QCheckBox("Deadheads")
        self.deadheads.setToolTip("Show only the pairings that have a deadhead")
        self.by_pattern = toggle("Patterns", "One row a pattern, with its dates (Ctrl+Shift+P)")
        self.by_base = toggle("By base", "Put each base's rows under a heading")
        self.compact = IconButton("compact", tip="Compact rows")
        self.compact.setCheckable(True)
        self.compact.setChecked(session.chart.compact)
        self.all_dates = QCheckBox("All dates")
        self.all_dates.setToolTip("Repeat each edit on all the dates of its pattern")
        self.order = Picker("Order of the pairings", dict.fromkeys(ORDERS))
        self.view = Timeline(session)
        self.clock = Picker("Clock of the day axis")
        self.tally = label(role="muted")
        self.legend = Legend()
        self.advice = ElidedLabel()
        self.hide_kept = QCheckBox("Hide those kept")
        self.show_all = IconButton("close", "Show all", "Show the plan as it is, with all its pairings")
        self.undo = IconButton("undo", tip="Undo (Ctrl+Z)")
        self.redo = IconButton("redo", tip="Redo (Ctrl+Shift+Z)")
        self.edit = QPushButton("Edit")
        self.edit.setToolTip("Drag a leg to another pairing, or choose one and a command here")
        self.reoptimise = QPushButton("Re-optimise…")
        self.reoptimise.setToolTip("Go on from this plan, keeping what is locked")
        self._lay_out()
        self.show_all.clicked.connect(lambda: session.set_filter(None))
        self.hide_kept.clicked.connect(lambda: self._list(anew=True))
        self.view.drag.changed.connect(self._advise)
        session.filter_changed.connect(self._change_filter)
        self.search.textChanged.connect(self._filter)
        self.deadheads.toggled.connect(self._filter)
        for picker in self.base, self.length, self.order:
            picker.currentIndexChanged.connect(self._filter)
        self.by_pattern.toggled.connect(session.folding.fold)
        self.by_pattern.toggled.connect(self.all_dates.setChecked)
        self.all_dates.toggled.connect(partial(setattr, session, "all_dates"))
        self.by_base.toggled.connect(self.view.set_grouped)
        self.compact.toggled.connect(self.view.set_compact)
        session.folding.changed.connect(self._follow_patterns)
        self.view.order_asked.connect(self._order_by)
        self.order.textActivated.connect(self._order_by)
        self.clock.currentIndexChanged.connect(self._set_clock)
        session.document_opened.connect(self._forget_plan)
        session.plan_changed.connect(self._show_plan)
        session.schedule_changed.connect(self._clear_filters)
        session.selection_changed.connect(self._list_selection)

    def _lay_out(self) -> None:
        zoom_out = IconButton("zoom-out", tip="Zoom out (−, or Ctrl and the wheel)")
        zoom_in = IconButton("zoom-in", tip="Zoom in (+, or Ctrl and the wheel)")
        fit = IconButton("fit", tip="Show all days")
        zoom_out.clicked.connect(lambda: self.view.zoom(1 / ZOOM_STEP))
        zoom_in.clicked.connect(lambda: self.view.zoom(ZOOM_STEP))
        fit.clicked.connect(lambda: self.view.fit())
        filters = self.search, self.base, self.length, self.deadheads, self.order
        rows = self.by_pattern, self.by_base, self.compact, zoom_out, zoom_in, fit
        tools = self.undo, self.redo, self.edit, self.reoptimise
        for tool in *rows, *tools, self.show_all:
            tool.setProperty("small", True)
        foot = strip(self.legend, self.advice, self.tally, self.clock, self.all_dates, *tools, margins=(7, 2, 7, 3))
        foot.setStretch(0, 1)
        foot.setStretch(1, 1)
        self.advice.hide()
        self.filter_bar = styled(QFrame(), "info")
        self.filter_title = ElidedLabel()
        across = strip(self.filter_title, self.hide_kept, self.show_all, margins=(8, 1, 1, 1))
        across.setStretch(0, 1)
        self.filter_bar.setLayout(across)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(1, 0, 1, 0)
        layout.setSpacing(0)
        layout.addLayout(strip(*filters, *rows, margins=(7, 5, 7, 2)))
        layout.addWidget(self.filter_bar)
        layout.addWidget(self.view, 1)
        layout.addLayout(foot)

    def _forget_plan(self) -> None:
        self._report = None
        self.clock.offer({})

    def _show_plan(self) -> None:
        report = self.session.report
        if report and report is self._report:  # only its locks have changed
            self.view.viewport().update()
            return
        self._report = report
        if report:
            rules = report.problem.rules
            longest = max([rules.max_duties, *(int(m.value) for _, m in report.violations if m.rule == "max_duties")])
            self.base.offer({"All bases": None} | {base: base for base in rules.bases})
            self.length.offer({"Any length": None} | {count(n, "duty", "duties"): n for n in range(1, longest + 1)})
            self.clock.offer({f"{base} time": base for base in rules.bases} | {"UTC": None})
        self.legend.show_kinds(report)
        self._set_clock()
        self._show_filter()

    def _show_filter(self, *, anew: bool = False) -> None:
        plan_filter = self.session.filter
        self.filter_title.setText(plan_filter.title if plan_filter else "")
        self.hide_kept.setVisible(bool(self.session.highlight.tags))
        self.filter_bar.setVisible(plan_filter is not None)
        self._list(anew=anew)

    def _change_filter(self) -> None:
        if self.session.filter:
            self._clear_filters()
        self.hide_kept.setChecked(len(self.session.highlight.tags) > _MANY_ROWS)
        self._show_filter(anew=self._only() != self.session.query.only)

    def _only(self) -> frozenset[str] | None:
        highlight = self.session.highlight
        if highlight.tags and self.hide_kept.isChecked():
            return frozenset(name for name, tag in highlight.tags.items() if tag != "kept")
        return highlight.only

    def _follow_patterns(self) -> None:
        if not self.session.folding.folded and _PATTERN_NUMBER.fullmatch(self.search.text()):
            self.search.clear()
        refolded = (self.view.chart.patterns is None) == self.session.folding.folded
        self._list(anew=refolded)
        if refolded:
            self.view.reveal_selection()

    def _advise(self) -> None:
        advice = self.view.drag.advice()
        if self.session.all_dates and self.view.drag.options:
            advice += " Costs are for this date alone."
        self.advice.setText(advice)
        self.advice.setVisible(bool(advice))
        for other in self.legend, self.tally, self.clock, self.edit, self.reoptimise:
            other.setVisible(not advice)

    def _set_clock(self) -> None:
        report = self.session.report
        base = self.clock.currentData()
        offset = partial(report.problem.schedule.clocks.offset, base) if report and base else utc
        self.view.set_clock(self.clock.currentText(), offset)

    def _filter(self) -> None:
        self._list()

    def _list(self, *, anew: bool = False) -> None:
        """While a new plan's patterns are being found, the rows stay as they are."""
        report = self.session.report
        if self.session.folding.pending:
            return
        pairings = report.pairings if report else ()
        numbered = _PATTERN_NUMBER.fullmatch(self.search.text())
        if numbered and not self.session.folding.folded:
            self.by_pattern.setChecked(True)  # which lists the rows
            return
        query = Query(
            search=Search.of(self.search.text(), report.problem.schedule) if report and not numbered else Search(),
            pattern=int(numbered[1]) if numbered else None,
            base=self.base.currentData(),
            duties=self.length.currentData(),
            with_deadheads=self.deadheads.isChecked(),
            order=self.order.currentText(),
            only=self._only(),
        )
        dropped = self.view.show_pairings(pairings, query, anew=anew)
        chart = self.view.chart
        listed = len(chart.listed) - dropped
        whole = count(len(pairings), "pairing")
        tally = whole if listed == len(pairings) else f"{listed:,} of {whole}"
        if chart.patterns:
            rows = sum(group.size for group in chart.groups) or len(chart.rows)
            tally = f"{tally} in {count(rows - dropped, 'pattern')}"
        self.tally.setText(f"{tally}, and {dropped:,} dropped" if dropped else tally)

    def _order_by(self, order: str) -> None:
        """Asking for the same order again puts edited pairings in their places."""
        self.order.setCurrentText(order)
        self._list(anew=True)

    def _clear_filters(self) -> None:
        self.search.clear()
        self.base.setCurrentIndex(0)
        self.length.setCurrentIndex(0)
        self.deadheads.setChecked(False)

    def _list_selection(self) -> None:
        """A pairing that was picked in a table must not stay hidden by a filter."""
        if self.session.folding.pending:
            return
        if self.session.pairing and self.view.chart.row_of(self.session.pairing) is None:
            self._clear_filters()
            if self.view.chart.row_of(self.session.pairing) is None and self.hide_kept.isChecked():
                self.hide_kept.click()
            if self.view.chart.row_of(self.session.pairing) is None:
                self.session.set_filter(None)
            self.view.reveal_selection()
