"""What `solve` and `check` print about the contract."""

from collections.abc import Mapping, Sequence

from cpop_engine.cli import output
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


def _cells(row: RuleTally, price: float | None) -> tuple[str, ...]:
    limit = short_limit(row.rule) + " (broken)" * row.broken
    charged = f"{row.charged:,.2f}" if row.rule.priced else ""
    saving = "" if price is None else limit_price_text(row.rule, price)
    return row.rule.name, f"{row.matches:,}", f"{row.percent:.1f}%", limit, charged, saving
