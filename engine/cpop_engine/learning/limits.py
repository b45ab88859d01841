"""The limits of `[rules]` that a plan keeps: for each, the furthest that the plan goes."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from cpop_engine.learning.figures import counted, hours, some_of
from cpop_engine.learning.proposal import LIMITS, NEVER, Proposal
from cpop_engine.model.clocks import DAY
from cpop_engine.model.legality import measures
from cpop_engine.model.report import Report
from cpop_engine.model.rules import MONTH, Family, Rules
from cpop_engine.model.schedule import Flight
from cpop_engine.setting import settings_of
from cpop_engine.system.cancellation import cancellation_point

_DECLARED = {declared.name: declared for declared in settings_of(Rules)}
_SENTENCES = {
    "min_sit": "A sit lasts at least {}.",
    "min_sit_same_aircraft": "A crew that stays with its aircraft sits at least {}.",
    "max_sit": "A sit lasts at most {}.",
    "min_rest": "A rest lasts at least {}.",
    "max_rest": "A rest lasts at most {}.",
    "max_duty": "A duty lasts at most {}.",
    "max_block": "A duty has at most {} of flying.",
    "max_legs": "A duty has at most {}.",
    "max_duties": "A pairing has at most {}.",
    "max_time_away": "A pairing lasts at most {}.",
    "max_deadheads_per_duty": "A duty has at most {}.",
    "max_aircraft_changes": "A duty has at most {}.",
    "max_deadheads_per_flight": "A flight is ridden by at most {}.",
}
_COUNTED = {
    "max_legs": "leg",
    "max_duties": "duty",
    "max_deadheads_per_duty": "deadhead",
    "max_aircraft_changes": "aircraft change",
    "max_deadheads_per_flight": "crew",
}
_BUSY_AIRPORT = 30  # arrivals: with one a day for a month and never a layover, the airline may have no hotel there


class Extreme(NamedTuple):
    """The furthest that a plan goes toward one limit, the pairing that does, and the next furthest value."""

    value: int
    pairing: str
    times: int
    next_value: int | None


def extremes(report: Report) -> dict[str, Extreme]:
    """By the key of each limit that applies anywhere in the plan."""
    values: dict[str, Counter[int]] = defaultdict(Counter)
    examples: dict[tuple[str, int], str] = {}
    for priced in report.pairings:
        cancellation_point()
        found = measures(report.problem, priced.pairing)
        flat = [(each.rule, int(each.value)) for each in found if each.rule in _SENTENCES and each.rule != "min_sit"]
        for key, value in [*flat, *_sits(report.problem.rules, [leg.flight for leg in priced.pairing.legs])]:
            values[key][value] += 1
            examples.setdefault((key, value), priced.pairing.name)
    return {key: _extreme(key, counts, examples) for key, counts in values.items()}


def _extreme(key: str, counts: Counter[int], examples: dict[tuple[str, int], str]) -> Extreme:
    furthest, *others = sorted(counts, reverse=key.startswith("max_"))
    return Extreme(furthest, examples[key, furthest], counts[furthest], others[0] if others else None)


def _sits(rules: Rules, flights: list[Flight]) -> Iterator[tuple[str, int]]:
    """Each sit, under the key of the minimum that governs it. An airport's own has the key "min_sit" and its code."""
    own_minimum = {row.airport for row in rules.airports if row.min_sit is not None}
    for before, after in pairwise(flights):
        gap = after.departure - before.arrival
        if gap > rules.max_sit or after.kind == "ground":
            continue
        if rules.min_sit_same_aircraft is not None and before.tail and before.tail == after.tail:
            yield "min_sit_same_aircraft", gap
        else:
            yield f"min_sit {after.origin}" if after.origin in own_minimum else "min_sit", gap


def limit_proposals(given: Rules, report: Report) -> Iterator[Proposal]:
    found = extremes(report)
    if "min_sit" not in found and "max_sit" in found and found["max_sit"].value < given.min_sit:
        found["min_sit"] = found["max_sit"]  # it governs no sit of the plan, but may not be above the longest
    if given.max_deadheads_per_flight is not None and report.crewing.riders:
        flight, riders = report.crewing.riders.most_common(1)[0]
        rider = next(priced.pairing.name for priced in report.pairings if flight in priced.rides)
        found["max_deadheads_per_flight"] = Extreme(riders, rider, 1, None)
    yield from (_limit(given, key, found[key]) for key in _SENTENCES if key in found)
    yield from _airport_sits(given, found)
    yield from _days_outside(given, report)
    yield from _fleets(given, report)
    yield from _layovers(given, report)


def _limit(given: Rules, key: str, extreme: Extreme) -> Proposal:
    declared = _DECLARED[key]
    shown = hours if declared.unit == "min" else str
    value = int(min(max(extreme.value, declared.low or 0), declared.high or extreme.value))
    now = getattr(given, key)
    often = {1: "once,", 2: "twice, first"}.get(extreme.times, f"{extreme.times:,} times, first")
    nearest = "" if extreme.next_value is None else f" The next is {shown(extreme.next_value)}."
    return Proposal(
        LIMITS,
        declared.label,
        _SENTENCES[key].format(counted(value, _COUNTED[key]) if key in _COUNTED else hours(value)),
        f"Reached {often} in pairing {extreme.pairing}.{nearest} The rules had {shown(now)}.",
        needed=value > now if key.startswith("max_") else value < now,
        settings=((key, value),),
    )


