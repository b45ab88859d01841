"""Seeded schedules and flat rules, small enough to search whole."""

from cpop_engine.model.problem import Problem
from cpop_engine.model.rules import Costs, Rules
from cpop_engine.model.schedule import Schedule
from tests.builders import DAY_ONE
from tests.model.trips import hop


def random_problem(rng, flights=40, days=3):
    """Times and limits lie on one coarse grid, so that values often meet their limits exactly."""
    made = []
    for number in range(flights):
        origin, destination = ("A", "B") if number == 0 else rng.sample("ABCD", 2)
        departure = DAY_ONE + 30 * rng.randrange(48 * days)
        block = 30 * rng.randint(1, 6)
        made.append(hop(origin, destination, departure, block, id=f"F{number}", tail=rng.choice(["", "X", "Y"])))
    rules = Rules(
        bases=rng.choice([("A",), ("A", "B")]),
        brief=rng.choice([0, 30]),
        debrief=rng.choice([0, 30]),
        min_sit=rng.choice([0, 30, 60]),
        max_sit=rng.choice([120, 240, 420]),
        min_rest=rng.choice([300, 480]),
        max_rest=rng.choice([720, 1440]),
        max_duty=rng.choice([180, 480, 720]),
        max_block=rng.choice([150, 300]),
        max_legs=rng.randint(1, 4),
        max_duties=rng.randint(1, 3),
        max_time_away=rng.choice([1440, 2880]),
        deadheads_count=rng.random() < 0.6,
        costs=Costs(duty_rig=rng.random(), trip_rig=rng.random() / 2, deadhead_credit=rng.choice([0, 0.5, 1])),
    )
    return Problem(Schedule(tuple(made)), rules)
