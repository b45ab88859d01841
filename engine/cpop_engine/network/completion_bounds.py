"""Completion bounds: lower bounds on the way home from every leg, by one pass backward in time.

Inside a duty the bound keeps only a coarse deadline. Where a duty starts, a short search then finds the truly
cheapest duty, so that what the bound overlooks does not add up from one duty to the next.

When that search is cut short, a bound must fall back on its loosest branch, and one loose duty then misleads every
search that could rest before it. So pricing that proves nothing takes the cheapest duty found instead.
"""

import numpy as np

from cpop_engine.jit import inner, lean
from cpop_engine.model.clocks import DAY
from cpop_engine.network.charges import gap_charge, least_work_charge
from cpop_engine.network.contract import DUTY_KIND, PAIRING, REST_KIND
from cpop_engine.network.graph import Graph
from cpop_engine.network.partial_pairing import ALONE, FIRST, PartialPairing
from cpop_engine.network.pay import last_pay_day
from cpop_engine.network.search import DUTY, begin, deadline_step, leg_price, scaled, search, unexplored
from cpop_engine.network.search_state import DEADLINE_STEPS, CompletionBounds, Prices, SearchState

_UNKNOWN = -1, -1, -1, -1, -1, -1, -1, -1  # the facts of any duty


@lean
def fill_completion_bounds(
    graph: Graph,
    prices: Prices,
    completion: CompletionBounds,
    partial: PartialPairing,
    search_state: SearchState,
    budget: int,
) -> None:
    """Fill the bounds for the query's nodes. `budget` limits the steps of each search for a cheapest duty."""
    query = search_state.query[0]
    rules = graph.limits.scalars[0]
    terms = len(prices.weights)
    lanes = rules.max_duties
    least_duty_cost = scaled(least_work_charge(graph.contract, DUTY_KIND, _UNKNOWN, query.base), query.scale)
    if prices.weights[0] < 0:  # then credit beyond the flying is a gain
        rig = max(rules.duty_rig, rules.duty_rig + rules.night_rig_rise)
        most_credit = max(rig * rules.max_duty, rules.min_duty_credit, rules.average_daily_credit)
        least_duty_cost += prices.weights[0] * most_credit
    # On an unknown clock a duty has the least night rig that it could have, which is no bound where credit is a gain.
    least_is_no_bound = prices.weights[0] < 0 and rules.night_rig_rise != 0 and query.low_offset != query.high_offset
    for number in range(query.last - 1, query.first - 1, -1):
        node = graph.nodes[number]
        if min(leg_price(graph, prices, number, 0), leg_price(graph, prices, number, 1)) == np.inf:
            for lane in range(terms * lanes):
                completion.fresh[node.place, lane] = completion.riding[node.place, lane] = np.inf
            continue
        if node.home_to == query.base:
            _end(graph, prices, completion, search_state, number)
        else:
            _rest(graph, prices, completion, search_state, number)
        _go_on(graph, prices, completion, search_state, number, least_duty_cost)
        _start_duty(graph, prices, completion, search_state, number)
        fresh = completion.fresh[node.place]
        first_duty = node.home_from == query.base
        for lane in range(terms * lanes):
            query.term = lane // lanes
            rests = lane % lanes
            # A term that ignores credit is not refined. Its bound serves only where flying is scarce.
            refined = budget and (query.term == 0 or prices.weights[query.term] > 0)
            refined = refined and (first_duty or not least_is_no_bound)
            if not _in_time(graph, search_state, number, lanes - 1 - rests):
                fresh[lane] = np.inf
            elif refined and first_duty == (rests == lanes - 1) and fresh[lane] < np.inf:
                partial.days[0].low_offset = query.low_offset
                partial.days[0].high_offset = query.high_offset
                query.cutoff = np.inf
                query.budget = budget
                begin(graph, prices, search_state, number, FIRST if first_duty else ALONE)
                search(graph, prices, completion, partial, search_state, DUTY, rests)
                least_open = np.inf if query.estimates and query.cutoff < np.inf else unexplored(search_state)
                fresh[lane] = max(fresh[lane], min(query.cutoff, least_open))
        for lane in range(terms * lanes):
            completion.riding[node.place, lane] = max(completion.riding[node.place, lane], fresh[lane])


@inner
def _start_duty(
    graph: Graph, prices: Prices, completion: CompletionBounds, search_state: SearchState, number: int
) -> None:
    """Fill `fresh` and `riding` for a node, as far as its `onward` tells."""
    node = graph.nodes[number]
    rules = graph.limits.scalars[0]
    lanes = rules.max_duties
    width = search_state.query[0].width
    deadline = node.departure + rules.max_duty - rules.debrief
    operated = deadline_step(deadline - rules.brief, node.arrival, width) * lanes
    ridden = deadline_step(deadline - rules.brief_deadhead, node.arrival, width) * lanes
    for term in range(len(prices.weights)):
        pay = prices.weights[term] * (node.arrival - node.departure)
        for rests in range(lanes):
            operating = leg_price(graph, prices, number, 0) + pay + completion.onward[number, term, operated + rests]
            riding = prices.rides[number] + pay * rules.deadhead_credit
            riding += completion.onward[number, term, ridden + rests]
            completion.riding[node.place, term * lanes + rests] = riding
            completion.fresh[node.place, term * lanes + rests] = min(operating, riding)


