"""The sets of rounded capacity cuts, with sorties and trips. Loads are in truckloads, and none is above 1.

A set of customers whose load fills `k - 1` trucks and a `rest` needs `k` drives into it, unless drones
serve some of it from outside. Mixed-integer rounding lets such a flight stand for `load / rest` of a
drive, and for one at the most. Where `k` is 1 every flight stands for one, which covers weightless sets.
"""

import math
from collections.abc import Callable, Iterator

import numpy as np

from ..problem.geometry import Floats
from ..problem.instance import Mask
from .compiled.set_search import Service, grow_sets, reshape_set
from .distances import Nodes

LEAST_VIOLATION = 0.02
_STEPS_A_SLICE = 5_000_000
_LIKINGS_FOR_LOAD = (0.0, 2.0, -1.0)
_RESHAPING_STEPS = 100

Violated = tuple[float, Mask]


def needs(loads: Floats, inside: Mask) -> tuple[int, Floats]:
    """The drives into a set, and the part of one that a flight from outside to each node stands for."""
    load = float(loads[inside].sum())
    trucks = max(1, math.ceil(load - 1e-9))
    if trucks == 1:
        return trucks, inside.astype(np.float64)
    return trucks, np.where(inside, np.clip(loads / min(1.0, load - trucks + 1 - 1e-10), 1e-4, 1), 0)


def overloaded_sets(service: Service, loads: Floats, poll: Callable[[], object]) -> Iterator[Violated]:
    """From each customer, the two most violated of the sets that grow from it."""
    for liking in _LIKINGS_FOR_LOAD:
        for order, violations in _growths(service, loads, liking, poll):
            for last in np.argsort(-violations.round(6), kind="stable")[:2]:
                if violations[last] > LEAST_VIOLATION:
                    yield float(violations[last]), _first(order, last)


def overloaded_districts(service: Service, loads: Floats) -> Iterator[Violated]:
    """Sets that need several trucks. Where routes are long, growth alone seldom finds their borders."""
    for liking in _LIKINGS_FOR_LOAD:
        for order, violations in _growths(service, loads, liking, lambda: None):
            several = np.where(np.cumsum(loads[order]) > 1, violations, -np.inf)
            if several[last := several.argmax()] > LEAST_VIOLATION:
                yield float(several[last]), _first(order, last)
            if several[last] > -np.inf and not liking:
                inside = _first(order, last)
                if (violation := reshape_set(service, loads, inside, _RESHAPING_STEPS)) > LEAST_VIOLATION:
                    yield violation, inside


def most_violated(candidates: Iterator[Violated], most: int) -> list[Mask]:
    """No two are nearly the same."""
    found, chosen = {inside.tobytes(): (violation, inside) for violation, inside in candidates}, list[Mask]()
    for _, inside in sorted(found.values(), key=lambda pair: (-round(pair[0], 6), pair[1].sum())):
        if not chosen or (np.array(chosen) ^ inside).sum(axis=1).min() > inside.sum() // 8:
            chosen.append(inside)
            if len(chosen) == most:
                break
    return chosen


def _growths(
    service: Service, loads: Floats, liking_for_load: float, poll: Callable[[], object]
) -> Iterator[tuple[Nodes, Floats]]:
    customers, appeal = len(loads) - 1, np.append(-np.inf, liking_for_load * loads[1:])
    orders, violations = np.zeros((customers, customers), np.intp), np.zeros((customers, customers))
    orders[:, 0] = np.arange(1, len(loads))
    size = max(1, _STEPS_A_SLICE // len(loads) ** 2)
    for first in range(0, customers, size):
        poll()
        grow_sets(service, loads, appeal, orders[first : first + size], violations[first : first + size])
    return zip(orders, violations, strict=True)


def _first(order: Nodes, last: np.intp) -> Mask:
    inside = np.zeros(len(order) + 1, np.bool_)
    inside[order[: last + 1]] = True
    return inside
