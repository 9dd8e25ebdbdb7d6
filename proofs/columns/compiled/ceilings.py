"""Dominance at a glance. A stop's ceiling is a cost from which on every later arrival is dominated.

Where waiting takes wages, an arrival is worth more the later it could be without waiting. There is then a
ceiling for each slot of time. All are for costs before the penalties of the arrival itself.
"""

from typing import Any

from ....runtime.compiler import inlined
from .clocks import INF, Clock, at_best, read_clock, unhurried_end
from .labels import Labels, Levels, PricingGraph, penalty
from .steps import DRIVE, LOOP, Floats

Arrival = tuple[float, int, int]  # its least cost, its stop and its latest slot
UNCAPPED = (-INF, 0, 0)


@inlined
def slot_at(levels: Levels, time: float) -> int:
    if levels.slots == 1:
        return 0
    slot = (time - levels.first) * levels.slots / (levels.last - levels.first)
    return int(min(max(slot, 0), levels.slots - 1))


@inlined
def is_below(ceilings: Floats, arrival: Arrival) -> bool:
    return bool(arrival[0] < ceilings[arrival[1], arrival[2]])


@inlined
def after_drive(graph: PricingGraph, label: Any, clock: Clock, stop: int, cost: float) -> Arrival:
    if graph.levels.slots == 1 or cost == INF:
        return cost, stop, 0
    if label.away:  # the drone may keep the truck for any time
        return cost, stop, graph.levels.slots - 1
    _, unhurried, wages = at_best(graph.timing, clock, graph.timing.spans[DRIVE, label.stop, stop])
    return cost + wages, stop, slot_at(graph.levels, unhurried)


@inlined
def after_loop(graph: PricingGraph, label: Any, clock: Clock, customer: int) -> Arrival:
    if graph.levels.slots == 1:
        return UNCAPPED
    stop, span = label.stop, graph.timing.spans[LOOP, label.stop, customer]
    if clock.end > span.latest_start:
        return INF, 0, 0
    _, unhurried, wages = at_best(graph.timing, clock, span)
    cost = label.cost + graph.costs[LOOP, stop, customer] + wages - _paid_on_arrival(graph, label)
    return cost, stop, slot_at(graph.levels, unhurried)


@inlined
def room_below(graph: PricingGraph, ceilings: Floats, label: Any, clock: Clock) -> float:
    ceiling = ceilings[label.stop, slot_at(graph.levels, unhurried_end(clock))]
    return float(ceiling - label.cost + _paid_on_arrival(graph, label))


@inlined
def _paid_on_arrival(graph: PricingGraph, label: Any) -> float:
    """At the most."""
    return penalty(graph, label.stop, graph.links[DRIVE, 0, label.stop].cut_hit & ~label.odd)


@inlined
def note_label(graph: PricingGraph, labels: Labels, ceilings: Floats, index: int, beam: float) -> None:
    """A label that remembers only its stop dominates every dearer one that arrives there at a later level."""
    label, comparable = labels.items[index], graph.levels.ranked or graph.levels.slots > 1
    arrival, expired = graph.links[DRIVE, 0, label.stop], graph.expired[label.level, label.stop]
    if comparable and not label.looped and not label.memory & ~(arrival.mark | expired):
        # A later arrival is either odd in a cut of this stop as well, or has just paid its penalty.
        beam = min(beam, penalty(graph, label.stop, label.odd & ~arrival.cut_hit))
    if beam < INF:
        lower(graph, labels, ceilings, index, label.cost + beam)


@inlined
def lower(graph: PricingGraph, labels: Labels, ceilings: Floats, index: int, cost: float) -> None:
    """To `cost`, and the wages that a label would pay for waiting until each slot is over."""
    levels, stop = graph.levels, labels.items[index].stop
    if levels.slots == 1:
        ceilings[stop, 0] = min(ceilings[stop, 0], cost)
        return
    clock = read_clock(graph.timing, labels.clocks, index)
    unhurried, minutes = unhurried_end(clock), (levels.last - levels.first) / levels.slots
    first, own = slot_at(levels, clock.end), slot_at(levels, unhurried)
    for slot in range(own - 1, first - 1, -1):
        if ceilings[stop, slot] <= cost:
            break
        ceilings[stop, slot] = cost
    for slot in range(own, levels.slots - 1):  # the last slot has no end
        waited = cost + graph.timing.wage * max(0.0, levels.first + (slot + 1) * minutes - unhurried)
        if ceilings[stop, slot] <= waited:
            break
        ceilings[stop, slot] = waited
