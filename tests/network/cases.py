"""Seeded schedules and rules that use every feature. Times lie on a coarse grid, so limits are often met exactly."""

import os
import random
from dataclasses import replace
from datetime import UTC, datetime
from itertools import pairwise
from pathlib import Path
from zoneinfo import ZoneInfo

from cpop_engine.model import regulation as tables
from cpop_engine.model import rules as sections
from cpop_engine.model.airports import known_airport
from cpop_engine.model.clocks import DAY, zone_offset
from cpop_engine.model.contract.facts import KINDS
from cpop_engine.model.delays import DelayModel
from cpop_engine.model.hook import Hook
from cpop_engine.model.plan import Connection, Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.schedule import Flight, Schedule, date_of, minute_of, moment
from tests.builders import pairing
from tests.contracts import WITHIN_A_PAIRING, random_contract, with_random_pay

START = minute_of(datetime(2026, 3, 7, tzinfo=UTC))  # New York and Los Angeles change their clocks the next day
AIRPORTS = "JFK", "LHR", "LAX", "DXB"
HOOK = Hook(Path(__file__).with_name("own_rule.py"))


def seeds(usual):
    """CPOP_SEEDS=first:last runs other seeds than the usual few. CPOP_FEATURES names features for every case."""
    return range(*map(int, os.environ.get("CPOP_SEEDS", f"0:{usual}").split(":")))


def _offset(airport, minute):
    return zone_offset(ZoneInfo(known_airport(airport).zone), minute)


def _flights(rng, count, days):
    """Aircraft that wander from the first airport, and often go back to it."""
    made = []
    while len(made) < count:
        here = rng.choice(AIRPORTS[:2] + AIRPORTS[:1])
        now = START + 480 + 30 * rng.randrange(24 * days)
        tail = rng.choice(["", "X", "Y", "Z"])
        fleet = rng.choice(["big", "big", "small"]) if made else "big"
        while len(made) < count and now < START + days * DAY - 300:
            there = rng.choice([a for a in (*AIRPORTS, AIRPORTS[0]) if a != here]) if made else AIRPORTS[here == "JFK"]
            lands = now + 30 * rng.randint(1, 5)
            name = f"F{len(made)}"
            offsets = _offset(here, now), _offset(there, lands)
            made.append(Flight(name, name, here, there, now, lands, *offsets, tail, fleet))
            here = there
            now = lands + 30 * (rng.randint(1, 4) if rng.random() < 0.65 else rng.randint(8, 30))
    return tuple(made)


def _fdp(rng):
    def limits():
        return tuple(sorted((30 * rng.randint(4, 14) for _ in range(rng.randint(1, 3))), reverse=True))

    rows = tuple(tables.FdpRow(report=60 * hour, limits=limits()) for hour in rng.sample(range(24), 4))
    return {"fdp": rows, "last_column_repeats": rng.random() < 0.7}


def _flight_time(rng):
    rows = (tables.FlightTimeRow(report=60 * hour, limit=30 * rng.randint(3, 8)) for hour in rng.sample(range(24), 3))
    return {"flight_time": tuple(rows)}


def _augmented(rng):
    pilots = rng.choice([3, 3, 4])
    rows = tuple(
        tables.AugmentedRow(
            pilots=pilots, rest_facility=1, report=report, limit=30 * rng.randint(6, 14), flight_time=210
        )
        for report in (300, 900)
    )
    rests = {"landing_pilot_rest": 30 * rng.randint(1, 3), "monitoring_pilot_rest": 30 * rng.randint(1, 3)}
    crew = {"pilots": pilots, "augmented": rows, "augmented_max_legs": rng.randint(2, 3)}
    return (_fdp(rng) if rng.random() < 0.7 else {}) | crew | rests | {"climb_and_descent": rng.choice([0, 15])}


def _in_flight_rest(rng):
    """Short basic limits, so that many duties need the augmented ones."""
    return _augmented(rng) | {"fdp": (tables.FdpRow(report=0, limits=(120,)),), "monitoring_pilot_rest": 90}


def _deadhead_rest(rng):
    table = (tables.FdpRow(report=0, limits=(240, 210)), tables.FdpRow(report=720, limits=(150,)))
    return {"fdp": table, "deadhead_rest": True, "deadhead_rest_matches": rng.choice(["duty", "deadheads"])}


def _theater(rng):
    stays = {"theater_stay": rng.choice([600, 1200, 1800]), "theater_rest": rng.choice([600, 900, 2000])}
    return _fdp(rng) | stays | {"clock": "theater", "unacclimated_cut": rng.choice([0, 30, 90])}


def _zones(rng):
    rows = (
        tables.AcclimatisationRow(difference=rng.choice([180, 240]), unknown_after=720, adapted_after=1500),
        tables.AcclimatisationRow(difference=480, unknown_after=rng.choice([0, 900]), adapted_after=2100),
    )
    return _fdp(rng) | {"clock": "zones", "acclimatisation": rows, "unknown_fdp": rng.choice([(), (270, 210)])}


