"""The search for subset-row cuts that a fractional solution violates."""

import numpy as np

from ....runtime.compiler import entry, inlined
from .steps import Floats, Ints


@entry
def improve_subsets(visits: Ints, values: Floats, near: Ints, subsets: Ints, violations: Floats) -> None:
    """Swap members of each subset for `near` ones while its subset-row cut grows more violated.

    `visits[customer, route]` counts services, and `values` are the routes' values.
    """
    size, routes = subsets.shape[1], len(values)
    served, gains = np.empty(routes, np.int64), np.empty(len(visits))
    for row in range(len(subsets)):
        for route in range(routes):
            served[route] = 0
            for place in range(size):
                served[route] += visits[subsets[row, place], route]
        place, unchanged, best = 0, 0, -1.0
        while unchanged < size:
            place, unchanged = (place + 1) % size, unchanged + 1
            for route in range(routes):
                served[route] -= visits[subsets[row, place], route]
            for node in range(len(gains)):
                gains[node] = -1.0
            for other in range(size):
                gains[subsets[row, other]] = 0.0 if other != place else -1.0
            for other in range(size):
                for rank in range(near.shape[1]):
                    node = near[subsets[row, other], rank]
                    if gains[node] < 0:
                        gains[node] = _pairs(visits, values, served, node)
                        if gains[node] > best + 1e-6:
                            best, subsets[row, place], unchanged = gains[node], node, 1
            for route in range(routes):
                served[route] += visits[subsets[row, place], route]
        violations[row] = best - size // 2


@inlined
def _pairs(visits: Ints, values: Floats, served: Ints, node: int) -> float:
    total = 0.0
    for route in range(len(values)):
        total += values[route] * (served[route] + visits[node, route] >> 1)
    return total
