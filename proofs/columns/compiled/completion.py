"""What the rest of a route costs, read from the labels of the opposite direction."""

from typing import Any, NamedTuple

from ....runtime.compiler import entry, inlined, kernel
from .clocks import INF, Clock, aboard, at_best, follow, least_wages_aloft, meeting_wages, read_clock, tick
from .labels import Labels, PricingGraph, least_cost_at, level_at, penalty, too_far
from .sorties import ground_span, pass_over, sortie_span
from .steps import DRIVE, LAND, LAUNCH, Floats, Ints, Records


class Beyond(NamedTuple):
    """A label drives past halfway only if `ends` may finish it below a limit: never, for minus infinity."""

    ends: Labels
    aboard: float  # the limit where it then has its drone aboard
    away: float


@inlined
def room(graph: PricingGraph, load: int, end: float) -> int:
    """The highest level that the rest of a route can have."""
    if graph.levels.per_minute:
        return level_at(graph.levels, graph.levels.last - end + 1e-6 / graph.levels.per_minute)
    return graph.capacity - load


@inlined
def least_rest(graph: PricingGraph, source: int, load: int, end: float, stop: int, ends: Labels) -> float:
    """A quick bound on the rest of a route, after its drive from `source` to `stop`."""
    if graph.levels.per_minute:
        end += graph.timing.spans[DRIVE, source, stop].minutes
    return float(ends.least[stop, room(graph, load, end)])


@inlined
def least_way_on(graph: PricingGraph, source: int, load: int, end: float, ends: Labels) -> float:
    least, rank, stop = INF, 0, -1
    while stop:
        stop, rank = graph.options[DRIVE, source, rank], rank + 1
        least = min(
            least, graph.costs[DRIVE, source, stop] + least_rest(graph, source, load, end, stop, ends)
        )
    return least


@inlined
def may_finish(graph: PricingGraph, label: Any, clock: Clock, stop: int, ends: Labels, limit: float) -> bool:
    """A quick test that `finish` may find a route."""
    cost = least_cost_at(graph, label, clock, stop, True)
    return cost < INF and cost + least_rest(graph, label.stop, label.load, clock.end, stop, ends) < limit


@kernel
def finish(
    graph: PricingGraph, label: Any, clock: Clock, stop: int, ends: Labels, limit: float, best: bool
) -> tuple[float, int]:
    """The cost of a route below `limit` that drives on to `stop` and has its drone aboard there.

    The route is the cheapest if `best`, else the first found. Also returns its label in `ends`, or -1.
    """
    cost, memory, odd, clock = _arrive(graph, label, clock, stop)
    if label.away and cost < INF:
        clock, wages = tick(graph.timing, clock, LAND, stop, label.away)
        cost += wages + graph.costs[LAND, stop, label.away]
        memory |= graph.links[LAND, stop, label.away].mark
    return _meet(graph, stop, cost, memory, odd, label.load, clock, ends, limit, best)


@inlined
def finish_over(
    graph: PricingGraph,
    way: Any,
    label: Any,
    clock: Clock,
    customer: int,
    ends: Labels,
    limit: float,
    new: Any,
) -> tuple[float, int]:
    """As `finish`, by a whole sortie. For customer 0, a bound on that for every customer, less its fare."""
    end, _, wages = at_best(graph.timing, clock, way)
    rest = ends.least[way.recover, room(graph, label.load, end)]
    if clock.end > way.latest_start or (not customer and label.cost + way.cost + wages + rest >= limit):
        return limit, -1
    span = sortie_span(graph.timing, way, customer) if customer else ground_span(way)
    after, wages = follow(graph.timing, clock, span, way.minutes)
    if wages == INF or not pass_over(graph, way, label, customer, new, False):
        return limit, -1
    return _meet(
        graph, way.recover, new.cost + wages, new.memory, new.odd, new.load, after, ends, limit, True
    )


@inlined
def can_finish(graph: PricingGraph, label: Any, clock: Clock, stop: int, ends: Labels, limit: float) -> bool:
    quick = may_finish(graph, label, clock, stop, ends, limit)
    return quick and finish(graph, label, clock, stop, ends, limit, False)[1] >= 0


@kernel
def may_skip_landing(
    graph: PricingGraph, label: Any, clock: Clock, stop: int, ends: Labels, limit: float
) -> bool:
    """False only if no route below `limit` leaves `stop` with its drone still away.

    Without its landing such a route is no dearer. `ends` must be complete at the levels that it needs.
    """
    cost, memory, odd, clock = _arrive(graph, label, clock, stop)
    # The drone's customer may have expired for the rest, which a label that serves it can then dominate.
    memory &= ~graph.links[LAND, stop, label.away].mark
    return _meet(graph, stop, cost, memory, odd, label.load, clock, ends, limit, False)[1] >= 0


@inlined
def may_fly_on(graph: PricingGraph, label: Any, clock: Clock, stop: int, ends: Labels, limit: float) -> bool:
    """As `may_skip_landing`, but tighter. `ends` are indexed, and need hold only such routes."""
    away, end = label.away, clock.end - graph.timing.overlap
    cost = least_cost_at(graph, label, clock, stop, False) if away and stop else INF
    if cost == INF:
        return False
    rest = least_rest(graph, label.stop, label.load - graph.weights[away], end, stop, ends)
    cell = away * len(graph.weights) + stop
    if ends.aloft_cells[cell] < ends.aloft_cells[cell + 1]:
        rest = min(rest, ends.aloft_least[ends.aloft_cells[cell + 1] - 1])
    return cost - graph.sorties[away] + rest < limit and _meet_aloft(graph, label, clock, stop, ends, limit)


