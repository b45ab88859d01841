"""The rules that could keep a flight from a crew, each with the way to relax it and how far the law allows that."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from itertools import takewhile
from typing import Any, NamedTuple

from cpop_engine.model.law import law_of, looser_than_law, with_extensions, with_max_pilots
from cpop_engine.model.regulation import YEAR, AugmentedRow, Regulation
from cpop_engine.model.rules import Rules
from cpop_engine.model.schedule import Flight
from cpop_engine.setting import settings_of

_DECLARED = {declared.name: declared for section in (Rules, Regulation) for declared in settings_of(section)}
_MEASURES = {"duty": "duty time", "fdp": "flight duty", "flight_time": "flight time"}
# The parts of a problem that forbid pairings and are in no rules file: a label, the remedy, and the part's empty value.
BESIDE_THE_RULES: dict[str, tuple[str, str, Any]] = {
    "hook": ("Own rule", "Run without the airline's own rule.", None),
    "connections": ("Your connections", "Drop the connections that you have forced or forbidden.", ()),
}


class Relaxation(NamedTuple):
    """One rule, and how to ease it by any amount up to `most`. Easing it more never makes a pairing illegal."""

    rule: str  # its key in a rules file
    label: str
    unit: str  # "min", "count", or nothing for a rule that is on or off
    most: int
    eased: Callable[[int], Rules]
    wording: Callable[[int], str]
    past_the_law: int = 0  # the largest amount that has any effect, if the law holds `most` below it


def relaxations(rules: Rules, flight: Flight) -> list[Relaxation]:
    """Every rule that could be eased for this flight, each only as far as the law allows."""
    flat = list(_flat(rules))
    others = _other_limits(rules, {relaxation.rule for relaxation in flat})
    every = *flat, *others, *_practice(rules), *_tables(rules), *_fatigue(rules), *_bases(rules, flight)
    return [
        *(_within_the_law(rules, relaxation) for relaxation in every if relaxation.most > 0),
        *_back_to_the_law(rules),
        *_provisions(rules),
    ]


def _within_the_law(rules: Rules, relaxation: Relaxation) -> Relaxation:
    """The relaxation, stopped at the last amount that takes the rules no further past the law than they are."""
    as_given = looser_than_law(rules)
    unknown_law = rules.law == "auto" and rules.regulation.active and law_of(rules) is None

    def crosses(amount: int) -> bool:
        eased = relaxation.eased(amount)
        if unknown_law:  # with no preset to compare, any of these could be the regulator's
            return eased.regulation != rules.regulation or eased.min_rest != rules.min_rest
        return not set(looser_than_law(eased)) <= set(as_given)

    if not crosses(relaxation.most):
        return relaxation
    return relaxation._replace(
        most=bisect_left(range(1, relaxation.most), True, key=crosses), past_the_law=relaxation.most
    )


def _back_to_the_law(rules: Rules) -> Iterator[Relaxation]:
    """A table that is tighter than the law in only some cells cannot be eased as a whole, but it can be put back."""
    if law := law_of(rules):
        looser = {each.rule for each in looser_than_law(rules)}
        for name in "fdp", "flight_time", "unknown_fdp", *(["augmented"] if rules.regulation.augmented_crews else []):
            table = getattr(law.regulation, name)
            if table and name not in looser and getattr(rules.regulation, name) != table:
                yield _switch(rules, name, f"Put the {name} table back to the limits of {law.title}.", table)


def _provisions(rules: Rules) -> Iterator[Relaxation]:
    """The larger crews and the extensions that the law allows, and that the rules do not yet use."""
    regulation = rules.regulation
    if not regulation.active:
        return
    sizes = range(regulation.largest_crew + 1, int(_DECLARED["max_pilots"].high or 0) + 1)
    crews = takewhile(bool, (with_max_pilots(rules, pilots) for pilots in sizes))
    if larger := list(filter(None, crews)):
        yield Relaxation(
            "max_pilots",
            _DECLARED["max_pilots"].label,
            "count",
            len(larger),
            lambda amount: larger[amount - 1],
            lambda amount: f"Set max_pilots to {regulation.largest_crew + amount}.",
        )
    if not regulation.extensions and (extended := with_extensions(rules)):
        yield Relaxation(
            "extensions",
            _DECLARED["extensions"].label,
            "",
            1,
            lambda _: extended,
            lambda _: "Allow planned extensions.",
        )


def _changed(rules: Rules, **changes: Any) -> Rules:
    if all(hasattr(rules, name) for name in changes):
        return replace(rules, **changes)
    return replace(rules, regulation=replace(rules.regulation, **changes))


def _number(rules: Rules, name: str, ceiling: int | None = None) -> Relaxation:
    """A limit that eases up to the ceiling or, given none, down to 0."""
    declared = _DECLARED[name]
    now = getattr(rules if hasattr(rules, name) else rules.regulation, name)
    sign = -1 if ceiling is None else 1
    verb = "Lower" if ceiling is None else "Raise"
    far = 0 if ceiling is None else min(ceiling, int(declared.high or ceiling))
    unit = " min" * (declared.unit == "min")
    return Relaxation(
        name,
        declared.label,
        unit.strip() or "count",
        0 if now is None else sign * (far - now),
        lambda amount: _changed(rules, **{name: now + sign * amount}),
        lambda amount: f"{verb} {name} from {now:,} to {now + sign * amount:,}{unit}.",
    )


def _switch(rules: Rules, name: str, wording: str, value: object, matters: bool = True) -> Relaxation:
    eased = partial(_changed, rules, **{name: value})
    return Relaxation(name, _DECLARED[name].label, "", int(matters), lambda _: eased(), lambda _: wording)


def _flat(rules: Rules) -> Iterator[Relaxation]:
    """The airline's own limits, each as far as easing it has any effect. A sit stays shorter than a rest."""
    shortest_night = max(rules.debrief + rules.min_rest + rules.shortest_brief, rules.max_sit + 1)
    yield _number(rules, "min_sit")
    yield _number(rules, "max_sit", min(shortest_night - 1, rules.max_duty))
    yield _number(rules, "min_rest")
    yield _number(rules, "max_rest", rules.max_time_away)
    yield _number(rules, "max_duty", rules.max_time_away)
    yield _number(rules, "max_block", rules.max_duty)
    yield _number(rules, "max_legs", rules.max_duty)
    yield _number(rules, "max_duties", rules.max_time_away // shortest_night + 1)
    yield _number(rules, "max_time_away", rules.max_duties * (rules.max_duty + rules.max_rest) - rules.max_rest)
    yield _number(rules, "max_deadheads_per_flight", 1)  # one pairing takes one seat


def _other_limits(rules: Rules, done: set[str]) -> Iterator[Relaxation]:
    """Any other `min_` or `max_` rule eases to the end of its range, so a new one needs no relaxation of its own."""
    for declared in settings_of(Rules):
        if declared.name not in done and declared.name.startswith(("min_", "max_")):
            yield _number(rules, declared.name, int(declared.high or 0) if declared.name.startswith("max_") else None)


def _practice(rules: Rules) -> Iterator[Relaxation]:
    yield _switch(rules, "deadheads_count", "Stop counting deadheads as flying.", False, rules.deadheads_count)
    if rules.keeps_fleets_apart:
        mixed = replace(rules, by_fleet=False, families=())
        yield Relaxation(
            "by_fleet", _DECLARED["by_fleet"].label, "", 1, lambda _: mixed, lambda _: "Let a crew operate any fleet."
        )
    for airport in rules.no_layover:
        others = tuple(other for other in rules.no_layover if other != airport)
        yield _switch(rules, "no_layover", f"Allow layovers at {airport}.", others)
    for index, row in enumerate(rules.airports):
        yield _airport_sit(rules, index, row.min_sit or 0)


def _airport_sit(rules: Rules, index: int, now: int) -> Relaxation:
    row = rules.airports[index]

    def eased(amount: int) -> Rules:
        return replace(rules, airports=_with(rules.airports, index, min_sit=now - amount))

    def wording(amount: int) -> str:
        return f"Lower the min_sit of {row.airport} from {now:,} to {now - amount:,} min."

    return Relaxation("airports", f"Shortest sit at {row.airport}", "min", now, eased, wording)


def _with(rows: tuple[Any, ...], index: int, **changes: int) -> tuple[Any, ...]:
    return *rows[:index], replace(rows[index], **changes), *rows[index + 1 :]


def _tables(rules: Rules) -> Iterator[Relaxation]:
    """A table eases as a whole: each of its limits by the same number of minutes."""
    regulation = rules.regulation

    def more(limit: int, amount: int) -> int:
        return min(limit + amount, YEAR)

    def augmented(column: str, amount: int) -> tuple[AugmentedRow, ...]:
        """Rows for other crews stay as they are, and so does a row that has no such limit."""
        return tuple(
            replace(row, **{column: more(getattr(row, column), amount)})
            if row in regulation.augmented_rows and getattr(row, column) is not None
            else row
            for row in regulation.augmented
        )

    def longer_duties(amount: int) -> Rules:
        return _changed(
            rules,
            fdp=tuple(replace(row, limits=tuple(more(n, amount) for n in row.limits)) for row in regulation.fdp),
            augmented=augmented("limit", amount),
            unknown_fdp=tuple(more(limit, amount) for limit in regulation.unknown_fdp),
        )

    def more_flying(amount: int) -> Rules:
        return _changed(
            rules,
            flight_time=tuple(replace(row, limit=more(row.limit, amount)) for row in regulation.flight_time),
            augmented=augmented("flight_time", amount),
        )

    if limits := [*(row.limits[-1] for row in regulation.fdp_table), *regulation.unknown_fdp]:
        most = rules.max_duty + regulation.unacclimated_cut - min(limits)
        wording = "Add {:,} min to the limits of the flight duty table.".format
        yield Relaxation("fdp", "Longest flight duty", "min", most, longer_duties, wording)
        repeat = "Let the last column of the flight duty table serve more legs."
        yield _switch(rules, "last_column_repeats", repeat, True, not regulation.last_column_repeats)
    if limits := [row.limit for row in regulation.flight_time_table]:
        wording = "Add {:,} min to the limits of the flight time table.".format
        yield Relaxation("flight_time", "Most flight time", "min", rules.max_block - min(limits), more_flying, wording)
    if regulation.augmented_crews:
        yield _number(rules, "augmented_max_legs", rules.max_legs)
        for name in "landing_pilot_rest", "monitoring_pilot_rest":
            yield _number(rules, name)
    for index in range(len(regulation.cumulative)):
        yield _cumulative(rules, index)


def _cumulative(rules: Rules, index: int) -> Relaxation:
    row = rules.regulation.cumulative[index]
    name = f"{_MEASURES[row.measure]} in {row.window / 60:g} hours"
    return Relaxation(
        "cumulative",
        name.capitalize(),
        "min",
        min(row.window, rules.max_duties * (rules.max_block if row.measure == "flight_time" else rules.max_duty))
        - row.limit,
        lambda amount: _changed(rules, cumulative=_with(rules.regulation.cumulative, index, limit=row.limit + amount)),
        lambda amount: f"Raise the limit on {name} from {row.limit:,} to {row.limit + amount:,} min.",
    )


def _fatigue(rules: Rules) -> Iterator[Relaxation]:
    regulation = rules.regulation
    for name in "rest_matches_duty", "deadhead_rest":
        yield _switch(rules, name, f"Switch {name} off.", False, getattr(regulation, name))
    if regulation.clock == "theater" and regulation.fdp_table:
        yield _number(rules, "unacclimated_cut")
    if regulation.long_duty is not None:
        yield _number(rules, "long_duty_rest")
    if regulation.zone_crossing is not None:
        yield _number(rules, "zone_crossing_rest")
    if regulation.weekly_rest is not None:
        yield _number(rules, "max_since_weekly_rest", rules.max_time_away)
    yield _number(rules, "max_consecutive_nights", rules.max_duties)
    yield _number(rules, "max_legs_consecutive_nights", rules.max_legs)


def _bases(rules: Rules, flight: Flight) -> Iterator[Relaxation]:
    homes = set(rules.bases).union(*(g.airports for g in rules.co_terminals if set(g.airports) & set(rules.bases)))
    for airport in dict.fromkeys((flight.origin, flight.destination)):
        yield _switch(rules, "bases", f"Open a base at {airport}.", (*rules.bases, airport), airport not in homes)
