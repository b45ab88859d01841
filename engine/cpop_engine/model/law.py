"""Which limits are the regulator's, and where a set of rules is looser than they are.

A preset states each law. Its `[regulation]` and its `min_rest` are the regulator's, and so is the `max_duty` of cabin
crew. The rest of it is practice, which a planner may change at will.
"""

import dataclasses
import functools
import tomllib
from collections.abc import Iterator
from typing import Any, NamedTuple

from cpop_engine.errors import CpopError
from cpop_engine.model.clocks import DAY
from cpop_engine.model.regulation import CumulativeLimit, Regulation
from cpop_engine.model.rules import LAWS, Rules
from cpop_engine.setting import CLOCK, settings_of
from cpop_engine.system.bundled import RESOURCES

_TITLES = {"faa-117": "FAA Part 117", "easa-ftl": "EASA ORO.FTL", "us-cabin": "14 CFR 121.467"}
_DECLARED = {declared.name: declared for section in (Rules, Regulation) for declared in settings_of(section)}
_WORK = "flight_time", "fdp", "duty"  # each kind of work lies within the next
_AUGMENTATION = (
    *("augmented", "augmented_max_legs", "long_leg", "long_leg_extra", "long_leg_max_legs", "augmented_rest"),
    *("in_flight_rest", "landing_pilot_rest", "monitoring_pilot_rest"),
)
_EXTENSIONS = "extended_fdp", "max_extensions", "extension_window", "extension_rest"


class Law(NamedTuple):
    """The limits that one regulator sets."""

    name: str  # of its preset
    title: str
    min_rest: int
    max_duty: int | None  # None where its tables limit a duty instead
    regulation: Regulation


class LooserSetting(NamedTuple):
    """One setting that allows what the law does not."""

    rule: str  # its key in a rules file
    text: str


def law_of(rules: Rules) -> Law | None:
    """The law that the rules name or, if they leave that open, the one that their regulation was taken from."""
    if rules.law == "auto":
        return _recognised(rules.regulation) if rules.regulation.active else None
    return _law(rules.law) if rules.law in LAWS else None


def looser_than_law(rules: Rules) -> tuple[LooserSetting, ...]:
    """Each setting that is looser than the rules' law. There are none if no law is known."""
    law = law_of(rules)
    return _looser(law.name, rules.min_rest, rules.max_duty, rules.regulation) if law else ()


def law_warnings(rules: Rules) -> tuple[str, ...]:
    """A whole sentence for each setting that is looser than the law."""
    return tuple(f"{_headline(rules)}: {looser.text}." for looser in looser_than_law(rules))


def law_notice(rules: Rules) -> str:
    """One sentence that names every setting which is looser than the law. It is empty if none is."""
    keys = dict.fromkeys(looser.rule for looser in looser_than_law(rules))
    if len(keys) == 1:
        return law_warnings(rules)[0]
    return f"{_headline(rules)} in {', '.join(keys)}." if keys else ""


def with_max_pilots(rules: Rules, max_pilots: int) -> Rules | None:
    """The rules with crews of up to this size, or None if neither they nor their law have limits for such a crew."""
    return _with_provision(rules, _AUGMENTATION, max_pilots=max_pilots)


def with_extensions(rules: Rules) -> Rules | None:
    """The rules with planned extensions, or None if neither they nor their law have limits for those."""
    return _with_provision(rules, _EXTENSIONS, extensions=True)


def _with_provision(rules: Rules, keys: tuple[str, ...], **change: Any) -> Rules | None:
    """Rules that lack the provision's table, which is the first of its `keys`, take all of those from their law."""
    law = law_of(rules)
    if law and not getattr(rules.regulation, keys[0]):
        change |= {key: getattr(law.regulation, key) for key in keys}
    try:
        return dataclasses.replace(rules, regulation=dataclasses.replace(rules.regulation, **change))
    except CpopError:
        return None


def _headline(rules: Rules) -> str:
    law = law_of(rules)
    return f"The rules are looser than the regulation ({law.title if law else 'none'})"


