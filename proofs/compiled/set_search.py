"""Searches for sets of customers that too few trucks drive into, for their load."""

from typing import NamedTuple

import numpy as np

from ...problem.geometry import Floats
from ...problem.instance import Mask
from ...runtime.compiler import entry, inlined
from ..distances import Nodes

TENURE = 7  # steps for which a customer stays where it was put
LEAST_REST = 0.05  # below this, the search sees no more harm in a small rest
PULL_BACK = 10  # for each truckload that a set lacks

# For each node: the drives and flights to it from outside the set, and the drives and flown load from it in.
DRIVES_TO, FLIGHTS_TO, DRIVES_FROM, FLOWN_FROM = range(4)


class Service(NamedTuple):
    """A fractional solution."""

    drives: Floats  # by origin and destination
    flights: Floats  # by launch and customer
    trips: Floats


@entry
def grow_sets(service: Service, loads: Floats, appeal: Floats, orders: Nodes, violations: Floats) -> None:
    """From each seed `orders[:, 0]`, grow a set by the customer with the most flow to it, plus `appeal`.

    `violations[seed, size - 1]` is by how much its cut is violated.
    """
    (drives, flights, trips), nodes = service, len(loads)
    pull, aside = np.empty(nodes), np.empty(nodes)
    for seed in range(len(orders)):
        for node in range(nodes):
            pull[node], aside[node] = appeal[node], 0.0
        entering, load, new = 0.0, 0.0, orders[seed, 0]
        for size in range(orders.shape[1]):
            orders[seed, size], pull[new], aside[new] = new, -np.inf, trips[new]
            load += loads[new]
            for node in range(nodes):
                entering += drives[node, new]
                aside[new] += flights[node, new]
                pull[node] += drives[node, new] + drives[new, node] + flights[node, new] + flights[new, node]
            for place in range(size):
                node = orders[seed, place]
                entering -= drives[node, new] + drives[new, node]
                aside[new] -= flights[node, new]
                aside[node] -= flights[new, node]
            trucks = max(1.0, np.ceil(load - 1e-9))
            violation = trucks - entering
            for place in range(size + 1):
                node = orders[seed, place]
                violation -= aside[node] * (
                    min(1.0, loads[node] / (load - trucks + 1)) if trucks > 1 else 1.0
                )
            violations[seed, size] = violation
            for node in range(nodes):
                if pull[node] > pull[new]:
                    new = node


@entry
def reshape_set(service: Service, loads: Floats, best: Mask, steps: int) -> float:
    """Tabu search from the set `best`, among those that need as many trucks. Returns its least violation."""
    nodes, most = len(loads), -np.inf
    ties, inside, moved = np.zeros((4, nodes)), np.zeros(nodes, np.bool_), np.full(nodes, -TENURE)
    totals = _fill(service, loads, best, ties, inside)
    trucks = np.ceil(totals[1])
    for step in range(steps):
        chosen, top = 0, -np.inf
        for node in range(1, nodes):
            if step - moved[node] >= TENURE and service.trips[node] < 1 - 1e-6:
                entering, load, aside = _after_flip(loads, ties, inside, node, totals)
                rest = load - trucks + 1
                score = PULL_BACK * min(rest, 0.0) - entering - aside / min(max(rest, LEAST_REST), 1.0)
                if score > top:
                    chosen, top = node, score
        if not chosen:
            break
        totals, moved[chosen] = _flip(service, loads, ties, inside, chosen, totals), step
        rest = totals[1] - trucks + 1
        violation = trucks - totals[0] - totals[2] / min(rest, 1.0) if rest > 1e-6 else -np.inf
        if violation > most:
            most = violation
            for node in range(nodes):
                best[node] = inside[node]
    return float(most)


Totals = tuple[float, float, float]  # the drives into a set, its load, and the load flown in from outside


@inlined
def _fill(service: Service, loads: Floats, members: Mask, ties: Floats, inside: Mask) -> Totals:
    for node in range(len(loads)):
        ties[FLIGHTS_TO, node] = service.trips[node]
        for other in range(len(loads)):
            ties[DRIVES_TO, node] += service.drives[other, node]
            ties[FLIGHTS_TO, node] += service.flights[other, node]
    totals = 0.0, 0.0, 0.0
    for node in range(len(loads)):
        if members[node]:
            totals = _flip(service, loads, ties, inside, node, totals)
    return totals


@inlined
def _after_flip(loads: Floats, ties: Floats, inside: Mask, node: int, totals: Totals) -> Totals:
    sign = -1.0 if inside[node] else 1.0
    return (
        totals[0] + sign * (ties[DRIVES_TO, node] - ties[DRIVES_FROM, node]),
        totals[1] + sign * loads[node],
        totals[2] + sign * (ties[FLIGHTS_TO, node] * loads[node] - ties[FLOWN_FROM, node]),
    )


@inlined
def _flip(service: Service, loads: Floats, ties: Floats, inside: Mask, node: int, totals: Totals) -> Totals:
    totals, sign = _after_flip(loads, ties, inside, node, totals), -1.0 if inside[node] else 1.0
    inside[node] = not inside[node]
    for other in range(len(loads)):
        ties[DRIVES_TO, other] -= sign * service.drives[node, other]
        ties[FLIGHTS_TO, other] -= sign * service.flights[node, other]
        ties[DRIVES_FROM, other] += sign * service.drives[other, node]
        ties[FLOWN_FROM, other] += sign * service.flights[other, node] * loads[node]
    return totals
