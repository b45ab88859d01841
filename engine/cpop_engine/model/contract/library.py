"""Common contract rules to start from. Their figures are examples, for the planner to change."""

from typing import NamedTuple

from cpop_engine.model.contract.rule import Condition, ContractRule

HOUR = 60  # minutes


def one_of(fact: str, *values: object) -> Condition:
    return Condition(fact, values)


def within(fact: str, low: int | None = None, high: int | None = None) -> Condition:
    return Condition(fact, low=low, high=high)


def on_leg(fact: str, *conditions: Condition) -> Condition:
    return Condition(fact, leg=conditions)


OPERATED = one_of("operated", True)
RIDDEN = one_of("operated", False)
RED_EYE = within("departs", 21 * HOUR, 2 * HOUR), within("arrives", 4 * HOUR, 9 * HOUR)
FLYING_AFTER_A_RED_EYE = on_leg("before", OPERATED, *RED_EYE), on_leg("after", OPERATED)
BUSY_BEFORE_A_RED_EYE = on_leg("has", OPERATED, *RED_EYE), within("legs", 3)
DAWN_REPORT = within("reports", 2 * HOUR, 5 * HOUR + 29)
EARLY_AFTER_LATE = (
    on_leg("before", within("arrives", 21 * HOUR, 2 * HOUR + 59)),
    on_leg("after", within("departs", 4 * HOUR, 9 * HOUR + 59)),
    within("length", high=14 * HOUR),
)
HURRIED_CHANGE = one_of("aircraft_change", True), within("length", high=44)
_MOUNTAIN_AIRPORTS = "ASE", "EGE", "JAC"


class LibraryRule(NamedTuple):
    """A rule, and why airlines have it."""

    rule: ContractRule
    why: str


LIBRARY = (
    LibraryRule(
        ContractRule("No flying after a red-eye", "sit", FLYING_AFTER_A_RED_EYE, forbid=True),
        "A crew that has flown through the night goes to rest.",
    ),
    LibraryRule(
        ContractRule("At most two legs with a red-eye", "duty", BUSY_BEFORE_A_RED_EYE, forbid=True),
        "A crew should not begin the night already tired.",
    ),
    LibraryRule(
        ContractRule("At most three legs after a dawn report", "duty", (DAWN_REPORT, within("legs", 4)), forbid=True),
        "A day that begins before dawn follows a short sleep.",
    ),
    LibraryRule(
        ContractRule("Early start after a late finish", "rest", EARLY_AFTER_LATE, price=250),
        "A rest may be legal and still leave only a short night.",
    ),
    LibraryRule(
        ContractRule("Long sit", "sit", (within("length", 3 * HOUR + 1),), price=100),
        "Crews dislike hours of waiting at an airport, and some are paid for them.",
    ),
    LibraryRule(
        ContractRule("Hurried change of aircraft", "sit", HURRIED_CHANGE, price=150),
        "A short walk to another aircraft passes on any delay.",
    ),
    LibraryRule(
        ContractRule(
            "Tight rest",
            "rest",
            (within("length", high=12 * HOUR - 1),),
            by="length",
            points=((10 * HOUR, 300), (11 * HOUR, 100), (12 * HOUR, 0)),
        ),
        "The nearer a rest is to the minimum, the smaller the delay that makes the next duty illegal.",
    ),
    LibraryRule(
        ContractRule("Long layover", "rest", (within("length", 24 * HOUR + 1),), max_percent=5),
        "A whole day in a hotel is a day away from home with little pay.",
    ),
    LibraryRule(
        ContractRule("Duties over 12 hours", "duty", (within("length", 12 * HOUR + 1),), max_percent=1),
        "The longest legal duties stay the exception.",
    ),
    LibraryRule(
        ContractRule("Duties of five legs or more", "duty", (within("legs", 5),), max_percent=10),
        "Each take-off and landing adds to a day's fatigue.",
    ),
    LibraryRule(
        ContractRule("Day trips", "pairing", (one_of("days", 1),), min_percent=15),
        "Crews who must be home each night need trips to bid for.",
    ),
    LibraryRule(
        ContractRule("Trips of four days or more", "pairing", (within("days", 4),), max_percent=35),
        "Rosters need a mix of lengths, and long trips are hard to give to a reserve.",
    ),
    LibraryRule(
        ContractRule(
            "At most three legs on the last day", "duty", (one_of("last", True), within("legs", 4)), forbid=True
        ),
        "The last day of a trip is kept light, since the crew still has to travel home.",
    ),
    LibraryRule(
        ContractRule("Late finish of a trip", "pairing", (within("releases", 22 * HOUR, 4 * HOUR),), price=120),
        "A crew that commutes misses its last flight home.",
    ),
    LibraryRule(
        ContractRule(
            "Light duty at a special airport",
            "duty",
            (on_leg("has", OPERATED, one_of("destination", *_MOUNTAIN_AIRPORTS)), within("legs", 4)),
            forbid=True,
        ),
        "A hard approach needs a fresh crew. Put in your own special airports.",
    ),
    LibraryRule(
        ContractRule("No deadhead on a red-eye", "leg", (RIDDEN, *RED_EYE), forbid=True),
        "A night in a passenger seat is no rest.",
    ),
    LibraryRule(
        ContractRule("Duty of deadheads alone", "duty", (one_of("legs", 0),), price=200),
        "A day of travel earns the airline nothing.",
    ),
)
