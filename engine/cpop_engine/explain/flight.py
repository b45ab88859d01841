"""Why a flight has no crew, and the smallest lawful change of each rule that would give it one."""

import contextlib
from collections.abc import Callable, Generator, Iterator
from typing import Any, NamedTuple

from cpop_engine.errors import CpopError
from cpop_engine.explain.relaxations import BESIDE_THE_RULES, relaxations
from cpop_engine.model.duty import Duty, duties_of
from cpop_engine.model.plan import Pairing
from cpop_engine.model.problem import Problem
from cpop_engine.model.rules import Rules
from cpop_engine.model.schedule import Flight
from cpop_engine.model.uncovered.reasons import at_an_edge
from cpop_engine.pool import Pool
from cpop_engine.pool.session import Session

_TASKS = "cpop_engine.explain.tasks"
_POLL_SECONDS = 0.05  # between looks at the workers: short enough that a cancel feels immediate
_COVERABLE = "A legal pairing can operate it, so no rule on pairings is in the way."
_CUT_SHORT = "The search was cut short, and may have missed a pairing or a smaller change. "
_ELSEWHERE = "It needs no crew from this plan: it is of another fleet, outside the period, carried in or locked."


class Remedy(NamedTuple):
    """The smallest change of one rule, by `amount` of its `unit`. Under `rules`, `pairing` operates the flight."""

    rule: str
    label: str
    amount: int
    unit: str
    text: str
    rules: Rules
    pairing: Pairing


class Barred(NamedTuple):
    """A rule that is in the way by itself, and that the law does not allow to be eased far enough."""

    rule: str
    label: str


class FlightAnswer(NamedTuple):
    """`pairing` operates the flight under the rules as they are, if any does. `left` rules are still to be tried."""

    flight: Flight
    reason: str
    pairing: Pairing | None = None
    remedies: tuple[Remedy, ...] = ()
    tried: int = 0
    left: int = 0
    barred: tuple[Barred, ...] = ()
    exact: bool = True  # false if a search was cut short, so that a pairing or a smaller change may have been missed

    @property
    def at_edge(self) -> bool:
        """Whether only the schedule's beginning or end is in the way."""
        return at_an_edge(self.reason)

    @property
    def verdict(self) -> str:
        """What the search among the rules has come to, in words. It is empty while it has nothing to say."""
        labels = "; ".join(each.label for each in self.barred)
        law = f"The law is in the way ({labels}), and no remedy may cross it. " if labels else ""
        cut_short = "" if self.exact else _CUT_SHORT
        if self.remedies:
            start = "Or any" if self.at_edge else "Any"
            return f"{cut_short}{law}{start} one of these would let a legal pairing operate it:"
        if not self.tried or self.left:
            return ""
        covers = "covers it" if self.exact else "was found that covers it"
        return f"{cut_short}{law}No {'lawful ' if law else ''}change of a single rule {covers}."


def explain_flight(
    problem: Problem,
    flight_id: str,
    *,
    pool: Pool | None = None,
    workers: int = 1,
    cancelled: Callable[[], bool] = lambda: False,
) -> Generator[FlightAnswer, None, None]:
    """Ever fuller answers: the last has no rule `left`, unless `cancelled()` came true first."""
    flight = flight_named(problem, flight_id)
    if flight.id not in problem.required:
        yield FlightAnswer(flight, _ELSEWHERE)
        return
    with contextlib.ExitStack() as stack:
        session = stack.enter_context((pool or stack.enter_context(Pool(workers))).session(workers))
        session.share("problem", problem)
        session.start(f"{_TASKS}:as_it_is", flight.id)
        for pairing, reason, exact in _answers(session, cancelled):
            if pairing:
                yield FlightAnswer(flight, _COVERABLE, pairing)
            else:
                yield from _remedies(problem, session, FlightAnswer(flight, reason, exact=exact), cancelled)


def flight_named(problem: Problem, name: str) -> Flight:
    """The flight with this id, or the only one with this number."""
    schedule = problem.schedule
    if name in schedule.by_id:
        return schedule.by_id[name]
    numbered = [flight for flight in schedule.flights if flight.number == name]
    if len(numbered) != 1:
        example = (numbered or schedule.flights)[0].id
        found = f"{len(numbered):,} flights numbered" if numbered else "no flight"
        raise CpopError(f"{schedule.name} has {found} {name}. Give a flight's id, such as {example}.", "flight")
    return numbered[0]


def route(pairing: Pairing, rules: Rules) -> str:
    """A pairing in a line: its airports, duty by duty."""

    def day(duty: Duty) -> str:
        stops = "".join(f"{'–' if flown else ' deadhead to '}{flight.destination}" for flight, flown in duty.legs)
        return f"{duty.legs[0].flight.local_departure:%d %b %H:%M} {duty.origin}{stops}"

    return "; ".join(map(day, duties_of(pairing, rules)))


def _remedies(
    problem: Problem, session: Session, answer: FlightAnswer, cancelled: Callable[[], bool]
) -> Iterator[FlightAnswer]:
    count = len(relaxations(problem.rules, answer.flight))
    for number in range(count):
        session.start(f"{_TASKS}:eased", answer.flight.id, number)
    if any(rule.bars for rule in problem.rules.contract):
        session.start(f"{_TASKS}:without_contract_rules", answer.flight.id)
        count += 1
    for name in (others := [name for name in BESIDE_THE_RULES if getattr(problem, name)]):
        session.start(f"{_TASKS}:without", answer.flight.id, name)
    yield (answer := answer._replace(left=count + len(others)))
    for found, exact in _answers(session, cancelled):
        if isinstance(found, Remedy | list):
            more = found if isinstance(found, list) else [found]
            answer = answer._replace(remedies=tuple(sorted([*answer.remedies, *more], key=_size)))
        elif isinstance(found, Barred):
            answer = answer._replace(barred=tuple(sorted({*answer.barred, found})))
        answer = answer._replace(tried=answer.tried + 1, left=answer.left - 1, exact=answer.exact and exact)
        yield answer


def _size(remedy: Remedy) -> tuple[bool, int, int, str]:
    """The order of remedies: minutes first, then counts, then rules to drop, and last a new base."""
    return remedy.rule == "bases", ("min", "count", "").index(remedy.unit), remedy.amount, remedy.text


def _answers(session: Session, cancelled: Callable[[], bool]) -> Iterator[Any]:
    while session.busy and not cancelled():
        if (message := session.poll(_POLL_SECONDS)) and message.last:
            yield message.value
