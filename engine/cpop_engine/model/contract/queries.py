"""Any rule against a checked plan, whether or not the plan was made under it."""

import difflib
from collections.abc import Collection, Iterator, Sequence
from typing import NamedTuple

from cpop_engine.model.contract.facts import FACTS, LEG_FACTS
from cpop_engine.model.contract.matching import Matcher
from cpop_engine.model.contract.rule import ContractRule
from cpop_engine.model.contract.tally import ContractTotals, CountedPairing, RuleTally
from cpop_engine.model.contract.things import Things
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import PairingReport, Report
from cpop_engine.system.cancellation import cancellation_point


class Match(NamedTuple):
    """One match: its pairing's name, and the places from 0 of its first and last leg in that pairing.

    A sit or a rest lies between these two legs.
    """

    pairing: str
    first: int
    last: int
    charged: float


class RuleOfPairing(NamedTuple):
    """One rule that a pairing matches."""

    rule: ContractRule
    matches: int
    charged: float


def tally(report: Report, rules: Sequence[ContractRule]) -> tuple[RuleTally, ...]:
    """What `report.contract` would hold if these were its contract's rules."""
    matcher = Matcher(rules)

    def counted(priced: PairingReport) -> CountedPairing:
        cancellation_point()
        verdict = matcher.verdict(Things(report.problem, priced.duties))
        return CountedPairing(priced.base, priced.duties, verdict.matched)

    return ContractTotals.of(map(counted, report.pairings)).tallies(rules)


def matches(report: Report, rule: ContractRule) -> tuple[Match, ...]:
    """Each match of a rule, in the order of the plan's pairings."""
    matcher = Matcher([rule])
    found = []
    for priced in report.pairings:
        cancellation_point()
        for thing, _ in matcher.matched_things(Things(report.problem, priced.duties)):
            charged = rule.charge(getattr(thing, rule.by) if rule.by else 0)
            found.append(Match(priced.pairing.name, *thing.places, charged))
    return tuple(found)


def rules_matched(problem: Problem, priced: PairingReport) -> tuple[RuleOfPairing, ...]:
    """The contract's rules that one of the problem's pairings matches, the dearest first."""
    rows = (RuleOfPairing(problem.rules.contract[each.rule], each.matches, each.charged) for each in priced.matched)
    return tuple(sorted(rows, key=lambda row: -row.charged))


def unknown_names(problem: Problem, rule: ContractRule) -> list[tuple[str, str]]:
    """The field and a message for each base, airport or fleet that the rule names and the problem lacks.

    They are no error, since one contract serves many schedules, but each may be a slip that makes a rule do nothing.
    So may a length that looks like hours written without their minutes, which gets a message too.
    """
    known = {
        "base": problem.rules.bases,
        "airport": {*problem.schedule.airports, *problem.home, *_positioning_airports(problem)},
    }
    found = []
    for path, sort, values in _named(rule):
        if sort not in known:
            known[sort] = {flight.fleet for flight in problem.schedule.flights} | {""}
        found += [(path, _unknown(value, sort, known[sort])) for value in values if value not in known[sort]][:1]
    return found + _hours_as_minutes(rule)


def _hours_as_minutes(rule: ContractRule) -> list[tuple[str, str]]:
    """No rest, duty or pairing lasts under an hour, so such a length was most likely meant in hours."""
    lengths = [each for each in rule.when if each.fact == "length" and rule.each != "sit"]
    slips = [value for each in lengths for value in (*each.values, each.low, each.high) if value and value < 60]
    return [("when.length", f'{value:g} means minutes. For hours, write "{value:g}:00".') for value in slips[:1]]


def contract_warnings(problem: Problem) -> list[str]:
    """A sentence for each name in the contract that the problem lacks."""
    rules = problem.rules.contract
    return [
        f'Contract rule "{rule.name}", {path}: {text}' for rule in rules for path, text in unknown_names(problem, rule)
    ]


def _positioning_airports(problem: Problem) -> Iterator[str]:
    rules = problem.rules
    yield from (airport for group in rules.co_terminals for airport in group.airports)
    yield from (airport for row in rules.transfers for airport in (row.origin, row.destination))
    yield from (airport for row in rules.positioning for airport in (row.origin, row.destination))


def _named(rule: ContractRule) -> Iterator[tuple[str, str, tuple[str, ...]]]:
    """The path, the sort and the values of each condition on a base, an airport or a fleet."""
    conditions = [(f"when.{each.fact}", FACTS[rule.each][each.fact], each) for each in rule.when]
    inner = [
        (f"{path}.{each.fact}", LEG_FACTS[each.fact], each) for path, _, outer in conditions for each in outer.leg or ()
    ]
    for path, fact, condition in conditions + inner:
        if fact.type in ("airport", "fleet"):
            yield path, "base" if fact.name == "base" else fact.type, condition.values


def _unknown(value: str, sort: str, known: Collection[str]) -> str:
    by_capitals = {name.upper(): name for name in sorted(known)}
    close = difflib.get_close_matches(value.upper(), by_capitals, 1)
    advice = f" Did you mean {by_capitals[close[0]]}?" if close else ""
    return f"{value} is no base.{advice}" if sort == "base" else f"The schedule has no {sort} {value}.{advice}"
