"""Labelling: every undominated beginning of a route, level by level.

A level first admits all the steps that wait for it, and only then extends the labels that are left.
"""

from typing import Any

from ....runtime.compiler import entry, inlined
from .ceilings import UNCAPPED, Arrival, after_drive, after_loop, is_below, note_label
from .clocks import INF, Clock, Span, follow, read_clock, write_clock
from .completion import Beyond, finish, least_rest, least_through, may_skip_landing
from .fronts import FIRST_ROOM, Fronts, dominated, dominated_until, insert
from .labels import (
    DONE,
    FULL,
    PAUSED,
    Labels,
    PricingGraph,
    advance,
    least_cost_at,
    level_at,
    past_halfway,
    too_far,
)
from .queue import FRESH, Queue, pop, push
from .sortie_offers import offer_sorties, offer_ways
from .sorties import SORTIE, WAY, Ways, fly
from .steps import DRIVE, LAND, LAUNCH, LOOP

RECALL = SORTIE + 1  # a kind of step: a label that came early may now leave its stop
_MARGIN = 1e-6  # of a level, so that rounding cannot put a time in the wrong one


@entry
def grow(
    graph: PricingGraph, ways: Ways, labels: Labels, fronts: Fronts, queue: Queue, beyond: Beyond, budget: int
) -> int:
    """Go on until about `budget` comparisons are spent."""
    at = fronts.progress[0]
    while at.level < graph.levels.size:
        if budget < 0:
            return PAUSED
        short = at.count == len(labels.items) or at.pooled + 2 * fronts.width + FIRST_ROOM > len(fronts.pool)
        if short or queue.chunks[FRESH] + queue.reserve > len(queue.items):
            return FULL
        if at.extended < at.settled or at.recalled:
            # A choice among the arguments would make Numba count references to all their arrays.
            index = at.recalled or at.extended
            budget -= _extend(graph, ways, labels, fronts, queue, beyond, index)
            at.extended, at.recalled = at.extended + (not at.recalled), 0
        elif queue.sizes[at.level]:
            budget -= _admit(graph, ways, labels, fronts, queue, beyond)
        elif at.settled < at.count:
            at.settled, at.spare = at.count, 0
        else:
            _close_level(graph, labels, fronts)
    return DONE


@inlined
def _extend(
    graph: PricingGraph, ways: Ways, labels: Labels, fronts: Fronts, queue: Queue, beyond: Beyond, index: int
) -> int:
    label, clock = labels.items[index], read_clock(graph.timing, labels.clocks, index)
    # With the drone aboard, a label can do all that one with the drone away can, and skip the landing.
    if label.dead or (label.away and dominated(graph, labels, fronts, label.stop, label, clock)):
        label.dead = True
        return 10
    at, work = fronts.progress[0], 0
    ready = level_at(graph.levels, max(fronts.ready[label.stop] - graph.levels.first, 0.0))
    if at.level < ready and not label.parked:
        push(queue, ready, index, RECALL, 0, UNCAPPED)
    for kind in range(len(graph.costs)):
        if not _may_take(label, kind, at.level < ready, at.recalled > 0):
            continue
        if kind == LAUNCH and len(ways.firsts):
            work += offer_ways(graph, ways, labels, fronts, queue, beyond, index)
            continue
        first = DRIVE if kind == LAND else kind
        for rank in range(len(graph.weights)):
            customer = graph.options[first, label.stop, rank]
            if not customer or too_far(graph, label, clock, customer, kind == LAND):
                break
            work += 2
            if first == DRIVE:
                cost = least_cost_at(graph, label, clock, customer, kind == LAND)
                arrival = after_drive(graph, label, clock, customer, cost)
                wanted = is_below(fronts.ceilings, arrival)
                wanted = wanted and _may_drive(graph, label, clock, kind, customer, cost, beyond)
            else:
                arrival = after_loop(graph, label, clock, customer) if kind == LOOP else UNCAPPED
                wanted = kind == LAUNCH or (customer > label.looped and is_below(fronts.ceilings, arrival))
            if wanted:
                work += _offer(graph, labels, fronts, queue, index, clock, kind, customer, arrival, beyond)
    return work if beyond.away == -INF else 4 * work


@inlined
def _may_take(label: Any, kind: int, early: bool, recalled: bool) -> bool:
    """An early label flies its loops at once. It is recalled to leave, unless a later one is better."""
    if kind == LOOP:
        return not (label.away or recalled)
    return not (label.parked or early) and (kind == DRIVE or (kind == LAND) == (label.away > 0))


@inlined
def _may_drive(
    graph: PricingGraph, label: Any, clock: Clock, kind: int, stop: int, cost: float, beyond: Beyond
) -> bool:
    if not past_halfway(graph, label, clock, stop):
        return True
    stays_away = kind == DRIVE and label.away > 0
    limit = beyond.away if stays_away else beyond.aboard
    if (
        limit == -INF
        or cost + least_rest(graph, label.stop, label.load, clock.end, stop, beyond.ends) >= limit
    ):
        return False
    if stays_away:
        return may_skip_landing(graph, label, clock, stop, beyond.ends, limit)
    return finish(graph, label, clock, stop, beyond.ends, limit, False)[1] >= 0


