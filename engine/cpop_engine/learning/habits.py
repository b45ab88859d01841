"""What crews dislike, and how often a plan does it: never, or in a share of its duties, rests, sits or pairings."""

from collections.abc import Iterator
from dataclasses import replace

from cpop_engine.learning.figures import band, counted, hours, percent_above, percent_below, share_text
from cpop_engine.learning.proposal import HABITS, LIMITS, NEVER, Proposal
from cpop_engine.model.contract import library
from cpop_engine.model.contract.library import HOUR, on_leg, one_of, within
from cpop_engine.model.contract.queries import tally
from cpop_engine.model.contract.rule import Condition, ContractRule
from cpop_engine.model.contract.tally import RuleTally
from cpop_engine.model.contract.things import LegFacts, Things
from cpop_engine.model.contract.wording import sentence
from cpop_engine.model.pay_days import pay_days
from cpop_engine.model.plan import Leg
from cpop_engine.model.report import Report

# The share of trips of one length may move by a fifth of itself, which leaves the optimiser some choice.
_MIX_PLAY = 0.2
_MOST_MIX_PLAY = 2.0  # percentage points: so that crews still find the mix that they bid from


def _longer(kind: str, plural: str, limit: int) -> ContractRule:
    return ContractRule(f"{plural} over {limit} hours", kind, (within("length", limit * HOUR + 1),))


def _shorter_rests(limit: int) -> ContractRule:
    return ContractRule(f"Rests under {limit} hours", "rest", (within("length", high=limit * HOUR - 1),))


# Each is something that the planner chooses. A limit on what the timetable alone decides, such as early reports, could
# be met only by adding duties for it to be a share of.
DISLIKES = (
    *(_longer("duty", "Duties", limit) for limit in (10, 11, 12, 13)),
    ContractRule("Duties of five legs or more", "duty", (within("legs", 5),)),
    ContractRule("Four legs or more after a dawn report", "duty", (library.DAWN_REPORT, within("legs", 4))),
    ContractRule("Three legs or more with a red-eye", "duty", library.BUSY_BEFORE_A_RED_EYE),
    ContractRule("Duties of deadheads alone", "duty", (one_of("legs", 0),)),
    *map(_shorter_rests, (10, 11, 12)),
    _longer("rest", "Rests", 24),
    ContractRule("Early starts after a late finish", "rest", library.EARLY_AFTER_LATE),
    ContractRule("Flying after a red-eye", "sit", library.FLYING_AFTER_A_RED_EYE),
    ContractRule("Any leg after a red-eye", "sit", (on_leg("before", *library.RED_EYE),)),
    _longer("sit", "Sits", 3),
    ContractRule("Changes of aircraft", "sit", (one_of("aircraft_change", True),)),
    ContractRule("Hurried changes of aircraft", "sit", library.HURRIED_CHANGE),
    ContractRule("Deadheads", "leg", (library.RIDDEN,)),
)
TRIP_LENGTHS = (
    *(ContractRule(f"Trips of {counted(days, 'day')}", "pairing", (one_of("days", days),)) for days in (1, 2, 3, 4)),
    ContractRule("Trips of 5 days or more", "pairing", (within("days", 5),)),
)


def habit_proposals(report: Report) -> Iterator[Proposal]:
    """The plan's habits, and what the given contract must yield for the plan to keep it."""
    rows = tally(report, DISLIKES + TRIP_LENGTHS)
    found = [*_dislikes(report, rows[: len(DISLIKES)]), *_shortest_change(report), *_mix(report, rows[len(DISLIKES) :])]
    named = [_beside_the_given(proposal, report) for proposal in found]
    replaced = {proposal.rule.name for proposal in named if proposal.rule}
    yield from (_eased(row) for row in report.contract if row.broken and row.rule.name not in replaced)
    yield from named


def _proposal(group: str, rule: ContractRule, evidence: str) -> Proposal:
    return Proposal(group, rule.name, sentence(rule), evidence, rule=rule)


