"""Runs the compiled passes in short slices, so that a deadline is never missed by much."""

import math
from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...problem.instance import Mask
from .compiled.clocks import FIELDS
from .compiled.completion import Beyond, find_least_aloft
from .compiled.concatenation import join, trace
from .compiled.fixing import mark_useful
from .compiled.fronts import FIRST_ROOM, FRONT, PROGRESS, Fronts
from .compiled.labelling import grow
from .compiled.labels import DONE, ENTRY, FULL, LABEL, Labels, PricingGraph
from .compiled.queue import CHUNK, FRESH, WAITING, Queue
from .compiled.route_enumeration import COUNT, Paths, extend_paths
from .compiled.sorties import Ways
from .compiled.steps import DRIVE, KINDS, LAUNCH, Floats, Ints, Records, Steps
from .routes import offsets_of
from .vehicles import Vehicle
from .ways import STEP_BY_STEP

Poll = Callable[[], None]  # raises when the work must stop
Walks = tuple[Ints, Steps]  # offsets and steps, as in `Routes`

_COMPARISONS_A_SLICE = 4_000_000
_STEPS_A_SLICE = 100_000
_ALOFT_NARROWER = 8  # a stop has a front for each customer that its drone may be flying to
_FIRST_LABELS = 30_000
_CHUNKS_A_LABEL = 0.5  # at the most, in the queue


class TooMany(Exception):
    """A pass needs more labels, paths or time than it may have, so it proves nothing."""


class Breadth(NamedTuple):
    """How many labels a pass keeps. See `Fronts`."""

    width: int
    beam: float = math.inf


class Side(NamedTuple):
    """One direction of a pricing problem."""

    graph: PricingGraph
    ways: Ways
    start: Floats  # the clock of the empty route


def label(
    side: Side, breadth: Breadth, most: int, poll: Poll, beyond: Beyond | None = None
) -> tuple[Labels, bool]:
    """The labels up to halfway and those that `beyond` allows.

    The flag says that none was lost to the `breadth`.
    """
    poll()
    (graph, ways, _), size = side, min(most, _FIRST_LABELS) + 1
    labels, fronts, queue = _no_labels(side, size), _no_fronts(side, breadth, size), _no_queue(side)
    at, beyond = fronts.progress[0], beyond or Beyond(labels, -math.inf, -math.inf)
    while (state := grow(graph, ways, labels, fronts, queue, beyond, _COMPARISONS_A_SLICE)) != DONE:
        poll()
        if state != FULL:
            continue
        if at["count"] > most or queue.chunks[FRESH] > _CHUNKS_A_LABEL * most + graph.levels.size:
            raise TooMany
        if at["count"] == len(labels.items):
            size = min(4 * len(labels.items), most + 1)
            items, entries = _longer(labels.items, size), _longer(labels.entries, size)
            clocks = _longer(labels.clocks, size if graph.timing.timed else 1)
            labels = labels._replace(items=items, clocks=clocks, entries=entries)
        elif queue.chunks[FRESH] + queue.reserve > len(queue.items):
            size = 3 * len(queue.items)
            queue = queue._replace(items=_longer(queue.items, size), below=_longer(queue.below, size))
        else:
            fronts = fronts._replace(pool=_longer(fronts.pool, 4 * len(fronts.pool)))
    items = labels.items[: at["count"]]
    if not graph.capacity and items["steps"].min() < 0:  # a cycle that takes next to no time overflowed them
        raise TooMany
    return labels._replace(items=items), not at["truncated"] and breadth.beam == math.inf


def _no_labels(side: Side, size: int) -> Labels:
    """But for the empty route, as in the next."""
    nodes, levels, none = len(side.graph.weights), side.graph.levels.size, np.zeros(0, dtype=np.int64)
    items, clocks = np.empty(size, dtype=LABEL), np.empty((size if side.graph.timing.timed else 1, FIELDS))
    cells, least = np.zeros(levels * nodes + 1, dtype=np.int64), np.empty((nodes, levels))
    items[0], clocks[0] = 0, side.start[0]
    return Labels(items, clocks, np.empty(size, dtype=ENTRY), cells, least, none, none, np.zeros(0))


def _no_fronts(side: Side, breadth: Breadth, size: int) -> Fronts:
    (graph, ways, _), (width, beam), nodes = side, breadth, len(side.graph.weights)
    states = np.zeros(nodes * nodes if len(graph.costs) > LAUNCH else nodes, dtype=FRONT)
    pool, progress = np.empty(2 * (size + width + FIRST_ROOM), dtype=ENTRY), np.zeros(1, dtype=PROGRESS)
    pool[0], states[0] = 0, (0, 1, 1, 0, 0)
    progress["settled"] = progress["count"] = progress["pooled"] = 1
    ceilings, aloft = np.full((nodes, graph.levels.slots), np.inf), 1 + width // _ALOFT_NARROWER
    return Fronts(states, pool, ceilings, _ready(graph, ways), width, aloft, beam, progress)


def _no_queue(side: Side) -> Queue:
    reserve = KINDS * len(side.graph.weights) + int(np.diff(side.ways.firsts).max(initial=0))
    items = np.empty((reserve + 2000, CHUNK), WAITING)
    tops, sizes = np.zeros((2, side.graph.levels.size), np.int64)
    return Queue(items, np.empty(len(items), np.int64), tops, sizes, np.array([0, -1]), reserve)


