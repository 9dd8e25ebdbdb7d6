"""Reduced-cost fixing: the steps that some route below a limit may make."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ....runtime.compiler import entry, inlined
from .clocks import INF, Clock, read_clock
from .completion import finish_over, has_way_on, least_through, may_go_on
from .labels import LABEL, Labels, PricingGraph, advance
from .sorties import Ways
from .steps import DRIVE, LAND, LAUNCH


@entry
def mark_useful(
    graph: PricingGraph,
    ways: Ways,
    starts: Labels,
    first: int,
    last: int,
    ends: Labels,
    limit: float,
    useful: NDArray[np.bool_],
) -> None:
    """Mark drives and launches, and the landings of whole sorties. `ways` hold those that do not pay too."""
    scratch = np.empty(1, LABEL)[0]
    for index in range(first, last):
        label, clock = starts.items[index], read_clock(graph.timing, starts.clocks, index)
        if (
            label.dead
            or label.parked
            or (not label.away and least_through(graph, label, clock, ends) >= limit)
        ):
            continue
        source, rank, stop = label.stop, 0, -1
        while stop:
            stop, rank = graph.options[DRIVE, source, rank], rank + 1
            if not useful[DRIVE, source, stop]:
                useful[DRIVE, source, stop] = may_go_on(graph, label, clock, stop, ends, limit)
        if len(ways.firsts):
            for way in range(ways.firsts[source], ways.firsts[source + 1]):
                _mark_sorties(graph, ways, ways.items[way], label, clock, ends, limit, useful, scratch)
        elif not label.away and len(graph.costs) > LAUNCH:
            for customer in range(len(graph.weights)):
                if not useful[LAUNCH, source, customer] and graph.costs[LAUNCH, source, customer] < INF:
                    after, wages = advance(graph, label, clock, LAUNCH, customer, scratch)
                    useful[LAUNCH, source, customer] = wages < INF and has_way_on(
                        graph, scratch, after, ends, limit
                    )


@inlined
def _mark_sorties(
    graph: PricingGraph,
    ways: Ways,
    way: Any,
    label: Any,
    clock: Clock,
    ends: Labels,
    limit: float,
    useful: NDArray[np.bool_],
    scratch: Any,
) -> None:
    most = limit - ways.flights[way.flights].fare
    without_fare, end = finish_over(graph, way, label, clock, 0, ends, most, scratch)
    for place in range(way.flights, len(ways.flights) if end >= 0 else 0):
        if without_fare + ways.flights[place].fare >= limit:
            break
        customer = ways.flights[place].customer
        marked = useful[LAUNCH, label.stop, customer] and useful[LAND, way.recover, customer]
        for leg in range(way.legs):
            marked &= useful[DRIVE, way.stops[leg], way.stops[leg + 1]]
        if not marked and finish_over(graph, way, label, clock, customer, ends, limit, scratch)[1] >= 0:
            useful[LAUNCH, label.stop, customer] = useful[LAND, way.recover, customer] = True
            for leg in range(way.legs):
                useful[DRIVE, way.stops[leg], way.stops[leg + 1]] = True