def _night(rng):
    start = 60 * rng.randrange(24)
    return {"night_start": start, "night_end": (start + 719) % DAY, "night_applies_to": rng.choice(["fdp", "duty"])}


def _cumulative(rng):
    measures = rng.sample(["duty", "fdp", "flight_time"], rng.randint(1, 2))
    window = rng.choice([720, 1440, 5000])
    limit = 30 * rng.randint(9, 18)
    return {"cumulative": tuple(tables.CumulativeLimit(measure=m, window=window, limit=limit) for m in measures)}


def _weekly(rng):
    return {
        "weekly_rest": rng.choice([600, 840]),
        "weekly_rest_nights": rng.randint(0, 1),
        "max_since_weekly_rest": rng.choice([720, 1200]),
        "weekly_rest_checked_at": rng.choice(["report", "release"]),
    }


def _positioning(rng):
    leaves = START + 30 * rng.randrange(48)
    origin, destination = rng.sample([AIRPORTS[0], rng.choice(AIRPORTS[1:])], 2)
    times = {"departure": moment(leaves, _offset(origin, leaves)), "arrival": moment(leaves + 90)}
    row = sections.Positioning(flight="XX1", origin=origin, destination=destination, fare=70, days=3, **times)
    return {"positioning": (row,)}


def _capacity(rng, hard, **limits):
    rows = (sections.BaseLimit(base=AIRPORTS[:2] if "max_crews" in limits and rng.random() < 0.3 else "JFK", **limits),)
    return {
        "bases": AIRPORTS[:2],
        "capacity": sections.Capacity(bases=rows, hard=hard, share_penalty=rng.choice([50, 900])),
    }


def _shares(rng):
    return rng.choice([{"min_share": 75}, {"max_share": 45}, {"min_share": 40, "max_share": 60}])


REGULATION = {
    "fdp": _fdp,
    "flight_time": _flight_time,
    "augmented": _augmented,
    "theater": _theater,
    "zones": _zones,
    "rest_matches_duty": lambda rng: {"rest_matches_duty": True},
    "deadhead_rest": _deadhead_rest,
    "long_duty_rest": lambda rng: {"long_duty": 210, "long_duty_rest": 720},
    "zone_crossing_rest": lambda rng: {"zone_crossing": rng.choice([240, 300]), "zone_crossing_rest": 720},
    "max_consecutive_nights": lambda rng: _night(rng) | {"max_consecutive_nights": rng.randint(1, 2)},
    "max_legs_consecutive_nights": lambda rng: _night(rng) | {"max_legs_consecutive_nights": 1},
    "cumulative": _cumulative,
    "max_since_weekly_rest": _weekly,
    "landing_pilot_rest": _in_flight_rest,
    "monitoring_pilot_rest": _in_flight_rest,
    "positioning_first": lambda rng: {"long_duty": 150, "long_duty_rest": 780, "position_before_rest": True},
}
COSTS = {
    "deadhead_credit": lambda rng: {"deadhead_credit": rng.choice([0, 0.5])},
    "guarantee": lambda rng: {"average_daily_credit": rng.choice([300, 480])},
}
RULES = {
    "flat": lambda rng: {},
    "true_deadheads": lambda rng: {"deadheads_count": False},
    "max_deadheads_per_duty": lambda rng: {"max_deadheads_per_duty": rng.randint(0, 1)},
    "seats": lambda rng: {"max_deadheads_per_flight": rng.choice([0, 1, 1])},
    "airports": lambda rng: {
        "airports": tuple(
            sections.AirportRule(airport=a, min_sit=rng.choice([None, 0, 90]), hotel_night=rng.choice([None, 20, 400]))
            for a in AIRPORTS
        )
    },
    "same_aircraft": lambda rng: {"min_sit": 90, "min_sit_same_aircraft": 30},
    "max_aircraft_changes": lambda rng: {
        "max_aircraft_changes": rng.choice([0, 0, 1]),
        "max_sit": 330,
        "max_duty": 600,
    },
    "no_layover": lambda rng: {"no_layover": (rng.choice(AIRPORTS[1:]),)},
    "co_terminals": lambda rng: {
        "co_terminals": (sections.CoTerminals(airports=(rng.choice(["JFK", "DXB"]), "LAX"), minutes=120, fare=30),)
    },
    "transfers": lambda rng: {"transfers": (sections.Transfer(origin="LHR", destination="DXB", minutes=120, fare=45),)},
    "positioning": _positioning,
    "fleet": lambda rng: {"fleet": "big"},
    "period": lambda rng: {},
    "carry_in": lambda rng: {},
    "wrap": lambda rng: {"period": sections.Period(repeat="daily")},
    "fragility": lambda rng: {"delays": DelayModel(per_minute=20)},
    "connections": lambda rng: {},
    "hook": lambda rng: {},
    "hard_shares": lambda rng: _capacity(rng, True, **_shares(rng)),
    "soft_shares": lambda rng: _capacity(rng, False, **_shares(rng)),
    "hard_crews": lambda rng: _capacity(rng, True, max_crews=rng.randint(1, 3)),
    "soft_crews": lambda rng: _capacity(rng, False, max_crews=rng.randint(0, 2)),
}
AGREEMENT = {
    "contract": lambda rng, problem: _with_rules(rng, problem, 6, WITHIN_A_PAIRING),
    "rules_on_pairings": lambda rng, problem: _with_rules(rng, problem, 3, ("price", "by", "forbid"), ("pairing",)),
    "counts_and_shares": lambda rng, problem: _with_rules(rng, problem, 2, ("max_count", "min_percent", "max_percent")),
    "pay_keys": with_random_pay,
    "by_fleet": lambda rng, problem: replace(problem, rules=replace(problem.rules, by_fleet=True)),
}
FEATURES = [*RULES, *COSTS, *REGULATION, *AGREEMENT]


