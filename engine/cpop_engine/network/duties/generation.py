"""Fill the table with the duties that are promising at the current prices.

From one first leg, a labelling pass forward in time keeps a single label at each later leg: the cheapest duty that ends
there. That can miss a duty, so each pass weighs flying time by a slightly different amount, and the passes of several
rounds find what one would not. The limits read here only spare work. `advance` judges every pairing that is made.
"""

from typing import Any, NamedTuple

import numpy as np

from cpop_engine.jit import inner, vectorised
from cpop_engine.model.clocks import DAY
from cpop_engine.network.charges import allowing, charge, class_row
from cpop_engine.network.columns import Bools, Floats, Ints, Longs
from cpop_engine.network.contract import DUTY_KIND, FREE_OF_LEGS
from cpop_engine.network.crew import likely_crew_cost
from cpop_engine.network.duties.estimates import add_to_groups, estimate_after, estimate_before
from cpop_engine.network.duties.table import DUTIES_KEPT, UNREACHABLE, DutyPrices, DutyTable, Estimates, Singles
from cpop_engine.network.fatigue import report
from cpop_engine.network.graph import Graph, Records, record
from cpop_engine.network.limits import NONE
from cpop_engine.network.partial_pairing import WORKDAY
from cpop_engine.network.pay import night_credit

# So many of a node's duties may give way to ones that start with a deadhead. Those are seldom wanted.
_RIDING_DUTIES = 6

# `price` is the duty's reduced cost so far without pay, `sits` the part of it that its sits cost, and `flown` its
# credit for flying. `parent` is the node before. `closed` counts its deadheads on flights that may not be operated.
# `cost` is what the duty costs if it ends here, and `has` holds the first 31 duty counters that one of its legs meets.
LABEL = record(
    "parent rides size block legs operated flight_time ridden closed changes fdp_end barred has",
    "price sits flown credit cost",
)
_HAS_BITS = 2**31 - 1  # all that a 32-bit field holds


class Labelling(NamedTuple):
    """The arrays that one thread makes duties in."""

    labels: Records  # by node
    keys: Floats  # by node: the merit of the label that leads to it; the lowest wins
    ends: Ints  # the nodes that have a label
    rows: Longs  # by base: its row of the regulation's tables
    max_fdp: Longs  # [loosest or tightest over the bases, operated legs]
    days: Records
    regrets: Singles  # by slot
    kept: Ints  # by slot: the last node
    best: Singles  # by state


class Variation(NamedTuple):
    """By first node: whether its duties are made anew in this round, and how."""

    renewed: Ints  # 0 keeps its duties; 1 makes them anew; 2 also makes some whose first leg is a deadhead
    flying_weight: Floats  # the cost of a minute of flying, when labels are compared


def new_labelling(graph: Graph, states: int) -> Labelling:
    count = len(graph.nodes)
    return Labelling(
        np.empty(count, LABEL),
        np.empty(count),
        np.empty(count, np.int32),
        np.zeros(len(graph.limits.base_airports), np.int64),
        np.full((2, graph.limits.fdp.shape[1]), NONE),
        np.zeros(1, WORKDAY),
        np.empty(DUTIES_KEPT, np.float32),
        np.empty(DUTIES_KEPT, np.int32),
        np.empty(states, np.float32),
    )


@vectorised
def renew_duties(
    graph: Graph,
    table: DutyTable,
    prices: DutyPrices,
    estimates: Estimates,
    work: Labelling,
    variation: Variation,
    most_closed: int,
    first: int,
    last: int,
    alone: bool,
) -> None:
    """Renew the duties of the nodes in [first, last), and fill their `before`.

    A thread that works `alone` also fills `after` and the groups as it goes. Else the caller must.
    """
    for number in range(last - 1, first - 1, -1):
        if alone:
            estimate_after(graph, prices, estimates, number, number + 1, len(graph.nodes))
        for rides in range(variation.renewed[number]):
            weight = variation.flying_weight[number]
            count = _label_duties(graph, prices, work, number, rides > 0, weight, table.legs.shape[2], most_closed)
            first_slot = min(table.counts[number], DUTIES_KEPT - _RIDING_DUTIES) if rides else 0
            _keep_best(graph, table, prices, estimates, work, number, count, first_slot)
        if variation.renewed[number] != 1:
            estimate_before(graph, table, prices, estimates, number)
        if alone:
            add_to_groups(graph, estimates, number, number + 1)


