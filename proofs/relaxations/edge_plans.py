"""The plan behind a whole solution of the edge model, where it has no sorties. It may break rules."""

from collections.abc import Iterator

import numpy as np

from ...problem.fleet import most_depot_drones
from ...problem.geometry import Floats
from ...problem.plan import Plan, route_from_nodes
from ..depot_days import even_days
from ..distances import Nodes
from ..unit_costs import Prices
from .edge_model import EdgeModel


def plan_of(model: EdgeModel, values: Floats) -> Plan | None:
    instance, counts = model.instance, np.rint(values).astype(np.intp)
    if counts[model.rides].any():
        return None
    roads = Prices.of(instance).roads
    ways = (min(t, t[::-1], key=lambda way: roads([0, *way], [*way, 0]).sum()) for t in _tours(model, counts))
    drones = most_depot_drones(instance) if instance.minimises_makespan else counts[model.depot_drones]
    days = even_days(instance, np.flatnonzero(counts[model.trips]), max(1, drones))
    return Plan([route_from_nodes(instance, way) for way in ways], days)


def _tours(model: EdgeModel, counts: Nodes) -> Iterator[list[int]]:
    edges, neighbours = model.edges, [list[int]() for _ in range(model.nodes)]
    for edge in np.repeat(np.arange(len(edges.columns)), counts[edges.columns]):
        neighbours[edges.first[edge]].append(int(edges.second[edge]))
        neighbours[edges.second[edge]].append(int(edges.first[edge]))
    while neighbours[0]:
        path = [0]
        while neighbours[path[-1]] and (path[-1] or len(path) == 1):
            path.append(neighbours[path[-1]].pop())
            neighbours[path[-1]].remove(path[-2])
        yield path[1:-1]
