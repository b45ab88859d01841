"""What a search remembers of the prefixes that led to nothing.

Starts are searched latest first and duals only fall during a sweep. So when a prefix has led to nothing from the start
of some duty, a later one that is no cheaper by any term, with the same history, leads to nothing too.
"""

from typing import Any

from cpop_engine.jit import inner
from cpop_engine.network.fatigue import history, mix, trail_hash
from cpop_engine.network.graph import Graph, Records
from cpop_engine.network.scratch import MEMORY, Prices, Scratch
from cpop_engine.network.trail import Trail


@inner
def _state(graph: Graph, trail: Trail, job: Any, depth: int) -> int:
    rules = graph.limits.scalars[0]
    if rules.cycle and job.exact and not job.loose:
        return trail_hash(trail.steps, depth)
    state = history(graph.limits, graph.nodes, trail.steps, trail.days, depth) if rules.active else 0
    return mix(state, trail.steps[depth].rides)


@inner
def _prefix(prices: Prices, trail: Trail, levels: Records, depth: int, term: int) -> float:
    opening = prices.opens[term, trail.steps[0].node]
    return float(levels[depth].value + prices.weights[term] * trail.steps[depth].earned + opening)


@inner
def is_remembered(graph: Graph, prices: Prices, trail: Trail, scratch: Scratch, depth: int) -> bool:
    step = trail.steps[depth]
    count = scratch.remembered[step.node, step.day]
    state = _state(graph, trail, scratch.job[0], depth) if count else 0
    for slot in range(count):
        no_better = scratch.states[step.node, step.day, slot] == state
        for term in range(len(prices.weights)):
            prefix = _prefix(prices, trail, scratch.levels, depth, term)
            no_better &= prefix >= scratch.prefixes[step.node, step.day, slot, term]
        if no_better:
            return True
    return False


@inner
def remember(graph: Graph, prices: Prices, trail: Trail, scratch: Scratch, depth: int) -> None:
    step = trail.steps[depth]
    states, prefixes = scratch.states[step.node, step.day], scratch.prefixes[step.node, step.day]
    state, count = _state(graph, trail, scratch.job[0], depth), 0
    for slot in range(scratch.remembered[step.node, step.day]):
        outdone = states[slot] == state
        for term in range(len(prices.weights)):
            outdone &= prefixes[slot, term] >= _prefix(prices, trail, scratch.levels, depth, term)
        if not outdone:
            states[count] = states[slot]
            for term in range(len(prices.weights)):
                prefixes[count, term] = prefixes[slot, term]
            count += 1
    slot = count if count < MEMORY else int(scratch.job[0].visits) % MEMORY
    scratch.remembered[step.node, step.day], states[slot] = min(count + 1, MEMORY), state
    for term in range(len(prices.weights)):
        prefixes[slot, term] = _prefix(prices, trail, scratch.levels, depth, term)
