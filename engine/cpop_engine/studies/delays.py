"""How plans stand up to delays, and what it costs to make one that stands up better."""

import dataclasses
import random
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from statistics import fmean
from typing import Any

from cpop_engine.errors import CpopError
from cpop_engine.formats.rules.data import section_from_data, section_to_data
from cpop_engine.formats.schedule import ImportOptions
from cpop_engine.model.delays import DelayModel
from cpop_engine.model.plan import Plan
from cpop_engine.model.problem import Problem
from cpop_engine.model.report import check
from cpop_engine.model.rules import Rules
from cpop_engine.model.schedule import Flight
from cpop_engine.run.differences import CostChange
from cpop_engine.run.events import Result
from cpop_engine.setting import Section, setting
from cpop_engine.studies import verdicts
from cpop_engine.studies.kept import changed_flight
from cpop_engine.studies.outcome import Job, Outcome, under
from cpop_engine.studies.records import matched, read_delays
from cpop_engine.studies.replay import Primary, Recorded, Replay, drawn_delays, primary_delays
from cpop_engine.studies.study import Study, flights_digest
from cpop_engine.studies.view import Chart, Row, Series, Table, View

GIVEN = "Given plan"
CHEAPEST = "Cheapest plan"
FRAGILE_MINUTES = 1.0  # passed on in the mean replay; a connection that passes on less is not listed
_FITTED = 50_000  # drawn arrivals to fit the model on: dozens for each airport and hour, and quick to replay


@dataclass(frozen=True, kw_only=True)
class DelaysDesign(Section):
    """The delays to replay, and the prices and buffers to make more robust plans with."""

    records: str = setting("", "Replay", "A file of these flights with their recorded delays. Unset, they are drawn.")
    fit: str = setting("", "Learn from", "A file of other days' delays, to fit the model on.")
    prices: tuple[float, ...] = setting(
        (), "Price delay at", "Make a robust plan for each price of a minute passed on.", low=0.001, high=1_000_000
    )
    buffers: tuple[int, ...] = setting(
        (), "Buffers", "Make a plan for each buffer: minutes added to the shortest change of aircraft.", low=1, high=600
    )
    turn: int = setting(
        25,
        "Shortest turn",
        "The least time an aircraft needs on the ground.",
        unit="min",
        low=0,
        high=600,
        advanced=True,
    )
    draws: int = setting(20, "Draws", "How many times delays are drawn.", low=1, high=1000, advanced=True)
    late_share: float = setting(
        25.0, "Drawn late", "The flights that draw a delay of their own.", unit="%", low=0.1, high=100, advanced=True
    )
    mean_delay: float = setting(
        25.0, "Mean drawn delay", "The mean of those delays.", unit="min", low=1, high=600, advanced=True
    )


