"""The values of practice that fitting may raise, and how far one pairing needs each of them raised."""

from collections.abc import Iterable
from typing import NamedTuple

from cpop_engine.model.clocks import DAY
from cpop_engine.model.crew import duty_crews
from cpop_engine.model.duty import duties_of
from cpop_engine.model.law import law_of, with_extensions, with_max_pilots
from cpop_engine.model.legality import measures
from cpop_engine.model.plan import Pairing
from cpop_engine.model.practice import EDGES, FLAT_LIMITS, chosen_by_planner, value_of, with_values
from cpop_engine.model.problem import Problem
from cpop_engine.model.rules import Rules

# Minutes between the values that a limit is given: round figures, which also leave a run a little choice.
_STEPS = {"max_rest": 120, "max_time_away": DAY // 2, "max_duty": 30, "max_block": 30}
# With no law's tables to limit it, a duty grows past the usual laws' two-pilot limits only to hold one long flight.
_UNREGULATED_DUTY = 14 * 60  # minutes
_UNREGULATED_BLOCK = 9 * 60  # minutes


class Lever(NamedTuple):
    """One key of a rules file. Each further base is a lever of its own, and stands at 0 or 1."""

    key: str
    airport: str = ""


Practice = dict[Lever, int]  # the levers that stand higher than in the given rules. Raising one makes nothing illegal


def allows(practice: Practice, needs: Practice) -> bool:
    return all(practice.get(lever, 0) >= value for lever, value in needs.items())


def with_lever(practice: Practice, lever: Lever, value: int | None) -> Practice:
    """The practice with one lever at another value or, given None, as it is in the given rules."""
    others = {other: level for other, level in practice.items() if other != lever}
    return others if value is None else others | {lever: value}


class Levers:
    """The levers of one problem: all of practice that is neither the planner's own choice nor, here, the law."""

    def __init__(self, problem: Problem) -> None:
        self._rules = rules = problem.rules
        self._held = set(chosen_by_planner(problem.schedule, rules))
        law = law_of(rules)
        if rules.period.cycle:
            self._held.update(EDGES)
        if law and law.max_duty is not None:
            self._held.add("max_duty")
        if with_extensions(rules) is None:
            self._held.add("extensions")
        self._most = {"max_pilots": max((pilots for pilots in (3, 4) if with_max_pilots(rules, pilots)), default=2)}
        if not (law or rules.regulation.fdp_table):
            longest = max(flight.block for flight in problem.schedule.flights)
            self._most["max_block"] = max(_UNREGULATED_BLOCK, longest)
            self._most["max_duty"] = max(_UNREGULATED_DUTY, rules.brief + longest + rules.debrief)

    def is_free(self, key: str) -> bool:
        return key not in self._held

    def given(self, key: str) -> int:
        if key == "max_pilots":
            return self._rules.regulation.largest_crew
        return 0 if key == "bases" else int(value_of(self._rules, key) or 0)

    def raised(self, values: dict[str, int]) -> Practice:
        """The practice that comes closest to these values."""
        values = {key: min(value, self._most.get(key, value)) for key, value in values.items()}
        return {Lever(key): value for key, value in values.items() if self.is_free(key) and value > self.given(key)}

    def values_up_to(self, lever: Lever, most: int) -> list[int]:
        """The values above the given one that are worth telling apart, in rising order."""
        step = _STEPS.get(lever.key, 1)
        return [*range((self.given(lever.key) // step + 1) * step, most, step), most]

    def rules(self, practice: Practice) -> Rules:
        rules = self._rules
        if pilots := practice.get(Lever("max_pilots")):
            rules = with_max_pilots(rules, pilots) or rules
        if Lever("extensions") in practice:
            rules = with_extensions(rules) or rules
        values = {lever.key: value for lever, value in practice.items() if lever.key in (*EDGES, *FLAT_LIMITS)}
        bases = (*rules.bases, *sorted(lever.airport for lever in practice if lever.airport))
        return with_values(rules, {**values, "bases": bases})

    def needs(self, problem: Problem, pairing: Pairing) -> Practice:
        """The least practice that allows a pairing which is legal in `problem`."""
        values: dict[str, int] = {}
        for key, value in self._uses(problem, pairing):
            values[key] = max(value, values.get(key, 0))
        needs = {Lever(key): self._rounded_up(key, value) for key, value in values.items() if value > self.given(key)}
        base = problem.base_of(pairing.legs[0].flight.origin)
        return needs if base in self._rules.bases else needs | {Lever("bases", base): 1}

    def _rounded_up(self, key: str, value: int) -> int:
        """The least of `values_up_to` that is as high, so that many pairings have the same needs."""
        step = _STEPS.get(key, 1)
        rounded = -(-value // step) * step
        return min(rounded, self._most.get(key, rounded))

    def _uses(self, problem: Problem, pairing: Pairing) -> Iterable[tuple[str, int]]:
        yield from ((each.rule, int(each.value)) for each in measures(problem, pairing) if each.rule in FLAT_LIMITS)
        for crew in duty_crews(problem, duties_of(pairing, problem.rules)):
            yield "max_pilots", crew.pilots
            yield "extensions", crew.extension
        for leg in pairing.legs:
            if leg.flight.assumed:
                yield from zip(EDGES, problem.schedule.edges.days_outside(leg.flight), strict=True)
