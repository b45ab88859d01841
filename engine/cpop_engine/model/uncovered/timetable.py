"""The flights that a timetable would have outside its file, for telling what only the file's edges leave open."""

from collections import defaultdict
from statistics import median

from cpop_engine.model.clocks import DAY
from cpop_engine.model.schedule import Flight, Schedule

WEEK = 7  # days after which most timetables repeat
_WHOLE_DAY_SHARE = 0.5  # of the flights of a usual day: a first or last day with fewer is taken to be cut short


class Timetable:
    """A schedule's flights by local date of departure, counted in days since 1970."""

    def __init__(self, schedule: Schedule) -> None:
        self._flights = schedule.flights
        self._by_day: dict[int, list[Flight]] = defaultdict(list)
        for flight in schedule.flights:
            self._by_day[(flight.departure + flight.origin_offset) // DAY].append(flight)
        usual = median(len(flights) for flights in self._by_day.values() for _ in flights)
        whole = [day for day, flights in self._by_day.items() if len(flights) >= _WHOLE_DAY_SHARE * usual]
        self._whole_days = range(min(whole), max(whole) + 1)

    @property
    def could_repeat(self) -> bool:
        """Whether it is one day or one week, and so could be planned as a repeating timetable."""
        return max(self._by_day) - min(self._by_day) + 1 in (1, WEEK)

    def near_an_edge(self, flight: Flight, minutes: int) -> bool:
        """Whether a pairing of this length that holds the flight could also hold one from outside the file."""
        margin = minutes + DAY  # a local date is less than a day from UTC's
        inside = self._whole_days.start * DAY + margin < flight.departure < self._whole_days.stop * DAY - margin
        return not inside

    def outside(self, minutes: int) -> list[Flight]:
        """The flights that it would have for so long before and after the file. Each has its original's id."""
        first = self._flights[0].departure
        last = self._flights[-1].departure
        known = {_slot(flight) for flight in self._flights}
        found = []
        for day in range((first - minutes) // DAY - 1, (last + minutes) // DAY + 2):
            if self._whole_days.start < day < self._whole_days.stop - 1:
                continue
            for model in self._days_like(day):
                for flight in self._by_day.get(model, ()):
                    copy = flight.shifted((day - model) * DAY)
                    # A file that is cut at an instant, as at midnight UTC, lacks a part of its first and last days.
                    missing = day not in self._whole_days or not first <= copy.departure <= last
                    if missing and _slot(copy) not in known:
                        known.add(_slot(copy))
                        found.append(copy)
        return found

    def _days_like(self, day: int) -> list[int]:
        """The nearest other day of the same weekday. If the file has none, any of its days may be like this one."""
        same_weekday = [other for other in self._whole_days if other != day and (other - day) % WEEK == 0]
        if same_weekday and len(self._whole_days) >= WEEK:
            return [min(same_weekday, key=lambda other: abs(other - day))]
        return list(self._whole_days)


def other_rounds(flights: list[Flight], cycle: int, minutes: int) -> list[Flight]:
    """The rounds of a repeating timetable for so many minutes before and after the one that is given."""
    earliest = min(flight.departure for flight in flights) - minutes
    latest = max(flight.departure for flight in flights) + minutes
    rounds = (latest - earliest) // cycle
    copies = (flight.shifted(number * cycle) for number in range(-rounds, rounds + 1) if number for flight in flights)
    return [copy for copy in copies if earliest <= copy.departure <= latest]


def _slot(flight: Flight) -> tuple[str, str, int, str]:
    return flight.origin, flight.destination, flight.departure, flight.fleet
