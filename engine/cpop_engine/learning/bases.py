"""The bases of a plan, and the share of its credit that each one holds."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from cpop_engine.learning.figures import band, counted
from cpop_engine.learning.proposal import BASES, Proposal
from cpop_engine.model.capacity import capacity_measures
from cpop_engine.model.report import Report
from cpop_engine.model.rules import BaseLimit, Capacity, Rules

# A base's share may move by a tenth of itself, which reserves and overtime can take up.
_SHARE_PLAY = 0.1
_LEAST_PLAY = 0.5  # points: less would leave a small base no choice of pairings
_MOST_PLAY = 2.0  # points: more would move dozens of crews at a large base


def base_proposals(given: Rules, report: Report) -> Iterator[Proposal]:
    bases = report.problem.rules.bases
    sizes = Counter(priced.base for priced in report.pairings)
    yield Proposal(
        BASES,
        "Bases",
        f"Crews are based at {', '.join(bases)}.",
        f"Pairings: {', '.join(f'{size:,} from {base}' for base, size in sizes.most_common())}.",
        needed=not set(bases) <= set(given.bases),
        settings=(("bases", bases),),
    )
    limits = {frozenset([base]): BaseLimit(base=base) for base in bases if len(bases) > 1}
    for limit in given.capacity.bases:
        if open_bases := tuple(base for base in limit.bases if base in bases):
            limits[frozenset(open_bases)] = replace(limit, base=open_bases)
    yield from (_share(limit, given.capacity.hard, report) for limit in limits.values())


def _share(limit: BaseLimit, hard: bool, report: Report) -> Proposal:
    """A band round the plan's share. It lies inside the given limit where the plan keeps that."""
    credit = report.credit
    held = sum(credit[base] for base in limit.bases)
    share = 100 * held / (sum(credit.values()) or 1)
    low, high = band(share, min(max(_SHARE_PLAY * share, _LEAST_PLAY), _MOST_PLAY))
    if limit.min_share is not None and limit.min_share <= share:
        low = max(low or 0, limit.min_share)
    if limit.max_share is not None and limit.max_share >= share:
        high = min(high or 100, limit.max_share)
    problem = replace(report.problem, rules=replace(report.problem.rules, capacity=Capacity(bases=(limit,))))
    measured = capacity_measures(problem, [(priced.base, priced.duties, priced.credit) for priced in report.pairings])
    broken = [measure for measure in measured if measure.broken]
    more_crews = max((int(-measure.slack) for measure in broken if measure.rule == "max_crews"), default=0)
    max_crews = None if limit.max_crews is None else limit.max_crews + more_crews
    crews = f", with at most {counted(max_crews, 'crew')} out on a day" if max_crews is not None else ""
    return Proposal(
        BASES,
        f"Share of {limit.name}",
        f"{limit.name} holds from {low or 0:g}% to {high or 100:g}% of the credit{crews}.",
        f"It holds {share:.1f}% in the plan: {held / 60:,.0f} hours.",
        needed=hard and bool(broken),
        base_limit=replace(limit, min_share=low, max_share=high, max_crews=max_crews),
    )
