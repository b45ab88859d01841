"""Lower bounds on the way home from every leg, by one pass backward in time.

Inside a duty the bound keeps only a coarse deadline. Where a duty starts, a short search then finds the truly
cheapest duty, so that what the bound overlooks does not add up from one duty to the next.

When that search is cut short, a bound must fall back on its loosest branch, and one loose duty then misleads every
search that could rest before it. So pricing that proves nothing takes the cheapest duty found instead.
"""

import numpy as np

from cpop_engine.jit import inner, lean
from cpop_engine.network.graph import Graph
from cpop_engine.network.scratch import DEADLINES, Outlook, Prices, Scratch
from cpop_engine.network.search import DUTY, begin, deadline_step, leg_price, search, unexplored
from cpop_engine.network.trail import ALONE, Trail


@lean
def look_ahead(graph: Graph, prices: Prices, outlook: Outlook, trail: Trail, scratch: Scratch, budget: int) -> None:
    """Fill the outlook for the job's nodes. `budget` limits the steps of each search for a cheapest duty."""
    job, rules = scratch.job[0], graph.limits.scalars[0]
    terms, lanes = len(prices.weights), rules.max_duties
    for number in range(job.last - 1, job.first - 1, -1):
        node = graph.nodes[number]
        if min(leg_price(graph, prices, number, 0), leg_price(graph, prices, number, 1)) == np.inf:
            for lane in range(terms * lanes):
                outlook.fresh[node.place, lane] = np.inf
            continue
        _rest(graph, outlook, scratch, number)
        _go_on(graph, prices, outlook, scratch, number)
        deadline = node.departure - rules.brief + rules.max_duty - rules.debrief
        step = deadline_step(deadline, node.arrival, job.width)
        for term in range(terms):
            price = _cheapest_role(graph, prices, number, term)
            for rests in range(lanes):
                outlook.fresh[node.place, term * lanes + rests] = (
                    price + outlook.onward[number, term, step * lanes + rests]
                )
        # Only the first term is refined. The others ignore credit, and their bounds are close enough as they are.
        fresh, first_duty = outlook.fresh[node.place], node.home_from == job.base
        for rests in range(lanes):
            if budget and first_duty == (rests == lanes - 1) and fresh[rests] < np.inf:
                job.cutoff, job.budget = np.inf, budget
                begin(graph, prices, scratch, number, ALONE)
                search(graph, prices, outlook, trail, scratch, DUTY, rests)
                doubt = np.inf if job.guesses and job.cutoff < np.inf else unexplored(scratch)
                fresh[rests] = max(fresh[rests], min(job.cutoff, doubt))


@inner
def _cheapest_role(graph: Graph, prices: Prices, number: int, term: int) -> float:
    pay = prices.weights[term] * (graph.nodes[number].arrival - graph.nodes[number].departure)
    riding = prices.rides[number] + pay * graph.limits.scalars[0].deadhead_credit
    return float(min(leg_price(graph, prices, number, 0) + pay, riding))


@inner
def _rest(graph: Graph, outlook: Outlook, scratch: Scratch, number: int) -> None:
    job, node, lanes = scratch.job[0], graph.nodes[number], graph.limits.scalars[0].max_duties
    resting, fresh = outlook.resting[number], outlook.fresh
    size = len(resting)
    for lane in range(size):
        resting[lane] = np.inf
    if node.home_to == job.base:
        return
    for place in range(node.first_rest, node.last_rest):
        if graph.departures[place] >= job.last:
            break
        for lane in range(1, size):
            resting[lane] = min(resting[lane], fresh[place, lane - 1])
    for lane in range(size):
        resting[lane] = resting[lane] + job.scale * node.hotel if lane % lanes else np.inf


@inner
def _go_on(graph: Graph, prices: Prices, outlook: Outlook, scratch: Scratch, number: int) -> None:
    job, node, rules = scratch.job[0], graph.nodes[number], graph.limits.scalars[0]
    lanes, size = rules.max_duties, DEADLINES * rules.max_duties
    for term in range(len(prices.weights)):
        here = outlook.onward[number, term]
        for rests in range(lanes):
            home = node.home_to == job.base
            here[rests] = prices.closes[term, number] if home else outlook.resting[number, term * lanes + rests]
        if rules.active:  # deadheads may follow the end of the flight duty
            for link in range(node.first_sit, node.last_sit):
                to = graph.sits[link].to
                if to < job.last and prices.rides[to] < np.inf:
                    flown = rules.deadhead_credit * (graph.nodes[to].arrival - graph.nodes[to].departure)
                    price = job.scale * graph.sits[link].cost + prices.rides[to] + prices.weights[term] * flown
                    for rests in range(lanes):
                        here[rests] = min(here[rests], price + outlook.onward[to, term, rests])
        for lane in range(lanes, size):
            here[lane] = here[lane - lanes]
        for link in range(node.first_sit, node.last_sit):
            to = graph.sits[link].to
            if to >= job.last:
                break
            price = job.scale * graph.sits[link].cost + _cheapest_role(graph, prices, to, term)
            if price == np.inf:
                continue
            shift = (graph.nodes[to].arrival // job.width - node.arrival // job.width + 1) * lanes
            later, there = here[shift:], outlook.onward[to, term, lanes:]
            for lane in range(len(later)):
                total = price + there[lane]
                later[lane] = total if total < later[lane] else later[lane]