def _with_rules(rng, problem, size, effects, kinds=KINDS):
    contract = [*problem.rules.contract, *random_contract(rng, problem, size, effects, kinds)]
    named = tuple(replace(rule, name=f"Rule {number}") for number, rule in enumerate(contract))
    return replace(problem, rules=replace(problem.rules, contract=named))


def _flat(rng):
    return {
        "bases": AIRPORTS[: rng.randint(1, 2)],
        "brief": rng.choice([0, 30]),
        "debrief": rng.choice([0, 30]),
        "min_sit": rng.choice([0, 30, 60]),
        "max_sit": rng.choice([120, 180, 330]),
        "min_rest": rng.choice([240, 360]),
        "max_rest": rng.choice([900, 1200]),
        "max_duty": rng.choice([360, 480, 600]),
        "max_block": rng.choice([240, 330]),
        "max_legs": rng.randint(2, 4),
        "max_duties": rng.randint(2, 4),
        "max_time_away": rng.choice([1500, 2100, 3000]),
    }


def _connections(rng, schedule):
    """Some of the aircraft's own turns, forced and forbidden by turns."""
    flown = [schedule.by_id[f"F{number}"] for number in range(len(schedule))]
    turns = [(a.id, b.id) for a, b in pairwise(flown) if a.destination == b.origin and a.arrival < b.departure]
    return tuple(Connection(*turn, index % 2 == 0) for index, turn in enumerate(rng.sample(turns, len(turns) // 4)))


def case(seed, flights=20, days=3):
    """A problem with the seed's own feature and, on every other round of the features, three more."""
    rng = random.Random(seed)
    features = [FEATURES[seed % len(FEATURES)], *rng.sample(FEATURES, 3 * (seed // len(FEATURES) % 2))]
    features += os.environ.get("CPOP_FEATURES", "").split()

    def chosen(makers):
        return {key: value for name in features if name in makers for key, value in makers[name](rng).items()}

    if "wrap" in features:
        flights = flights // 3 + 1
        days = 1
    if "co_terminals" in features or "transfers" in features:
        flights = flights // 2
    schedule = Schedule(_flights(rng, flights, days))
    money = {"duty_rig": rng.choice([0, 0.5, 0.8]), "trip_rig": rng.choice([0, 0.25, 0.4])}
    money |= {"min_duty_credit": rng.choice([0, 180]), "deadhead": rng.choice([0, 200, 200])}
    costs = sections.Costs(**money, **chosen(COSTS))
    regulation = tables.Regulation(**chosen(REGULATION))
    rules = sections.Rules(**_flat(rng) | chosen(RULES), costs=costs, regulation=regulation)
    if features[0] in (
        "rest_matches_duty",
        "deadhead_rest",
    ):  # they can only bind where a rest may be shorter than a duty
        rules = replace(rules, max_sit=120, min_rest=60, max_duties=2)
    if features[0] == "wrap":  # long enough to meet a flight again
        rules = replace(rules, max_time_away=2400, max_duties=3, max_rest=1440)
    carried = ()
    if "period" in features and "wrap" not in features:
        day = schedule.flights[len(schedule) // 2].date
        rules = replace(rules, period=sections.Period(start=day, end=max(day, date_of(START // DAY + 1))))
    if "carry_in" in features and "wrap" not in features:
        carried = tuple(pairing(flight) for flight in rng.sample(schedule.flights[: flights // 2], 3))
    hook = HOOK if "hook" in features else None
    connections = _connections(rng, schedule) * ("connections" in features)
    problem = Problem(schedule, rules, carry_in=Plan(carried), hook=hook, connections=connections)
    for name, change in AGREEMENT.items():
        problem = change(rng, problem) if name in features else problem
    return problem