class Delays(Study[DelaysDesign]):
    """A study that flies plans through delays.

    Before `prepare`, set `plan` to replay a plan in hand, and `options` to say how the records are read.
    """

    kind = "delays"
    title = "Delays"
    design_type = DelaysDesign
    purpose = "Flies the plan through recorded or drawn delays, and tries plans that pass fewer of them on."
    plan: Plan | None = None
    options = ImportOptions()
    model: DelayModel | None = None
    _sources: tuple[str, ...] = ()  # where the delays and the model came from, in words

    def _read(self, problem: Problem) -> object:
        design = self.design
        self._problem = under(problem, self.rules)
        if design.fit and not design.prices:
            raise CpopError("A fitted model needs a price for each minute of delay. Give one, such as 5.", "prices")
        recorded = read_delays(design.records, self.options) if design.records else {}
        self._recorded = primary_delays(matched(recorded, problem.schedule.flights), design.turn)
        if design.records and not self._recorded:
            raise CpopError(f"{design.records} records none of these flights. Choose the same days.", "records")
        known = f"Recorded delays are replayed on {len(self._recorded):,} of {len(problem.schedule):,} flights."
        drawn = f"the mean of {design.draws:,} draws" if design.draws > 1 else "from one draw"
        self._sources = (known if recorded else f"Each figure is {drawn} of delays.",)
        if design.prices:
            self.model, source = self._learn(recorded)
            self._sources += (f"The model of delays is {source}.",)
        if self.plan is not None:
            _check_fits(self.plan, self._problem)
            self.record(GIVEN, Outcome.of_plan(check(self._problem, self.plan)))
        drawing = design.draws, design.late_share, design.mean_delay
        return self._recorded or drawing, design.turn, self.model, self.plan and self.outcomes[GIVEN].plan

    def _learn(self, replayed: dict[Flight, Recorded]) -> tuple[DelayModel, str]:
        """The model that prices sits, and where it came from."""
        from cpop_engine.studies.fitting import fit_delays  # slow to load

        design = self.design
        schedule = self._problem.schedule
        if self.rules.delays.factors and not design.fit:
            return self.rules.delays, "the rules' own"
        # The period and the sheet that were chosen for the schedule say nothing of another file.
        options = dataclasses.replace(self.options, first_day=None, last_day=None, sheet="")
        if recorded := read_delays(design.fit, options) if design.fit else replayed:
            model = fit_delays((flight, late.arrival) for flight, late in recorded.items())
            if replayed and matched(recorded, schedule.flights):
                return model, "fitted on the very days that are replayed, which flatters it"
            return model, f"fitted on the records of {len(recorded):,} flights"
        replay = Replay(self._problem, Plan(), design.turn)
        draws = min(design.draws, 1 + _FITTED // len(schedule))
        days = (replay.fly(day).arrivals for day in self._drawn("fit", draws))
        model = fit_delays((schedule.by_id[name], late) for day in days for (_, name), late in day.items())
        return model, "fitted on other draws than those replayed"

    def _drawn(self, purpose: str, draws: int) -> Iterator[dict[str, Primary]]:
        design = self.design
        draw = random.Random(f"{purpose} {self.settings.seed}")
        for _ in range(draws):
            yield drawn_delays(self._problem.schedule.flights, design.late_share, design.mean_delay, draw)

    def priced_rules(self, price: float) -> Rules:
        """The rules with the fitted model in them."""
        return dataclasses.replace(self.rules, delays=dataclasses.replace(self.model or DelayModel(), per_minute=price))

    def jobs(self) -> list[Job]:
        design = self.design
        plain = self._plain_rules()
        wanted = {GIVEN: self.rules} if GIVEN in self.outcomes else {}
        if design.prices or design.buffers or not wanted:
            wanted[CHEAPEST] = plain
        wanted |= {f"Delay at {price:,.10g} a minute": self.priced_rules(price) for price in sorted(design.prices)}
        wanted |= {f"Buffer of {minutes} min": _buffered(plain, minutes) for minutes in sorted(design.buffers)}
        return [Job(name, rules, self.settings) for name, rules in wanted.items()]

    def _plain_rules(self) -> Rules:
        return dataclasses.replace(self.rules, delays=dataclasses.replace(self.rules.delays, per_minute=0))

    def record(self, name: str, outcome: Outcome) -> None:
        super().record(name, outcome if outcome.cost is None else self._replayed(outcome))

    def _replayed(self, outcome: Outcome) -> Outcome:
        """Every plan is priced and flown under the rules as given, with no penalty on delay."""
        problem = under(self._problem, self._plain_rules())
        plan = outcome.plan_in(problem)
        replay = Replay(problem, plan, self.design.turn)
        held = Counter[tuple[str, str]]()
        figures = []
        for day in [self._recorded] if self._recorded else self._drawn("replay", self.design.draws):
            flown = replay.fly(day)
            held.update(flown.held)
            figures.append((flown.by_crews, flown.by_aircraft, len(flown.held), flown.broken_duties))
        keys = "crew_minutes", "aircraft_minutes", "missed_connections", "broken_duties"
        extra: dict[str, Any] = dict(zip(keys, map(fmean, zip(*figures, strict=True)), strict=True))
        extra["fragile"] = [
            [before, after, problem.rideable[after].origin, round(minutes / len(figures), 1)]
            for (before, after), minutes in held.most_common()
            if minutes / len(figures) >= FRAGILE_MINUTES
        ]
        return dataclasses.replace(outcome, extra=extra | {"plain_cost": float(check(problem, plan).cost)})

    def _result(self, problem: Problem, job: Job, outcome: Outcome) -> Result:
        """A run's plan priced under the rules as given, with the cheapest plan's bound, which alone holds for those."""
        cheapest = self.outcomes.get(CHEAPEST, Outcome())
        bounded = dataclasses.replace(outcome, lower_bound=cheapest.lower_bound, bound_of=cheapest.bound_of)
        return super()._result(problem, job._replace(rules=self.rules), bounded)

    def given_plan(self, problem: Problem) -> Plan | None:
        """The plan in hand that this study replayed, if it did, and the flights are still the same."""
        same = GIVEN in self.outcomes and flights_digest(problem) == self.flights
        return self.outcomes[GIVEN].plan_in(under(problem, self.rules)) if same else None

    def fragile(self, name: str) -> dict[tuple[str, str], float]:
        """The minutes that each fragile connection of a plan passes on, by its two flights' ids."""
        return {(a, b): minutes for a, b, _, minutes in self.outcomes[name].extra.get("fragile", ())}

    def changes(self) -> dict[str, CostChange]:
        """Each plan's change from the cheapest, in the cost with no penalty on delay."""
        runs = {job.name: outcome for job, outcome in self.made() if outcome.extra}
        if (cheapest := runs.pop(CHEAPEST, None)) is None:
            return {}
        changes = {}
        for name, run in runs.items():
            amount = run.extra["plain_cost"] - cheapest.extra["plain_cost"]
            if name == GIVEN:  # it stands for itself, and for no best plan, so it has no gap
                same_flights = run.uncovered == cheapest.uncovered
                changes[name] = CostChange.between(amount, cheapest.gap_in_money, 0.0, same_flights=same_flights)
            else:
                changes[name] = verdicts.change_between(cheapest, run, amount)
        return changes

    def view(self) -> View:
        made = self.made()
        remarks = list(self._sources)
        runs = {job.name: outcome for job, outcome in made if outcome.extra}
        if failed := [job.name for job, outcome in made if not outcome.whole]:
            remarks.append(f"Not a whole, legal plan: {'; '.join(failed)}.")
        if not runs:
            return View(remarks=remarks)
        changes = self.changes()
        remarks += verdicts.remarks(changes)
        series = []
        for label, start in (GIVEN, GIVEN), (CHEAPEST, CHEAPEST), ("Delay priced", "Delay"), ("Buffer", "Buffer"):
            if names := [name for name in runs if name.startswith(start)]:
                across, up = ([runs[name].extra[key] for name in names] for key in ("plain_cost", "crew_minutes"))
                series.append(Series(label, across, up, runs=names))
        tables = [_plans(runs, changes), _connections(runs)]
        return View(tables, [Chart("Cost", "Minutes passed on by crews", series)], remarks)

    def _notes(self) -> dict[str, Any]:
        return {"model": self.model and section_to_data(self.model), "sources": list(self._sources)}

    def _take_notes(self, notes: dict[str, Any]) -> None:
        self.model = notes["model"] and section_from_data(DelayModel, notes["model"])
        self._sources = tuple(notes["sources"])


def _check_fits(plan: Plan, problem: Problem) -> None:
    if (flight := changed_flight(plan, problem)) is not None:
        raise CpopError(f"{flight} has changed since the plan was made. Make or repair the plan first.")


def _buffered(rules: Rules, minutes: int) -> Rules:
    """Longer sits for crews that change aircraft. Those that stay with theirs need no longer than they did."""
    sits = [rules.min_sit, *(row.min_sit for row in rules.airports if row.min_sit is not None)]
    if max(sits) + minutes > rules.max_sit:
        raise CpopError(f"A buffer of {minutes} min leaves no sit within max_sit. Choose a shorter one.", "buffers")
    staying = max(sits) if rules.min_sit_same_aircraft is None else min(rules.min_sit_same_aircraft, max(sits))
    airports = tuple(
        row if row.min_sit is None else dataclasses.replace(row, min_sit=row.min_sit + minutes)
        for row in rules.airports
    )
    return dataclasses.replace(rules, min_sit=rules.min_sit + minutes, min_sit_same_aircraft=staying, airports=airports)


def _plans(runs: dict[str, Outcome], changes: dict[str, CostChange]) -> Table:
    first = (runs.get(CHEAPEST) or next(iter(runs.values()))).extra
    rows = []
    for name, run in runs.items():
        extra = run.extra
        cost, minutes = (
            100 * (extra[key] / first[key] - 1) if first[key] and extra is not first else None
            for key in ("plain_cost", "crew_minutes")
        )
        cells = name, extra["plain_cost"], cost, *verdicts.cells(changes.get(name)), extra["crew_minutes"], minutes
        rows.append(Row((*cells, extra["missed_connections"], extra["broken_duties"], run.uncovered, run.gap), name))
    columns = {"Plan": "", "Cost": ",.2f", "Cost, %": "+.2f", **verdicts.COLUMNS}
    columns |= {"Minutes by crews": ",.0f", "Minutes, %": "+.1f"}
    columns |= {"Missed connections": ",.1f", "Broken duties": ",.1f", "Uncovered": ",d", "Gap, %": ".2f"}
    return Table("Plans", columns, rows, minor=("Both gaps", "Gap, %", "Cost", "Minutes, %"))


def _connections(runs: dict[str, Outcome]) -> Table:
    rows = [Row((name, *connection), name) for name, run in runs.items() for connection in run.extra["fragile"]]
    columns = {"Plan": "", "From flight": "", "To flight": "", "At": "", "Minutes passed on": ",.1f"}
    return Table("Fragile connections", columns, rows, detail=True)
