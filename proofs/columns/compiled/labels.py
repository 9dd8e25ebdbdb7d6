"""What the labelling works on, and the step from one label to the next.

A label is the beginning of a route, or in the backward direction its end. Labels are made level by level,
and a level is a whole-number load or a slice of time, whichever fills a route first. In a label and in the
queue, `LAND` stands for a drive and the landing at its end.
"""

from typing import Any, NamedTuple

import numpy as np

from ....runtime.compiler import inlined
from .bits import trailing_zeros
from .clocks import INF, Clock, Timing, may_stay_up, minutes_left, tick
from .steps import DRIVE, LAND, LAUNCH, LOOP, Floats, Ints, Records

DONE, PAUSED, FULL = 0, 1, 2  # how a slice of a pass ends

_PRICE = [
    ("cost", "f8"),  # reduced cost so far
    ("memory", "i8"),  # a bit for each customer that the route remembers serving
    ("odd", "i8"),  # a bit for each subset-row cut with an odd number of members served
    ("load", "i2"),
    ("looped", "i2"),  # where loops are flown in rising order, the last one's customer at this stop
]
LABEL = np.dtype(
    [
        *_PRICE,
        ("parent", "i4"),
        ("served", "i4"),  # by the last step; see `fly` for a whole sortie
        ("stop", "i2"),
        ("away", "i2"),  # the customer to whom the drone is on its way, or 0 while it is aboard
        ("steps", "i2"),
        ("level", "i2"),
        ("kind", "i1"),
        ("parked", "?"),  # another label is better for going on, so this one only flies further loops
        ("dead", "?"),
    ],
    align=True,
)
ENTRY = np.dtype([*_PRICE, ("label", "i4")], align=True)  # the part of a label that searches run over

# How a step changes the bits of a label.
LINK = np.dtype([("clash", "i8"), ("keep", "i8"), ("mark", "i8"), ("cut_keep", "i8"), ("cut_hit", "i8")])


class Levels(NamedTuple):
    size: int
    per_minute: float  # 0 where the levels are loads
    first: float  # the time at which the first level begins, and that at which the last does
    last: float
    halfway: float
    ranked: bool  # whether a label of a lower level is better in every resource
    slots: int = 1  # if more, it is so but for waiting, and ceilings are kept for so many slices of time


class PricingGraph(NamedTuple):
    """One direction of one pricing problem. Its tables have only the kinds of step that it needs."""

    costs: Floats  # reduced cost of each step, infinite where it is forbidden; no landing costs less than 0
    options: Ints  # [kind, stop]: the customers of the steps that are tried, then 0; see `too_far`
    links: Records
    penalties: Floats  # [customer, bit]: the price of the cut that has this bit there
    priced: Ints  # for each stop, the bits whose price is not zero
    expired: Ints  # [level, stop]: the bits of the customers whose windows have closed
    sorties: Floats  # for each customer, the cost that the forward and the backward launch both count
    weights: Ints
    capacity: int
    ordered_loops: bool  # whether the loops of a stop can be flown in any order, and so in rising order
    levels: Levels
    timing: Timing


class Labels(NamedTuple):
    """The outcome of a pass, in order of level. Label 0 is the empty route at the depot."""

    items: Records
    clocks: Floats
    entries: Records  # of the labels with the drone aboard, in order of level, then stop, then cost
    cells: Ints  # [level * nodes + stop]: where those entries begin
    least: Floats  # [stop, level]: the least cost of such a label up to this level
    aloft: Ints  # the other labels, in order of customer, stop and level; may be left empty
    aloft_cells: Ints  # [customer * nodes + stop]: where those begin
    aloft_least: Floats  # the least cost in its cell up to each


@inlined
def penalty(graph: PricingGraph, customer: int, bits: int) -> float:
    total = 0.0
    while bits:
        total += graph.penalties[customer, trailing_zeros(bits)]
        bits &= bits - 1
    return total


@inlined
def level_at(levels: Levels, minutes: float) -> int:
    """The level that is reached `minutes` after the first begins."""
    return int(min(max(minutes * levels.per_minute, 0.0), levels.size - 1))


