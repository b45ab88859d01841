"""The working plan: priced, checked and never changed in place."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

from cpop_engine.errors import CpopError
from cpop_engine.model.naming import fresh_names
from cpop_engine.model.plan import Connection, Leg, Pairing, Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import PairingReport, Report, amend, check, check_pairing
from cpop_engine.run.start import Repair, Start


class Edit(NamedTuple):
    """The new legs of each pairing that changes, by name. No legs deletes a pairing, and a new name adds one."""

    label: str
    legs: dict[str, tuple[Leg, ...]]


@dataclass(frozen=True, eq=False)
class Draft:
    """A checked plan with its locks. `locked` names pairings, and its problem holds the connections."""

    report: Report
    locked: frozenset[str] = frozenset()

    @classmethod
    def of(cls, problem: Problem, plan: Plan | None = None, locked: Iterable[str] = ()) -> "Draft":
        plan = plan or Plan()
        names = Counter(pairing.name for pairing in plan.pairings)
        if len(names) < len(plan.pairings):
            raise CpopError(f"Two pairings are called {names.most_common(1)[0][0]}. Give each its own name.")
        return cls(check(problem, plan), frozenset(locked).intersection(names))

    @property
    def problem(self) -> Problem:
        return self.report.problem

    @property
    def plan(self) -> Plan:
        return self.report.plan

    @cached_property
    def by_name(self) -> dict[str, PairingReport]:
        return {priced.pairing.name: priced for priced in self.report.pairings}

    @property
    def crews(self) -> dict[str, PairingReport]:
        """The pairing that operates each flight, by id."""
        return self.report.crewing.crews

    @property
    def locked_plan(self) -> Plan:
        return Plan(tuple(pairing for pairing in self.plan.pairings if pairing.name in self.locked))

    def legs(self, name: str) -> tuple[Leg, ...]:
        if name not in self.by_name:
            raise CpopError(f"The plan has no pairing {name}. Choose another.")
        return self.by_name[name].pairing.legs

    def new_name(self) -> str:
        return next(fresh_names(self.by_name))

    def apply(self, edit: Edit) -> "Draft":
        """The plan after an edit, legal or not. Only the pairings that change are checked again."""
        if held := sorted(self.locked.intersection(edit.legs)):
            raise CpopError(f"{held[0]} is locked. Unlock it to change it.")
        changed = {name: check_pairing(self.problem, Pairing(name, legs)) for name, legs in edit.legs.items() if legs}
        return self._with(self.problem, changed, edit.legs.keys() - changed.keys())

    def _with(self, problem: Problem, changed: dict[str, PairingReport], deleted: Iterable[str] = ()) -> "Draft":
        by_name = self.by_name | changed
        gone = [self.by_name[name] for name in changed if name in self.by_name]
        gone += [by_name.pop(name) for name in deleted if name in by_name]
        after = Draft(amend(self.report, problem, tuple(by_name.values()), gone, list(changed.values())), self.locked)
        vars(after)["by_name"] = by_name
        return after

    def lock(self, names: Iterable[str]) -> "Draft":
        return self.with_locks(self.locked | (self.by_name.keys() & names))

    def unlock(self, names: Iterable[str]) -> "Draft":
        return self.with_locks(self.locked.difference(names))

    def with_locks(self, locked: frozenset[str]) -> "Draft":
        after = Draft(self.report, locked)
        vars(after)["by_name"] = self.by_name
        return after

    def connect(self, before: str, after: str, forced: bool | None) -> "Draft":
        """Force (True), forbid (False) or free (None) a connection. It replaces any that it contradicts."""
        connections = tuple(self._connections_with(before, after, forced))
        touched = {flight for link in set(connections) ^ set(self.problem.connections) for flight in link[:2]}
        problem = self.problem.with_connections(connections)
        aboard = (p for p in self.plan.pairings if not touched.isdisjoint([leg.flight.id for leg in p.legs]))
        return self._with(problem, {pairing.name: check_pairing(problem, pairing) for pairing in aboard})

    def _connections_with(self, before: str, after: str, forced: bool | None) -> Iterator[Connection]:
        for link in self.problem.connections:
            rival = forced and link.forced and (link.before == before or link.after == after)
            if link[:2] != (before, after) and not rival:
                yield link
        if forced is not None:
            _check_connection(self.problem, before, after, forced)
            yield Connection(before, after, forced)

    def under(self, problem: Problem) -> "Draft":
        """The same plan, locks and connections, checked and priced under other rules. For a new schedule, `revise`."""
        return Draft(check(problem.with_connections(self.problem.connections), self.plan), self.locked)

    def start(self, only: Iterable[str] | None = None, repair: Repair | None = None) -> Start:
        """What `run(draft.problem, start=...)` needs to re-optimise all but the locks, or `only` these pairings."""
        others = set() if only is None else self.by_name.keys() - only
        return Start(self.plan, self.locked | others, repair)

    def after(self, report: Report) -> "Draft":
        """A run's plan as the working plan, with the locks still on."""
        return Draft(report).lock(self.locked)


def _check_connection(problem: Problem, before: str, after: str, forced: bool) -> None:
    for name in before, after:
        if name not in problem.rideable:
            raise CpopError(f"{problem.schedule.name} has no flight {name}. Choose another.")
    first = problem.rideable[before]
    second = problem.rideable[after]
    if first.destination != second.origin:
        raise CpopError(f"{before} lands at {first.destination}, but {after} leaves from {second.origin}.")
    if forced and not problem.rules.period.cycle and not problem.connects(first, second):
        gap = second.departure - first.arrival
        raise CpopError(f"The {gap} minutes from {before} to {after} are no legal sit or rest. Choose another flight.")