@inner
def _in_time(graph: Graph, search_state: SearchState, number: int, rested: int) -> bool:
    """Whether a duty can start with this node after so many rests, in a pairing from one of the query's starts."""
    query = search_state.query[0]
    rules = graph.limits.scalars[0]
    if not rested:
        return bool(number < query.last_start)
    departure = graph.nodes[number].departure
    earliest = graph.nodes[query.first].departure + rested * (rules.debrief + rules.min_rest + rules.shortest_brief)
    latest = graph.nodes[query.last_start - 1].departure + rested * (rules.max_duty + rules.max_rest)
    return bool(earliest <= departure <= latest + abs(rules.brief - rules.brief_deadhead))


@inner
def _cheapest_role(graph: Graph, prices: Prices, number: int, term: int) -> float:
    pay = prices.weights[term] * (graph.nodes[number].arrival - graph.nodes[number].departure)
    riding = prices.rides[number] + pay * graph.limits.scalars[0].deadhead_credit
    return float(min(leg_price(graph, prices, number, 0) + pay, riding))


@inner
def _end(graph: Graph, prices: Prices, completion: CompletionBounds, search_state: SearchState, number: int) -> None:
    """The pairing ends with this node. The rests that are still allowed tell how many duties it has."""
    query = search_state.query[0]
    node = graph.nodes[number]
    rules = graph.limits.scalars[0]
    lanes = rules.max_duties
    for rests in range(lanes):
        charge = 0.0
        if graph.contract.layout[0].priced[PAIRING]:
            release = node.arrival + rules.debrief
            releases = (release + node.destination_offset) % DAY
            last_day = last_pay_day(graph.limits, query.base, release)
            most = min(last_day - query.first_day + 1, rules.max_time_away // DAY + 3)
            charge = np.inf
            for days in range(max(1, last_day - query.last_day + 1), max(1, most) + 1):
                facts = -1, -1, -1, -1, -1, releases, lanes - rests, days
                charge = min(charge, least_work_charge(graph.contract, PAIRING, facts, query.base))
        for term in range(len(prices.weights)):
            completion.resting[number, term * lanes + rests] = prices.closes[term, number] + scaled(charge, query.scale)


@inner
def _rest(graph: Graph, prices: Prices, completion: CompletionBounds, search_state: SearchState, number: int) -> None:
    query = search_state.query[0]
    node = graph.nodes[number]
    lanes = graph.limits.scalars[0].max_duties
    resting = completion.resting[number]
    fresh = completion.fresh
    size = len(resting)
    for lane in range(size):
        resting[lane] = np.inf
    by_legs = graph.contract.layout[0].rests_by_legs
    for place in range(node.first_rest, node.last_rest):
        to = graph.departures[place]
        if to >= query.last:
            break
        if not len(prices.rests):
            for lane in range(1, size):
                resting[lane] = min(resting[lane], fresh[place, lane - 1])
            continue
        charges = prices.rests[graph.nodes[to].departure - node.arrival]
        for rides in range(2 if by_legs or charges[1] < charges[0] else 1):
            onward = completion.riding[place] if rides else fresh[place]
            charge = charges[rides]
            if by_legs:
                gains = False
                for lane in range(1, size):
                    gains |= lane % lanes > 0 and onward[lane - 1] + charge < resting[lane]
                if not gains:
                    continue
                charge = scaled(_least_rest_charge(graph, number, to, rides, query.base), query.scale)
            for lane in range(1, size):
                resting[lane] = min(resting[lane], onward[lane - 1] + charge)
    for lane in range(size):
        resting[lane] = resting[lane] + query.scale * node.hotel if lane % lanes else np.inf


@inner
def _least_rest_charge(graph: Graph, number: int, to: int, rides: int, base: int) -> float:
    """Between two nodes, whatever the role on the first."""
    rules = graph.limits.scalars[0]
    before = graph.nodes[number]
    after = graph.nodes[to]
    length = after.departure - (rules.brief_deadhead if rides else rules.brief) - before.arrival - rules.debrief
    least = np.inf
    for rode in range(2):
        least = min(least, gap_charge(graph.contract, REST_KIND, before, rode, after, rides, length, base))
    return least


@inner
def _go_on(
    graph: Graph,
    prices: Prices,
    completion: CompletionBounds,
    search_state: SearchState,
    number: int,
    least_duty_cost: float,
) -> None:
    query = search_state.query[0]
    node = graph.nodes[number]
    rules = graph.limits.scalars[0]
    lanes = rules.max_duties
    size = DEADLINE_STEPS * rules.max_duties
    for term in range(len(prices.weights)):
        here = completion.onward[number, term]
        for rests in range(lanes):
            here[rests] = least_duty_cost + completion.resting[number, term * lanes + rests]
        if rules.active:  # deadheads may follow the end of the flight duty
            for link in range(node.first_sit, node.last_sit):
                to = prices.sits[link].to
                if to < query.last and prices.rides[to] < np.inf:
                    flown = rules.deadhead_credit * (graph.nodes[to].arrival - graph.nodes[to].departure)
                    price = query.scale * prices.sits[link].cost + prices.rides[to] + prices.weights[term] * flown
                    for rests in range(lanes):
                        here[rests] = min(here[rests], price + completion.onward[to, term, rests])
        for lane in range(lanes, size):
            here[lane] = here[lane - lanes]
        for link in range(node.first_sit, node.last_sit):
            to = prices.sits[link].to
            if to >= query.last:
                break
            price = query.scale * prices.sits[link].cost + _cheapest_role(graph, prices, to, term)
            if price == np.inf:
                continue
            shift = (graph.nodes[to].arrival // query.width - node.arrival // query.width + 1) * lanes
            later = here[shift:]
            there = completion.onward[to, term, lanes:]
            for lane in range(len(later)):
                total = price + there[lane]
                later[lane] = total if total < later[lane] else later[lane]
