"""The airports, bases and fleets that a rule can name."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from cpop_engine import Problem
from cpop_engine.model.contract.queries import unknown_names
from cpop_engine.model.contract.rule import ContractRule
from cpop_engine.workbench.inputs import Inputs


class KnownNames:
    """Finding the fleets takes a pass over all flights, so each answer is kept until more than the contract changes."""

    def __init__(self) -> None:
        self.offered: Mapping[str, Sequence[str]] = {}  # under "airport", "base" and "fleet"
        self._inputs: Inputs | None = None
        self._basis: object = None
        self._unknown: dict[ContractRule, dict[str, str]] = {}

    def follow(self, inputs: Inputs) -> None:
        if inputs is self._inputs:
            return
        self._inputs = inputs
        basis = inputs.schedule, replace(inputs.rules, contract=())
        if basis != self._basis and (schedule := inputs.schedule):
            self._basis = basis
            self._unknown.clear()
            fleets = sorted({flight.fleet for flight in schedule.flights} - {""})
            self.offered = {"airport": sorted(schedule.airports), "base": inputs.rules.bases, "fleet": fleets}

    def unknown_in(self, rule: ContractRule) -> dict[str, str]:
        """By the path of its field, a message for each name in the rule that the schedule lacks."""
        problem = self._inputs and self._inputs.checked
        if not isinstance(problem, Problem):
            return {}
        if rule not in self._unknown:
            self._unknown[rule] = dict(unknown_names(problem, rule))
        return self._unknown[rule]
