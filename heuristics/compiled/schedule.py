"""Each vehicle's day as spans, so that under windows a new place is priced in constant time.

A day is a row of events that begin and end with the drone aboard: a loop, a trip, a stop with its drive to
the next, or a stop with the whole onward sortie that it launches. Each event keeps its `own` span, the `head`
of all before it and the `tail` from its beginning on. A stop that a sortie passes over is no event. Its head
and tail are the truck's alone, and reach only to the launch and the recovery.
"""

import math

from ...runtime.compiler import inlined, kernel
from .measures import added_penalty, air_km, drone_aboard, overtime_cost, start_of
from .spans import NOTHING, Span, duration, finish, handled, in_window, onward_sortie, read, then, write
from .state import DEPOT, FINISH, LATENESS, NONE, TRIP, Record, State


@inlined
def flight(s: State, launch: int, customer: int, recover: int) -> Span:
    fleet = s.fleet
    out, back = (
        air_km(s, launch, customer) * fleet.drone_pace,
        air_km(s, customer, recover) * fleet.drone_pace,
    )
    return in_window(s.sites[customer], out, fleet.drone_service + back)


@inlined
def round_trip(s: State, base: int, customer: int) -> Span:
    return handled(s.fleet, flight(s, base, customer, base))


@inlined
def _leaving(s: State, stop: int) -> Span:
    """Serving a stop and driving on to the next."""
    return in_window(s.sites[stop], 0.0, s.nodes[stop].drive)


@inlined
def _on_arrival(s: State, stop: int) -> Span:
    """The rest of the day, from the first loop at a stop."""
    loop = s.nodes[stop].loop
    return read(s.times[stop if loop == NONE else loop].tail)


@kernel
def reschedule_edited(s: State) -> None:
    for index in range(s.tally.edited_vehicles):
        start = start_of(s, s.lists[index].edited_vehicle)
        reschedule(s, start, start + 1)


@kernel
def reschedule(s: State, first: int, last: int) -> None:
    """Bring a vehicle's spans and totals up to date, after changes between two of its stops or trips."""
    if not drone_aboard(s, first):
        first = s.nodes[s.nodes[first].cover].launch
    if not drone_aboard(s, last):
        last = s.nodes[s.nodes[last].cover].recover
    vehicle = s.nodes[first].vehicle
    start = start_of(s, vehicle)
    day = then(_forwards(s, first, last, start + 1), read(s.times[start + 1].tail))
    tail = read(s.times[last].tail)
    while last != start:
        last = s.times[last].earlier
        tail = then(read(s.times[last].own), tail)
        write(s.times[last].tail, tail)
    totals = s.vehicles[vehicle]
    if vehicle < s.fleet.trucks:
        totals.minutes, totals.waiting = duration(day), duration(day) - day[0] - day[3]
    totals.lateness, totals.off_duty = day[3], finish(s.fleet, day) - totals.minutes


@inlined
def _forwards(s: State, event: int, last: int, end: int) -> Span:
    """Write the heads from `event` on, and return the last. From `last` on, events are as they were."""
    head, changed = read(s.times[event].head), True
    while event != end:
        node, changed = s.nodes[event], changed and event != last
        following = node.next if node.cover == NONE else s.nodes[node.cover].recover
        if not changed:
            own = read(s.times[event].own)
        elif node.role == TRIP:
            own = round_trip(s, end, event)
        else:
            own = _leaving(s, event) if node.cover == NONE else _under_sortie(s, event)
        loop = s.nodes[following].loop
        while loop != NONE:
            head = _pass(s, head, event, own, loop)
            event, own, loop = loop, round_trip(s, following, loop), s.nodes[loop].sibling
        head, event = _pass(s, head, event, own, following), following
    return head


@inlined
def _pass(s: State, head: Span, event: int, own: Span, following: int) -> Span:
    head = then(head, own)
    write(s.times[event].own, own)
    write(s.times[following].head, head)
    s.times[following].earlier = event
    return head


