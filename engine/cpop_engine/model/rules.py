"""Everything that a rules file says. Durations are minutes, and every limit is inclusive."""

import dataclasses
import math
from collections import Counter
from dataclasses import dataclass
from datetime import date, datetime

from cpop_engine.errors import CpopError
from cpop_engine.model.clocks import DAY
from cpop_engine.model.contract.rule import ContractRule, check_contract
from cpop_engine.model.delays import DelayModel
from cpop_engine.model.provenance import Provenance
from cpop_engine.model.regulation import Regulation
from cpop_engine.setting import REQUIRED, Section, setting

MAX_MONEY = 1_000_000_000  # the ceiling of a price: enough for any currency, and sums still keep their cents
MONTH = 31 * DAY  # minutes: the ceiling of an airline's durations, as no pairing lasts longer
MOST_GROUND_ROUTES = 1000  # pairs of airports; each makes a leg for every flight at either end
MOST_POSITIONING_FLIGHTS = 200_000  # about twice the largest airline's month
LAWS = "faa-117", "easa-ftl", "us-cabin"  # each is stated by the preset of its name


def _minutes(default: int, label: str, help: str, low: int = 0, high: int = MONTH) -> int:
    return setting(default, label, help, unit="min", low=low, high=high)


def _money(default: float, label: str, help: str = "", unit: str = "each") -> float:
    return setting(default, label, help, unit=unit, low=0, high=MAX_MONEY)


def _cap(label: str, help: str) -> int | None:
    return setting(None, label, help, low=0, high=1000, advanced=True)


@dataclass(frozen=True, slots=True)
class NightRig:
    """The share of a duty's minutes that earns credit from `start` to `end`, times of day that are both included."""

    share: float
    start: int
    end: int

    def __post_init__(self) -> None:
        if type(self.share) not in (int, float) or not 0 <= self.share <= 10:
            raise CpopError(
                f"The share of night_duty_rig is {self.share!r:.60}. Set it from 0 to 10.", "night_duty_rig"
            )
        if not all(type(minute) is int and 0 <= minute < DAY for minute in (self.start, self.end)):
            raise CpopError(
                'Set night_duty_rig between two times of day, such as "22:00" and "5:59".', "night_duty_rig"
            )

    def minutes_in(self, start: int, end: int) -> int:
        """The night's minutes from one instant up to another, both on the local clock."""
        return self._minutes_before(end) - self._minutes_before(start)

    def _minutes_before(self, instant: int) -> int:
        length = (self.end - self.start) % DAY + 1
        nights, rest = divmod(instant - self.start, DAY)
        return nights * length + min(rest, length)


