"""Cost against deadheads, or against hotel nights: the plans that are cheapest at some price for one.

The search is dichotomic (Aneja and Nair, 1979). Two neighbouring plans cost the same at one price; a run at that
price either finds a plan below both, which splits the segment in two, or shows that there is none.
"""

import dataclasses
import math
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from cpop_engine.model.problem import Problem
from cpop_engine.model.rules import MAX_MONEY, Rules
from cpop_engine.run.differences import CostChange
from cpop_engine.run.events import Result, gap_percent
from cpop_engine.setting import Section, setting
from cpop_engine.studies import verdicts
from cpop_engine.studies.outcome import Job, Outcome
from cpop_engine.studies.study import Study
from cpop_engine.studies.view import Chart, Row, Series, Table, View

_FIRST_SHARE = 1 / 3  # of the study's time, at most, for each of the first three runs, so that all three are made
_LATER_SHARE = 1 / 8  # of it, at most, for any other run, so that one hard price does not starve the rest
_SHORTEST_RUN = 3.0  # seconds: a share that is any shorter would go on starting the run
_CENT = 0.01  # money: two costs that differ by less are the same


@dataclass(frozen=True, kw_only=True)
class FrontDesign(Section):
    """What cost is traded against."""

    against: str = setting(
        "deadheads", "Cost against", "What is traded against cost.", choices=("deadheads", "hotel-nights")
    )


class Point(NamedTuple):
    """A plan that was found at `price`, with its `number` of deadheads or nights and its cost without them."""

    job: Job
    outcome: Outcome
    price: float
    number: int
    other_cost: float

    def cost_at(self, price: float) -> float:
        return self.other_cost + price * self.number


