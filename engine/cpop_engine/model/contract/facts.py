"""What a contract rule can ask about each kind of thing."""

from typing import Literal, NamedTuple

FactType = Literal["airport", "fleet", "flag", "duration", "clock", "count", "leg"]


class Fact(NamedTuple):
    """One thing that is known of a leg, sit, rest, duty or pairing.

    A duration is minutes, and a clock is minutes after local midnight. A `leg` fact takes conditions on a leg.
    """

    name: str
    type: FactType
    label: str
    help: str

    @property
    def numeric(self) -> bool:
        """Whether it takes a range, and whether a price can vary by it."""
        return self.type in ("duration", "clock", "count")

    @property
    def unit(self) -> str:
        """The unit, in the words of a `Setting`."""
        return {"duration": "min", "clock": "clock"}.get(self.type, "")


def _by_name(*facts: Fact) -> dict[str, Fact]:
    return {fact.name: fact for fact in facts}


_BASE = Fact("base", "airport", "base", "The base of the pairing.")

# What `before`, `after` and `has` can ask about a leg.
LEG_FACTS = _by_name(
    Fact("origin", "airport", "origin", "The airport that the leg leaves."),
    Fact("destination", "airport", "destination", "The airport where the leg lands."),
    Fact("fleet", "fleet", "fleet", "The leg's type of aircraft, as the schedule writes it."),
    Fact("operated", "flag", "operated", "Whether the crew operates the leg. If not, it is a deadhead."),
    Fact("block", "duration", "block time", "From departure to arrival."),
    Fact("departs", "clock", "departure time", "The local time of day at the origin."),
    Fact("arrives", "clock", "arrival time", "The local time of day at the destination."),
)


def _gap_facts(length: str) -> dict[str, Fact]:
    return _by_name(
        Fact("length", "duration", "length", length),
        Fact("airport", "airport", "airport", "Where the crew waits."),
        Fact("aircraft_change", "flag", "aircraft change", "Whether the two legs have known, different tails."),
        Fact("before", "leg", "the leg before", "The leg that lands before it."),
        Fact("after", "leg", "the leg after", "The leg that leaves after it."),
        _BASE,
    )


_WORK_FACTS = (
    Fact("length", "duration", "length", "From the first report to the last release."),
    Fact("block", "duration", "block time", "The block time of the operated legs."),
    Fact("legs", "count", "number of legs", "The operated legs. Deadheads do not count."),
    Fact("deadheads", "count", "number of deadheads", "The legs that the crew rides."),
    Fact("reports", "clock", "report time", "The local time of day at which it begins."),
    Fact("releases", "clock", "release time", "The local time of day at which it ends."),
    Fact("has", "leg", "some leg", "One leg that meets all of these conditions."),
)
_LAST = Fact("last", "flag", "last duty of the trip", "Whether the duty ends at the pairing's base.")

FACTS: dict[str, dict[str, Fact]] = {
    "leg": _by_name(*LEG_FACTS.values(), _BASE),
    "sit": _gap_facts("From one leg's arrival to the next one's departure."),
    "rest": _gap_facts("From release to report."),
    "duty": _by_name(*_WORK_FACTS, _LAST, _BASE),
    "pairing": _by_name(
        Fact("days", "count", "number of days", "Calendar days at the base, counted as they are for pay."),
        Fact("duties", "count", "number of duties", "The pairing's duties."),
        *_WORK_FACTS,
        _BASE,
    ),
}
KINDS = tuple(FACTS)
PLURALS = {"leg": "legs", "sit": "sits", "rest": "rests", "duty": "duties", "pairing": "pairings"}
