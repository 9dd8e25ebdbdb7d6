"""Splitting a fractional solution's part of the search in two, by a count that every plan makes whole."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ..simplex import off_whole
from .compiled.steps import DRIVE, KINDS, LAND, LAUNCH, LOOP, TRIP, Floats
from .graph import DAY, TANDEM, Graph
from .master import Fractional, Master
from .rows import Counted, FlowRow

Split = tuple[FlowRow, FlowRow]

_WHOLE, _CLEAR = 1e-4, 0.05
_TRIAL_ITERATIONS = 60


def fleet_split(graph: Graph, solution: Fractional, least_fraction: float) -> Split | None:
    """A split on the number of trucks or drones, whose fixed costs make it the strongest kind."""
    return next(_fleet_splits(graph, solution, least_fraction), None)


def _fleet_splits(graph: Graph, solution: Fractional, least_fraction: float) -> Iterator[Split]:
    fleets = solution.routes.fleets
    counts: dict[Counted, float] = {"trucks": solution.values[fleets != DAY].sum()}
    if graph.drone_cost:
        counts["depot drones"] = solution.depot_drones
        counts["onboard drones"] = solution.values[fleets == TANDEM].sum()
    for what, count in counts.items():
        if off_whole(count) > least_fraction:
            yield _split(FlowRow.counting(what, solution.routes.nodes), count)


def step_split(master: Master, solution: Fractional, cutoff: float, candidates: int) -> Split | None:
    """The split that raises the master's objective most on both sides. None if every step is whole."""
    splits = [
        *_fleet_splits(master.graph, solution, _WHOLE),
        *_cluster_splits(master.graph, solution, candidates // 2),
        *_candidates(master.graph, solution, candidates),
    ]
    if len(splits) < 2:
        return splits[0] if splits else None
    objectives = master.try_rows([row for split in splits for row in split], _TRIAL_ITERATIONS)
    gains = np.maximum(np.minimum(objectives, cutoff) - solution.objective, 1e-6)
    return splits[int(np.argmax(gains[::2] * gains[1::2]))]


def _cluster_splits(graph: Graph, solution: Fractional, count: int) -> Iterator[Split]:
    """On the drives into a cluster of customers. One more or fewer costs about the width of its moat."""
    clusters, moats = graph.clusters
    drives = (np.einsum("ki,ij->kj", 1.0 * ~clusters, solution.flows[DRIVE]) * clusters).sum(axis=1)
    clear = np.where(off_whole(drives) > _CLEAR, drives, 0)
    for place in _most_fractional(clear, count, moats):
        outside, inside = (np.flatnonzero(clusters[place] == side).tolist() for side in (False, True))
        yield _split(_steps_row(graph.nodes, DRIVE, outside, inside), drives[place])


def _candidates(graph: Graph, solution: Fractional, count: int) -> Iterator[Split]:
    flows, nodes = solution.flows, graph.nodes
    drives = np.triu(flows[DRIVE] + flows[DRIVE].T) if graph.symmetric else flows[DRIVE]
    lengths = np.where(drives > 0, graph.costs[DRIVE], 0)
    for place in _most_fractional(drives, count, 1 + np.minimum(lengths / max(lengths.max(), 1e-9), 0.3)):
        tail, head = divmod(place, nodes)
        ends = ([tail, head], [tail, head]) if graph.symmetric else ([tail], [head])
        yield _split(_steps_row(nodes, DRIVE, *ends), drives[tail, head])
    stops = flows[DRIVE].sum(axis=0) * (np.arange(nodes) > 0)
    for stop in _most_fractional(stops, count // 4 + 1):
        yield _split(_steps_row(nodes, DRIVE, list(range(nodes)), [stop]), stops[stop])
    for customer in _most_fractional(solution.flown, count // 4 + 1):
        trips = (np.arange(nodes) == customer).astype(np.float64)
        yield _split(FlowRow(np.zeros(nodes), np.zeros((KINDS, nodes)), trips), solution.flown[customer])
    for kind in (LOOP, LAUNCH, LAND, TRIP):
        for place in _most_fractional(flows[kind], count // 8 + 1):
            stop, customer = divmod(place, nodes)
            yield _split(_steps_row(nodes, kind, [stop], [customer]), flows[kind, stop, customer])


def _most_fractional(values: Floats, count: int, weights: Floats | float = 1.0) -> list[int]:
    fractions = off_whole(values)
    places = np.flatnonzero(fractions > _WHOLE)
    return list(places[np.argsort(-(fractions * weights).ravel()[places], kind="stable")[:count]].tolist())


def _steps_row(nodes: int, kind: int, stops: list[int], customers: list[int]) -> FlowRow:
    tails, heads = np.zeros(nodes), np.zeros((KINDS, nodes))
    tails[stops] = heads[kind, customers] = 1
    return FlowRow(tails, heads, np.zeros(nodes))


def _split(row: FlowRow, value: float) -> Split:
    return replace(row, upper=math.floor(value)), replace(row, lower=math.ceil(value))
