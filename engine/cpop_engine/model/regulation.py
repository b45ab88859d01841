"""A regulator's flight time limits, as data. All of it is off until a preset or a rules file fills it in."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeVar

from cpop_engine.errors import CpopError
from cpop_engine.model.clocks import DAY
from cpop_engine.setting import CLOCK, REQUIRED, Section, setting

YEAR = 366 * DAY  # minutes: the ceiling of a regulation's durations, as no law has a longer window


def _clock(default: int, label: str, help: str = "") -> int:
    return setting(default, label, help, unit=CLOCK, low=0, high=DAY - 1)


def _minutes(default: int, label: str, help: str = "") -> int:
    return setting(default, label, help, unit="min", low=0, high=YEAR)


def _optional_minutes(label: str, help: str = "") -> int | None:
    return setting(None, label, help, unit="min", low=0, high=YEAR)


@dataclass(frozen=True, kw_only=True)
class FdpRow(Section):
    """The longest flight duty by number of legs, for reports from this row's time until the next row's."""

    report: int = _clock(REQUIRED, "Report from")
    limits: tuple[int, ...] = setting(REQUIRED, "Limit for 1, 2, 3… legs", unit="min", low=0, high=YEAR)

    def __post_init__(self) -> None:
        super().__post_init__()
        check_falling(self.limits, "limits")


@dataclass(frozen=True, kw_only=True)
class FlightTimeRow(Section):
    """The most flight time in a duty, for reports from this row's time until the next row's."""

    report: int = _clock(REQUIRED, "Report from")
    limit: int = _minutes(REQUIRED, "Most flight time")


@dataclass(frozen=True, kw_only=True)
class AugmentedRow(Section):
    """The limits of one size of crew with one class of rest facility, from a report time until their next row's."""

    pilots: int = setting(REQUIRED, "Pilots", low=3, high=4)
    rest_facility: int = setting(REQUIRED, "Rest facility class", low=1, high=3)
    report: int = _clock(REQUIRED, "Report from")
    limit: int = _minutes(REQUIRED, "Longest flight duty")
    flight_time: int | None = _optional_minutes("Most flight time")


@dataclass(frozen=True, kw_only=True)
class AcclimatisationRow(Section):
    """A row holds from its time difference up to the next row's. Below the first row a crew stays acclimatised."""

    difference: int = _minutes(REQUIRED, "Time difference from")
    unknown_after: int = _minutes(REQUIRED, "State unknown after")
    adapted_after: int = _minutes(REQUIRED, "Acclimatised after")


@dataclass(frozen=True, kw_only=True)
class CumulativeLimit(Section):
    """The most minutes of one kind of work in any rolling window."""

    measure: str = setting(REQUIRED, "Of", choices=("duty", "fdp", "flight_time"))
    window: int = _minutes(REQUIRED, "In any")
    limit: int = _minutes(REQUIRED, "At most")


class DutyLimits(NamedTuple):
    """What the tables allow one duty, in minutes: None where there is no table, and 0 where a table has no cell."""

    fdp: int | None
    flight_time: int | None


Row = TypeVar("Row", FdpRow, FlightTimeRow, AugmentedRow)


def row_at(rows: Sequence[Row], time_of_day: int) -> Row:
    """The row that holds for a report at this time: the last to begin by then, or else the day's last."""
    return min(rows, key=lambda row: (time_of_day - row.report) % DAY)


def check_falling(limits: tuple[int, ...], field: str) -> None:
    """Refuse limits that rise with the number of legs, since searches stop at the first leg that breaks one."""
    if not limits or list(limits) != sorted(limits, reverse=True):
        raise CpopError(f"{field} needs one limit or more, none higher than the one before: {list(limits)}.", field)