@inner
def _read_tables(graph: Graph, work: Labelling, start: int) -> int:
    """Look up each base's limits for a duty that starts with this node, and give the loosest one on flight time."""
    limits = graph.limits
    most_flight_time = 0
    for legs in range(limits.fdp.shape[1]):
        work.max_fdp[0, legs] = 0
        work.max_fdp[1, legs] = NONE
    for base in range(len(work.rows)):
        report(limits, work.days, 0, graph.nodes[start].origin, base, False)
        row = work.days[0].row
        work.rows[base] = row
        most_flight_time = max(most_flight_time, limits.flight_time[row])
        for legs in range(limits.fdp.shape[1]):
            work.max_fdp[0, legs] = max(work.max_fdp[0, legs], limits.fdp[row, legs])
            work.max_fdp[1, legs] = min(work.max_fdp[1, legs], limits.fdp[row, legs])
    return most_flight_time


@inner
def _label_duties(
    graph: Graph,
    prices: DutyPrices,
    work: Labelling,
    start: int,
    rides_first: bool,
    weight: float,
    most_legs: int,
    most_closed: int,
) -> int:
    """Label every node that a duty from this one can end with. This lists them in `ends`, and gives their count."""
    nodes = graph.nodes
    sits = prices.sits
    labels = work.labels
    keys = work.keys
    leg_prices = prices.legs
    rules = graph.limits.scalars[0]
    max_fdp = work.max_fdp[0]
    reports = nodes[start].departure - (rules.brief_deadhead if rides_first or prices.ridden[start] else rules.brief)
    work.days[0].report = reports
    max_flight_time = _read_tables(graph, work, start) if rules.active else NONE
    costly = rules.costly_duties or graph.contract.layout[0].priced[DUTY_KIND]
    offset = nodes[start].origin_offset
    deadline = reports + min(rules.max_duty, rules.max_time_away) - rules.debrief
    end = start
    while end < len(nodes) and nodes[end].departure < deadline:
        keys[end] = np.inf if nodes[end].arrival <= deadline else -np.inf
        end += 1
    if nodes[start].arrival > deadline:
        return 0
    count = 0
    for number in range(start, end):
        if number > start and abs(keys[number]) == np.inf:
            continue
        # Until its node's turn comes, a label holds only its parent, and the cost and change of the sit from there.
        label = labels[number]
        if number == start:
            _clear(label, reports)
        else:
            parent = label.parent
            sit_cost = label.sits
            changes = label.changes
            labels[number] = labels[parent]
            label.parent = parent
            label.sits += sit_cost
            label.price += sit_cost
            label.changes += changes
        node = nodes[number]
        block = node.arrival - node.departure
        fits = label.block + block <= rules.max_block and label.legs < rules.max_legs
        operates = (
            fits
            and not prices.ridden[number]
            and label.flight_time + block <= max_flight_time
            and node.arrival - reports <= max_fdp[min(label.operated + 1, len(max_fdp) - 1)]
        )
        may_ride = (
            leg_prices[2 * number + 1] < UNREACHABLE
            and (fits or not rules.deadheads_count)
            and label.ridden < rules.max_deadheads_per_duty
            and label.closed + prices.ridden[number] <= most_closed
        )
        if not (operates or may_ride):
            continue
        riding = leg_prices[2 * number + 1] + weight * block * rules.deadhead_credit
        rides = may_ride and (not operates or rides_first or riding <= leg_prices[2 * number] + weight * block)
        rides_first = False
        label.rides = rides
        label.size += 1
        label.price += leg_prices[2 * number + rides]
        if rules.deadheads_count or not rides:
            label.block += block
            label.legs += 1
        if rides:
            label.ridden += 1
            label.closed += prices.ridden[number]
            label.flown += rules.deadhead_credit * block
        else:
            label.operated += 1
            label.flight_time += block
            label.flown += block
            label.fdp_end = node.arrival
        length = node.arrival + rules.debrief - reports
        rig = rules.duty_rig * length
        if rules.night_rig_rise:
            rig += night_credit(rules, reports, reports + length, offset, offset)
        label.credit = max(label.flown, rig, rules.min_duty_credit)
        if costly:
            was_allowed = label.cost < UNREACHABLE and number > start
            label.cost = _duty_cost(graph, label, node, reports, offset)
            if rules.largest_crew > rules.pilots:
                fdp = label.fdp_end - reports
                length = node.arrival + rules.debrief - reports
                label.cost += likely_crew_cost(graph.limits, work.rows, fdp, label.operated, label.flight_time, length)
            if label.cost >= UNREACHABLE and was_allowed:  # most rules that a duty grows into also forbid longer ones
                continue
        work.ends[count] = number
        count += 1
        if label.size == most_legs or (rules.deadheads_count and label.legs == rules.max_legs):
            continue
        key = label.price + weight * label.flown
        room = rules.max_block - label.block if rules.deadheads_count else NONE
        flight_room = min(rules.max_block - label.block, max_flight_time - label.flight_time)
        fdp_deadline = reports + max_fdp[min(label.operated + 1, len(max_fdp) - 1)]
        may_close = label.closed < most_closed
        for link in range(np.uint64(node.first_sit), np.uint64(node.last_sit)):
            to = np.uint32(sits[link].to)
            if to >= end:
                break
            merit = key + sits[link].cost
            if merit >= keys[to]:
                continue
            next_block = nodes[to].arrival - nodes[to].departure
            if next_block > room or label.changes + sits[link].changes > rules.max_aircraft_changes:
                continue
            if prices.ridden[to]:
                if not may_close:
                    continue
            elif next_block > flight_room or nodes[to].arrival > fdp_deadline:
                # It could only ride a flight that another label may operate.
                pay_saved = weight * next_block * (1 - rules.deadhead_credit)
                merit += max(0.0, leg_prices[2 * to + 1] - leg_prices[2 * to] - pay_saved)
                if merit >= min(keys[to], UNREACHABLE / 2):
                    continue
            keys[to] = merit
            labels[to].parent = number
            labels[to].sits = sits[link].cost
            labels[to].changes = sits[link].changes
    return count


