"""The selected pairing: its legs, its cost parts and its slack on each rule."""

from collections.abc import Iterator
from html import escape

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QTextBrowser

from cpop_engine import Problem
from cpop_engine.explain.slack import rule_label, tightest
from cpop_engine.formats.plan.sheets import nights_of
from cpop_engine.model.contract.queries import rules_matched
from cpop_engine.model.costs import COST_LABELS
from cpop_engine.model.crew import DutyCrew, duty_crews
from cpop_engine.model.plan import Leg
from cpop_engine.model.report import PairingReport
from cpop_gui.views.breaches import breach
from cpop_gui.views.state.session import Session
from cpop_gui.views.wording import amount, day_and_times, flight_title, local_times, route_of, when
from cpop_gui.widgets.controls import replace_html
from cpop_gui.widgets.text import hours, money, paragraph
from cpop_gui.widgets.theme import colours

_STYLE = """
h3, h4 {{ margin: 0; }} h4 {{ margin-top: 12px; }} p {{ margin: 2px 0; }}
td {{ padding: 1px 2px; }} .right {{ text-align: right; white-space: pre; padding-left: 7px; }}
.muted {{ color: {c.muted}; }} .error {{ color: {c.error}; }} .warning {{ color: {c.warning}; }}
.duty {{ background: {c.window}; }} .hotel {{ color: {c.hotel}; }} .chosen {{ background: {c.selection}; }}
"""


class Detail(QTextBrowser):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.setAccessibleName("The selected pairing")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.document().setDocumentMargin(10)
        session.selection_changed.connect(self._write)
        session.plan_changed.connect(self._write)
        session.reasons_changed.connect(self._write)

    def _write(self) -> None:
        if self.isVisible():
            self.document().setDefaultStyleSheet(_STYLE.format(c=colours()))
            replace_html(self, "".join(_page(self.session)))

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._write()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange:
            self._write()


def _page(session: Session) -> Iterator[str]:
    run = session.plans.shown
    report = session.report
    pairing = session.pairing
    if run is None or report is None:
        yield paragraph(
            "Press Run, then choose a pairing to see its legs, its cost and how near it comes to each limit."
        )
    elif pairing:
        yield from _summary(report.problem, pairing)
        yield paragraph(_hint(session, pairing))
        yield _table("Legs, in local time", _legs(report.problem, pairing, session.flight_id))
        yield _table("Cost", _costs(pairing))
        if pairing.matched:
            yield _table("Contract rules that it matches", _contract(report.problem, pairing))
        yield _table("Rules, where each is tightest", _slack(report.problem, pairing))
    elif flight := report.problem.schedule.by_id.get(session.flight_id or ""):
        yield f"<h3>{escape(flight_title(flight))}</h3>"
        yield paragraph(day_and_times(flight))
        yield f"<h4>Why it has no crew</h4><p>{escape(session.reason(flight.id))}</p>"
    else:
        yield paragraph(
            "Choose a pairing on the timeline to see its legs, its cost and how near it comes to each limit."
        )


def _table(title: str, rows: Iterator[str]) -> str:
    return f"<h4>{title}</h4><table width='100%' cellspacing='0'>{''.join(rows)}</table>"


def _row(*cells: str, look: str = "", left: int = 1, span: int = 1) -> str:
    """A row whose cells after the first `left` are figures. Its first cell fills `span` columns."""
    made = (
        f"<td colspan='{1 if index else span}' class='{look} {'right' * (index >= left)}'>{escape(cell)}</td>"
        for index, cell in enumerate(cells)
    )
    return f"<tr>{''.join(made)}</tr>"


def _summary(problem: Problem, pairing: PairingReport) -> Iterator[str]:
    start = "base" if pairing.base in problem.rules.bases else "from"
    yield f"<h3>Pairing {escape(pairing.pairing.name)}, {start} {escape(pairing.base)}</h3>"
    yield f"<p>Cost {money(pairing.cost)}</p>"
    yield paragraph(f"Block {hours(pairing.block)} · credit {hours(pairing.credit)} · away {hours(pairing.time_away)}")
    for measure in pairing.broken:
        yield paragraph(f"Breaks a rule. {breach(measure)}.", "error")


def _hint(session: Session, pairing: PairingReport) -> str:
    if session.draft is None or session.draft.by_name.get(pairing.pairing.name) is not pairing:
        return "It belongs to the earlier plan, and was dropped."
    if pairing.pairing.name in session.draft.locked:
        return "Locked: no edit or run changes it."
    return "To change it, drag a leg to another row, or click a leg and press Edit."


def _legs(problem: Problem, pairing: PairingReport, chosen: str | None) -> Iterator[str]:
    for index, (duty, crew) in enumerate(zip(pairing.duties, duty_crews(problem, pairing.duties), strict=True)):
        if index:
            before = pairing.duties[index - 1]
            nights = len(nights_of(problem, before, duty))
            stay = "Hotel night" if nights == 1 else f"One layover of {nights} nights"
            yield _row(f"{stay} at {duty.origin}, {hours(duty.report - before.release)} rest", look="hotel", span=3)
        reports = when(duty.report, duty.legs[0].flight.origin_offset)
        yield _row(f"Duty {index + 1}, reports {reports}", f"{hours(duty.length)} long", look="duty", span=2)
        if crew_text := _crew_text(crew):
            yield _row(crew_text, look="duty" if crew.remark else "duty muted", span=3)
        for leg in duty.legs:
            flight = leg.flight
            look = "chosen" if flight.id == chosen else "muted" if flight.assumed else "" if leg.operated else "warning"
            yield _row(_leg_name(leg), route_of(flight), local_times(flight), look=look, left=2)


def _crew_text(crew: DutyCrew) -> str:
    """Such as "3 pilots · flight duty 12:40 of 17:00". It is empty for a usual crew under no table."""
    parts = [crew.remark] if crew.remark else []
    if crew.fdp_limit is not None:
        parts.append(f"flight duty {hours(crew.fdp)} of {hours(crew.fdp_limit)}")
    text = " · ".join(parts)
    return text[:1].upper() + text[1:]


def _leg_name(leg: Leg) -> str:
    words = [leg.flight.number]
    if not leg.operated and leg.flight.kind != "ground":
        words.append("deadhead")
    if leg.flight.assumed:
        words.append("(assumed)")
    return " ".join(words)


def _contract(problem: Problem, pairing: PairingReport) -> Iterator[str]:
    yield _row("", "Matches", "Cost", look="muted")
    for matched in rules_matched(problem, pairing):
        look = "error" if matched.rule.forbid else ""
        yield _row(
            matched.rule.name, f"{matched.matches:,}", money(matched.charged) if matched.charged else "", look=look
        )


def _costs(pairing: PairingReport) -> Iterator[str]:
    for name, cost in pairing.parts._asdict().items():
        if cost:
            yield _row(COST_LABELS[name], money(cost))
    yield _row("Total", money(pairing.cost), look="duty")


def _slack(problem: Problem, pairing: PairingReport) -> Iterator[str]:
    yield _row("", "Value", "Limit", "Slack", look="muted")
    for measure in (each for each in tightest(problem, pairing.pairing) if each.unit):
        limit = amount(measure.limit, measure)
        look = "error" if measure.broken else "" if measure.slack else "warning"
        yield _row(
            rule_label(measure), amount(measure.value, measure), limit, amount(measure.slack, measure), look=look
        )