@dataclass(frozen=True, kw_only=True)
class Regulation(Section):
    """A regulator's limits. A flight duty period (FDP) runs from report to the last operated arrival."""

    fdp: tuple[FdpRow, ...] = setting((), "Longest flight duty, by report time and legs")
    last_column_repeats: bool = setting(
        True, "Last column serves more legs", "If not, a duty with more legs than columns is illegal."
    )
    flight_time: tuple[FlightTimeRow, ...] = setting((), "Most flight time, by report time")

    pilots: int = setting(
        2, "Pilots", "With three or four, a duty past the basic tables may follow the augmented one.", low=2, high=4
    )
    max_pilots: int | None = setting(
        None,
        "Most pilots",
        "Each duty takes the fewest pilots, up to this many, with which it is legal.",
        low=2,
        high=4,
    )
    rest_facility: int = setting(1, "Rest facility class", "1 bunk, 2 flat seat, 3 reclining seat.", low=1, high=3)
    augmented: tuple[AugmentedRow, ...] = setting((), "Limits of augmented crews")
    augmented_max_legs: int = setting(3, "Most legs when augmented", low=1, high=100)
    in_flight_rest: str = setting(
        "landing_crew",
        "In-flight rest is for",
        "landing_crew: the pilot who lands, in the flight duty's second half, and the one who monitors. every_pilot: "
        "both of those have the landing pilot's rest, at any time, and the others the monitoring pilot's.",
        choices=("landing_crew", "every_pilot"),
    )
    landing_pilot_rest: int = _minutes(
        120, "In-flight rest, landing pilot", "Unbroken, in a flight duty that needs augmenting."
    )
    monitoring_pilot_rest: int = _minutes(
        90, "In-flight rest, monitoring pilot", "Unbroken, at any time. Three pilots rest one at a time."
    )
    climb_and_descent: int = _minutes(0, "Climb and descent", "The time at each end of a leg in which no pilot rests.")
    long_leg: int | None = _optional_minutes("A long leg is over", "It lengthens an augmented flight duty.")
    long_leg_extra: int = _minutes(60, "Added for a long leg")
    long_leg_max_legs: int = setting(2, "Most legs with that addition", low=1, high=100)
    augmented_rest: int = _minutes(0, "Rest after an augmented duty", "After a duty that needs in-flight rest.")

    extensions: bool = setting(
        False, "Planned extensions", "A duty past the basic table may follow the extended one, with longer rests."
    )
    extended_fdp: tuple[FdpRow, ...] = setting((), "Longest extended flight duty, by report time and legs")
    max_extensions: int = setting(2, "Most extensions", "In any extension window.", low=0, high=31)
    extension_window: int = _minutes(10080, "Extension window", "From report to report.")
    extension_rest: int = _minutes(
        120, "Added rest around an extension", "Added to the rests before and after it, or twice to the one after."
    )

    clock: str = setting(
        "base",
        "Clock for the tables",
        "base: always the base's. theater: the base's, until the crew settles far away. zones: the local one "
        "near home, and the acclimatisation table beyond.",
        choices=("base", "theater", "zones"),
    )
    theater_degrees: float = setting(60.0, "Width of a theater", "In longitude.", unit="degrees", low=0, high=180)
    theater_stay: int = _minutes(4320, "Acclimated after a stay of")
    theater_rest: int = _minutes(2160, "Acclimated after a rest of")
    unacclimated_cut: int = _minutes(30, "Cut when not acclimated", "Taken off the longest flight duty.")
    acclimatisation: tuple[AcclimatisationRow, ...] = setting((), "Acclimatisation by time difference")
    unknown_fdp: tuple[int, ...] = setting(
        (), "Flight duty in an unknown state", "For 1, 2, 3… legs.", unit="min", low=0, high=YEAR
    )

    rest_matches_duty: bool = setting(False, "Rest as long as the duty before")
    deadhead_rest: bool = setting(
        False, "Rest after a long deadhead", "Deadheads that take a duty past the basic table earn a longer rest."
    )
    deadhead_rest_matches: str = setting(
        "duty",
        "That rest is as long as",
        "duty: the whole duty, which is on the safe side. deadheads: only the deadheads that end it.",
        choices=("duty", "deadheads"),
    )
    long_duty: int | None = _optional_minutes("A long duty is over")
    long_duty_rest: int = _minutes(720, "Rest after a long duty")
    zone_crossing: int | None = _optional_minutes("A zone crossing is at least", "Between the ends of a flight duty.")
    zone_crossing_rest: int = _minutes(840, "Rest after a zone crossing")
    position_before_rest: bool = setting(
        False,
        "Deadhead before a longer rest",
        "A duty of deadheads alone needs only the shortest rest. A longer one is then due before the next flight duty.",
    )

    night_start: int = _clock(120, "Night from")
    night_end: int = _clock(359, "Night until", "The last minute of the night.")
    night_applies_to: str = setting("fdp", "A night is touched by", choices=("fdp", "duty"))
    max_consecutive_nights: int | None = setting(None, "Most nights in a row", low=0, high=31)
    max_legs_consecutive_nights: int | None = setting(None, "Most legs on nights in a row", low=1, high=100)

    cumulative: tuple[CumulativeLimit, ...] = setting((), "Cumulative limits")
    weekly_rest: int | None = _optional_minutes("Weekly rest", "A crew starts its pairing fresh from one.")
    weekly_rest_nights: int = setting(0, "Local nights in a weekly rest", "8 hours within 22:00-08:00.", low=0, high=7)
    max_since_weekly_rest: int = _minutes(8280, "Longest time since a weekly rest")
    weekly_rest_checked_at: str = setting("report", "That time runs until", choices=("report", "release"))

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.unknown_fdp:
            check_falling(self.unknown_fdp, "unknown_fdp")
        self._check_crews()
        starts: dict[str, Sequence[object]] = {
            "fdp": [row.report for row in self.fdp],
            "flight_time": [row.report for row in self.flight_time],
            "augmented": [(row.pilots, row.report) for row in self.augmented_rows],
            "extended_fdp": [row.report for row in self.extended_fdp],
            "acclimatisation": [row.difference for row in self.acclimatisation],
        }
        for field, keys in starts.items():
            if len(set(keys)) < len(keys):
                raise CpopError(f"Two rows of {field} start at the same value. Keep one.", field)

    def _check_crews(self) -> None:
        for pilots in self.augmented_crews:
            if not any(row.pilots == pilots for row in self.augmented_rows):
                field = "pilots" if pilots == self.pilots else "max_pilots"
                raise CpopError(
                    f"The augmented table has no row for {pilots} pilots and a class {self.rest_facility} rest "
                    f"facility. Add one, or set {field} to {2 if field == 'pilots' else pilots - 1}.",
                    field,
                )
        if self.extensions and not (self.extended_fdp and self.fdp):
            raise CpopError(
                "Planned extensions need the tables fdp and extended_fdp, as easa-ftl has them. Add them, or switch "
                "extensions off.",
                "extensions",
            )

    @property
    def largest_crew(self) -> int:
        """The most pilots that a duty may have. `pilots` prevails over a lower `max_pilots`."""
        return max(self.pilots, self.max_pilots or 0)

    @property
    def crews_vary(self) -> bool:
        """Whether a duty can have more pilots than `pilots`, or an extension."""
        return self.extensions or self.largest_crew > self.pilots

    @property
    def augmented_crews(self) -> range:
        """The sizes of crew that may follow the augmented table, smallest first."""
        return range(max(self.pilots, 3), self.largest_crew + 1)

    @cached_property
    def augmented_rows(self) -> list[AugmentedRow]:
        """The rows of the augmented table for these crews and their rest facility. Two pilots have none."""
        crews = self.augmented_crews
        return [row for row in self.augmented if row.pilots in crews and row.rest_facility == self.rest_facility]

    @cached_property
    def active(self) -> bool:
        """Whether any limit is switched on."""
        caps = self.long_duty, self.zone_crossing, self.weekly_rest
        tables = self.fdp_table or self.flight_time_table or self.cumulative or self.unknown_fdp
        return bool(tables or self.rest_matches_duty or self.limits_nights or any(cap is not None for cap in caps))

    @property
    def limits_nights(self) -> bool:
        return self.max_consecutive_nights is not None or self.max_legs_consecutive_nights is not None

    @cached_property
    def fdp_table(self) -> list[FdpRow]:
        """Every row of flight duty limits that these crews may follow: basic, extended and augmented."""
        extended = [row for row in self.extended_fdp if self.extensions and row.limits[0]]
        extras = [self.long_leg_addition(legs, YEAR + 1) for legs in range(1, self.augmented_max_legs + 1)]
        augmented = [
            FdpRow(report=row.report, limits=tuple(min(row.limit + extra, YEAR) for extra in extras))
            for row in self.augmented_rows
        ]
        return [*self.fdp, *extended, *augmented]

    @cached_property
    def flight_time_table(self) -> list[FlightTimeRow]:
        """Every row of flight time limits that these crews may follow. It is empty if no crew has such a limit."""
        if not self.flight_time and all(row.flight_time is None for row in self.augmented_rows):
            return []
        augmented = [
            FlightTimeRow(report=row.report, limit=YEAR if row.flight_time is None else row.flight_time)
            for row in self.augmented_rows
        ]
        return [*self.flight_time, *augmented]

    @property
    def always_augmented(self) -> bool:
        """Whether the crew is augmented and there is no basic table, so that every duty follows the augmented one."""
        return self.pilots > 2 and not self.fdp

    def basic_limits(self, time_of_day: int | None, legs: int) -> DutyLimits:
        """The limits of two pilots on so many legs, for a report at this time or, given None, in an unknown state."""
        if self.always_augmented:
            return self.augmented_limits(time_of_day)
        if time_of_day is None:
            by_legs = self.unknown_fdp or min((row.limits for row in self.fdp), default=())
            flight_time = min((row.limit for row in self.flight_time), default=None)
        else:
            by_legs = row_at(self.fdp, time_of_day).limits if self.fdp else ()
            flight_time = row_at(self.flight_time, time_of_day).limit if self.flight_time else None
        if not by_legs:
            return DutyLimits(None, flight_time)
        if legs > len(by_legs) and not self.last_column_repeats:
            return DutyLimits(0, flight_time)
        return DutyLimits(by_legs[min(max(legs, 1), len(by_legs)) - 1], flight_time)

    def extended_limits(self, time_of_day: int | None, legs: int) -> DutyLimits:
        """The limits with a planned extension. An unknown state allows none, nor do more legs than a row has."""
        by_legs = row_at(self.extended_fdp, time_of_day).limits if time_of_day is not None and self.extended_fdp else ()
        fdp = by_legs[max(legs, 1) - 1] if max(legs, 1) <= len(by_legs) else 0
        return DutyLimits(fdp, self.basic_limits(time_of_day, legs).flight_time)

    def augmented_limits(self, time_of_day: int | None, pilots: int | None = None) -> DutyLimits:
        """The limits of three or four pilots, on up to `augmented_max_legs`. An unknown state has the lowest."""
        rows = [row for row in self.augmented_rows if row.pilots == (pilots or self.pilots)]
        if time_of_day is not None:
            rows = [row_at(rows, time_of_day)]
        flight_time = min((row.flight_time for row in rows if row.flight_time is not None), default=None)
        return DutyLimits(min(row.limit for row in rows), flight_time)

    def long_leg_addition(self, legs: int, longest_block: int) -> int:
        """The minutes that a long leg adds to the augmented limit on a flight duty of so many legs."""
        has_long_leg = self.long_leg is not None and longest_block > self.long_leg
        return self.long_leg_extra if has_long_leg and legs <= self.long_leg_max_legs else 0