def _dislikes(report: Report, rows: tuple[RuleTally, ...]) -> Iterator[Proposal]:
    for row in rows:
        if 0 < row.matches < row.among:
            limited = replace(row.rule, max_percent=percent_above(row.matches, row.among))
            yield _proposal(HABITS, limited, f"{share_text(row)}.")
        elif row.among and not row.matches and all(_is_possible(report, row.rule, each) for each in row.rule.when):
            yield _proposal(NEVER, replace(row.rule, forbid=True), f"{share_text(row)}.")


def _is_possible(report: Report, rule: ContractRule, condition: Condition) -> bool:
    """Whether the schedule and the plan's own limits leave room for a condition. If not, a ban would say nothing."""
    flights = report.problem.schedule.flights
    if condition.leg is not None:
        legs = (LegFacts(Leg(flight), 0) for flight in flights)
        return any(all(inner.holds(getattr(leg, inner.fact)) for inner in condition.leg) for leg in legs)
    if condition.fact == "aircraft_change":
        return len({flight.tail for flight in flights} - {""}) > 1
    if condition.fact in ("length", "legs") and not condition.values:
        things = (thing for priced in report.pairings for thing in Things(report.problem, priced.duties).of(rule.each))
        return any(condition.holds(getattr(thing, condition.fact)) for thing in things)
    return True


def _shortest_change(report: Report) -> Iterator[Proposal]:
    """Airlines allow more time for a change of aircraft than for a crew that stays aboard."""
    sits = [sit for priced in report.pairings for sit in Things(report.problem, priced.duties).sits()]
    changes = [sit.length for sit in sits if sit.aircraft_change]
    if changes and min(changes) > (shortest := min(sit.length for sit in sits)):
        when = one_of("aircraft_change", True), within("length", high=min(changes) - 1)
        rule = ContractRule("Too short a change of aircraft", "sit", when, forbid=True)
        evidence = (
            f"The shortest of {len(changes):,} is {hours(min(changes))}, and other sits go down to {hours(shortest)}."
        )
        yield _proposal(NEVER, rule, evidence)


def _mix(report: Report, rows: tuple[RuleTally, ...]) -> Iterator[Proposal]:
    """A band round the share of each length of trip, at least one pairing wide on each side."""
    longest = max(pay_days(report.problem, priced.duties) for priced in report.pairings)
    for row in rows[:longest] if longest > 1 else ():
        low, high = band(row.percent, max(min(_MIX_PLAY * row.percent, _MOST_MIX_PLAY), 100 / row.among))
        if row is rows[:longest][-1]:
            low = None  # nobody asks for a least number of the longest trips
        if (low, high) != (None, None):
            yield _proposal(HABITS, replace(row.rule, min_percent=low, max_percent=high), f"{share_text(row)}.")
    rule = ContractRule(f"Trips of over {counted(longest, 'day')}", "pairing", (within("days", longest + 1),), True)
    yield _proposal(NEVER, rule, f"None of {counted(len(report.pairings), 'pairing')}.")


def _beside_the_given(proposal: Proposal, report: Report) -> Proposal:
    """A given rule of the same name and subject keeps its prices and takes the new limits. Any other keeps its name."""
    assert proposal.rule
    given = {row.rule.name: row for row in report.contract}
    rule = proposal.rule
    while (same := given.get(rule.name)) and (same.rule.each, set(same.rule.when)) != (rule.each, set(rule.when)):
        rule = replace(rule, name=f"{rule.name} (learned)")
    if same:
        rule = replace(rule, price=same.rule.price, by=same.rule.by, points=same.rule.points)
    return replace(proposal, title=rule.name, sentence=sentence(rule), rule=rule, needed=bool(same and same.broken))


def _eased(row: RuleTally) -> Proposal:
    """A given rule, yielding just as far as the plan goes. A ban becomes a limit on the share."""
    rule = row.rule
    broken = {measure.rule for measure in row.measures if measure.broken}
    if "max_count" in broken:
        rule = replace(rule, max_count=row.matches)
    if "min_percent" in broken:
        rule = replace(rule, min_percent=percent_below(row.matches, row.among))
    if "max_percent" in broken or rule.forbid:
        rule = replace(rule, forbid=False, max_percent=percent_above(row.matches, row.among))
    evidence = f"{share_text(row)}, which the rule did not allow."
    return replace(_proposal(LIMITS, rule, evidence), needed=True)