@inner
def _duty_cost(graph: Graph, label: Any, node: Any, reports: int, offset: int) -> float:
    """What a duty that ends with this label is likely to cost, beside its pay, its legs and its sits."""
    contract = graph.contract
    layout = contract.layout[0]
    release = node.arrival + graph.limits.scalars[0].debrief
    work = release - reports, label.flight_time + 0, label.operated + 0, label.ridden + 0
    last = 1 if node.home_to >= 0 else 0  # most duties that end at a base end their pairing
    facts = work + ((reports + offset) % DAY, (release + node.destination_offset) % DAY, last, 1)  # noqa: RUF005
    total = 0.0
    for word in range(layout.words[DUTY_KIND], layout.words[DUTY_KIND + 1]):
        matched = -1
        known = contract.masks[word, FREE_OF_LEGS]
        if word == layout.words[DUTY_KIND]:
            label.has |= contract.masks[word, class_row(contract, node, label.rides)] & _HAS_BITS
            matched = label.has | ~_HAS_BITS
            known |= _HAS_BITS
        for number in range(len(facts)):
            if layout.caps[number]:
                matched &= allowing(contract, word, number, facts[number])
        total += charge(contract, word, matched, known, -1, facts)
    return min(total, float(UNREACHABLE))


@inner
def _clear(label: Any, reports: int) -> None:
    label.parent = -1
    label.size = label.block = label.legs = label.operated = label.flight_time = 0
    label.ridden = label.closed = label.changes = label.barred = label.has = 0
    label.price = label.sits = label.flown = label.cost = 0.0
    label.fdp_end = reports