@inlined
def past_halfway(graph: PricingGraph, label: Any, clock: Clock, stop: int) -> bool:
    """Whether a route that drives on to `stop` has its rest among the other direction's half."""
    if not graph.levels.per_minute:
        return bool(2 * label.load + graph.weights[stop] > graph.capacity)
    span = graph.timing.spans[DRIVE, label.stop, stop]
    return bool(max(clock.end + span.minutes, span.end) > graph.levels.halfway)


@inlined
def too_far(graph: PricingGraph, label: Any, clock: Clock, stop: int, lands: bool) -> bool:
    """Whether the endurance rules out this drive, and so all later options: they are in order of minutes."""
    if not (label.away and stop):
        return False
    left = minutes_left(graph.timing, clock, label.away, lands)
    return bool(graph.timing.spans[DRIVE, label.stop, stop].minutes > left)


@inlined
def least_cost_at(graph: PricingGraph, label: Any, clock: Clock, stop: int, lands: bool) -> float:
    """A quick bound on the cost after a drive to `stop`. Infinite for most drives that cannot be made."""
    cost, timing = label.cost + graph.costs[DRIVE, label.stop, stop], graph.timing
    if not timing.timed:
        return float(cost)
    drive = timing.spans[DRIVE, label.stop, stop]
    if clock.end > drive.latest_start:
        return INF
    if not label.away:
        return float(cost)
    if not lands:
        left = minutes_left(timing, clock, label.away, False)
        return cost if drive.minutes + timing.shortest[stop] <= left else INF
    landing = timing.spans[LAND, stop, label.away]
    if clock.km + landing.km > timing.reach:
        return INF
    waiting = clock.drone_minutes + landing.minutes - clock.minutes - drive.minutes
    return float(cost + graph.costs[LAND, stop, label.away] + timing.wage * max(0.0, waiting))


@inlined
def advance(
    graph: PricingGraph, label: Any, clock: Clock, kind: int, customer: int, new: Any
) -> tuple[Clock, float]:
    """Write into `new` the label after one more step, all but its parent.

    Returns its clock and the wages for waiting, which are infinite if the step cannot be taken.
    """
    first = DRIVE if kind == LAND else kind
    stop = customer if first == DRIVE else label.stop
    away = customer if kind == LAUNCH else 0 if kind == LAND else label.away
    load, wages = label.load + graph.weights[customer], 0.0
    clashes = label.memory & graph.links[first, label.stop, customer].clash or 0 < label.away == customer
    if clashes or load > graph.capacity:
        return clock, INF
    if graph.timing.timed:
        clock, wages = tick(graph.timing, clock, first, label.stop, customer)
        if kind == LAND and wages < INF:
            clock, waiting = tick(graph.timing, clock, LAND, stop, label.away)
            wages += waiting
        if wages == INF or (away and not may_stay_up(graph.timing, clock, stop, away)):
            return clock, INF
    new.cost, new.memory, new.odd = label.cost + wages, label.memory, label.odd
    take_step(graph, new, first, label.stop, customer)
    if kind == LAND:
        take_step(graph, new, LAND, stop, label.away)
    elif away:
        new.memory |= graph.links[LAND, stop, away].mark
    new.odd &= graph.priced[stop]
    new.load, new.stop, new.away, new.served, new.kind = load, stop, away, customer, kind
    new.looped = customer if kind == LOOP and graph.ordered_loops else 0
    new.steps, new.parked, new.dead = label.steps + 1 + (kind == LAND), False, False
    new.level = level_at(graph.levels, clock.end - graph.levels.first) if graph.levels.per_minute else load
    return clock, wages


@inlined
def take_step(graph: PricingGraph, label: Any, kind: int, stop: int, customer: int) -> None:
    link = graph.links[kind, stop, customer]
    odd = label.odd & link.cut_keep
    label.cost += graph.costs[kind, stop, customer] + penalty(graph, customer, odd & link.cut_hit)
    label.memory, label.odd = label.memory & link.keep | link.mark, odd ^ link.cut_hit
