"""Runs and plans side by side."""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from cpop_engine.formats.rules.text import value_text
from cpop_engine.methods import METHODS, Settings
from cpop_engine.model.contract.wording import sentence
from cpop_engine.model.naming import route_and_roles
from cpop_engine.model.plan import Pairing, Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import Report
from cpop_engine.run.differences import OTHER_FLIGHTS, CostChange, gap_in_money
from cpop_engine.setting import Section, settings_of
from cpop_engine.workbench.project import SavedRun

_FIGURES: dict[str, Callable[[Report], float]] = {
    "Cost": lambda report: report.cost,
    "Pairings": lambda report: len(report.pairings),
    "Patterns": lambda report: report.patterns,
    "Flights covered": lambda report: report.covered,
    "Uncovered": lambda report: len(report.uncovered),
    "Deadheads": lambda report: report.deadheads,
    "Hotel nights": lambda report: report.hotel_nights,
    "Duties": lambda report: report.duties,
    "Block hours": lambda report: report.block_hours,
    "Credit hours": lambda report: report.credit_hours,
    "Rules broken": lambda report: len(report.violations),
    "Rules looser than the law": lambda report: len(report.law_warnings),
}


class Changes(NamedTuple):
    """The pairings kept, dropped and new. One is kept if it has the same flights, times and roles."""

    kept: dict[str, str]  # its old name, by its new one
    dropped: tuple[str, ...]  # names in the old plan
    new: tuple[str, ...]


class Difference(NamedTuple):
    """An input, rule or setting that is not the same in all runs."""

    label: str
    values: tuple[str, ...]  # one a run


class Figure(NamedTuple):
    """One figure, such as the cost, of each run."""

    label: str
    values: tuple[float, ...]

    @property
    def differences(self) -> tuple[float, ...]:
        """Each run's value less the first run's."""
        return tuple(value - self.values[0] for value in self.values)


class Comparison(NamedTuple):
    """Several runs, each held against the first."""

    differences: list[Difference]  # the inputs, rules and settings that are not the same in all
    figures: list[Figure]
    changes: list[Changes]  # from the first run to each
    verdicts: list[str]  # on each run's difference in cost from the first, which has none


class Saving(NamedTuple):
    """How much less a plan costs than the airline's current one."""

    amount: float
    percent: float | None
    caveats: tuple[str, ...]  # why the two plans are not like for like


class Baseline:
    """A plan to hold others against. From one edit to the next, it looks only at the pairings that changed."""

    def __init__(self, old: Plan) -> None:
        self._old = old
        self._places: dict[tuple[int, int], list[int]] = {}  # by the first and last departure, which are quick to read
        for place, pairing in enumerate(old.pairings):
            self._places.setdefault(_departures(pairing), []).append(place)
        self._last = Plan()  # kept, so that the ids of its pairings are not used again
        self._twins: dict[int, Sequence[int]] = {}  # by id: the places of the old pairings that are the same

    def changes(self, new: Plan) -> Changes:
        known = self._twins
        old = self._old.pairings
        twins = {id(p): known[id(p)] if id(p) in known else self._twins_of(p) for p in new.pairings}
        self._last = new
        self._twins = twins
        kept = {}
        left = {place: pairing.name for place, pairing in enumerate(old)}
        for pairing in new.pairings:
            for place in twins[id(pairing)]:
                if place in left:
                    kept[pairing.name] = left.pop(place)
                    break
        return Changes(kept, tuple(left.values()), tuple(p.name for p in new.pairings if p.name not in kept))

    def _twins_of(self, pairing: Pairing) -> list[int]:
        old = self._old.pairings
        return [place for place in self._places.get(_departures(pairing), ()) if _same_to_crew(old[place], pairing)]


def _departures(pairing: Pairing) -> tuple[int, int]:
    return pairing.legs[0].flight.departure, pairing.legs[-1].flight.departure


def _same_to_crew(one: Pairing, other: Pairing) -> bool:
    if one.legs == other.legs:
        return True
    same_arrivals = [leg.flight.arrival for leg in one.legs] == [leg.flight.arrival for leg in other.legs]
    return same_arrivals and route_and_roles(one.legs) == route_and_roles(other.legs)


def plan_changes(old: Plan, new: Plan) -> Changes:
    """The pairings that are kept, dropped and new, from one plan to another."""
    return Baseline(old).changes(new)