class Front(Study[FrontDesign]):
    """A study that finds the Pareto front of cost against deadheads or hotel nights."""

    kind = "front"
    title = "Trade-off"
    design_type = FrontDesign
    purpose = "Finds the cheapest plan at every price for a deadhead or a hotel night, down to the fewest possible."
    _seconds: float | None = None

    @property
    def _nights(self) -> bool:
        return self.design.against == "hotel-nights"

    @property
    def _thing(self) -> str:
        return "hotel night" if self._nights else "deadhead"

    @property
    def given_price(self) -> float:
        return self.rules.costs.hotel_night if self._nights else self.rules.costs.deadhead

    def _read(self, problem: Problem) -> object:
        self._seconds = self.budget(problem)
        return self.design

    def budget(self, problem: Problem) -> float | None:
        return self.settings.time_limit(len(problem.schedule))

    def jobs(self) -> list[Job]:
        return self._search()[0]

    def _search(self) -> tuple[list[Job], list[Point]]:
        """The runs so far, and the plans that they found. Neither depends on the order in which runs ended."""
        outcomes = self.outcomes
        jobs = list[tuple[float, Job]]()
        points = list[Point]()

        def run_at(price: float, priority: float, name: str = "") -> Point | None:
            job = self._job(price, _FIRST_SHARE if priority == math.inf else _LATER_SHARE)
            job = job._replace(name=name or job.name)
            jobs.append((priority, job))
            if (outcome := outcomes.get(job.name)) is None or not outcome.whole:
                return None
            number = outcome.hotel_nights if self._nights else outcome.deadheads
            points.append(Point(job, outcome, price, number, outcome.total - price * number))
            return points[-1]

        given = run_at(self.given_price, math.inf)
        if self._lowest_price() < self.given_price:
            run_at(self._lowest_price(), math.inf)
        if given and given.number and (dearest := min(math.ceil(given.outcome.total) + 1, MAX_MONEY / 2)) > given.price:
            run_at(dearest, math.inf, f"Fewest {self._thing}s")  # one fewer is then worth more than a whole plan
        segments = list(pairwise(sorted(points, key=lambda point: point.price)))
        while segments:
            low, high = segments.pop()
            if (price := _crossing(low, high)) is not None:
                between = run_at(price, _possible_saving(low, high, price))
                if between and between.cost_at(price) < min(low.cost_at(price), high.cost_at(price)) - _CENT:
                    segments += (low, between), (between, high)
        return [job for _, job in sorted(jobs, key=lambda each: -each[0])], points

    def _lowest_price(self) -> float:
        """The lowest price to try. Airports' own hotel prices move by the same amount, and none may fall below 0."""
        own = [row.hotel_night for row in self.rules.airports if self._nights and row.hotel_night is not None]
        return self.given_price - min([self.given_price, *own])

    def _job(self, price: float, share: float) -> Job:
        time = self._seconds and max(self._seconds * share, min(self._seconds, _SHORTEST_RUN))
        name = f"A {self._thing} at {price:,.12g}"
        return Job(name, self._priced(price), dataclasses.replace(self.settings, time=time))

    def _priced(self, price: float) -> Rules:
        rules = self.rules
        rise = price - self.given_price
        if not self._nights:
            return dataclasses.replace(rules, costs=dataclasses.replace(rules.costs, deadhead=price))
        airports = tuple(
            row if row.hotel_night is None else dataclasses.replace(row, hotel_night=max(row.hotel_night + rise, 0))
            for row in rules.airports
        )
        return dataclasses.replace(rules, costs=dataclasses.replace(rules.costs, hotel_night=price), airports=airports)

    def points(self) -> list[Point]:
        """The plans that no other beats on both counts, from the most deadheads or nights to the fewest."""
        front: list[Point] = []
        for point in sorted(
            self._search()[1], key=lambda point: (point.number, round(point.other_cost, 2), point.price)
        ):
            if not front or point.other_cost < front[-1].other_cost - _CENT:
                front.append(point)
        return front[::-1]

    def bound_at(self, price: float) -> float | None:
        """A proven bound at any price: the least cost is concave in the price, and never falls as it rises."""
        known = [(p.price, p.outcome.lower_bound) for p in self._search()[1] if p.outcome.lower_bound is not None]
        below = [each for each in known if each[0] <= price]
        above = [each for each in known if each[0] > price]
        chords = [a + (b - a) * (price - at) / (until - at) for at, a in below for until, b in above]
        return max([*chords, *(bound for _, bound in below)], default=None)

    def answering(self) -> list[tuple[Job, Outcome]]:
        return [(point.job, point.outcome) for point in self.points()]

    def _result(self, problem: Problem, job: Job, outcome: Outcome) -> Result:
        """A point's plan priced under the rules as given, with the bound for those rules."""
        as_given = dataclasses.replace(outcome, lower_bound=self.bound_at(self.given_price))
        return super()._result(problem, job._replace(rules=self.rules), as_given)

    def changes(self) -> dict[str, CostChange]:
        """Each point's change from the one before, in the cost without the deadheads' or nights' price."""
        return {
            point.job.name: verdicts.change_between(before.outcome, point.outcome, point.other_cost - before.other_cost)
            for before, point in pairwise(self.points())
        }

    def view(self) -> View:
        points = self.points()
        given = self.given_price
        things = f"{self._thing}s"
        if not points:
            return View(remarks=["No run has ended with a whole plan. Give the study longer."] if self.outcomes else [])
        changes = self.changes()
        rows = []
        for before, point in zip([None, *points], points, strict=False):
            each = before and (point.other_cost - before.other_cost) / (before.number - point.number)
            other = point.outcome.deadheads if self._nights else point.outcome.hotel_nights
            costs = point.cost_at(given), point.other_cost, each, *verdicts.cells(changes.get(point.job.name))
            rows.append(Row((point.number, *costs, point.outcome.pairings, other), point.job.name))
        besides = f"Cost without {self._thing} " + ("price" if self._nights else "penalty")
        columns = {things.capitalize(): ",d", "Cost": ",.2f", besides: ",.2f", "Each one saved costs": ",.2f"}
        columns |= verdicts.COLUMNS | {"Pairings": ",d", "Deadheads" if self._nights else "Hotel nights": ",d"}
        numbers = [point.number for point in points]
        names = [point.job.name for point in points]
        series = [
            Series(f"Cost, at {given:,.10g} a {self._thing}", numbers, [p.cost_at(given) for p in points], runs=names),
            Series(besides, numbers, [point.other_cost for point in points], runs=names),
        ]
        table = Table("Front", columns, rows, minor=("Both gaps", "Pairings"))
        return View([table], [Chart(things.capitalize(), "Cost", series)], self._remarks(points))

    def _remarks(self, points: list[Point]) -> list[str]:
        remarks = []
        bound = self.bound_at(self.given_price)
        best = min(points, key=lambda point: point.cost_at(self.given_price))
        gap = None if bound is None else gap_percent(best.cost_at(self.given_price), bound)
        proof = "" if gap is None else f", within {math.ceil(gap * 1000) / 1000:g}% of the best possible"
        count = f"{best.number:,} {self._thing}{'s' * (best.number != 1)}"
        remarks.append(f"Under the rules as given, the cheapest plan is the one with {count}{proof}.")
        if len(points) == 1 and not self.pending():
            remarks.append(f"No plan with fewer {self._thing}s was found, at any price.")
        if cut := sum(outcome.stopped_by == "time" for _, outcome in self.made()):
            remarks.append(f"Time ran out in {cut:,} of the runs, so there may be better plans than these.")
        changes = self.changes()
        remarks += verdicts.remarks({f"down to {point.number:,}": changes[point.job.name] for point in points[1:]})
        if self.pending():
            remarks.append("The search is not finished: more time may find more plans.")
        return remarks


def _crossing(low: Point, high: Point) -> float | None:
    """The price at which two plans cost the same, if there is room for another plan between them."""
    if low.number - high.number < 2:
        return None
    price = round((high.other_cost - low.other_cost) / (low.number - high.number), 4)
    return price if low.price < price < high.price else None


def _possible_saving(low: Point, high: Point, price: float) -> float:
    """The largest share of the cost that a run at this price could save, if the two plans are optimal."""
    weight = (price - low.price) / (high.price - low.price)
    chord = (1 - weight) * low.outcome.total + weight * high.outcome.total
    return 1 - chord / max(low.cost_at(price), _CENT)