def _ready(graph: PricingGraph, ways: Ways) -> Floats:
    """A truck that is at a stop by then can make every drive and whole sortie, and ends each as soon."""
    timing, nodes, whole = graph.timing, len(graph.weights), len(ways.firsts) > 0
    pays_to_wait = timing.waits and timing.wage and graph.levels.per_minute
    if not pays_to_wait or (len(graph.costs) > LAUNCH and not whole):
        return np.full(nodes, -np.inf)
    drives = timing.spans[DRIVE]
    lead = np.maximum(drives["minutes"], timing.endurance if whole else 0)
    ready = np.where(np.isfinite(graph.costs[DRIVE]), drives["end"] - lead, np.inf).min(axis=1)
    ready[0] = -np.inf
    return np.asarray(ready)


def _longer(table: NDArray[Any], size: int) -> NDArray[Any]:
    longer = np.empty((size, *table.shape[1:]), dtype=table.dtype)
    longer[: len(table)].view(np.uint8)[:] = table.view(np.uint8)  # NumPy copies records field by field
    return longer


def with_sorties_indexed(labels: Labels, nodes: int) -> Labels:
    """Ready to bound the rest of a route whose drone is away."""
    items = labels.items
    aloft = np.flatnonzero((items["away"] > 0) & ~items["dead"])
    states = items["away"][aloft].astype(np.int64) * nodes + items["stop"][aloft]
    aloft, cells = (
        aloft[np.argsort(states, kind="stable")],
        offsets_of(np.bincount(states, minlength=nodes**2)),
    )
    least = np.empty(len(aloft))
    find_least_aloft(items, aloft, cells, least)
    return labels._replace(aloft=aloft, aloft_cells=cells, aloft_least=least)


def cheapest_routes(
    forward: Side, backward: Side, starts: Labels, ends: Labels, limit: float, per_stop: int, poll: Poll
) -> tuple[Walks, float]:
    """Some routes below `limit`, the cheapest of all among them. Also its cost, or else the limit."""
    nodes, ways = len(forward.graph.weights), (forward.ways, backward.ways)
    costs, pairs = np.full((nodes, per_stop), limit), np.zeros((nodes, per_stop, 3), dtype=np.int64)
    for first, last in _slices(forward, starts, poll):
        join(forward.graph, forward.ways, starts, first, last, ends, costs, pairs)
    return _traced(starts.items, ends.items, ways, pairs[costs < limit], nodes), float(costs.min())


def mark_useful_steps(
    side: Side, starts: Labels, ends: Labels, limit: float, useful: Mask, poll: Poll
) -> None:
    for first, last in _slices(side, starts, poll):
        mark_useful(side.graph, side.ways, starts, first, last, ends, limit, useful)


def all_routes(
    graph: PricingGraph, vehicle: Vehicle, costs: Floats, ends: Labels, limit: float, most: int, poll: Poll
) -> Walks:
    """Each set of customers that a true route serves below `limit`, by the route that `costs` least."""
    nodes = len(graph.weights)
    most += KINDS * nodes
    paths = Paths(
        items=np.zeros(most, dtype=LABEL),
        clocks=np.zeros((most if graph.timing.timed else 1, FIELDS)),
        served=np.zeros((most, (nodes + 63) // 64), dtype=np.int64),
        spent=np.zeros(most),
        cargo=np.zeros(most),
        table=np.zeros(2 << most.bit_length(), dtype=np.int32),
        step_costs=costs,
        demands=vehicle.demands,
        capacity=vehicle.capacity,
        progress=np.array([0, 1]),
    )
    paths.clocks[0] = vehicle.forward.start[0]
    while (state := extend_paths(graph, paths, ends, limit, _STEPS_A_SLICE // nodes)) != DONE:
        if state == FULL:
            raise TooMany
        poll()
    made = paths.items[: paths.progress[COUNT]]
    parents = made["parent"][(paths.served[: len(made), 0] & 1 > 0) & ~made["dead"]]
    return _traced(made, ends.items, (STEP_BY_STEP, STEP_BY_STEP), np.outer(parents, [1, 0, 0]), nodes)


def _traced(starts: Records, ends: Records, ways: tuple[Ways, Ways], pairs: Ints, nodes: int) -> Walks:
    meeting = 1 + (starts["away"][pairs[:, 0]] > 0)
    flown = np.flatnonzero(pairs[:, 2])
    meeting[flown] = ways[0].items["legs"][pairs[flown, 2] // nodes] + 2
    offsets = offsets_of(starts["steps"][pairs[:, 0]] + ends["steps"][pairs[:, 1]] + meeting)
    steps = np.empty(offsets[-1], dtype=np.int32)
    trace(starts, ends, ways, pairs, nodes, offsets, steps)
    return offsets, steps


def _slices(side: Side, labels: Labels, poll: Poll) -> Iterator[tuple[int, int]]:
    nodes, count = len(side.graph.weights), len(labels.items)
    size = 4 * _STEPS_A_SLICE // (nodes + len(side.ways.flights) // nodes)
    for first in range(0, count, size):
        poll()
        yield first, min(count, first + size)