def compare(runs: Sequence[SavedRun]) -> Comparison:
    """Compare runs with the first of them. A plan that no run made has no settings, and so differs in none."""
    described = [_described(run) for run in runs]
    labels = dict.fromkeys(label for each in described for label in each)
    rows = [Difference(label, tuple(each.get(label, "") for each in described)) for label in labels]
    solved = [each for each, run in zip(described, runs, strict=True) if run.outcome]
    alike = {label for label, _ in _texts(Settings()) if len({each.get(label) for each in solved}) < 2}
    differences = [row for row in rows if len(set(row.values)) > 1 and row.label not in alike]
    if any(run.problem.schedule != runs[0].problem.schedule for run in runs):
        schedules = list(dict.fromkeys(run.problem.schedule for run in runs))
        used = [run.problem.schedule for run in runs]
        texts = (f"{each.name}, revision {schedules.index(each) + 1}, {len(each):,} flights" for each in used)
        differences.insert(0, Difference("Schedule", tuple(texts)))
    figures = [Figure(label, tuple(read(run.report) for run in runs)) for label, read in _FIGURES.items()]
    verdicts = ["", *(_verdict(runs[0], run) for run in runs[1:])]
    return Comparison(differences, figures, [plan_changes(runs[0].plan, run.plan) for run in runs], verdicts)


def _verdict(first: SavedRun, run: SavedRun) -> str:
    """Whether the difference in cost is more than a longer search could have made of it."""
    if covered_flights(first.report) != covered_flights(run.report):
        return OTHER_FLIGHTS
    amount = run.report.cost - first.report.cost
    if same_rules(first.problem, run.problem) and not (first.outcome and run.outcome):
        return CostChange(amount, 0.0).verdict  # an edited or opened plan is compared as it stands
    return CostChange.between(amount, _gap(first), _gap(run)).verdict


def covered_flights(report: Report) -> set[str]:
    """The ids of the schedule's flights that a plan operates. Two costs are like for like only if these are equal."""
    return report.crewing.crews.keys() & report.problem.schedule.by_id.keys()


def _gap(run: SavedRun) -> float | None:
    """The run's proven gap in money, if it has one."""
    if run.outcome is None or not run.outcome.whole or run.report.violations:
        return None
    return gap_in_money(run.report.cost, run.outcome.bound)


def same_rules(one: Problem, other: Problem) -> bool:
    """Whether a plan made for one has the same cost and legality under the other. If not, it needs a recheck."""
    return all(getattr(one, name) == getattr(other, name) for name in ("rules", "carry_in", "hook", "schedule"))


def saving(current: Report, proposed: Report) -> Saving:
    """What a plan saves on the airline's current one."""
    caveats = []
    if not same_rules(current.problem, proposed.problem):
        caveats.append("The two plans are priced under different rules or schedules.")
    for which, one, other in ("current", current, proposed), ("proposed", proposed, current):
        if more := len(set(one.uncovered) - set(other.uncovered)):
            caveats.append(f"Flights that only the {which} plan leaves open, and does not pay for: {more:,}.")
        if one.violations:
            caveats.append(f"Rules that the {which} plan breaks: {len(one.violations):,}.")
        if one.law_warnings:
            caveats.append(f"The {which} plan's rules are looser than the regulation.")
    amount = current.cost - proposed.cost
    return Saving(amount, 100 * amount / current.cost if current.cost else None, tuple(caveats))


def _described(run: SavedRun) -> dict[str, str]:
    problem = run.problem
    links = (f"{a} {'to' if forced else 'never to'} {b}" for a, b, forced in sorted(problem.connections))
    return {
        **dict(_texts(problem.rules)),
        **dict(_texts(run.outcome.settings) if run.outcome else ()),
        **({"Method": METHODS[run.outcome.settings.method].label} if run.outcome else {}),
        "Pairings carried in": str(len(problem.carry_in.pairings)),
        "Own rule": run.hook,
        "Connections": "; ".join(links),
        "Limited to": run.outcome.bound_of if run.outcome else "",
    }


def _texts(section: Section, prefix: str = "") -> Iterator[tuple[str, str]]:
    kind: type = type(section)
    for declared in settings_of(kind):
        value: Any = getattr(section, declared.name)
        label = f"{prefix}{declared.label}"
        if declared.name == "contract":
            yield from ((f"{label}: {rule.name}", sentence(rule)) for rule in value)
        elif not declared.nested:
            yield label, value_text(declared, value)
        elif declared.many:
            for number, row in enumerate(value, 1):  # a whole table is too long for one cell
                yield f"{label}, row {number}", ", ".join(text for _, text in _texts(row) if text)
        elif value is not None:
            yield from _texts(value, f"{label}: ")
