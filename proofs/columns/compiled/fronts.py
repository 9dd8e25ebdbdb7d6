"""Dominance. A front holds the best labels so far of one state, a stop and the drone's customer, by cost.

No later label has a lower level, so a newcomer pushes out of its front the earlier labels that beat it only
in their level. They stay labels, and only cease to be compared with.
"""

from typing import Any, NamedTuple

import numpy as np

from ....runtime.compiler import inlined
from .bits import trailing_zeros
from .ceilings import lower, note_label, room_below
from .clocks import INF, NOISE, Clock, read_clock, surcharge, unhurried_end
from .labels import Labels, PricingGraph, penalty
from .steps import Floats, Records

# The `victor` is the label that last dominated a newcomer, and so the likeliest to dominate the next.
FRONT = np.dtype([("start", "i4"), ("size", "i4"), ("room", "i4"), ("level", "i4"), ("victor", "i4")])
PROGRESS = np.dtype(
    [
        ("level", "i8"),
        ("first", "i8"),  # the first label of this level
        ("extended", "i8"),  # labels before this have been extended
        ("recalled", "i8"),  # an earlier one that is to be extended first, or 0
        ("settled", "i8"),  # labels from this on may yet be dominated, and give up their place
        ("count", "i8"),
        ("spare", "i8"),  # such a place, whose `parent` is the next, or 0
        ("pooled", "i8"),
        ("emitted", "i8"),
        ("truncated", "i8"),
    ]
)
FIRST_ROOM = 4
_RIVALS_ALOFT = 32  # that a label with its drone away is compared with: more would seldom dominate it


class Fronts(NamedTuple):
    states: Records  # [customer * nodes + stop]
    pool: Records  # a front that outgrows its room moves to one of twice the size
    ceilings: Floats  # by stop and slot
    ready: Floats  # for each stop, a time before which there is no use in being free to leave it
    width: int  # a front that would grow past this drops its dearest label, and the pass is truncated
    width_aloft: int
    beam: float  # a label that is this much dearer than another is dropped, whatever either remembers
    progress: Records  # one record, by which a pass resumes


@inlined
def _margin(graph: PricingGraph, stop: int, one: Any, other: Any, expired: int) -> float:
    """By how much `one` stays the cheaper, clocks and loads aside. Negative if it may not."""
    if one.memory & ~(other.memory | expired):
        return -1.0
    margin, bits = other.cost - one.cost, one.odd & ~other.odd
    while bits and margin >= 0:
        margin -= graph.penalties[stop, trailing_zeros(bits)]
        bits &= bits - 1
    return float(margin)


@inlined
def dominated(
    graph: PricingGraph, labels: Labels, fronts: Fronts, state: int, new: Any, clock: Clock
) -> bool:
    """Whether a label of this state's front can do all that `new` can, and no dearer. May park `new`."""
    front, expired = fronts.states[state], graph.expired[new.level, new.stop]
    victor = labels.items[front.victor]  # whose place another label may have taken since
    alike = not victor.dead and victor.away * len(graph.weights) + victor.stop == state
    if (
        alike
        and victor.looped <= new.looped
        and _beats(graph, labels, victor, front.victor, new, clock, expired)
    ):
        return True
    rivals = min(front.size, _RIVALS_ALOFT) if new.away else front.size
    for place in range(front.start, front.start + rivals):
        old = fronts.pool[place]
        if old.cost > new.cost:
            break
        if _beats(graph, labels, old, old.label, new, clock, expired):
            if new.away or old.looped <= new.looped:
                front.victor = old.label
                return True
            new.parked = True
    return False


@inlined
def dominated_until(graph: PricingGraph, labels: Labels, fronts: Fronts, new: Any, clock: Clock) -> float:
    """Where levels have slots: the time up to which some label could be here instead of `new`, as cheaply.

    Infinite if that is always so. A label that comes earlier pays for waiting until then.
    """
    front, expired, until = fronts.states[new.stop], graph.expired[new.level, new.stop], clock.end
    for place in range(front.start, front.start + front.size):
        old = fronts.pool[place]
        if old.cost > new.cost:
            break
        margin = max(_margin(graph, new.stop, old, new, expired), new.cost - old.cost - fronts.beam)
        if margin >= 0:
            other = read_clock(graph.timing, labels.clocks, old.label)
            if other.end <= until + NOISE:
                covered = unhurried_end(other) + margin / graph.timing.wage
                if covered >= unhurried_end(clock) - NOISE:
                    return INF
                until = max(until, covered)
    return float(until)


@inlined
def headroom(
    graph: PricingGraph, labels: Labels, fronts: Fronts, new: Any, clock: Clock, least: float
) -> float:
    """How much dearer `new` could be and not be dominated. Any answer up to `least` may stand for less."""
    front, expired = fronts.states[new.stop], graph.expired[new.level, new.stop]
    room = room_below(graph, fronts.ceilings, new, clock)
    for place in range(front.start, front.start + front.size):
        old = fronts.pool[place]
        if old.cost - new.cost >= room or room <= least:
            break
        if not (old.memory & ~(new.memory | expired) or old.load > new.load):
            lead = old.cost - new.cost + penalty(graph, new.stop, old.odd & ~new.odd)
            if lead < room:
                other = read_clock(graph.timing, labels.clocks, old.label)
                room = min(room, lead + surcharge(graph.timing, other, clock, True))
    return float(room)


