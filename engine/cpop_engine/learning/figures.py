"""The figures of a plan in words, and shares rounded so that the plan still keeps them."""

import math
from fractions import Fraction

from cpop_engine.model.contract.facts import PLURALS
from cpop_engine.model.contract.tally import RuleTally

_MOST_NAMED = 3  # pairings that a sentence names; the rest are counted


def hours(minutes: float) -> str:
    whole = round(minutes)
    return f"{'-' * (whole < 0)}{abs(whole) // 60}:{abs(whole) % 60:02}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun if number == 1 else PLURALS.get(noun, f'{noun}s')}"


def some_of(names: list[str]) -> str:
    more = f" and {len(names) - _MOST_NAMED:,} more" if len(names) > _MOST_NAMED else ""
    return f"{', '.join(names[:_MOST_NAMED])}{more}"


def share_text(tally: RuleTally) -> str:
    """Such as "7 of 1,200 duties (0.58%)"."""
    among = counted(tally.among, tally.rule.each)
    return f"{tally.matches:,} of {among} ({tally.percent:.2f}%)" if tally.matches else f"None of {among}"


def percent_above(part: int, whole: int) -> float:
    """The share in per cent, rounded up to two decimals or, if it is under 1, to three digits."""
    if not part:
        return 0.0
    scale = 10 ** max(2, 2 - math.floor(math.log10(100 * part / whole)))
    return float(math.ceil(Fraction(100 * part * scale, whole)) / scale)


def percent_below(part: int, whole: int) -> float:
    """The share in per cent, rounded down to two decimals."""
    return 10_000 * part // whole / 100


def band(percent: float, width: float) -> tuple[float | None, float | None]:
    """`width` points either side of a share, widened to one decimal. An end that limits nothing is None."""
    low = math.floor((percent - width) * 10) / 10
    high = math.ceil((percent + width) * 10) / 10
    return low if low > 0 else None, high if high < 100 else None
