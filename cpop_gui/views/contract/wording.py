"""A rule's figures in words."""

from cpop_engine.model.contract.facts import PLURALS
from cpop_engine.model.contract.tally import RuleTally
from cpop_engine.workbench.rule_costs import RuleCost
from cpop_gui.widgets.text import count


def percent(value: float) -> str:
    """A share that is not nothing never reads as 0%."""
    return "<0.1%" if 0 < value < 0.05 else f"{value:.1f}%"


def matches_text(tally: RuleTally) -> str:
    """A limited share has as many decimals as a learned limit, or it could seem to pass a limit that it keeps."""
    rule = tally.rule
    share = percent(tally.percent) if rule.min_percent is None and rule.max_percent is None else f"{tally.percent:.2f}%"
    return f"{tally.matches:,} ({share})" if tally.matches else "0"


def matches_sentence(tally: RuleTally) -> str:
    kind = tally.rule.each
    among = count(tally.among, kind, PLURALS[kind])
    charged = f", at a price of {tally.charged:,.0f}" if tally.charged else ""
    return f"The plan on screen has {count(tally.matches, 'match', 'matches')} among {among}{charged}."


def kept_text(tally: RuleTally) -> str:
    """Nothing for a rule that cannot be broken."""
    if not (tally.rule.forbid or tally.rule.limited):
        return ""
    return "Broken" if tally.broken else "Kept"


def cost_text(cost: RuleCost) -> str:
    """For a table's cell."""
    if cost.amount is None:
        return count(_flights_lost(cost), "flight") if _flights_lost(cost) > 0 else "Not comparable"
    return f"{max(cost.amount, 0):,.0f}"


def proof_text(cost: RuleCost) -> str:
    """For the line under `cost_text`."""
    if cost.amount is None:
        return "without a crew" * (_flights_lost(cost) > 0)
    if cost.proven is None:
        return "not proven"
    least, most = map(round, cost.proven)
    return "proven" if least == most else f"{least:,} to {most:,}"


def cost_sentences(cost: RuleCost) -> str:
    ruled = cost.with_rule.report
    free = cost.without.report
    assert ruled is not None and free is not None
    if cost.amount is None:
        return f"{_why_not_comparable(cost)} So their costs are not compared."
    if round(cost.amount) <= 0:
        found = f"The run without “{cost.name}” found no cheaper plan."
    else:
        share = f" ({percent(100 * cost.amount / ruled.cost)})"
        found = f"Without “{cost.name}” the plan costs {cost.amount:,.0f} less{share}, for the same flights."
        if charged := next(row.charged for row in ruled.contract if row.rule.name == cost.name):
            found += f" The rule's own price came to {charged:,.0f}."
    if cost.proven is None:
        return f"{found} That is not proven: a longer search may change it."
    least, most = map(round, cost.proven)
    proof = f"The two runs prove that its true cost is from {least:,} to {most:,}."
    longer = " Longer runs would narrow that." * (most - least > cost.amount)
    return f"{found} That is proven." if least == most else f"{found} {proof}{longer}"


def _flights_lost(cost: RuleCost) -> int:
    ruled = cost.with_rule.report
    free = cost.without.report
    return len(ruled.uncovered) - len(free.uncovered) if ruled and free else 0


def _why_not_comparable(cost: RuleCost) -> str:
    ruled = cost.with_rule.report
    free = cost.without.report
    assert ruled is not None and free is not None
    more = _flights_lost(cost)
    if more > 0:
        return f"The plan without “{cost.name}” covers {count(more, 'more flight')} than the plan with it."
    if ruled.uncovered != free.uncovered:
        return f"The plans with and without “{cost.name}” cover different flights."
    which = "Both plans break" if ruled.violations and free.violations else "One breaks"
    return f"There are plans with and without “{cost.name}”. {which} a rule."