@inlined
def _beats(
    graph: PricingGraph, labels: Labels, old: Any, index: int, new: Any, clock: Clock, expired: int
) -> bool:
    margin, timing = _margin(graph, new.stop, old, new, expired), graph.timing
    if margin < 0 or old.load > new.load:
        return False
    return (
        not timing.timed
        or surcharge(timing, read_clock(timing, labels.clocks, index), clock, timing.limited) <= margin
    )


@inlined
def insert(graph: PricingGraph, labels: Labels, fronts: Fronts, index: int, clock: Clock) -> None:
    new, at = labels.items[index], fronts.progress[0]
    front = fronts.states[new.away * len(graph.weights) + new.stop]
    if front.size == front.room:
        _move(fronts, front)
    if graph.levels.slots > 1 and not new.away:
        _retire(graph, labels, fronts, new, clock)
    place, end = front.start, front.start + front.size
    while place < end and fronts.pool[place].cost <= new.cost:
        place += 1
    kept = place
    for rival in range(place, end):
        if not _pushes_out(graph, labels, fronts, new, clock, fronts.pool[rival]):
            fronts.pool[kept] = fronts.pool[rival]
            kept += 1
    for later in range(kept, place, -1):
        fronts.pool[later] = fronts.pool[later - 1]
    entry = fronts.pool[place]
    entry.cost, entry.memory, entry.odd = new.cost, new.memory, new.odd
    entry.load, entry.looped, entry.label = new.load, new.looped, index
    front.size, front.level = kept + 1 - front.start, at.level
    if not (new.away or graph.levels.per_minute):
        note_label(graph, labels, fronts.ceilings, index, fronts.beam)
    width = fronts.width_aloft if new.away else fronts.width
    if new.away and front.size > _RIVALS_ALOFT < width:
        front.size = _RIVALS_ALOFT  # the dearest stays a label, so nothing is lost
    elif front.size > width:
        front.size, at.truncated = width, 1
        if not new.away:
            lower(graph, labels, fronts.ceilings, fronts.pool[kept - 1].label, fronts.pool[kept - 1].cost)
        if fronts.pool[kept].label >= at.settled:
            _kill(labels, at, fronts.pool[kept].label)


@inlined
def _retire(graph: PricingGraph, labels: Labels, fronts: Fronts, new: Any, clock: Clock) -> None:
    """Push out the earlier labels that are cheaper than `new`, but not after waiting until it comes."""
    front, expired = fronts.states[new.stop], graph.expired[new.level, new.stop]
    kept, first = front.start, fronts.progress[0].first
    for place in range(front.start, front.start + front.size):
        old = fronts.pool[place]
        if old.cost <= new.cost and old.label < first and not new.memory & ~(old.memory | expired):
            wait = clock.end - unhurried_end(read_clock(graph.timing, labels.clocks, old.label))
            lead = new.cost - old.cost + penalty(graph, new.stop, new.odd & ~old.odd)
            if wait > 0 and graph.timing.wage * wait >= lead:
                labels.items[old.label].parked |= clock.end < fronts.ready[new.stop]
                continue
        fronts.pool[kept] = old
        kept += 1
    front.size = kept - front.start


@inlined
def _pushes_out(
    graph: PricingGraph, labels: Labels, fronts: Fronts, new: Any, clock: Clock, old: Any
) -> bool:
    at = fronts.progress[0]
    margin = _margin(graph, new.stop, new, old, graph.expired[new.level, new.stop])
    earlier, by_time, timing = old.label < at.first, graph.levels.per_minute > 0, graph.timing
    if margin < 0 or (new.load > old.load and (by_time or not earlier)):
        return False
    if timing.timed:
        limited = timing.limited and not (earlier and by_time)
        if surcharge(timing, clock, read_clock(timing, labels.clocks, old.label), limited) > margin:
            return False
    if new.looped > old.looped:
        labels.items[old.label].parked |= not earlier
        return False
    if not earlier:
        _kill(labels, at, old.label)
    elif by_time and clock.end < fronts.ready[new.stop]:
        labels.items[old.label].parked = True
    return True


@inlined
def _kill(labels: Labels, at: Any, index: int) -> None:
    labels.items[index].dead = True
    if index >= at.settled:
        labels.items[index].parent, at.spare = at.spare, index


@inlined
def _move(fronts: Fronts, front: Any) -> None:
    at = fronts.progress[0]
    for place in range(front.size):
        fronts.pool[at.pooled + place] = fronts.pool[front.start + place]
    front.start, front.room = at.pooled, max(FIRST_ROOM, 2 * front.room)
    at.pooled += front.room