@inlined
def _may_linger(graph: PricingGraph, label: Any, clock: Clock, beyond: Beyond) -> bool:
    """Flights and waits can take a label past halfway in time. No backward label is joined there."""
    if not (graph.levels.per_minute and clock.end > graph.levels.halfway):
        return True
    if beyond.away == -INF:
        return not graph.timing.backward
    return label.kind != LOOP or least_through(graph, label, clock, beyond.ends) < beyond.away


@inlined
def _offer(
    graph: PricingGraph,
    labels: Labels,
    fronts: Fronts,
    queue: Queue,
    index: int,
    clock: Clock,
    kind: int,
    customer: int,
    arrival: Arrival,
    beyond: Beyond,
) -> int:
    """Queue a step that can be taken. Where there are no ceilings, the front as it stands must do."""
    new = labels.items[fronts.progress[0].count]
    clock, wages = advance(graph, labels.items[index], clock, kind, customer, new)
    if wages == INF or not _may_linger(graph, new, clock, beyond):
        return 3
    state = new.away * len(graph.weights) + new.stop
    capped = graph.levels.ranked or (graph.levels.slots > 1 and kind != LAND and not new.away)
    if capped or not dominated(graph, labels, fronts, state, new, clock):
        push(queue, new.level, index, kind, customer, arrival)
    return 10 if capped else 10 + int(fronts.states[state].size)


@inlined
def _admit(
    graph: PricingGraph, ways: Ways, labels: Labels, fronts: Fronts, queue: Queue, beyond: Beyond
) -> int:
    at = fronts.progress[0]
    step = pop(queue, at.level)
    if step.cost >= fronts.ceilings[step.stop, step.slot]:
        return 1
    if step.kind == RECALL:
        at.recalled = step.parent
        return 1
    if step.kind == WAY:
        return offer_sorties(graph, ways, labels, fronts, queue, step.parent, step.served)
    parent, new = labels.items[step.parent], labels.items[at.count]
    clock = read_clock(graph.timing, labels.clocks, step.parent)
    last = graph.levels.halfway if graph.timing.backward and beyond.away == -INF else INF  # to be joined
    if step.kind == SORTIE:
        clock, flown = fly(graph, ways, parent, clock, step.served, new)
        if not flown or clock.end > last:
            return 5
    else:
        clock, _ = advance(graph, parent, clock, step.kind, step.served, new)
    state = new.away * len(graph.weights) + new.stop
    if graph.levels.slots > 1 and not new.away:
        clock, useful = _put_off(graph, labels, fronts, queue, step, new, clock, last)
    else:
        useful = not dominated(graph, labels, fronts, state, new, clock)
    if useful:
        new.parent, index = step.parent, at.spare or at.count
        if at.spare:
            at.spare = labels.items[index].parent
            labels.items[index] = new
        else:
            at.count += 1
        write_clock(graph.timing, labels.clocks, index, clock)
        insert(graph, labels, fronts, index, clock)
    return 10 + int(fronts.states[state].size)


@inlined
def _put_off(
    graph: PricingGraph,
    labels: Labels,
    fronts: Fronts,
    queue: Queue,
    step: Any,
    new: Any,
    clock: Clock,
    last: float,
) -> tuple[Clock, bool]:
    """Make a label only once it is of use. Until then its step waits, and later labels may dominate it."""
    levels, now = graph.levels, fronts.progress[0].level
    if new.level < now:
        clock, wages = follow(
            graph.timing, clock, Span(0.0, levels.first + (now + _MARGIN) / levels.per_minute, INF, 0.0), 0.0
        )
        new.cost, new.level = new.cost + wages, now
    until = dominated_until(graph, labels, fronts, new, clock)
    if until == INF or until > last:
        return clock, False
    level = level_at(levels, until - levels.first - 2 * _MARGIN / levels.per_minute)
    if level > now:
        push(queue, level, step.parent, step.kind, step.served, (step.cost, step.stop, step.slot))
    return clock, level <= now


@inlined
def _close_level(graph: PricingGraph, labels: Labels, fronts: Fronts) -> None:
    at, nodes = fronts.progress[0], len(graph.weights)
    for stop in range(nodes):
        front, least = fronts.states[stop], labels.least[stop, at.level - 1] if at.level else INF
        for place in range(front.start, front.start + (front.size if front.level == at.level else 0)):
            entry = fronts.pool[place]
            if entry.label >= at.first and not labels.items[entry.label].parked:
                labels.entries[at.emitted], least = entry, min(least, entry.cost)
                at.emitted += 1
                note_label(graph, labels, fronts.ceilings, entry.label, fronts.beam)
        labels.cells[at.level * nodes + stop + 1], labels.least[stop, at.level] = at.emitted, least
    at.level, at.first = at.level + 1, at.count
