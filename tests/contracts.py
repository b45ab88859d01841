"""Seeded random contracts and pay keys, drawn so that rules often match and often meet their boundaries."""

from dataclasses import replace

from cpop_engine.model.contract.facts import FACTS, KINDS, LEG_FACTS
from cpop_engine.model.contract.rule import Condition, ContractRule
from cpop_engine.model.rules import NightRig

EFFECTS = "forbid", "price", "by", "max_count", "min_percent", "max_percent", "count"
WITHIN_A_PAIRING = "forbid", "price", "by", "count"  # the effects that need no other pairing to judge
_MINUTES = {  # the usual range of each duration
    ("leg", "block"): (30, 180),
    ("sit", "length"): (0, 240),
    ("rest", "length"): (300, 1200),
    ("duty", "length"): (60, 720),
    ("duty", "block"): (0, 330),
    ("pairing", "length"): (180, 2880),
    ("pairing", "block"): (60, 600),
}
_COUNTS = {"legs": (0, 4), "deadheads": (0, 2), "duties": (1, 3), "days": (1, 3)}


def rule(each, name="Rule", when=None, **effect):
    """A rule in few words. A condition is a value, a list, a (low, high) pair, or a dict of conditions on a leg."""
    return ContractRule(name, each, _conditions(when or {}), **effect)


def _conditions(when):
    def condition(fact, wanted):
        if isinstance(wanted, dict):
            return Condition(fact, leg=_conditions(wanted))
        return Condition(fact, (), *wanted) if isinstance(wanted, tuple) else Condition(fact, wanted)

    return tuple(condition(fact, wanted) for fact, wanted in when.items())


def random_contract(rng, problem, size=4, effects=EFFECTS, kinds=KINDS, without=()):
    """`without` names facts to leave out."""
    return tuple(
        random_rule(rng, problem, f"Rule {n}", rng.choice(kinds), rng.choice(effects), without) for n in range(size)
    )


def random_rule(rng, problem, name, each, effect, without=()):
    """A rule that forbids has at least two conditions, so that it leaves something legal."""
    facts = rng.sample(
        [fact for fact in FACTS[each].values() if fact.name not in without],
        rng.choice([2, 2, 3] if effect == "forbid" else [0, 1, 1, 1, 2, 2]),
    )
    when = tuple(_condition(rng, problem, each, fact) for fact in facts)
    if effect == "by":
        fact = rng.choice([fact for fact in FACTS[each].values() if fact.numeric])
        values = sorted(rng.sample(_grid(each, fact), rng.choice([2, 3])))
        points = tuple((value, rng.choice([0, 40, 250, 900])) for value in values)
        return ContractRule(name, each, when, by=fact.name, points=points)
    settings = {
        "forbid": True,
        "price": rng.choice([25, 120.5, 700]),
        "max_count": rng.randrange(6),
        "min_percent": rng.choice([10, 25, 50]),
        "max_percent": rng.choice([20, 50, 75]),
    }
    return ContractRule(name, each, when, **({} if effect == "count" else {effect: settings[effect]}))


def with_random_contract(rng, problem, size=4, effects=EFFECTS, kinds=KINDS, without=()):
    contract = random_contract(rng, problem, size, effects, kinds, without)
    return replace(problem, rules=replace(problem.rules, contract=contract))


def with_random_pay(rng, problem):
    """With `brief_deadhead`, `pay_day_ends`, a daily guarantee and a night rig, each more often than not."""
    start = 30 * rng.randrange(48)
    rig = NightRig(rng.choice([0.1, 0.6667, 1.0]), start, (start + rng.choice([119, 479, 720])) % 1440)
    costs = replace(
        problem.rules.costs,
        average_daily_credit=rng.choice([0, 300, 420]),
        pay_day_ends=rng.choice([0, 120, 300]),
        night_duty_rig=rng.choice([None, rig, rig]),
    )
    return replace(problem, rules=replace(problem.rules, costs=costs, brief_deadhead=rng.choice([None, 0, 30, 60])))


def _grid(kind, fact):
    if fact.type == "count":
        return range(_COUNTS[fact.name][0], _COUNTS[fact.name][1] + 1)
    low, high = (0, 1410) if fact.type == "clock" else _MINUTES[kind, fact.name]
    return range(low, high + 1, 30)


def _condition(rng, problem, kind, fact):
    if fact.type == "leg":
        facts = rng.sample(list(LEG_FACTS.values()), rng.choice([1, 1, 2]))
        return Condition(fact.name, leg=tuple(_condition(rng, problem, "leg", inner) for inner in facts))
    if fact.type == "flag":
        return Condition(fact.name, (rng.random() < 0.5,))
    if not fact.numeric:
        fleets = sorted({flight.fleet for flight in problem.schedule.flights})
        names = {"base": problem.rules.bases, "fleet": fleets}.get(fact.name, problem.schedule.airports)
        return Condition(fact.name, tuple(rng.sample(names, rng.randint(1, max(1, len(names) // 2)))))
    grid = _grid(kind, fact)
    if fact.type != "clock" and rng.random() < 0.3:
        return Condition(fact.name, tuple(rng.sample(grid, rng.choice([1, 2]))))
    ends = [rng.choice(grid), rng.choice(grid)]
    low, high = ends if fact.type == "clock" else sorted(ends)
    return Condition(fact.name, (), *rng.choice([(low, high), (low, None), (None, high)]))