@inlined
def _under_sortie(s: State, launch: int) -> Span:
    """The event of an onward sortie. Also gives their spans to the flight and the stops beneath it."""
    customer = s.nodes[launch].cover
    recover = s.nodes[customer].recover
    ground, stop = _leaving(s, launch), s.nodes[launch].next
    while stop != recover:
        write(s.times[stop].head, ground)
        ground, stop = then(ground, _leaving(s, stop)), s.nodes[stop].next
    rest, stop = NOTHING, s.nodes[recover].prev
    while stop != launch:
        rest = then(_leaving(s, stop), rest)
        write(s.times[stop].tail, rest)
        stop = s.nodes[stop].prev
    air = flight(s, launch, customer, recover)
    write(s.times[customer].own, air)
    return onward_sortie(s.fleet, air, ground, s.nodes[recover].role == DEPOT)


@inlined
def _day_cost(s: State, totals: Record, day: Span, is_truck: bool) -> float:
    """What time would add to a vehicle's cost and penalties, if this were its day."""
    cost = added_penalty(s.limits[LATENESS], totals.lateness, day[3] - totals.lateness)
    cost *= float(totals.lateness_blame)
    if is_truck:
        longer = duration(day) - totals.minutes
        cost += s.fleet.truck_minute_cost * longer + overtime_cost(s, totals, longer)
    if s.fleet.makespan:
        done = totals.minutes + totals.off_duty
        cost += added_penalty(s.limits[FINISH], done, finish(s.fleet, day) - done)
    return cost


@inlined
def least_day_cost(s: State, truck: Record, more_minutes: float) -> float:
    """The least that more work adds, as it may take the place of waiting. This needs no spans."""
    longer = more_minutes - truck.waiting
    if longer <= 0:
        return 0.0 if more_minutes >= 0 else -math.inf
    return float(s.fleet.truck_minute_cost * longer) + overtime_cost(s, truck, longer)


@kernel
def day_cost_of_stop(s: State, customer: int, after: int, leg_in: float, leg_out: float) -> float:
    before = s.nodes[after]
    legs = then(in_window(s.sites[after], 0.0, leg_in), in_window(s.sites[customer], 0.0, leg_out))
    if before.cover == NONE:
        day = then(then(read(s.times[after].head), legs), _on_arrival(s, before.next))
    else:
        sortie = s.nodes[before.cover]
        if after != sortie.launch:
            legs = then(read(s.times[after].head), legs)
        if before.next != sortie.recover:
            legs = then(legs, read(s.times[before.next].tail))
        day = _day_with_sortie(s, sortie.launch, sortie.recover, read(s.times[before.cover].own), legs)
    return _day_cost(s, s.vehicles[before.vehicle], day, True)


@kernel
def day_cost_of_sortie(s: State, customer: int, launch: int, recover: int) -> float:
    ground, stop = _leaving(s, launch), s.nodes[launch].next
    while stop != recover:
        ground, stop = then(ground, _leaving(s, stop)), s.nodes[stop].next
    day = _day_with_sortie(s, launch, recover, flight(s, launch, customer, recover), ground)
    return _day_cost(s, s.vehicles[s.nodes[launch].vehicle], day, True)


@inlined
def _day_with_sortie(s: State, launch: int, recover: int, air: Span, ground: Span) -> Span:
    event = onward_sortie(s.fleet, air, ground, s.nodes[recover].role == DEPOT)
    return then(then(read(s.times[launch].head), event), _on_arrival(s, recover))


@kernel
def best_turn(s: State, customer: int, base: int) -> tuple[float, int]:
    """The best turn for a round trip: among the loops at a stop, or the trips before a drone's end node.

    Returns what time adds to the cost, and the event that the new flight follows.
    """
    vehicle = s.nodes[base].vehicle
    is_truck = vehicle < s.fleet.trucks
    own = round_trip(s, base, customer)
    first = s.nodes[base].loop if is_truck else s.nodes[base - 1].next
    best, chosen, event = math.inf, s.times[base].earlier, base
    while True:
        times = s.times[event]
        day = then(then(read(times.head), own), read(times.tail))
        cost = _day_cost(s, s.vehicles[vehicle], day, is_truck)
        # Of equal turns, take the one that keeps the windows in order.
        if cost < best or (cost == best and s.sites[customer].closes < s.sites[event].closes):
            best, chosen = cost, times.earlier
        if event == first or first == NONE:
            return best, chosen
        event = times.earlier
