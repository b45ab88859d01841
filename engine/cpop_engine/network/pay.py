"""Credit and days out: the compiled twin of the pay in `model.costs`."""

from typing import Any

from cpop_engine.jit import inner
from cpop_engine.model.clocks import DAY
from cpop_engine.network.fatigue import local
from cpop_engine.network.limits import Limits


@inner
def duty_credit(rules: Any, step: Any, day: Any, landed: int) -> float:
    """The credit of a duty that ends at this step. If the pairing's clock is not known, the least that it can be."""
    release = landed + rules.debrief
    rig = rules.duty_rig * (release - day.report)
    if rules.night_rig_rise:
        rig += night_credit(rules, day.report, release, day.low_offset, day.high_offset)
    return float(max(step.flown, rig, rules.min_duty_credit))


@inner
def night_credit(rules: Any, report: int, release: int, low_offset: int, high_offset: int) -> float:
    """The least that the night adds to a duty's rig, on any clock between two offsets."""
    low = _night_before(rules, release + low_offset) - _night_before(rules, report + low_offset)
    if low_offset == high_offset:
        return float(rules.night_rig_rise * low)
    high = _night_before(rules, release + high_offset) - _night_before(rules, report + high_offset)
    spread = high_offset - low_offset  # a clock that is a minute on has at most a minute more or less of the night
    minutes = max(0, low + high - spread) if rules.night_rig_rise > 0 else low + high + spread
    return float(rules.night_rig_rise * minutes / 2)


@inner
def _night_before(rules: Any, clock: int) -> int:
    since = clock - rules.rig_night_start
    return int(since // DAY * rules.rig_night_length + min(since % DAY, rules.rig_night_length))


@inner
def last_pay_day(limits: Limits, base: int, release: int) -> int:
    return int(local(limits, limits.base_airports[base], release - 1) - limits.scalars[0].pay_day_ends) // DAY


@inner
def days_out(limits: Limits, base: int, report: int, release: int) -> int:
    """A pairing's calendar days at its base, as pay counts them."""
    return max(1, last_pay_day(limits, base, release) - local(limits, limits.base_airports[base], report) // DAY + 1)
