"""The best split of a piece of route into stops and onward sorties, for a fixed order of its customers.

It is a shortest path. A node is a customer at which the truck has its drone aboard. An arc is a plain leg,
or a drive past several customers of which one is served by the drone. Stops with loops stay as they are.
Under windows a node keeps only its cheapest way, so the split is good but not always the best.
"""

import math

import numpy as np

from ...runtime.compiler import inlined, kernel
from .chance import below, chance
from .edits import carried_along, edit, link
from .measures import (
    added_minutes,
    air_km,
    can_fly,
    drone_aboard,
    flight_cost,
    leg_minutes,
    road_km,
    start_of,
)
from .schedule import flight, reschedule, round_trip
from .spans import NOTHING, Span, duration, in_window, onward_sortie, read, then, write
from .state import (
    DEPOT,
    FINISH,
    LATENESS,
    NONE,
    SORTIE,
    SPAN,
    STOP,
    TRUCK_SHIFT,
    Record,
    Records,
    State,
    record_type,
)
from .totals import retrace

# A place in the order. `km` and `minutes` are the drive to here with every customer a stop, and the two
# savings are what the truck gains by leaving this one out. The best way here has `cost`, of which `fare`
# is not for time, and under windows the span `head`. It ends with the arc `source` and `flown`.
_STEP = record_type(
    floats="km minutes saved_km saved_minutes cost fare", integers="node source flown", flags="last"
)
STEP = np.dtype([("head", SPAN), *((name, _STEP[name]) for name in _STEP.names or ())], align=True)


@kernel
def resplit(s: State, steps: Records, stop: int) -> None:
    vehicle = s.nodes[stop].vehicle
    count, s.tally.minute_charge = _line_up(s, steps, stop), _minute_charge(s, vehicle)
    steps[count - 1].last = True
    steps[0].cost = steps[0].fare = 0.0
    if s.fleet.windows:
        write(steps[0].head, read(s.times[steps[0].node].head))
        steps[0].cost = _time_cost(s, read(steps[0].head))
    for target in range(1, count):
        steps[target].cost = math.inf
        for source in range(target - 1, max(-1, target - 1 - int(s.tuning.widest_arc)), -1):
            _relax(s, steps, source, target)
            if s.nodes[steps[source].node].loop != NONE:
                break
    if steps[count - 1].cost < math.inf and _rewire(s, steps, count):
        retrace(s, vehicle)


@inlined
def polish(s: State, steps: Records) -> None:
    """Split anew around the stops that this iteration touched."""
    s.tally.scan += 1
    splits = 0
    for index in range(s.tally.edited_nodes):
        stop = s.lists[index].edited_node
        if s.nodes[stop].role != STOP or s.lists[stop].tried == s.tally.scan or carried_along(s, stop):
            continue
        resplit(s, steps, stop)
        if s.fleet.windows:
            start = start_of(s, s.nodes[stop].vehicle)
            reschedule(s, start, start + 1)
        splits += 1
        if splits >= s.tuning.most_splits:
            return


@inlined
def _minute_charge(s: State, vehicle: int) -> float:
    shift, truck = s.limits[TRUCK_SHIFT], s.vehicles[vehicle]
    pressed = truck.minutes > shift.most or (shift.most < math.inf and chance(s, 0.3))
    cost = s.fleet.truck_minute_cost + (shift.weight * truck.overtime_blame if pressed else 0.0)
    return float(cost + (s.limits[FINISH].weight if s.fleet.makespan and chance(s, 0.5) else 0.0))


