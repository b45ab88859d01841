"""The searches that workers make to explain a flight. Each gives its answer, and whether that is exact."""

from dataclasses import replace

from cpop_engine.explain.contract import contract_remedies
from cpop_engine.explain.flight import Barred, Remedy
from cpop_engine.explain.proof import Proof
from cpop_engine.explain.relaxations import BESIDE_THE_RULES, relaxations
from cpop_engine.model.contract.bans import with_bans_only
from cpop_engine.model.plan import Pairing
from cpop_engine.model.problem import Problem
from cpop_engine.model.uncovered.reasons import reasons
from cpop_engine.pool import inside


def as_it_is(flight_id: str) -> tuple[Pairing | None, str, bool]:
    """A legal pairing that operates the flight, or else the reason why none was found."""
    problem: Problem = inside.shared("problem")
    proof = Proof()
    if pairings := proof.cover(problem, problem.schedule.by_id[flight_id]):
        return pairings[0], "", True
    return None, reasons(with_bans_only(problem), [flight_id], uncoverable=proof.exact)[flight_id], proof.exact


def eased(flight_id: str, number: int) -> tuple[Remedy | Barred | None, bool]:
    """The least lawful change of one rule that covers the flight, or else whether an unlawful one would."""
    problem: Problem = inside.shared("problem")
    flight = problem.schedule.by_id[flight_id]
    relaxation = relaxations(problem.rules, flight)[number]
    proof = Proof()
    if relaxation.most and (found := proof.least_easing(problem, flight, relaxation)):
        amount, pairing = found
        text = relaxation.wording(amount)
        rules = relaxation.eased(amount)
        return Remedy(relaxation.rule, relaxation.label, amount, relaxation.unit, text, rules, pairing), proof.exact
    past = relaxation.past_the_law
    barred = past and proof.cover(replace(problem, rules=relaxation.eased(past)), flight)
    return Barred(relaxation.rule, relaxation.label) if barred else None, proof.exact


def without_contract_rules(flight_id: str) -> tuple[list[Remedy], bool]:
    """The contract's rules that are in the way."""
    problem: Problem = inside.shared("problem")
    proof = Proof()
    remedies = contract_remedies(problem, problem.schedule.by_id[flight_id], proof)
    return remedies, proof.exact


def without(flight_id: str, name: str) -> tuple[Remedy | None, bool]:
    """The remedy of leaving out one part of the problem that is in no rules file, if that covers the flight."""
    problem: Problem = inside.shared("problem")
    label, text, nothing = BESIDE_THE_RULES[name]
    proof = Proof()
    if pairings := proof.cover(replace(problem, **{name: nothing}), problem.schedule.by_id[flight_id]):
        return Remedy(name, label, 1, "", text, problem.rules, pairings[0]), True
    return None, proof.exact
