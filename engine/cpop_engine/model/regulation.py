"""A regulator's flight time limits, as data. All of it is off until a preset or a rules file fills it in."""

from dataclasses import dataclass
from functools import cached_property

from cpop_engine.errors import CpopError
from cpop_engine.model.clocks import DAY
from cpop_engine.setting import CLOCK, REQUIRED, Section, setting

YEAR = 366 * DAY


def _clock(default: int, label: str, help: str = "") -> int:
    return setting(default, label, help, unit=CLOCK, low=0, high=DAY - 1)


def _minutes(default: int, label: str, help: str = "") -> int:
    return setting(default, label, help, unit="min", low=0, high=YEAR)


def _optional_minutes(label: str, help: str = "") -> int | None:
    return setting(None, label, help, unit="min", low=0, high=YEAR)


@dataclass(frozen=True, kw_only=True)
class FdpRow(Section):
    """A row holds from its report time until the next row's, round the clock."""

    report: int = _clock(REQUIRED, "Report from")
    limits: tuple[int, ...] = setting(REQUIRED, "Limit for 1, 2, 3… legs", unit="min", low=0, high=YEAR)

    def __post_init__(self) -> None:
        super().__post_init__()
        check_falling(self.limits, "limits")


@dataclass(frozen=True, kw_only=True)
class FlightTimeRow(Section):
    report: int = _clock(REQUIRED, "Report from")
    limit: int = _minutes(REQUIRED, "Most flight time")


@dataclass(frozen=True, kw_only=True)
class AugmentedRow(Section):
    pilots: int = setting(REQUIRED, "Pilots", low=3, high=4)
    rest_facility: int = setting(REQUIRED, "Rest facility class", low=1, high=3)
    report: int = _clock(REQUIRED, "Report from")
    limit: int = _minutes(REQUIRED, "Longest flight duty")
    flight_time: int = _minutes(REQUIRED, "Most flight time")


@dataclass(frozen=True, kw_only=True)
class AcclimatisationRow(Section):
    """A row holds from its time difference up to the next row's. Below the first row a crew stays acclimatised."""

    difference: int = _minutes(REQUIRED, "Time difference from")
    unknown_after: int = _minutes(REQUIRED, "State unknown after")
    adapted_after: int = _minutes(REQUIRED, "Acclimatised after")


@dataclass(frozen=True, kw_only=True)
class CumulativeLimit(Section):
    measure: str = setting(REQUIRED, "Of", choices=("duty", "fdp", "flight_time"))
    window: int = _minutes(REQUIRED, "In any")
    limit: int = _minutes(REQUIRED, "At most")


def check_falling(limits: tuple[int, ...], field: str) -> None:
    """Searches stop at the first leg that breaks a limit, which is right only if more legs never allow more time."""
    if not limits or list(limits) != sorted(limits, reverse=True):
        raise CpopError(f"{field} needs one limit or more, none higher than the one before: {list(limits)}.", field)


@dataclass(frozen=True, kw_only=True)
class Regulation(Section):
    """The flight duty period (FDP) runs from report to the last operated arrival. Only operated legs count in it."""

    fdp: tuple[FdpRow, ...] = setting((), "Longest flight duty, by report time and legs")
    last_column_repeats: bool = setting(
        True, "Last column serves more legs", "If not, a duty with more legs than columns is illegal."
    )
    flight_time: tuple[FlightTimeRow, ...] = setting((), "Most flight time, by report time")

    pilots: int = setting(2, "Pilots", "With three or four, every duty follows the augmented table.", low=2, high=4)
    rest_facility: int = setting(1, "Rest facility class", "1 bunk, 2 flat seat, 3 reclining seat.", low=1, high=3)
    augmented: tuple[AugmentedRow, ...] = setting((), "Limits of augmented crews")
    augmented_max_legs: int = setting(3, "Most legs when augmented", low=1, high=100)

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
        False, "Rest after a long deadhead", "A duty with a deadhead that outlasts the table earns a rest as long."
    )
    long_duty: int | None = _optional_minutes("A long duty is over")
    long_duty_rest: int = _minutes(720, "Rest after a long duty")
    zone_crossing: int | None = _optional_minutes("A zone crossing is at least", "Between the ends of a flight duty.")
    zone_crossing_rest: int = _minutes(840, "Rest after a zone crossing")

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
        if self.pilots > 2 and not self._augmented_rows:
            raise CpopError(
                f"The augmented table has no row for {self.pilots} pilots and a class {self.rest_facility} rest "
                "facility. Add one, or set pilots to 2.",
                "pilots",
            )
        for field, keys in {
            "fdp": [row.report for row in self.fdp],
            "flight_time": [row.report for row in self.flight_time],
            "augmented": [row.report for row in self._augmented_rows],
            "acclimatisation": [row.difference for row in self.acclimatisation],
        }.items():
            if len(set(keys)) < len(keys):
                raise CpopError(f"Two rows of {field} start at the same value. Keep one.", field)

    @property
    def _augmented_rows(self) -> list[AugmentedRow]:
        return [row for row in self.augmented if (row.pilots, row.rest_facility) == (self.pilots, self.rest_facility)]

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
        """The flight duty table of this crew, by report time."""
        augmented = [
            FdpRow(report=row.report, limits=(row.limit,) * self.augmented_max_legs) for row in self._augmented_rows
        ]
        return sorted(augmented or self.fdp, key=lambda row: row.report)

    @cached_property
    def flight_time_table(self) -> list[FlightTimeRow]:
        augmented = [FlightTimeRow(report=row.report, limit=row.flight_time) for row in self._augmented_rows]
        return sorted(augmented or self.flight_time, key=lambda row: row.report)

    def fdp_limits(self, time_of_day: int | None) -> tuple[int, ...]:
        """The limits for 1, 2, 3… legs, for a report at this time or, given None, in an unknown state."""
        table = self.fdp_table
        if time_of_day is None:
            return self.unknown_fdp or min((row.limits for row in table), default=())
        return (
            [row.limits for row in table[-1:]] + [row.limits for row in table if row.report <= time_of_day] or [()]
        )[-1]

    def max_fdp(self, time_of_day: int | None, legs: int) -> int | None:
        """The longest flight duty with so many legs: None with no table, and 0 where the table has no cell."""
        limits = self.fdp_limits(time_of_day)
        if not limits:
            return None
        if legs > len(limits) and not (self.last_column_repeats and self.pilots == 2):
            return 0
        return limits[min(max(legs, 1), len(limits)) - 1]

    def max_flight_time(self, time_of_day: int | None) -> int | None:
        table = self.flight_time_table
        if not table:
            return None
        if time_of_day is None:
            return min(row.limit for row in table)
        return [table[-1], *(row for row in table if row.report <= time_of_day)][-1].limit
