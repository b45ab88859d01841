"""What a planner can tell the importer. The command line's flags and the import dialog both come from here."""

from dataclasses import dataclass
from datetime import date

from cpop_engine.errors import CpopError
from cpop_engine.setting import Section, setting


@dataclass(frozen=True)
class ImportOptions(Section):
    """How to read a schedule. The defaults infer whatever the file settles, and refuse to guess the rest."""

    sheet: str = setting("", "Sheet", "The workbook's sheet that holds the flights.")
    columns: tuple[str, ...] = setting(
        (), "Columns", "What columns mean, by heading or number, such as origin=From,departure=#4. tail= ignores one."
    )
    clock: str = setting(
        "auto",
        "Times are",
        "Whether times are local at each airport, UTC, or all on one clock: that of the zone *, if one is given.",
        choices=("auto", "local", "utc", "one"),
    )
    zones: tuple[str, ...] = setting(
        (), "Time zones", "Zones of unknown airports, such as XQA=Europe/Oslo,XQB=+02:00. * stands for every other one."
    )
    date_order: str = setting(
        "auto", "Date order", "The order of day, month and year in dates.", choices=("auto", "dmy", "mdy", "ymd")
    )
    time_format: str = setting(
        "auto",
        "Numbers as times",
        "Whether 730 is 07:30 (hhmm) or minutes after midnight, and whether 7.5 is decimal hours.",
        choices=("auto", "hhmm", "minutes", "hours"),
    )
    clock_change: str = setting(
        "auto",
        "At a clock change",
        "Read a time that a clock change repeats or skips on the clock before the change, or after it.",
        choices=("auto", "before", "after"),
    )
    first_day: date | None = setting(None, "First day", "The first day to read, or to repeat a timetable from.")
    last_day: date | None = setting(None, "Last day", "The last day to read, or to repeat a timetable until.")
    only_carriers: tuple[str, ...] = setting((), "Only carriers", "Keep only the flights that these carriers operate.")
    only_fleets: tuple[str, ...] = setting((), "Only fleets", "Keep only the flights of these aircraft types.")
    only_airports: tuple[str, ...] = setting((), "Only airports", "Keep only the flights between these airports.")
    drop_cancelled: bool = setting(False, "Leave out cancelled flights", "Leave out flights marked as cancelled.")
    code_shares: str = setting(
        "auto",
        "Code-shares",
        "Keep them all, or drop the suspected ones too. By default only the proven ones are dropped.",
        choices=("auto", "keep", "drop"),
    )
    skip_bad_rows: bool = setting(False, "Skip bad rows", "Leave out the rows that cannot be read, and list them.")
    encoding: str = setting("", "Encoding", "The text's encoding, such as cp1250, if names come out wrong.")
    airport: str = setting(
        "",
        "Airport of the list",
        "The airport whose departures or arrivals these are, if rows name only the other end.",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.first_day and self.last_day and self.first_day > self.last_day:
            raise CpopError(f"The first day, {self.first_day}, is after the last. Swap them.", "first_day")
        for name in ("first_day", "last_day"):
            if (day := getattr(self, name)) and not 1910 < day.year < 2200:
                raise CpopError(f"{flag(name)} is {day}. Check the year.", name)


def flag(name: str) -> str:
    """The command-line flag of an option."""
    return "--" + name.replace("_", "-")


class Question(CpopError):
    """Something that the file leaves open. `field` is the option that settles it; `doubt` is worded for the window."""

    def __init__(self, doubt: str, field: str, values: str, place: str = "") -> None:
        super().__init__(f"{place}{': ' * bool(place)}{doubt} Settle it with {flag(field)} {values}.", field)
        self.doubt = doubt
        self._parts = doubt, field, values
        self._place = place

    def about(self, place: str) -> "Question":
        """The same question, naming the file."""
        return Question(*self._parts, place)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return Question, (*self._parts, self._place)
