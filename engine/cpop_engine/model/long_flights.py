"""Flights that are too long for any duty."""

from typing import NamedTuple

from cpop_engine.model.rules import Rules


class LimitPast(NamedTuple):
    """A limit on a duty that one flight is past by itself. `need` says in words what `minutes` measures."""

    need: str
    minutes: int
    rule: str
    limit: int


def limit_past(rules: Rules, block: int) -> LimitPast | None:
    """The limit that a flight of so many minutes is past, if there is one: no crew can then operate it."""
    regulation = rules.regulation
    duty = rules.shortest_brief + block + rules.debrief
    fdp = [row.limits[0] for row in regulation.fdp_table]
    flight_time = [row.limit for row in regulation.flight_time_table]
    for need, value, rule, limits in (
        ("It flies for", block, "max_block", [rules.max_block]),
        ("With brief and debrief it takes", duty, "max_duty", [rules.max_duty]),
        ("With brief and debrief it takes", duty, "max_time_away", [rules.max_time_away]),
        ("It flies for", block, "the regulation's flight_time table", flight_time),
        (
            "With its brief it takes",
            rules.shortest_brief + block,
            "the regulation's fdp table",
            fdp and fdp + list(regulation.unknown_fdp),
        ),
    ):
        if limits and value > max(limits):
            return LimitPast(need, value, rule, max(limits))
    return None
