"""The searches that workers make to explain a flight."""

from dataclasses import replace

from cpop_engine.explain.flight import Barred, Remedy
from cpop_engine.explain.proof import cover, least_easing
from cpop_engine.explain.relaxations import BESIDE_THE_RULES, relaxations
from cpop_engine.model.plan import Pairing
from cpop_engine.model.problem import Problem
from cpop_engine.model.uncovered.reasons import reasons
from cpop_engine.pool import inside


def as_it_is(flight_id: str) -> tuple[Pairing | None, str]:
    """A legal pairing that operates the flight, or else the reason why there is none."""
    problem: Problem = inside.shared("problem")
    if pairings := cover(problem, problem.schedule.by_id[flight_id]):
        return pairings[0], ""
    return None, reasons(problem, [flight_id], uncoverable=True)[flight_id]


def eased(flight_id: str, number: int) -> Remedy | Barred | None:
    """The least lawful change of one rule that covers the flight, or else whether an unlawful one would."""
    problem: Problem = inside.shared("problem")
    flight = problem.schedule.by_id[flight_id]
    relaxation = relaxations(problem.rules, flight)[number]
    if relaxation.most and (found := least_easing(problem, flight, relaxation)):
        amount, pairing = found
        return Remedy(
            relaxation.rule,
            relaxation.label,
            amount,
            relaxation.unit,
            relaxation.wording(amount),
            relaxation.eased(amount),
            pairing,
        )
    if relaxation.past_the_law and cover(replace(problem, rules=relaxation.eased(relaxation.past_the_law)), flight):
        return Barred(relaxation.rule, relaxation.label)
    return None


def without(flight_id: str, name: str) -> Remedy | None:
    """The remedy of leaving out one part of the problem that is in no rules file, if that covers the flight."""
    problem: Problem = inside.shared("problem")
    label, text, nothing = BESIDE_THE_RULES[name]
    if pairings := cover(replace(problem, **{name: nothing}), problem.schedule.by_id[flight_id]):
        return Remedy(name, label, 1, "", text, problem.rules, pairings[0])
    return None
