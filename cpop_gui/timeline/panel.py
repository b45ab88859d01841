"""The timeline with its search, filters, zoom buttons and key."""

from functools import partial

from PySide6.QtWidgets import QCheckBox, QFrame, QVBoxLayout

from cpop_gui.controls import Picker, search_box, strip
from cpop_gui.icons import IconButton
from cpop_gui.session import Session
from cpop_gui.theme import label, styled
from cpop_gui.timeline.layout import utc
from cpop_gui.timeline.legend import Legend
from cpop_gui.timeline.rows import ORDERS, Query
from cpop_gui.timeline.view import ZOOM_STEP, TimelineView
from cpop_gui.wording import count


class TimelinePanel(QFrame):
    def __init__(self, session: Session) -> None:
        super().__init__()
        styled(self, "card")
        self.session = session
        self.search = search_box("Find a flight or airport")
        self.base = Picker("Show one base")
        self.length = Picker("Show pairings of one length")
        self.deadheads = QCheckBox("Has deadheads")
        self.order = Picker("Order of the pairings", dict.fromkeys(ORDERS))
        self.view = TimelineView(session)
        self.clock = Picker("Clock of the day axis")
        self.tally = label(role="muted")
        self._lay_out()
        self.search.textChanged.connect(self._filter)
        self.deadheads.toggled.connect(self._filter)
        for picker in self.base, self.length, self.order:
            picker.currentIndexChanged.connect(self._filter)
        self.clock.currentIndexChanged.connect(self._set_clock)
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
        filters = self.search, self.base, self.length, self.deadheads, self.order, self.clock
        layout = QVBoxLayout(self)
        layout.setContentsMargins(1, 0, 1, 0)
        layout.setSpacing(0)
        layout.addLayout(strip(*filters, zoom_out, zoom_in, fit, margins=(7, 6, 7, 4)))
        layout.addWidget(self.view, 1)
        layout.addLayout(strip(Legend(), None, self.tally, margins=(7, 2, 7, 2)))

    def _show_plan(self) -> None:
        if report := self.session.report:
            rules = report.problem.rules
            longest = max([rules.max_duties, *(len(pairing.duties) for pairing in report.pairings)])
            self.base.offer({"All bases": None} | {base: base for base in rules.bases})
            self.length.offer({"Any length": None} | {count(n, "duty", "duties"): n for n in range(1, longest + 1)})
            self.clock.offer({f"{base} time": base for base in rules.bases} | {"UTC": None})
        else:
            self.clock.offer({})
        self._set_clock()
        self._filter()

    def _set_clock(self) -> None:
        report, base = self.session.report, self.clock.currentData()
        self.view.set_clock(partial(report.problem.schedule.clocks.offset, base) if report and base else utc)

    def _filter(self) -> None:
        pairings = self.session.report.pairings if self.session.report else ()
        query = Query(
            words=tuple(self.search.text().upper().split()),
            base=self.base.currentData(),
            duties=self.length.currentData(),
            with_deadheads=self.deadheads.isChecked(),
            order=self.order.currentText(),
        )
        self.view.show_pairings(pairings, query)
        listed, whole = len(self.view.chart.rows), count(len(pairings), "pairing")
        self.tally.setText(whole if listed == len(pairings) else f"{listed:,} of {whole}")

    def _clear_filters(self) -> None:
        self.search.clear()
        self.base.setCurrentIndex(0)
        self.length.setCurrentIndex(0)
        self.deadheads.setChecked(False)

    def _list_selection(self) -> None:
        """A pairing that was picked in a table must not stay hidden by a filter."""
        if self.session.pairing and self.view.chart.row_of(self.session.pairing) is None:
            self._clear_filters()
            self.view.reveal_selection()
