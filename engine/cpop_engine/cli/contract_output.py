"""What `solve` and `check` print about the contract."""

from collections.abc import Mapping, Sequence
from typing import Any

from cpop_engine.cli import output
from cpop_engine.model.contract.queries import rules_matched
from cpop_engine.model.contract.tally import RuleTally
from cpop_engine.model.contract.wording import limit_price_text, short_limit
from cpop_engine.model.report import Report


def print_contract(
    report: Report, limit_prices: Mapping[str, float] | None = None, conflicts: Sequence[str] = ()
) -> None:
    """A row for each rule. A run adds what easing each limit would save, and the limits that cannot all be met."""
    prices = dict(limit_prices or {})
    if report.contract:
        rows = [_cells(row, prices.pop(row.rule.name, None)) for row in report.contract]
        headings = "Contract rule", "Matches", "Share", "Limit", "Charged", "Easing it saves"
        shown = len(headings) if any(row[-1] for row in rows) else -1
        output.say("")
        output.print_columns(headings[:shown], [row[:shown] for row in rows], figures=(1, 2, 4))
    savings = [
        f"{name}: {price:,.2f} a {'crew' if name.endswith('max_crews') else 'point'}"
        for name, price in prices.items()
        if round(price, 2)
    ]
    output.print_some("Easing a base limit saves", savings)
    output.print_some("Limits that conflict", conflicts)


def print_charges(report: Report, name: str) -> None:
    """The contract's rules that one pairing matches."""
    if rows := [(row["rule"], f"{row['matches']:,}", f"{row['charged']:,.2f}") for row in charges_of(report, name)]:
        output.say("")
        output.print_columns(("Contract rule", "Matches", "Charged"), rows, figures=(1, 2))


def charges_of(report: Report, name: str) -> list[dict[str, Any]]:
    priced = next(priced for priced in report.pairings if priced.pairing.name == name)
    rows = rules_matched(report.problem, priced)
    return [{"rule": row.rule.name, "matches": row.matches, "charged": round(row.charged, 2)} for row in rows]


def _cells(row: RuleTally, price: float | None) -> tuple[str, ...]:
    limit = short_limit(row.rule) + " (broken)" * row.broken
    charged = f"{row.charged:,.2f}" if row.rule.priced else ""
    saving = "" if price is None else limit_price_text(row.rule, price)
    return row.rule.name, f"{row.matches:,}", f"{row.percent:.2f}%", limit, charged, saving