@vectorised
def _keep_best(
    graph: Graph,
    table: DutyTable,
    prices: DutyPrices,
    estimates: Estimates,
    work: Labelling,
    start: int,
    count: int,
    first_slot: int,
) -> None:
    """Fill `before`, and keep the duties of least regret: those that come nearest to being the best for some state."""
    limits = graph.limits
    rules = limits.scalars[0]
    labels = work.labels
    pay = prices.pay
    base_bits = prices.base_bits
    bases = len(work.rows)
    first_duties = len(pay) - bases
    home = graph.nodes[start].home_from
    before = estimates.before[graph.nodes[start].place]
    reports = work.days[0].report
    least_flight_time = NONE
    for base in range(bases if rules.active else 0):
        least_flight_time = min(least_flight_time, limits.flight_time[work.rows[base]])
    for state in range(len(pay)):
        before[state] = UNREACHABLE
    for index in range(count):
        label = labels[work.ends[index]]
        legs = min(label.operated, limits.fdp.shape[1] - 1)
        fdp = label.fdp_end - reports
        barred = np.int32(0)
        if fdp > work.max_fdp[1, legs] or label.flight_time > least_flight_time:
            for base in range(bases):
                if fdp > limits.fdp[work.rows[base], legs] or label.flight_time > limits.flight_time[work.rows[base]]:
                    barred = np.int32(barred | base_bits[base])
        label.barred = barred
        price = np.float32(label.price + label.cost)
        credit = np.float32(label.credit)
        after = estimates.after[work.ends[index]]
        for state in range(len(pay)):
            value = UNREACHABLE if barred & base_bits[state] else price + pay[state] * credit + after[state]
            before[state] = min(before[state], value)
    # No crew is in these states here: a pairing starts at its base, and rests anywhere but there.
    best = work.best
    for state in range(len(pay)):
        possible = (state >= first_duties) == (state % bases == home) and before[state] < UNREACHABLE / 2
        best[state] = before[state] if possible else -UNREACHABLE
    regrets = work.regrets
    room = DUTIES_KEPT - first_slot
    size = 0
    worst = UNREACHABLE / 2
    for index in range(count):
        label = labels[work.ends[index]]
        price = np.float32(label.price + label.cost)
        credit = np.float32(label.credit)
        barred = label.barred
        after = estimates.after[work.ends[index]]
        regret = UNREACHABLE
        for state in range(len(pay)):
            value = UNREACHABLE if barred & base_bits[state] else price + pay[state] * credit + after[state]
            regret = min(regret, value - best[state])
        if regret >= worst:
            continue
        slot = min(size, room - 1)
        while slot and regrets[slot - 1] > regret:
            regrets[slot] = regrets[slot - 1]
            work.kept[slot] = work.kept[slot - 1]
            slot -= 1
        regrets[slot] = regret
        work.kept[slot] = work.ends[index]
        size = min(size + 1, room)
        if size == room:
            worst = regrets[size - 1]
    table.counts[start] = first_slot + size
    for slot in range(first_slot, first_slot + size):
        number = work.kept[slot - first_slot]
        duty = table.duties[start, slot]
        duty.last = number
        duty.size = labels[number].size
        duty.barred = labels[number].barred
        duty.sits = labels[number].sits + labels[number].cost
        duty.credit = labels[number].credit
        for index in range(duty.size - 1, -1, -1):
            table.legs[start, slot, index] = 2 * number + labels[number].rides
            number = labels[number].parent


@vectorised
def mark_leading(graph: Graph, marked: Bools, earliest: Longs) -> None:
    """Also mark each node that can start a duty which holds a marked one."""
    rules = graph.limits.scalars[0]
    for number in range(len(marked) - 1, -1, -1):
        node = graph.nodes[number]
        earliest[number] = node.arrival if marked[number] else NONE
        for link in range(node.first_sit, node.last_sit):
            earliest[number] = min(earliest[number], earliest[graph.sits[link].to])
        marked[number] = rules.shortest_brief + earliest[number] - node.departure + rules.debrief <= rules.max_duty