@functools.cache
def _law(name: str) -> Law:
    preset = tomllib.loads((RESOURCES / "presets" / f"{name}.toml").read_text(encoding="utf-8"))
    regulation = _section(Regulation, preset["regulation"])
    max_duty = None if regulation.fdp else _plain(preset["rules"]["max_duty"])
    return Law(name, _TITLES[name], _plain(preset["rules"]["min_rest"]), max_duty, regulation)


def _section(kind: type, data: dict[str, Any]) -> Any:
    """A section of a preset. Presets are ours, so they need none of the care that `formats` gives a user's file."""
    rows = {declared.name: declared.kind for declared in settings_of(kind) if declared.nested}
    values = {
        key: [_section(rows[key], row) for row in value] if key in rows else _plain(value)
        for key, value in data.items()
    }
    return kind(**values)


def _plain(value: Any) -> Any:
    if isinstance(value, list):
        return [_plain(item) for item in value]
    if isinstance(value, str) and ":" in value:
        hours, minutes = value.split(":")
        return 60 * int(hours) + int(minutes)
    return value


@functools.lru_cache(maxsize=64)
def _recognised(regulation: Regulation) -> Law | None:
    """The law whose flight duty table this regulation has, or more than half of whose settings."""
    for law in map(_law, LAWS):
        stated = [
            field.name
            for field in dataclasses.fields(Regulation)
            if getattr(law.regulation, field.name) != field.default and field.name not in _not_always_stored(law)
        ]
        shared = [name for name in stated if getattr(regulation, name) == getattr(law.regulation, name)]
        if "fdp" in shared or 2 * len(shared) > len(stated):
            return law
    return None


def _not_always_stored(law: Law) -> set[str]:
    """The settings of a law's preset that older files and projects do not have."""
    crews = (*_AUGMENTATION, *_EXTENSIONS) if law.name == "easa-ftl" else ()
    return {"position_before_rest", *crews}


@functools.lru_cache(maxsize=256)
def _looser(name: str, min_rest: int, max_duty: int, ours: Regulation) -> tuple[LooserSetting, ...]:
    law = _law(name)
    flat = [*_at_least("min_rest", min_rest, law.min_rest), *_at_most("max_duty", max_duty, law.max_duty)]
    checks = _tables, _augmented, _extensions, _clock, _rests, _nights, _cumulative, _weekly_rest
    return (*flat, *(looser for check in checks for looser in check(ours, law.regulation)))


def _duration(minutes: int | None) -> str:
    return "off" if minutes is None else f"{minutes // 60}:{minutes % 60:02}"


def _shown(key: str, value: Any) -> str:
    if isinstance(value, bool):
        return "on" if value else "off"
    if value is None or _DECLARED[key].unit in ("min", CLOCK):
        return _duration(value)
    return f"{value:g}" if isinstance(value, float) else str(value)


def _departure(key: str, value: Any, demand: str, required: Any) -> LooserSetting:
    setting = f"{key} ({_DECLARED[key].label})"
    return LooserSetting(key, f"{setting} is {_shown(key, value)}, where the law {demand} {_shown(key, required)}")


def _at_least(key: str, value: int | None, least: int | None) -> Iterator[LooserSetting]:
    if least is not None and (value is None or value < least):
        yield _departure(key, value, "requires at least", least)


def _at_most(key: str, value: int | None, most: int | None) -> Iterator[LooserSetting]:
    if most is not None and (value is None or value > most):
        yield _departure(key, value, "allows at most", most)


def _same(ours: Regulation, law: Regulation, *keys: str) -> Iterator[LooserSetting]:
    """For settings of which any other value allows some pairing that the law forbids."""
    for key in keys:
        if getattr(ours, key) != getattr(law, key):
            yield _departure(key, getattr(ours, key), "has", getattr(law, key))


class _Cell(NamedTuple):
    """One place in a table, with our limit and the law's. None is no limit, and 0 is no duty at all."""

    place: str
    ours: int | None
    law: int | None


