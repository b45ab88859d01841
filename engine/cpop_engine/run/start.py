"""A plan that a run starts from, and how much of it is to stay."""

from dataclasses import dataclass

from cpop_engine.model.plan import Plan
from cpop_engine.setting import Section, setting


@dataclass(frozen=True, kw_only=True)
class Repair(Section):
    change_penalty: float = setting(
        10.0,
        "Reluctance to change",
        "A pairing is given up only if that saves this share of its cost. At 0 the cheapest plan wins.",
        unit="%",
        low=0,
        high=100,
    )


@dataclass(frozen=True, slots=True)
class Start:
    """The pairings named in `locked` stay exactly as they are. With `repair`, the rest stay unless a change pays.

    Whatever stays keeps its name.
    """

    plan: Plan
    locked: frozenset[str] = frozenset()
    repair: Repair | None = None
