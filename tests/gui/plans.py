"""A plan small enough to read on paper, for the views to show."""

from cpop_engine.model.plan import Leg, Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import check
from cpop_engine.model.rules import Rules
from cpop_engine.model.schedule import Schedule
from cpop_engine.workbench import Document
from cpop_gui.views.state.session import Session
from tests.builders import flight, pairing

OUT = flight("OSL", "CPH", "07:00", "08:10", number="SK1")
BACK = flight("CPH", "OSL", "09:00", "10:10", number="SK2")
LATE = flight("OSL", "LHR", "18:00", "20:00", number="SK3")
EARLY = flight("LHR", "OSL", "09:00", "11:00", day=1, number="<b>SK4</b>")
NOON = flight("CPH", "OSL", "11:00", "12:10", number="SK5")
UP = flight("BGO", "TRD", "08:00", "09:00", day=20, number="SK6")
DOWN = flight("TRD", "BGO", "10:00", "11:00", day=20, number="SK7")
STRAY = flight("KEF", "JFK", "12:00", "18:00", day=2, number="SK8")

SCHEDULE = Schedule((OUT, BACK, LATE, EARLY, NOON, UP, DOWN, STRAY), "paper")
RULES = Rules(bases=("OSL", "BGO"))
PAIRINGS = (
    pairing(OUT, BACK, name="P1"),
    pairing(Leg(OUT, operated=False), NOON, name="P2"),
    pairing(LATE, EARLY, name="P3"),
    pairing(UP, DOWN, name="P4"),
)


PROBLEM = Problem(SCHEDULE, RULES)


def report_of(pairings=PAIRINGS):
    return check(PROBLEM, Plan(tuple(pairings)))


def show_plan(session, pairings=PAIRINGS):
    session.document.add_report("paper", report_of(pairings))


def shown(qtbot, kind):
    """One view of the paper plan, on screen by itself."""
    view = kind(Session())
    qtbot.addWidget(view, before_close_func=lambda _: view)  # which keeps it alive to the end of the test
    view.resize(1000, 400)
    view.show()
    view.session.open(Document(PROBLEM))
    show_plan(view.session)
    return view


def daily(days):
    """A document in which one round trip, P0 onwards, runs each day from Oslo. X leaves Bergen on the first."""
    trips = [
        pairing(
            flight("OSL", "CPH", "07:00", "08:10", day=day, number="SK1"),
            flight("CPH", "OSL", "09:00", "10:10", day=day, number="SK2"),
            name=f"P{day}",
        )
        for day in range(days)
    ]
    trips.append(pairing(flight("BGO", "TRD", "08:00", "09:00"), flight("TRD", "BGO", "10:00", "11:00"), name="X"))
    document = Document(Problem(Schedule(tuple(leg.flight for trip in trips for leg in trip.legs)), RULES))
    document.add_plan("daily", Plan(tuple(trips)))
    return document