def _airport_sits(given: Rules, found: dict[str, Extreme]) -> Iterator[Proposal]:
    shortest = {row.airport: found.get(f"min_sit {row.airport}") for row in given.airports}
    lowered = {
        row.airport: extreme.value
        for row in given.airports
        if (extreme := shortest[row.airport]) and extreme.value < (row.min_sit or 0)
    }
    if lowered:
        rows = tuple(replace(row, min_sit=lowered.get(row.airport, row.min_sit)) for row in given.airports)
        sits = ", ".join(f"{hours(minutes)} at {airport}" for airport, minutes in lowered.items())
        evidence = "The plan has these sits, which are shorter than the rules allowed there."
        sentence = f"A sit lasts at least {sits}."
        yield Proposal(
            LIMITS, "Shortest sit by airport", sentence, evidence, needed=True, settings=(("airports", rows),)
        )


def _days_outside(given: Rules, report: Report) -> Iterator[Proposal]:
    """A plan that flies before or after the schedule lets a new one do so too."""
    outside = [leg.flight for priced in report.pairings for leg in priced.pairing.legs if leg.flight.assumed]
    if not outside or given.period.cycle:
        return
    inside = report.problem.schedule.edges.whole_days
    days = {(flight.departure + flight.origin_offset) // DAY for flight in outside}
    early = [max(1, inside[0] - day) for day in days if day <= inside[0]]
    late = [max(1, day - inside[-1]) for day in days if day >= inside[-1]]
    before = min(MONTH // DAY, max([given.period.assume_before or 0, *early]))
    after = min(MONTH // DAY, max([given.period.assume_after or 0, *late]))
    period = replace(given.period, assume_before=before, assume_after=after)
    yield Proposal(
        LIMITS,
        "Days outside the schedule",
        f"Trips may use assumed flights on {counted(before, 'day')} before the schedule and {after} after it.",
        f"The plan has {counted(len(outside), 'leg')} outside the schedule.",
        needed=before > (given.period.assume_before or 0) or after > (given.period.assume_after or 0),
        settings=(("period", period),),
    )


def _fleets(given: Rules, report: Report) -> Iterator[Proposal]:
    mixes = {frozenset(leg.flight.fleet for leg in priced.pairing.legs if leg.operated) for priced in report.pairings}
    fleets = frozenset().union(*mixes)
    if given.fleet and fleets - {given.fleet}:
        evidence = f"The rules were for {given.fleet} alone, and the plan operates {counted(len(fleets), 'fleet')}."
        yield Proposal(LIMITS, "Fleet", "Every fleet is crewed.", evidence, needed=True, settings=(("fleet", ""),))
    crossed = any(len({given.family_of(fleet) for fleet in mix}) > 1 for mix in mixes)
    if given.keeps_fleets_apart and not crossed:
        return
    groups = _joined(mixes)
    if len(groups) > 1 and not any("" in group and len(group) > 1 for group in groups):
        families = tuple(Family(name="/".join(group), fleets=group) for group in groups if len(group) > 1)
        names = ", ".join("/".join(group) or "no fleet" for group in groups)
        settings = ("by_fleet", True), ("families", families)
        evidence = f"None of {counted(len(report.pairings), 'pairing')} operates two of these."
        sentence = f"A crew keeps to one of: {names}."
        yield Proposal(NEVER, "Changing fleet", sentence, evidence, needed=crossed, settings=settings)
    elif crossed:
        settings = ("by_fleet", False), ("families", ())
        evidence = "The plan mixes fleets that the rules kept apart."
        yield Proposal(
            LIMITS, "Changing fleet", "A crew may operate any fleet.", evidence, needed=True, settings=settings
        )


def _joined(mixes: set[frozenset[str]]) -> list[tuple[str, ...]]:
    """The groups of fleets that are flown together, directly or by way of another."""
    groups: list[frozenset[str]] = []
    for mix in filter(None, mixes):
        groups = [*(group for group in groups if not group & mix), mix.union(*(g for g in groups if g & mix))]
    return sorted(tuple(sorted(group)) for group in groups)


def _layovers(given: Rules, report: Report) -> Iterator[Proposal]:
    rested = {duty.origin for priced in report.pairings for duty in priced.duties[1:]}
    kept = tuple(airport for airport in given.no_layover if airport not in rested)
    if used := sorted(rested.intersection(given.no_layover)):
        evidence = "The plan rests there, which the rules forbade."
        sentence = f"Crews may rest at {some_of(used)}."
        yield Proposal(LIMITS, "Layovers", sentence, evidence, needed=True, settings=(("no_layover", kept),))
    arrivals = Counter(leg.flight.destination for priced in report.pairings for leg in priced.pairing.legs)
    known = {*rested, *kept, *report.problem.home}
    never = sorted(airport for airport, count in arrivals.items() if count >= _BUSY_AIRPORT and airport not in known)
    if never and rested:
        yield Proposal(
            NEVER,
            "Airports with no layovers",
            f"Crews never rest at {', '.join(never)}.",
            f"Each has at least {_BUSY_AIRPORT} arrivals and no rest. The timetable alone may be the cause.",
            ticked=False,
            settings=(("no_layover", (*kept, *never)),),
        )
