"""Onward sorties as single steps, where the endurance leaves a truck few ways to drive beneath one.

No label then has its drone away. That saves nearly all of them, since each would be copied for every
customer that its drone could fly to.
"""

from typing import Any, NamedTuple

import numpy as np

from ....runtime.compiler import entry, inlined
from .clocks import INF, Clock, Span, Timing, follow
from .labels import PricingGraph, level_at, take_step
from .steps import DRIVE, KINDS, LAND, LAUNCH, Ints, Records, Steps, step_number

MOST_LEGS = 6
WAY, SORTIE = KINDS, KINDS + 1  # kinds of step: every sortie over a way, and one of them

# The truck's part of a sortie, with a span from the start of the launch to the end of the recovery.
# `cost` is the reduced cost of its drives, and `least` that with the cheapest flight.
# `flights` is where those between its ends begin.
_WAY_FLOATS = [(name, "f8") for name in ("minutes", "end", "latest_start", "cost", "least")]
WAY_RECORD = np.dtype(
    [*_WAY_FLOATS, ("flights", "i4"), ("legs", "i2"), ("recover", "i2"), ("stops", "i2", (MOST_LEGS + 1,))],
    align=True,
)
FLIGHT = np.dtype([("fare", "f8"), ("customer", "i8")])  # the fare is the reduced cost of launch and landing


class Ways(NamedTuple):
    """Under given duals."""

    items: Records  # in order of launch
    firsts: Ints  # by launch; empty where sorties are flown step by step
    flights: Records  # for each launch and recovery, by a fare that rises to infinity


@entry
def price_ways(graph: PricingGraph, every_way: Records, customers: Ints, dearest: float, ways: Ways) -> None:
    """Fill `ways` with the flights of a fare below `dearest`, and the ways that have any."""
    count, ranked = 0, -1
    for way in every_way:
        if way.flights != ranked:
            _rank_flights(graph, way, customers, dearest, ways.flights)
        cost, ranked = 0.0, way.flights
        for leg in range(way.legs):
            cost += graph.costs[DRIVE, way.stops[leg], way.stops[leg + 1]]
        if cost + ways.flights[way.flights].fare < INF:
            ways.items[count] = way
            ways.items[count].cost, ways.items[count].least = cost, cost + ways.flights[way.flights].fare
            count += 1
        ways.firsts[way.stops[0] + 1] = count
    for stop in range(1, len(ways.firsts)):
        ways.firsts[stop] = max(ways.firsts[stop], ways.firsts[stop - 1])


@inlined
def _rank_flights(graph: PricingGraph, way: Any, customers: Ints, dearest: float, flights: Records) -> None:
    place = end = way.flights
    while customers[place]:
        customer, place = customers[place], place + 1
        fare = graph.costs[LAUNCH, way.stops[0], customer] + graph.costs[LAND, way.recover, customer]
        if fare < dearest:
            hole, end = end, end + 1
            while hole > way.flights and flights[hole - 1].fare > fare:
                flights[hole] = flights[hole - 1]
                hole -= 1
            flights[hole].fare, flights[hole].customer = fare, customer
    flights[end].fare = INF


@inlined
def sortie_span(timing: Timing, way: Any, customer: int) -> Span:
    """Nothing can begin it if it breaks the endurance."""
    out, back = timing.spans[LAUNCH, way.stops[0], customer], timing.spans[LAND, way.recover, customer]
    minutes = max(way.minutes, timing.launch + out.minutes + back.minutes + timing.recovery)
    end = max(way.end, back.end + timing.recovery)
    latest = min(way.latest_start, out.latest_start - timing.launch)
    return Span(minutes, end, latest if end - latest <= timing.endurance else -INF, 0.0)


@inlined
def ground_span(way: Any) -> Span:
    return Span(way.minutes, way.end, way.latest_start, 0.0)


@inlined
def pass_over(graph: PricingGraph, way: Any, label: Any, customer: int, new: Any, arrives: bool) -> bool:
    """Write into `new` the cost, load and bits after a sortie, or after its drives alone for customer 0.

    False if it cannot be flown. Unless it `arrives`, the last stop is the opposite label's to count.
    """
    new.cost, new.memory, new.odd, new.load = label.cost, label.memory, label.odd, label.load
    for leg in range(0 if customer else 1, way.legs + 1):
        kind, stop = DRIVE if leg else LAUNCH, way.stops[max(leg - 1, 0)]
        served = way.stops[leg] if leg else customer
        link = graph.links[kind, stop, served]
        if new.memory & link.clash or (leg and served == customer):
            return False
        if arrives or leg < way.legs:
            take_step(graph, new, kind, stop, served)
            new.load += graph.weights[served]
        else:
            new.cost += graph.costs[DRIVE, stop, served]
            new.memory, new.odd = new.memory & link.keep, new.odd & link.cut_keep
    if customer and arrives:
        take_step(graph, new, LAND, way.recover, customer)
    elif customer:
        new.cost += graph.costs[LAND, way.recover, customer]
        new.memory |= graph.links[LAND, way.recover, customer].mark
    return bool(new.load <= graph.capacity)


@inlined
def land(
    graph: PricingGraph, way: Any, label: Any, clock: Clock, wages: float, served: int, new: Any
) -> None:
    """The rest of the label that `pass_over` began, all but its parent."""
    new.cost, new.odd = new.cost + wages, new.odd & graph.priced[way.recover]
    new.stop, new.away, new.served, new.kind, new.looped = way.recover, 0, served, SORTIE, 0
    new.steps, new.parked, new.dead = label.steps + way.legs + 2, False, False
    new.level = level_at(graph.levels, clock.end - graph.levels.first)


@inlined
def fly(
    graph: PricingGraph, ways: Ways, label: Any, clock: Clock, served: int, new: Any
) -> tuple[Clock, bool]:
    """As `advance`, for a whole sortie. `served` is its way's number times the nodes, plus its customer."""
    way, customer = ways.items[served // len(graph.weights)], served % len(graph.weights)
    clock, wages = follow(graph.timing, clock, sortie_span(graph.timing, way, customer), way.minutes)
    possible = wages < INF and pass_over(graph, way, label, customer, new, True)
    if possible:
        land(graph, way, label, clock, wages, served, new)
    return clock, possible


@inlined
def write_sortie(ways: Ways, served: int, nodes: int, backward: bool, steps: Steps, place: int) -> int:
    """Its steps from `place` on, in the order of the day. Returns the place after the last."""
    way, customer = ways.items[served // nodes], served % nodes
    first, stride = (way.legs, -1) if backward else (0, 1)
    steps[place] = step_number(nodes, LAUNCH, way.stops[first], customer)
    for leg in range(way.legs):
        at = first + stride * leg
        steps[place + 1 + leg] = step_number(nodes, DRIVE, way.stops[at], way.stops[at + stride])
    steps[place + way.legs + 1] = step_number(nodes, LAND, way.stops[way.legs - first], customer)
    return int(place + way.legs + 2)