def _table(key: str, cells: list[_Cell]) -> Iterator[LooserSetting]:
    """A table is reported once, by the cell that is furthest past the law."""
    limited = [(cell.place, cell.ours, cell.law) for cell in cells if cell.law is not None]
    if any(ours is None for _, ours, _ in limited):
        yield LooserSetting(key, f"the {key} table is missing")
        return
    past = [(place, ours, law) for place, ours, law in limited if ours is not None and ours > law]
    if past:
        place, ours, law = max(past, key=lambda cell: cell[1] - cell[2])
        others = ", and is too high elsewhere too" if len(past) > 1 else ""
        allowed = _duration(law) if law else "no such duty"
        yield LooserSetting(
            key, f"the {key} table allows {_duration(ours)} {place}, where the law allows {allowed}{others}"
        )


def _report_times(*regulations: Regulation) -> list[int]:
    """The times of day at which any table of these regulations changes."""
    tables = [table for each in regulations for table in (each.fdp, each.flight_time, each.augmented_rows)]
    return sorted({0, *(row.report for table in tables for row in table)})


def _tables(ours: Regulation, law: Regulation) -> Iterator[LooserSetting]:
    widths = [len(each.unknown_fdp) for each in (ours, law)] + [len(row.limits) for row in (*ours.fdp, *law.fdp)]

    def by_legs(time: int | None, when: str) -> Iterator[_Cell]:
        for legs in range(1, max(widths) + 2):
            place = f"for {legs} leg{'s' * (legs > 1)} {when}"
            yield _Cell(place, ours.basic_limits(time, legs).fdp, law.basic_limits(time, legs).fdp)

    times = {time: f"from a report at {_duration(time):0>5}" for time in _report_times(ours, law)}
    yield from _table("fdp", [cell for time, when in times.items() for cell in by_legs(time, when)])
    if law.unknown_fdp:
        yield from _table("unknown_fdp", list(by_legs(None, "in an unknown state")))
    flying = [
        _Cell(when, ours.basic_limits(time, 1).flight_time, law.basic_limits(time, 1).flight_time)
        for time, when in times.items()
    ]
    yield from _table("flight_time", flying)


def _augmented(ours: Regulation, law: Regulation) -> Iterator[LooserSetting]:
    if not ours.augmented_crews or not law.fdp:
        return
    law = dataclasses.replace(law, pilots=ours.pilots, max_pilots=ours.max_pilots, rest_facility=ours.rest_facility)
    cells = [
        _Cell(f"of {what} for {pilots} pilots from a report at {_duration(time):0>5}", our_limit, law_limit)
        for pilots in ours.augmented_crews
        for time in _report_times(ours, law)
        for what, our_limit, law_limit in zip(
            ("flight duty", "flight time"),
            ours.augmented_limits(time, pilots),
            law.augmented_limits(time, pilots),
            strict=True,
        )
    ]
    yield from _table("augmented", cells)
    yield from _at_most("augmented_max_legs", ours.augmented_max_legs, law.augmented_max_legs)
    yield from _same(ours, law, "in_flight_rest")
    for key in "landing_pilot_rest", "monitoring_pilot_rest", "augmented_rest":
        yield from _at_least(key, getattr(ours, key), getattr(law, key))
    if ours.long_leg is not None and law.long_leg is None:
        yield from _same(ours, law, "long_leg")
    elif ours.long_leg is not None:
        yield from _at_least("long_leg", ours.long_leg, law.long_leg)
        yield from _at_most("long_leg_extra", ours.long_leg_extra, law.long_leg_extra)
        yield from _at_most("long_leg_max_legs", ours.long_leg_max_legs, law.long_leg_max_legs)


