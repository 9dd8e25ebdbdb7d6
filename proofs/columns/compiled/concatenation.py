"""Whole routes from a forward and a backward label, which meet over a drive or a whole sortie."""

from typing import Any

import numpy as np

from ....runtime.compiler import entry, inlined
from .clocks import Clock, at_best, read_clock
from .completion import finish, finish_over, may_finish
from .labels import LABEL, Labels, PricingGraph, past_halfway, too_far
from .sorties import SORTIE, Ways, write_sortie
from .steps import DRIVE, LAND, LAUNCH, LOOP, Floats, Ints, Records, Steps, step_number


@entry
def join(
    graph: PricingGraph,
    ways: Ways,
    starts: Labels,
    first: int,
    last: int,
    ends: Labels,
    costs: Floats,
    pairs: Ints,
) -> None:
    """Improve on the cheapest routes that cross halfway after each stop.

    `costs[stop]` holds their costs in rising order, and `pairs[stop]` their two labels, and any whole sortie
    between them.
    """
    scratch = np.empty(1, LABEL)[0]
    for index in range(first, last):
        label, clock = starts.items[index], read_clock(graph.timing, starts.clocks, index)
        rank, stop = 0, 0 if label.dead or label.parked else -1
        while stop:
            stop, rank = graph.options[DRIVE, label.stop, rank], rank + 1
            stop, limit = 0 if too_far(graph, label, clock, stop, True) else stop, costs[label.stop, -1]
            crosses = not stop or past_halfway(graph, label, clock, stop)
            if crosses and may_finish(graph, label, clock, stop, ends, limit):
                cost, end = finish(graph, label, clock, stop, ends, limit, True)
                if end >= 0:
                    _record(costs, pairs, label.stop, cost, (index, end, 0))
        if len(ways.firsts) and not (label.dead or label.parked):
            for way in range(ways.firsts[label.stop], ways.firsts[label.stop + 1]):
                cost, end, served = _best_over(
                    graph, ways, way, label, clock, ends, costs[label.stop, -1], scratch
                )
                if end >= 0:
                    _record(costs, pairs, label.stop, cost, (index, end, served))


@inlined
def _best_over(
    graph: PricingGraph,
    ways: Ways,
    number: int,
    label: Any,
    clock: Clock,
    ends: Labels,
    limit: float,
    new: Any,
) -> tuple[float, int, int]:
    """As `finish`, by the best sortie over a way that crosses halfway. Also returns that sortie."""
    way, found, served = ways.items[number], -1, 0
    if at_best(graph.timing, clock, way)[0] <= graph.levels.halfway:
        return limit, found, served
    most = limit - ways.flights[way.flights].fare
    without_fare, end = finish_over(graph, way, label, clock, 0, ends, most, new)
    for place in range(way.flights, len(ways.flights) if end >= 0 else 0):
        if without_fare + ways.flights[place].fare >= limit:
            break
        customer = ways.flights[place].customer
        cost, end = finish_over(graph, way, label, clock, customer, ends, limit, new)
        if end >= 0:
            limit, found, served = cost, end, number * len(graph.weights) + customer
    return limit, found, served


@inlined
def _record(costs: Floats, pairs: Ints, row: int, cost: float, parts: tuple[int, int, int]) -> None:
    place = costs.shape[1] - 1
    while place and costs[row, place - 1] > cost:
        costs[row, place] = costs[row, place - 1]
        for part in range(3):
            pairs[row, place, part] = pairs[row, place - 1, part]
        place -= 1
    costs[row, place] = cost
    pairs[row, place, 0], pairs[row, place, 1], pairs[row, place, 2] = parts


@entry
def trace(
    starts: Records,
    ends: Records,
    ways: tuple[Ways, Ways],
    pairs: Ints,
    nodes: int,
    offsets: Ints,
    steps: Steps,
) -> None:
    """Write the steps of each pair's route, from its offset on."""
    for route in range(len(pairs)):
        start, end = starts[pairs[route, 0]], ends[pairs[route, 1]]
        label, place = start, offsets[route] + start.steps
        while place > offsets[route]:
            parent = starts[label.parent]
            if label.kind == SORTIE:
                place -= label.steps - parent.steps
                write_sortie(ways[0], label.served, nodes, False, steps, place)
                label = parent
                continue
            if label.kind == LAND:
                place -= 1
                steps[place] = step_number(nodes, LAND, label.stop, parent.away)
            place -= 1
            steps[place] = step_number(
                nodes, DRIVE if label.kind == LAND else label.kind, parent.stop, label.served
            )
            label = parent
        label, place = end, offsets[route] + start.steps + 1
        steps[place - 1] = step_number(nodes, DRIVE, start.stop, end.stop)
        if pairs[route, 2]:
            place = write_sortie(ways[0], pairs[route, 2], nodes, False, steps, place - 1)
        elif start.away:
            steps[place], place = step_number(nodes, LAND, end.stop, start.away), place + 1
        while place < offsets[route + 1]:  # read backwards, a landing is a launch and a launch a landing
            parent = ends[label.parent]
            if label.kind == SORTIE:
                label, place = parent, write_sortie(ways[1], label.served, nodes, True, steps, place)
                continue
            if label.kind == LAND:
                steps[place], place = step_number(nodes, LAUNCH, label.stop, parent.away), place + 1
            if label.kind in (DRIVE, LAND):
                steps[place] = step_number(nodes, DRIVE, label.stop, parent.stop)
            else:
                steps[place] = step_number(
                    nodes, LOOP if label.kind == LOOP else LAND, label.stop, label.served
                )
            label, place = parent, place + 1