@kernel
def _meet_aloft(graph: PricingGraph, label: Any, clock: Clock, stop: int, ends: Labels, limit: float) -> bool:
    cost, memory, odd, clock = _arrive(graph, label, clock, stop)
    away, timing = label.away, graph.timing
    memory &= ~graph.links[LAND, stop, away].mark
    # The rest is itself a label with the drone away, unless one with the drone aboard dominated it.
    cost, load = cost - graph.sorties[away], label.load - graph.weights[away]
    minutes, end = clock.minutes - timing.overlap, clock.end - timing.overlap
    alone = aboard(minutes, end, clock.latest_start, clock.kg - timing.spans[LAUNCH, stop, away].kg)
    if _meet(graph, stop, cost, memory, odd, load, alone, ends, limit, False)[1] >= 0:
        return True
    cell, highest = away * len(graph.weights) + stop, room(graph, load, end)
    for place in range(_last_up_to(ends, cell, highest), ends.aloft_cells[cell] - 1, -1):
        if cost + ends.aloft_least[place] >= limit:
            break
        rest = ends.items[ends.aloft[place]]
        total = cost + rest.cost
        if total < limit and not rest.memory & memory and load + rest.load <= graph.capacity:
            total += least_wages_aloft(timing, clock, read_clock(timing, ends.clocks, ends.aloft[place]))
            if total + penalty(graph, stop, odd & rest.odd) < limit:
                return True
    return False


@inlined
def may_go_on(graph: PricingGraph, label: Any, clock: Clock, stop: int, ends: Labels, limit: float) -> bool:
    """False only if no route below `limit` drives from `label` to `stop`."""
    return can_finish(graph, label, clock, stop, ends, limit) or may_fly_on(
        graph, label, clock, stop, ends, limit
    )


@inlined
def least_through(graph: PricingGraph, label: Any, clock: Clock, ends: Labels) -> float:
    """A quick bound on the routes that go on from a label with its drone aboard, by a step of any kind."""
    stop = label.stop
    if not stop:
        return -INF
    twice = penalty(graph, stop, graph.links[DRIVE, 0, stop].cut_hit)  # both directions count the stop
    return float(
        label.cost - twice + ends.least[stop, room(graph, label.load - graph.weights[stop], clock.end)]
    )


@kernel
def has_way_on(graph: PricingGraph, label: Any, clock: Clock, ends: Labels, limit: float) -> bool:
    rank, stop = 0, -1
    while stop:
        stop, rank = graph.options[DRIVE, label.stop, rank], rank + 1
        stop = 0 if too_far(graph, label, clock, stop, False) else stop
        if may_go_on(graph, label, clock, stop, ends, limit):
            return True
    return False


@inlined
def _arrive(graph: PricingGraph, label: Any, clock: Clock, stop: int) -> tuple[float, int, int, Clock]:
    """The cost, memory, odd bits and clock at `stop`, whose service is the opposite label's to count."""
    link = graph.links[DRIVE, label.stop, stop]
    cost = label.cost + graph.costs[DRIVE, label.stop, stop]
    if label.parked or label.memory & link.clash or 0 < label.away == stop:
        cost = INF
    elif graph.timing.timed:
        clock, wages = tick(graph.timing, clock, DRIVE, label.stop, stop)
        cost += wages
    return cost, label.memory & link.keep, label.odd & link.cut_keep, clock


@kernel
def _meet(
    graph: PricingGraph,
    stop: int,
    start: float,
    memory: int,
    odd: int,
    load: int,
    clock: Clock,
    ends: Labels,
    limit: float,
    best: bool,
) -> tuple[float, int]:
    found, level = -1, room(graph, load, clock.end) if stop and start < INF else 0
    while level >= 0 and start + ends.least[stop, level] < limit:
        cell = level * len(graph.weights) + stop
        for place in range(ends.cells[cell], ends.cells[cell + 1]):
            end = ends.entries[place]
            if start + end.cost >= limit:
                break
            if end.memory & memory or load + end.load > graph.capacity:
                continue
            cost = start + end.cost + penalty(graph, stop, odd & end.odd)
            if graph.timing.timed and cost < limit:
                cost += meeting_wages(graph.timing, clock, read_clock(graph.timing, ends.clocks, end.label))
            if cost < limit:
                limit, found = cost, end.label
                if not best:
                    return limit, found
        level -= 1
    return limit, found


@inlined
def _last_up_to(ends: Labels, cell: int, level: int) -> int:
    low, high = ends.aloft_cells[cell], ends.aloft_cells[cell + 1]
    while low < high:
        middle = (low + high) // 2
        if ends.items[ends.aloft[middle]].level <= level:
            low = middle + 1
        else:
            high = middle
    return int(low - 1)


@entry
def find_least_aloft(items: Records, aloft: Ints, cells: Ints, least: Floats) -> None:
    for cell in range(len(cells) - 1):
        cost = INF
        for place in range(cells[cell], cells[cell + 1]):
            least[place] = cost = min(cost, items[aloft[place]].cost)
