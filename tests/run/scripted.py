"""Methods and tasks that follow a script, for testing the run apart from any solver."""

import os
import time

from cpop_engine.model.plan import Leg, Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import check
from cpop_engine.model.rules import Rules
from cpop_engine.model.schedule import Schedule
from cpop_engine.network.nodes import encode
from cpop_engine.pool import inside
from cpop_engine.protocol.findings import Found
from tests.builders import flight, pairing

OUT = flight("OSL", "CPH", "07:00", "08:00")
BACK = flight("CPH", "OSL", "09:00", "10:00")
LATER = flight("OSL", "CPH", "11:00", "12:00"), flight("CPH", "OSL", "13:00", "14:00")
STRAY = flight("BGO", "TRD", "09:00", "10:00")
PROBLEM = Problem(Schedule((OUT, BACK, *LATER, STRAY)), Rules(bases=("OSL",)))


def found(*trips, missing=0):
    plan = Plan(tuple(pairing(*trip) for trip in trips))
    report = check(PROBLEM, plan)
    return Found(encode(PROBLEM, plan), report.cost, report.deadheads, missing)


CHEAP = found((OUT, BACK, *LATER))
DEAR = found((OUT, BACK), LATER)
PARTIAL = found((OUT, BACK), missing=2)
ILLEGAL = found((OUT, BACK), (Leg(OUT, operated=False), LATER[0]), missing=1)


def deaf():
    inside.emit(DEAR)
    time.sleep(600)


def better_when_cancelled():
    inside.emit(DEAR)
    while not inside.cancelled():
        time.sleep(0.005)
    inside.emit(CHEAP)


def dies():
    inside.emit(DEAR)
    os._exit(9)
