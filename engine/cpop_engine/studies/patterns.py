"""Cost against patterns: a plan at each of several prices for a pattern."""

import dataclasses
from dataclasses import dataclass
from typing import NamedTuple

from cpop_engine.model.problem import Problem
from cpop_engine.model.rules import MAX_MONEY, Costs
from cpop_engine.run.differences import CostChange
from cpop_engine.run.events import Result
from cpop_engine.setting import Section, setting
from cpop_engine.studies import verdicts
from cpop_engine.studies.outcome import Job, Outcome
from cpop_engine.studies.study import Study
from cpop_engine.studies.view import Chart, Row, Series, Table, View

NO_PRICE = "No price"
_HOURS_OF_PAY = 0.25, 1, 4  # for one pattern: from a price that only breaks ties, to one past which little more is won
_COLUMNS = {"Price": ",.10g", "Patterns": ",d", "Pairings": ",d", "Dates a pattern": ".1f", "Other costs": ",.2f"}
_COLUMNS |= {"Other costs, %": "+.2f", "Each one saved costs": ",.2f"}


@dataclass(frozen=True, kw_only=True)
class PatternsDesign(Section):
    """The prices to try."""

    prices: tuple[float, ...] = setting(
        (),
        "Price a pattern at",
        "Make a plan at each price, and one with none. Unset, they are a quarter of an hour's pay, an hour's and four.",
        low=0,
        high=MAX_MONEY,
    )


def usual_prices(costs: Costs) -> tuple[float, ...]:
    """Prices that span what is worth paying for a pattern. Where pay is free, a hotel night stands in for its hour."""
    hour = costs.pay_per_hour or costs.hotel_night or costs.deadhead or 1.0
    return tuple(min(hours * hour, MAX_MONEY) for hours in _HOURS_OF_PAY)


class Point(NamedTuple):
    """A whole plan that was found at `price`. Its outcome's cost leaves out that price, as its bound does."""

    name: str
    price: float
    outcome: Outcome


class Patterns(Study[PatternsDesign]):
    """A study that makes one run for each price of a pattern."""

    kind = "patterns"
    title = "Patterns"
    design_type = PatternsDesign
    purpose = "Makes a plan at each price for a pattern, and shows what fewer patterns add to the other costs."

    def jobs(self) -> list[Job]:
        costs = self.rules.costs
        return [
            Job(
                f"A pattern at {price:,.12g}" if price else NO_PRICE,
                dataclasses.replace(self.rules, costs=dataclasses.replace(costs, pattern=price)),
                self.settings,
            )
            for price in sorted({0.0, costs.pattern, *(self.design.prices or usual_prices(costs))})
        ]

    def points(self) -> list[Point]:
        """From the lowest price up."""
        priced = ((job.name, job.rules.costs.pattern, run) for job, run in self.made() if run.whole)
        return [
            Point(name, price, dataclasses.replace(run, cost=run.total - price * run.patterns))
            for name, price, run in priced
        ]

    def _result(self, problem: Problem, job: Job, outcome: Outcome) -> Result:
        """A run's plan priced under the rules as given. Its bound has no price of patterns, and so holds for those."""
        return super()._result(problem, job._replace(rules=self.rules), outcome)

    def changes(self) -> dict[str, CostChange]:
        """Each plan's change in the other costs from the plan with no price."""
        points = self.points()
        if not points or points[0].name != NO_PRICE:
            return {}
        plain = points[0].outcome
        return {name: verdicts.change_between(plain, run, run.total - plain.total) for name, _, run in points[1:]}

    def view(self) -> View:
        points = self.points()
        failed = [job.name for job, run in self.made() if not run.whole]
        remarks = [f"Left out, since they ended with no whole, legal plan: {'; '.join(failed)}."] if failed else []
        if not points:
            return View(remarks=remarks)
        changes = self.changes()
        plain = points[0].outcome
        rows = [_row(point, plain, changes.get(point.name)) for point in points]
        counts = [point.outcome.patterns for point in points]
        series = Series("", counts, [point.outcome.total for point in points], runs=[point.name for point in points])
        remarks.append("The other costs leave out the price of patterns, and each change is from the plan with none.")
        if len(set(counts)) == 1 and not self.pending():
            remarks.append("No price gave fewer patterns. They need flights that repeat from day to day.")
        if cut := sum(point.outcome.stopped_by == "time" for point in points):
            remarks.append(f"Time ran out in {cut:,} of the runs, so there may be better plans than these.")
        table = Table("Patterns", _COLUMNS, rows)
        return View([table], [Chart("Patterns", "Other costs", [series])], remarks)


def _row(point: Point, plain: Outcome, change: CostChange | None) -> Row:
    run = point.outcome
    saved = plain.patterns - run.patterns
    percent = 100 * change.amount / plain.total if change and plain.total else None
    each = change.amount / saved if change and saved > 0 else None
    dates = run.pairings / run.patterns if run.patterns else None
    return Row((point.price, run.patterns, run.pairings, dates, run.total, percent, each), point.name)