def _assumed_days(label: str, week: str) -> int | None:
    help = f"Trips may use copies of the schedule's {week} week on so many days outside it. Those need no crew."
    return setting(None, label, help, unit="days", low=0, high=MONTH // DAY)


@dataclass(frozen=True, kw_only=True)
class Costs(Section):
    """The prices of pay, hotels and penalties: the `[costs]` of a rules file."""

    pay_per_hour: float = _money(300.0, "Pay", "The crew's pay for each hour of credit.", "per hour")
    duty_rig: float = setting(0.5, "Duty rig", "A duty earns at least this share of its length.", low=0, high=10)
    trip_rig: float = setting(0.25, "Trip rig", "A pairing earns at least this share of its time away.", low=0, high=10)
    min_duty_credit: float = setting(
        270.0, "Least duty credit", "Each duty earns at least this much.", unit="min", low=0, high=MONTH
    )
    hotel_night: float = _money(150.0, "Hotel night", "The cost of each rest away from base.")
    per_diem_per_hour: float = _money(5.0, "Per diem", "The allowance for each hour away from base.", "per hour")
    aircraft_change: float = _money(40.0, "Aircraft change", "A penalty for each sit between two different aircraft.")
    deadhead: float = _money(200.0, "Deadhead", "A penalty for each leg that a crew rides as passengers.")
    deadhead_credit: float = setting(
        1.0, "Deadhead credit", "The share of a deadhead's time that earns credit.", low=0, high=1, advanced=True
    )
    average_daily_credit: float = setting(
        0.0,
        "Daily guarantee",
        "A pairing earns at least this much for each calendar day, on its base's clock, that it touches.",
        unit="min",
        low=0,
        high=DAY,
        advanced=True,
    )
    pay_day_ends: int = setting(
        0,
        "Pay day ends at",
        "A release up to this long after midnight belongs to the day before, when a pairing's days are counted.",
        unit="min",
        low=0,
        high=DAY - 1,
        advanced=True,
    )
    night_duty_rig: NightRig | None = setting(
        None,
        "Night duty rig",
        "Takes the place of the duty rig at night, on the clock where the pairing starts. "
        "Type it as 0.6667 from 22:00 to 5:59.",
        advanced=True,
    )
    pattern: float = setting(
        0.0,
        "Pattern",
        "Charged once for each pattern: pairings with the same flights and times, on different dates.",
        unit="each",
        low=0,
        high=MAX_MONEY,
        advanced=True,
    )
    extra_pilot: float = setting(
        150.0,
        "Extra pilot",
        "The price of each pilot that max_pilots adds to a duty, for an hour of that duty.",
        unit="per hour",
        low=0,
        high=MAX_MONEY,
        advanced=True,
    )


@dataclass(frozen=True, kw_only=True)
class AirportRule(Section):
    """The limits and prices that differ at one airport."""

    airport: str = setting(REQUIRED, "Airport", airport=True)
    min_sit: int | None = setting(None, "Shortest sit", unit="min", low=0, high=MONTH)
    hotel_night: float | None = setting(None, "Hotel night", low=0, high=MAX_MONEY)


@dataclass(frozen=True, kw_only=True)
class Transfer(Section):
    """A ride over the ground, either way, whenever a crew needs it."""

    origin: str = setting(REQUIRED, "Between", airport=True)
    destination: str = setting(REQUIRED, "And", airport=True)
    minutes: int = _minutes(REQUIRED, "Time", "", low=1, high=DAY)
    fare: float = _money(0.0, "Fare")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.origin == self.destination:
            raise CpopError(f"A ground transfer joins {self.origin} to itself. Name two airports.", "transfers")


@dataclass(frozen=True, kw_only=True)
class CoTerminals(Section):
    """Airports that serve as one base or layover city, with a ground transfer between any two."""

    airports: tuple[str, ...] = setting(REQUIRED, "Airports", airport=True)
    minutes: int = _minutes(REQUIRED, "Transfer time", "", low=1, high=DAY)
    fare: float = _money(0.0, "Fare")


@dataclass(frozen=True, kw_only=True)
class Positioning(Section):
    """Another airline's flight, on which seats can be bought."""

    flight: str = setting(REQUIRED, "Flight")
    origin: str = setting(REQUIRED, "From", airport=True)
    destination: str = setting(REQUIRED, "To", airport=True)
    departure: datetime = setting(REQUIRED, "Departure")
    arrival: datetime = setting(REQUIRED, "Arrival")
    fare: float = _money(0.0, "Fare")
    days: int = setting(1, "Days", "It flies every 24 hours, this many times.", low=1, high=400)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.departure.tzinfo is None or self.arrival.tzinfo is None:
            raise CpopError(f"Give the times of {self.flight} their UTC offsets, such as +01:00.", "positioning")
        if not all(1900 <= when.year <= 2200 for when in (self.departure, self.arrival)):
            raise CpopError(f"{self.flight} flies outside the years 1900 to 2200. Check its dates.", "positioning")
        if (self.arrival - self.departure).total_seconds() < 60:
            raise CpopError(f"{self.flight} does not land after it leaves. Check its arrival.", "positioning")


@dataclass(frozen=True, kw_only=True)
class BaseLimit(Section):
    """The most and the least work that one base may be given, or several bases between them."""

    base: str | tuple[str, ...] = setting(REQUIRED, "Base", airport=True)
    min_share: float | None = setting(None, "Least share of credit", unit="%", low=0, high=100)
    max_share: float | None = setting(None, "Most share of credit", unit="%", low=0, high=100)
    max_crews: int | None = setting(None, "Most crews out on a day", low=0, high=100_000)

    def __post_init__(self) -> None:
        super().__post_init__()
        if not self.bases or len(set(self.bases)) < len(self.bases):
            raise CpopError("A base limit names one base, or a list of different bases. Check its base.", "bases")
        if self.min_share is not None and self.max_share is not None and self.min_share > self.max_share:
            raise CpopError(f"Set the min_share of {self.name} no higher than its max_share.", "bases")

    @property
    def bases(self) -> tuple[str, ...]:
        return (self.base,) if isinstance(self.base, str) else self.base

    @property
    def name(self) -> str:
        """Its bases in words: "JFK", or "JFK + LGA"."""
        return " + ".join(self.bases)


@dataclass(frozen=True, kw_only=True)
class Family(Section):
    """Fleets that one crew may operate in the same pairing."""

    name: str = setting(REQUIRED, "Family")
    fleets: tuple[str, ...] = setting(REQUIRED, "Fleets")

    def __post_init__(self) -> None:
        super().__post_init__()
        if not (self.name.strip() and self.fleets and all(self.fleets)):
            raise CpopError("Give each family a name and at least one fleet.", "families")


@dataclass(frozen=True, kw_only=True)
class Capacity(Section):
    """The limits of all bases, and whether they are hard or only priced."""

    bases: tuple[BaseLimit, ...] = setting((), "Limits by base")
    hard: bool = setting(True, "Hard limits", "A plan past a hard limit is illegal; past a soft one it pays a penalty.")
    share_penalty: float = _money(100.0, "Share penalty", "For each hour of credit past a soft share.", "per hour")
    crew_penalty: float = _money(1000.0, "Crew penalty", "For each crew and day past a soft limit.")

    @property
    def limits_shares(self) -> bool:
        return any(limit.min_share is not None or limit.max_share is not None for limit in self.bases)


@dataclass(frozen=True, kw_only=True)
class Period(Section):
    """The days whose flights need a crew, and whether the timetable repeats."""

    start: date | None = setting(None, "First day", "Earlier flights may be flown, but need no crew from this plan.")
    end: date | None = setting(None, "Last day", "Later flights may be flown, but need no crew from this plan.")
    repeat: str = setting(
        "none",
        "Timetable repeats",
        "The schedule is one day or one week that wraps around.",
        choices=("none", "daily", "weekly"),
    )
    assume_before: int | None = _assumed_days("Days assumed before", "first")
    assume_after: int | None = _assumed_days("Days assumed after", "last")

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.start and self.end and self.start > self.end:
            raise CpopError("Set the period's start no later than its end.", "start")
        if self.cycle and (self.start or self.end):
            raise CpopError("A repeating timetable has no first or last day. Remove start and end.", "repeat")
        if self.cycle and (self.assume_before or self.assume_after):
            raise CpopError("A repeating timetable has no edges. Remove assume_before and assume_after.", "repeat")

    @property
    def cycle(self) -> int:
        """The minutes after which the timetable repeats, or 0."""
        return {"none": 0, "daily": DAY, "weekly": 7 * DAY}[self.repeat]

    def holds(self, day: date) -> bool:
        return (self.start or day) <= day <= (self.end or day)


@dataclass(frozen=True, kw_only=True)
class Rules(Section):
    """The plain fields are a file's `[rules]`; each nested one is a section or a table of its own name."""

    bases: tuple[str, ...] = setting((), "Bases", "Airports where pairings start and end.", airport=True)
    brief: int = _minutes(45, "Brief", "Duty time before a duty's first departure.", high=DAY)
    debrief: int = _minutes(15, "Debrief", "Duty time after a duty's last arrival.", high=DAY)
    min_sit: int = _minutes(30, "Shortest sit", "The least time between two legs of a duty.")
    max_sit: int = _minutes(240, "Longest sit", "A longer gap between two legs is a rest.")
    min_rest: int = _minutes(600, "Shortest rest", "From the end of debrief to the start of the next brief.")
    max_rest: int = _minutes(1440, "Longest rest", "The longest stay at a hotel.")
    max_duty: int = _minutes(720, "Longest duty", "Brief and debrief included.", low=1)
    max_block: int = _minutes(480, "Most flying in a duty", "Block time in one duty.", low=1)
    max_legs: int = setting(6, "Most legs in a duty", low=1, high=100)
    max_duties: int = setting(4, "Most duties in a pairing", low=1, high=31)
    max_time_away: int = _minutes(5760, "Longest time away", "From first brief to last debrief.", low=1)
    deadheads_count: bool = setting(
        True, "Deadheads count as flying", "Toward a duty's flying time and number of legs.", advanced=True
    )
    max_deadheads_per_duty: int | None = _cap("Most deadheads in a duty", "Positioning and transfers included.")
    max_deadheads_per_flight: int | None = _cap("Most crews riding a flight", "On each of the airline's own flights.")
    min_sit_same_aircraft: int | None = setting(
        None,
        "Shortest sit, same aircraft",
        "A shorter sit for a crew that stays with its aircraft.",
        unit="min",
        low=0,
        high=MONTH,
        advanced=True,
    )
    max_aircraft_changes: int | None = _cap("Most aircraft changes", "In one duty.")
    no_layover: tuple[str, ...] = setting(
        (), "No layovers at", "Airports where crews never rest.", advanced=True, airport=True
    )
    fleet: str = setting("", "Fleet", "Crew this fleet alone. Crews may still ride on the others.", advanced=True)
    by_fleet: bool = setting(
        False,
        "Crews keep to one fleet",
        "A pairing operates one fleet, or one family of fleets, and may ride on any. Any family turns this on.",
        advanced=True,
    )
    brief_deadhead: int | None = setting(
        None,
        "Brief before a deadhead",
        "Takes the place of the brief when a duty starts with a deadhead.",
        unit="min",
        low=0,
        high=DAY,
        advanced=True,
    )
    law: str = setting(
        "auto",
        "Law",
        "The regulation that binds these crews. A limit looser than it is reported, and never proposed. auto: the "
        "preset that the regulation's settings resemble, if any. none: every limit is the airline's own.",
        choices=("auto", "none", *LAWS),
        advanced=True,
    )

    costs: Costs = setting(Costs(), "Costs")
    regulation: Regulation = setting(Regulation(), "Regulation")
    capacity: Capacity = setting(Capacity(), "Base capacity")
    period: Period = setting(Period(), "Period")
    delays: DelayModel = setting(DelayModel(), "Fragile connections")
    airports: tuple[AirportRule, ...] = setting((), "Sits and hotels by airport")
    co_terminals: tuple[CoTerminals, ...] = setting((), "Co-terminals")
    transfers: tuple[Transfer, ...] = setting((), "Ground transfers")
    positioning: tuple[Positioning, ...] = setting((), "Other airlines' flights")
    families: tuple[Family, ...] = setting((), "Fleet families")
    contract: tuple[ContractRule, ...] = setting((), "Contract")
    provenance: Provenance = dataclasses.field(default=Provenance(), compare=False, repr=False)  # no setting

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.min_sit > self.max_sit:
            raise CpopError("Set min_sit (the shortest sit) no higher than max_sit (the longest).", "min_sit")
        if self.min_rest > self.max_rest:
            raise CpopError("Set min_rest (the shortest rest) no higher than max_rest (the longest).", "min_rest")
        for field, names in {
            "bases": list(self.bases),
            "airports": [row.airport for row in self.airports],
            "co_terminals": [airport for group in self.co_terminals for airport in group.airports],
            "capacity": [" + ".join(sorted(limit.bases)) for limit in self.capacity.bases],
            "families": [fleet for family in self.families for fleet in family.fleets],
        }.items():
            for name, count in Counter(names).items():
                if count > 1:
                    raise CpopError(f"{field} names {name} twice. Keep one.", field)
        if len({family.name for family in self.families}) < len(self.families):
            raise CpopError("Two fleet families have the same name. Rename one.", "families")
        self._check_positioning()
        check_contract(self.contract)

    def brief_before(self, operated: bool) -> int:
        """The brief of a duty whose first leg is operated, or is a deadhead."""
        return self.brief if operated or self.brief_deadhead is None else self.brief_deadhead

    @property
    def shortest_brief(self) -> int:
        return min(self.brief, self.brief_before(operated=False))

    @property
    def longest_brief(self) -> int:
        return max(self.brief, self.brief_before(operated=False))

    @property
    def limits_shares(self) -> bool:
        """Whether a base limit or a contract rule limits a share, which a pairing that operates nothing could pad."""
        in_contract = any(rule.min_percent is not None or rule.max_percent is not None for rule in self.contract)
        return in_contract or self.capacity.limits_shares

    @property
    def keeps_fleets_apart(self) -> bool:
        return self.by_fleet or bool(self.families)

    def family_of(self, fleet: str) -> str:
        """The family that holds a fleet, or else the fleet itself. It is empty when fleets are not kept apart."""
        if not self.keeps_fleets_apart:
            return ""
        return next((family.name for family in self.families if fleet in family.fleets), fleet)

    def _check_positioning(self) -> None:
        """Refuse positioning that would fill the memory: a few lines can stand for very many legs."""
        routes = len(self.transfers) + sum(math.comb(len(group.airports), 2) for group in self.co_terminals)
        if routes > MOST_GROUND_ROUTES:
            raise CpopError(
                f"transfers and co_terminals make {routes:,} ground routes. Keep at most {MOST_GROUND_ROUTES:,}.",
                "co_terminals" if self.co_terminals else "transfers",
            )
        if (flights := sum(row.days for row in self.positioning)) > MOST_POSITIONING_FLIGHTS:
            raise CpopError(
                f"positioning makes {flights:,} flights. Keep at most {MOST_POSITIONING_FLIGHTS:,}, with fewer days.",
                "positioning",
            )