def _extensions(ours: Regulation, law: Regulation) -> Iterator[LooserSetting]:
    if not ours.extensions or not law.fdp:
        return
    if not law.extended_fdp:
        yield from _same(ours, law, "extensions")
        return
    rows = *ours.extended_fdp, *law.extended_fdp
    cells = [
        _Cell(
            f"for {legs} leg{'s' * (legs > 1)} from a report at {_duration(time):0>5}",
            ours.extended_limits(time, legs).fdp,
            law.extended_limits(time, legs).fdp,
        )
        for time in sorted({row.report for row in rows})
        for legs in range(1, max(len(row.limits) for row in rows) + 1)
    ]
    yield from _table("extended_fdp", cells)
    yield from _at_most("max_extensions", ours.max_extensions, law.max_extensions)
    yield from _at_least("extension_window", ours.extension_window, law.extension_window)
    yield from _at_least("extension_rest", ours.extension_rest, law.extension_rest)


def _clock(ours: Regulation, law: Regulation) -> Iterator[LooserSetting]:
    if law.clock == "base":
        return
    yield from _same(ours, law, "clock")
    if law.clock == "theater":
        yield from _same(ours, law, "theater_degrees", "theater_stay", "theater_rest")
        yield from _at_least("unacclimated_cut", ours.unacclimated_cut, law.unacclimated_cut)
    elif set(ours.acclimatisation) != set(law.acclimatisation):
        yield LooserSetting("acclimatisation", "the acclimatisation table is not the law's")


def _rests(ours: Regulation, law: Regulation) -> Iterator[LooserSetting]:
    if law.rest_matches_duty:
        yield from _same(ours, law, "rest_matches_duty")
    if law.deadhead_rest and not ours.rest_matches_duty:
        yield from _same(ours, law, "deadhead_rest")
    if not law.position_before_rest:
        yield from _same(ours, law, "position_before_rest")
    if law.long_duty is not None:
        yield from _at_most("long_duty", ours.long_duty, law.long_duty)
        yield from _at_least("long_duty_rest", ours.long_duty_rest, law.long_duty_rest)
    if law.zone_crossing is not None:
        yield from _at_most("zone_crossing", ours.zone_crossing, law.zone_crossing)
        yield from _at_least("zone_crossing_rest", ours.zone_crossing_rest, law.zone_crossing_rest)


def _nights(ours: Regulation, law: Regulation) -> Iterator[LooserSetting]:
    if not law.limits_nights:
        return
    for key in "max_consecutive_nights", "max_legs_consecutive_nights":
        yield from _at_most(key, getattr(ours, key), getattr(law, key))
    yield from _same(ours, law, "night_applies_to")
    if not _night_minutes(law) <= _night_minutes(ours):
        yield from _same(ours, law, "night_start", "night_end")


def _night_minutes(regulation: Regulation) -> set[int]:
    length = (regulation.night_end - regulation.night_start) % DAY + 1
    return {(regulation.night_start + minute) % DAY for minute in range(length)}


def _cumulative(ours: Regulation, law: Regulation) -> Iterator[LooserSetting]:
    def caps(row: CumulativeLimit, required: CumulativeLimit) -> bool:
        return _WORK.index(row.measure) >= _WORK.index(required.measure) and row.window >= required.window

    for required in law.cumulative:
        lowest = min((row.limit for row in ours.cumulative if caps(row, required)), default=None)
        if lowest is None or lowest > required.limit:
            allowed = "any amount" if lowest is None else _duration(lowest)
            work = f"{required.measure} in {required.window // 60} hours"
            text = f"the cumulative limits allow {allowed} of {work}, where the law allows {_duration(required.limit)}"
            yield LooserSetting("cumulative", text)


def _weekly_rest(ours: Regulation, law: Regulation) -> Iterator[LooserSetting]:
    yield from _at_least("weekly_rest", ours.weekly_rest, law.weekly_rest)
    yield from _at_least("weekly_rest_nights", ours.weekly_rest_nights, law.weekly_rest_nights)
    yield from _at_most("max_since_weekly_rest", ours.max_since_weekly_rest, law.max_since_weekly_rest)
    if law.weekly_rest_checked_at == "release":
        yield from _same(ours, law, "weekly_rest_checked_at")
