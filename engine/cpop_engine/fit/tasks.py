"""The searches that a worker makes to fit a problem."""

from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

from cpop_engine.fit import changes
from cpop_engine.fit.changes import FittedChange
from cpop_engine.fit.levers import Lever
from cpop_engine.fit.search import Fitter
from cpop_engine.fit.witnesses import WitnessSearch
from cpop_engine.model.practice import EDGES, FLAT_LIMITS
from cpop_engine.model.problem import Problem
from cpop_engine.model.rules import Rules
from cpop_engine.network.threads import ONE_THREAD, Threads
from cpop_engine.pool import inside

Ids = tuple[str, ...]


def fitted(problem: Problem, cores: int) -> tuple[Rules, tuple[FittedChange, ...], Ids, Ids]:
    """The fitted rules, their changes, the flights that those gain, and the flights that stay open."""
    with ThreadPoolExecutor(cores) as executor:
        search = WitnessSearch(Threads(executor, cores))
        open_flights = search.left_open(problem) if problem.required else set()
        fitter = Fitter(problem, search, open_flights)
        fitter.loosen()
        fitter.tighten(hurried=inside.cancelled)
        rules = fitter.levers.rules(fitter.practice)
        made = tuple(_changes(problem, fitter, rules))
    gained = fitter.covered if made else frozenset()
    return rules, made, _in_order(problem, gained), _in_order(problem, open_flights - fitter.covered)


def would_gain(problem: Problem, open_flights: Ids) -> int:
    """How many of these flights, which have no pairing, fitting would cover."""
    fitter = Fitter(problem, WitnessSearch(ONE_THREAD), frozenset(open_flights))
    fitter.loosen()
    return len(fitter.covered)


def _changes(problem: Problem, fitter: Fitter, rules: Rules) -> Iterator[FittedChange]:
    def change(levers: list[Lever], text: str) -> FittedChange:
        return FittedChange(tuple(lever.key for lever in levers), text, _in_order(problem, fitter.gain_of(levers)))

    practice = fitter.practice
    if edges := [lever for lever in map(Lever, EDGES) if lever in practice]:
        yield change(edges, changes.edges_text(replace(problem, rules=rules)))
    texts = {Lever(key): changes.limit_text(key, problem.rules, rules) for key in FLAT_LIMITS}
    texts[Lever("max_pilots")] = changes.pilots_text(rules)
    texts[Lever("extensions")] = changes.extensions_text()
    texts |= {lever: changes.base_text(lever.airport) for lever in sorted(practice) if lever.airport}
    yield from (change([lever], text) for lever, text in texts.items() if lever in practice)


def _in_order(problem: Problem, ids: Iterable[str]) -> Ids:
    return tuple(filter(frozenset(ids).__contains__, problem.required_in_order))