@inlined
def _line_up(s: State, steps: Records, stop: int) -> int:
    """List a piece around `stop`, each flown customer at a random place between its launch and recovery."""
    piece = int(s.tuning.piece)
    behind = 1 + below(s, piece // 2)
    while s.nodes[stop].role != DEPOT and (behind > 0 or not drone_aboard(s, stop)):
        stop, behind = s.nodes[stop].prev, behind - 1
    count, waiting = 0, NONE
    while True:
        node = s.nodes[stop]
        count = _append(s, steps, count, stop)
        if count > 1 and (node.role == DEPOT or (count >= piece and drone_aboard(s, stop))):
            return count
        if drone_aboard(s, stop):
            waiting = node.cover
        if waiting != NONE and (s.nodes[waiting].recover == node.next or chance(s, 0.5)):
            count, waiting = _append(s, steps, count, waiting), NONE
        stop = node.next


@inlined
def _append(s: State, steps: Records, count: int, node: int) -> int:
    step = steps[count]
    s.lists[node].tried = s.tally.scan
    step.node, step.km, step.minutes, step.last = node, 0.0, 0.0, False
    if count:
        last = steps[count - 1]
        km = road_km(s, last.node, node)
        step.km, step.minutes = last.km + km, last.minutes + leg_minutes(s, last.node, node, km)
    if count > 1:
        last, before = steps[count - 1], steps[count - 2]
        km = road_km(s, before.node, node)
        last.saved_km = step.km - before.km - km
        last.saved_minutes = step.minutes - before.minutes - leg_minutes(s, before.node, node, km)
    return count + 1


@inlined
def _relax(s: State, steps: Records, source: int, target: int) -> None:
    """Try every arc from `source` to `target`."""
    fleet, launch, recover = s.fleet, steps[source].node, steps[target].node
    from_depot, to_depot = s.nodes[launch].role == DEPOT, s.nodes[recover].role == DEPOT
    if steps[source].cost == math.inf or not (to_depot or s.sites[recover].may_stop):
        return
    km, minutes = steps[target].km - steps[source].km, steps[target].minutes - steps[source].minutes
    if target == source + 1:
        _offer(s, steps, source, target, NONE, fleet.truck_km_cost * km, minutes)
    if (from_depot and to_depot) or ((from_depot or to_depot) and not fleet.depot_launch):
        return
    unreachable = 0
    for between in range(source + 1, target):
        unreachable += not s.sites[steps[between].node].may_stop
    room = steps[target].cost - steps[source].cost + s.tally.minute_charge * _waiting(s, steps[source])
    for flown in range(source + 1, target):
        customer = steps[flown].node
        if not s.sites[customer].may_ride or unreachable > (not s.sites[customer].may_stop):
            continue
        fare, drive = fleet.truck_km_cost * (km - steps[flown].saved_km), minutes - steps[flown].saved_minutes
        if fare + s.tally.minute_charge * (drive + fleet.handling) >= room:
            continue
        air = air_km(s, launch, customer) + air_km(s, customer, recover)
        fare, both = fare + flight_cost(fleet, air), drive + added_minutes(fleet, air, drive)
        if can_fly(fleet, air, drive, to_depot) and fare + s.tally.minute_charge * both < room:
            _offer(s, steps, source, target, flown, fare, both)


@inlined
def _waiting(s: State, step: Record) -> float:
    head = read(step.head)
    return duration(head) - head[0] - head[3] if s.fleet.windows else 0.0


@inlined
def _time_cost(s: State, span: Span) -> float:
    return float(s.tally.minute_charge * duration(span) + s.limits[LATENESS].weight * span[3])


@inlined
def _offer(
    s: State, steps: Records, source: int, target: int, flown: int, fare: float, minutes: float
) -> None:
    step, head = steps[target], NOTHING
    cost = steps[source].cost + fare + s.tally.minute_charge * minutes
    fare += steps[source].fare
    if s.fleet.windows:
        head = _head(s, steps, source, target, flown)
        day = then(head, read(s.times[step.node].tail)) if step.last else head
        cost = fare + _time_cost(s, day)
    if cost < step.cost:
        step.cost, step.fare, step.source, step.flown = cost, fare, source, flown
        write(step.head, head)


@kernel
def _head(s: State, steps: Records, source: int, target: int, flown: int) -> Span:
    """The day up to the end of an arc, with the loops there."""
    span, launch, recover = NOTHING, steps[source].node, steps[target].node
    for position in range(source, target):
        if position != flown:
            leg = steps[position + 1].minutes - steps[position].minutes
            if position + 1 == flown:
                leg = steps[flown + 1].minutes - steps[position].minutes - steps[flown].saved_minutes
            span = then(span, in_window(s.sites[steps[position].node], 0.0, leg))
    if flown != NONE:
        air = flight(s, launch, steps[flown].node, recover)
        span = onward_sortie(s.fleet, air, span, s.nodes[recover].role == DEPOT)
    loop = s.nodes[recover].loop
    while loop != NONE:
        span, loop = then(span, round_trip(s, recover, loop)), s.nodes[loop].sibling
    return then(read(steps[source].head), span)


@inlined
def _rewire(s: State, steps: Records, count: int) -> bool:
    """Follow the shortest path backwards, setting links, roles and covers. Returns whether any changed."""
    target, changed = count - 1, False
    following = steps[target].node
    while target > 0:
        source, flown = steps[target].source, steps[target].flown
        cover = NONE if flown == NONE else steps[flown].node
        for position in range(target - 1, source - 1, -1):
            customer = steps[position].node
            node = s.nodes[customer]
            if position == flown:
                if node.role != SORTIE:
                    edit(s, customer).role, node.cover, changed = SORTIE, NONE, True
                continue
            if node.role == SORTIE or node.cover != cover or node.next != following:
                edit(s, customer).role = STOP if node.role == SORTIE else node.role
                node.cover, changed = cover, True
                link(s, customer, following)
            following = customer
        target = source
    return changed
