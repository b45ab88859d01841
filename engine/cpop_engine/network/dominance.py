"""Dominance between labels. A label is a partial pairing at the start of a duty, with its reduced cost so far.

Starts are searched latest first, and duals only fall during a pass. So when a label has led to nothing, it dominates
each later one at the same leg that has the same history and is no cheaper by any term: that one leads to nothing too.
"""

from typing import Any

from cpop_engine.jit import inner
from cpop_engine.model.clocks import DAY
from cpop_engine.network.charges import allowing, having, work_facts
from cpop_engine.network.contract import ANY_BASE, BLOCK, DAYS, DEADHEADS, LEGS, LENGTH, PAIRING, REPORTS
from cpop_engine.network.fatigue import history, legs_hash, local, mix
from cpop_engine.network.graph import Graph, Records
from cpop_engine.network.partial_pairing import PartialPairing
from cpop_engine.network.search_state import Prices, SearchState


@inner
def _state(graph: Graph, partial: PartialPairing, query: Any, depth: int) -> int:
    rules = graph.limits.scalars[0]
    if rules.cycle and query.exact and not query.loose:
        return legs_hash(partial.steps, depth)
    state = history(graph.limits, graph.nodes, partial.steps, partial.days, depth) if rules.active else 0
    if rules.brief != rules.brief_deadhead:  # a later start may then report earlier
        state = mix(state, partial.steps[0].rides)
    if rules.night_rig_rise:
        state = mix(state, partial.days[0].low_offset)
    if rules.must_operate or rules.by_family:
        state = mix(state, partial.steps[depth].family)
    if graph.contract.layout[0].priced[PAIRING] and not query.relaxed:
        state = mix(state, _contract_state(graph, partial, depth, query.base))
    return mix(state, partial.steps[depth].rides)


@inner
def _contract_state(graph: Graph, partial: PartialPairing, depth: int, base: int) -> int:
    """A hash of all in a pairing's past that the contract's rules on pairings can still tell apart."""
    contract = graph.contract
    layout = contract.layout[0]
    report = partial.days[0].report
    facts = work_facts(graph.nodes, partial.steps, depth, report, report, 0)
    state = 0
    for word in range(layout.words[PAIRING], layout.words[PAIRING + 1]):
        possible = contract.masks[word, ANY_BASE] & allowing(contract, word, REPORTS, facts[REPORTS])
        state = mix(mix(state, possible), possible & having(contract, word, graph.nodes, partial.steps, 0, depth))
    for number in (BLOCK, LEGS, DEADHEADS, REPORTS):
        if layout.remembered >> number & 1:
            state = mix(state, min(facts[number], layout.caps[number]))
    if layout.remembered >> LENGTH & 1:
        state = mix(state, report)
    if layout.remembered >> DAYS & 1:
        state = mix(state, local(graph.limits, graph.limits.base_airports[base], report) // DAY)
    return state


@inner
def _label_cost(prices: Prices, partial: PartialPairing, levels: Records, depth: int, term: int) -> float:
    opening = prices.opens[term, 2 * partial.steps[0].node + partial.steps[0].rides]
    return float(levels[depth].value + prices.weights[term] * partial.steps[depth].earned + opening)


@inner
def is_dominated(graph: Graph, prices: Prices, partial: PartialPairing, search_state: SearchState, depth: int) -> bool:
    step = partial.steps[depth]
    count = search_state.label_counts[step.node, step.day]
    state = _state(graph, partial, search_state.query[0], depth) if count else 0
    for slot in range(count):
        no_better = search_state.states[step.node, step.day, slot] == state
        for term in range(len(prices.weights)):
            label_cost = _label_cost(prices, partial, search_state.levels, depth, term)
            no_better &= label_cost >= search_state.label_costs[step.node, step.day, slot, term]
        if no_better:
            return True
    return False


@inner
def keep_label(graph: Graph, prices: Prices, partial: PartialPairing, search_state: SearchState, depth: int) -> None:
    step = partial.steps[depth]
    states = search_state.states[step.node, step.day]
    label_costs = search_state.label_costs[step.node, step.day]
    state = _state(graph, partial, search_state.query[0], depth)
    count = 0
    for slot in range(search_state.label_counts[step.node, step.day]):
        dominated = states[slot] == state
        for term in range(len(prices.weights)):
            dominated &= label_costs[slot, term] >= _label_cost(prices, partial, search_state.levels, depth, term)
        if not dominated:
            states[count] = states[slot]
            for term in range(len(prices.weights)):
                label_costs[count, term] = label_costs[slot, term]
            count += 1
    slot = count if count < len(states) else int(search_state.query[0].visits) % len(states)
    search_state.label_counts[step.node, step.day] = min(count + 1, len(states))
    states[slot] = state
    for term in range(len(prices.weights)):
        label_costs[slot, term] = _label_cost(prices, partial, search_state.levels, depth, term)
