"""The depth-first search over one base's duty network, cheapest promise first.

Duties are never listed: they are made leg by leg as the search needs them, and a branch is dropped as soon as the
`Outlook` shows that no way home can bring its reduced cost under the cutoff.

A pairing's reduced cost is the largest of a few linear terms, one for each way that pay can be counted (by duties, by
trip rig, by daily guarantee). Each term is bounded by itself, and any of them can drop a branch.
"""

from typing import Any

import numpy as np

from cpop_engine.jit import inner
from cpop_engine.network.columns import Ints
from cpop_engine.network.fatigue import trail_hash
from cpop_engine.network.graph import Graph, Records
from cpop_engine.network.memory import is_remembered, remember
from cpop_engine.network.scratch import Outlook, Prices, Scratch
from cpop_engine.network.trail import REST, Trail, advance, close_duty, duty_credit, repeats

# What a search is after: the first pairing under the cutoff, each of them in turn, or the cheapest single duty.
ANY, EVERY, DUTY = range(3)


@inner
def leg_price(graph: Graph, prices: Prices, number: int, rides: int) -> float:
    if rides:
        return float(prices.rides[number])
    row = graph.nodes[number].row
    return float(-prices.duals[row]) if row >= 0 else np.inf


@inner
def deadline_step(deadline: int, arrival: int, width: int) -> int:
    """0 means that only deadheads can follow."""
    return max(0, deadline // width - arrival // width + 1)


@inner
def begin(graph: Graph, prices: Prices, scratch: Scratch, start: int, link: int) -> None:
    """Set the search to stand before a first leg, in each role that is allowed."""
    job = scratch.job[0]
    job.depth, job.top = -1, 0
    for rides in range(1, -1, -1):
        if leg_price(graph, prices, start, rides) < np.inf:
            _push(scratch.branches, job, start, rides, link, -np.inf)


@inner
def _push(branches: Records, job: Any, number: int, rides: int, link: int, bound: float) -> None:
    branch = branches[job.top]
    branch.node, branch.rides, branch.link, branch.bound = number, rides, link, bound
    job.top += 1


@inner
def search(
    graph: Graph, prices: Prices, outlook: Outlook, trail: Trail, scratch: Scratch, goal: int, rests: int
) -> bool:
    """Go on from where the search stands, with so many rests allowed. True: the trail holds a pairing under the cutoff.

    On False, either `job.top` is 0 and nothing is left, or the budget ran out and `branches[:job.top]` are unexplored.
    With the goal DUTY, `job.cutoff` falls to the best duty's price with its outlook, and the answer is always False.
    """
    job, branches, levels = scratch.job[0], scratch.branches, scratch.levels
    nodes, sits, steps, rules = graph.nodes, graph.sits, trail.steps, graph.limits.scalars[0]
    duals, ride_prices, weights, opens, onward = (
        prices.duals,
        prices.rides,
        prices.weights,
        prices.opens,
        outlook.onward,
    )
    terms, lanes = 1 if goal == DUTY else len(weights), rules.max_duties
    base, width, last, scale = job.base, job.width, job.last, job.scale
    while True:
        depth = job.depth + 1
        bottom = levels[depth - 1].bottom if depth else 0
        best = bottom
        if goal != EVERY:
            for index in range(bottom + 1, job.top):
                if branches[index].bound <= branches[best].bound:
                    best = index
        if job.top == bottom or branches[best].bound >= job.cutoff:
            job.top = bottom
            if depth == 0:
                return False
            job.depth -= 1
            if goal == ANY and not job.forgets and depth > 1 and steps[depth - 1].day != steps[depth - 2].day:
                remember(graph, prices, trail, scratch, depth - 1)
            continue
        if job.budget <= 0:
            return False
        job.budget -= 1
        job.visits += 1
        number, rides, link = branches[best].node, branches[best].rides, branches[best].link
        job.top -= 1
        branches[best] = branches[job.top]
        if not advance(graph, trail, depth, number, rides, link, base):
            continue
        if rules.cycle and not job.loose and repeats(graph, trail, depth):
            continue
        node, step = nodes[number], steps[depth]
        value = ride_prices[number] if rides else -duals[node.row]
        if depth:
            value += levels[depth - 1].value + scale * (
                sits[link].cost if link >= 0 else nodes[steps[depth - 1].node].hotel
            )
        levels[depth].value, levels[depth].bottom = value, job.top
        if link == REST and goal == ANY and is_remembered(graph, prices, trail, scratch, depth):
            continue
        job.depth = depth
        first, left, report = steps[0].node, rests - step.day, trail.days[step.day].report
        cutoff = job.cutoff

        # The duty ends here, and the pairing with it or a rest follows.
        credit = step.earned + duty_credit(rules, step, report, nodes)
        found = False
        if goal == DUTY:
            ending = prices.closes[0, number] if node.home_to == base else outlook.resting[number, left]
            job.cutoff = cutoff = min(cutoff, value + weights[0] * credit + ending)
        elif node.home_to == base:
            job.value = -np.inf
            for term in range(terms):
                ending = opens[term, first] + prices.closes[term, number]
                job.value = max(job.value, value + weights[term] * credit + ending)
            found = job.value < cutoff and close_duty(graph, trail, depth) >= 0
            if found and len(prices.judged):
                job.value += _verdict(prices, trail_hash(steps, depth))
                found = job.value < cutoff
        elif left:
            _branch_on_rests(graph, prices, outlook, scratch, number, first, left, value, credit)

        # Or the duty goes on.
        credit, latest = step.earned + step.flown, report + rules.max_duty - rules.debrief
        room = rules.max_block - step.block if step.legs < rules.max_legs else 0
        for link in range(node.first_sit, node.last_sit):
            to = sits[link].to
            after = nodes[to]
            if to >= last or after.departure >= latest:
                break
            if after.arrival > latest:
                continue
            block, so_far = after.arrival - after.departure, value + scale * sits[link].cost
            lane = deadline_step(step.deadline, after.arrival, width) * lanes + left
            for role in range(2):
                if role:
                    price, flown = ride_prices[to], credit + rules.deadhead_credit * block
                    if rules.deadheads_count and block > room:
                        continue
                elif after.row >= 0 and block <= room and after.arrival <= step.deadline:
                    price, flown = -duals[after.row], credit + block
                else:
                    continue
                if price == np.inf:
                    continue
                bound = -np.inf
                for term in range(terms):
                    opening = 0.0 if goal == DUTY else opens[term, first]
                    bound = max(bound, so_far + price + weights[term] * flown + opening + onward[to, term, lane])
                    if bound >= cutoff:
                        break
                if bound < cutoff:
                    _push(branches, job, to, role, link, bound)
        if found:
            return True


@inner
def _branch_on_rests(
    graph: Graph,
    prices: Prices,
    outlook: Outlook,
    scratch: Scratch,
    number: int,
    first: int,
    left: int,
    value: float,
    credit: float,
) -> None:
    job, node, rules = scratch.job[0], graph.nodes[number], graph.limits.scalars[0]
    terms, lanes, weights, opens = len(prices.weights), rules.max_duties, prices.weights, prices.opens
    for term in range(terms):
        if (
            value + weights[term] * credit + opens[term, first] + outlook.resting[number, term * lanes + left]
            >= job.cutoff
        ):
            return
    value += job.scale * node.hotel
    latest = graph.nodes[first].departure + rules.max_time_away
    for place in range(node.first_rest, node.last_rest):
        to = graph.departures[place]
        if to >= job.last or graph.nodes[to].departure >= latest:
            break
        bound = -np.inf
        for term in range(terms):
            so_far = value + weights[term] * credit + opens[term, first]
            bound = max(bound, so_far + outlook.fresh[place, term * lanes + left - 1])
        if bound < job.cutoff:
            for rides in range(1, -1, -1):
                if leg_price(graph, prices, to, rides) < np.inf:
                    _push(scratch.branches, job, to, rides, REST, bound)


@inner
def _verdict(prices: Prices, name: int) -> float:
    low, high = 0, len(prices.judged) - 1
    while low < high:
        middle = (low + high) // 2
        low, high = (middle + 1, high) if prices.judged[middle] < name else (low, middle)
    return float(prices.verdicts[low]) if prices.judged[low] == name else 0.0


@inner
def unexplored(scratch: Scratch) -> float:
    """The least that a branch left by a spent budget could come to."""
    least = np.inf
    for index in range(scratch.job[0].top):
        least = min(least, scratch.branches[index].bound)
    return least


@inner
def write_trail(trail: Trail, depth: int, codes: Ints, at: int) -> None:
    for index in range(depth + 1):
        codes[at + index] = 2 * trail.steps[index].node + trail.steps[index].rides
