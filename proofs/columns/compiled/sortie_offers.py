"""Queueing whole sorties in two stages: first a way, and its flights only if it is still of use by then."""

from typing import Any

from ....runtime.compiler import inlined
from .ceilings import is_below, slot_at
from .clocks import INF, at_best, follow, read_clock, unhurried_end
from .completion import Beyond, room
from .fronts import Fronts, headroom
from .labels import Labels, PricingGraph, level_at, penalty
from .queue import Queue, push
from .sorties import SORTIE, WAY, Ways, ground_span, land, pass_over, sortie_span
from .steps import LAND, LAUNCH


@inlined
def offer_ways(
    graph: PricingGraph, ways: Ways, labels: Labels, fronts: Fronts, queue: Queue, beyond: Beyond, index: int
) -> int:
    label, clock, levels = labels.items[index], read_clock(graph.timing, labels.clocks, index), graph.levels
    first, last = ways.firsts[label.stop], ways.firsts[label.stop + 1]
    for number in range(first, last):
        way = ways.items[number]
        end, unhurried, wages = at_best(graph.timing, clock, way)
        arrival = label.cost + way.least + wages, way.recover, slot_at(levels, unhurried)
        in_reach = end <= levels.halfway or _may_finish(graph, way, label, end, arrival[0], beyond)
        if clock.end <= way.latest_start and in_reach and is_below(fronts.ceilings, arrival):
            push(queue, level_at(levels, end - levels.first), index, WAY, number, arrival)
    return int(last - first)


@inlined
def _may_finish(graph: PricingGraph, way: Any, label: Any, end: float, cost: float, beyond: Beyond) -> bool:
    if beyond.aboard == -INF:
        return False
    return bool(cost + beyond.ends.least[way.recover, room(graph, label.load, end)] < beyond.aboard)


@inlined
def offer_sorties(
    graph: PricingGraph, ways: Ways, labels: Labels, fronts: Fronts, queue: Queue, index: int, number: int
) -> int:
    """None is better than its drives and handling alone, but for its fare. So those are tried first."""
    timing, levels, way = graph.timing, graph.levels, ways.items[number]
    label, clock = labels.items[index], read_clock(timing, labels.clocks, index)
    ground = labels.items[fronts.progress[0].count]
    after, wages = follow(timing, clock, ground_span(way), way.minutes)
    if wages == INF or not pass_over(graph, way, label, 0, ground, True):
        return 5
    land(graph, way, label, after, wages, 0, ground)
    dearest = headroom(graph, labels, fronts, ground, after, ways.flights[way.flights].fare)
    for place in range(way.flights, len(ways.flights)):
        fare, customer = ways.flights[place].fare, ways.flights[place].customer
        if fare >= dearest:
            break
        span = sortie_span(timing, way, customer)
        end, unhurried, wages = at_best(timing, clock, span)
        cost = label.cost + way.cost + fare + wages + timing.wage * (span.minutes - way.minutes)
        arrival = cost, way.recover, slot_at(levels, unhurried)
        if clock.end <= span.latest_start and is_below(fronts.ceilings, arrival):
            served = number * len(graph.weights) + customer
            push(queue, level_at(levels, end - levels.first), index, SORTIE, served, arrival)
            no_earlier = span.latest_start >= min(way.latest_start, unhurried_end(clock))
            if span.minutes == way.minutes and end <= after.end and no_earlier:
                dearest = min(dearest, fare + min(_most_harm(graph, way, label, customer), fronts.beam))
    return 20 + int(fronts.states[way.recover].size)


@inlined
def _most_harm(graph: PricingGraph, way: Any, label: Any, customer: int) -> float:
    """What a flight that holds nobody up can cost a route, then and later. Infinite if it may stop one."""
    out, back = graph.links[LAUNCH, label.stop, customer], graph.links[LAND, way.recover, customer]
    if label.memory & out.clash or back.mark or graph.weights[customer]:
        return INF
    for leg in range(1, way.legs + 1):
        if way.stops[leg] == customer:
            return INF
    return penalty(graph, customer, out.cut_hit | back.cut_hit)
