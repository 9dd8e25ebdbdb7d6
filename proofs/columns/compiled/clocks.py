"""The time that a part of a route takes: the algebra of `problem.span`, one step at a time.

The same code runs backwards, on spans that are mirrored in time. A drive includes the service at the stop
that it leaves, so that a route reads alike in both directions.
"""

from typing import Any, NamedTuple

import numpy as np

from ....runtime.compiler import entry, inlined, kernel
from .steps import DRIVE, LAND, LAUNCH, TRIP, Floats, Ints, Records, Steps

INF = np.inf
NOISE = 1e-12  # minutes by which equal times may differ; limits are widened by far more

SPAN = np.dtype([("minutes", "f8"), ("end", "f8"), ("latest_start", "f8"), ("km", "f8"), ("kg", "f8")])


class Timing(NamedTuple):
    """One direction of one kind of vehicle. All limits include their tolerance."""

    spans: Records  # [kind, stop, customer]; those of a launch and a landing are the drone's
    shortest: Floats  # the quickest drive from each stop
    limited: bool  # whether it can matter to be early
    shift: float
    closes: float
    meet: float  # a forward and a backward clock fit if their ends add up to no more than this
    timed: bool = True  # else labels have no clocks
    backward: bool = False
    waits: bool = False  # whether waiting for a window counts, in a route's duration and a sortie's
    wage: float = 0.0  # per minute
    overtime: float = INF  # the price of a minute beyond the shift, on top of its wage
    launch: float = 0.0
    recovery: float = 0.0
    overlap: float = 0.0  # the handling that a forward and a backward half of one sortie both count
    delivery: float = 0.0
    reach: float = INF
    endurance: float = INF
    capacity: float = INF


class Span(NamedTuple):
    """As a record of `SPAN`, for work that no table holds."""

    minutes: float
    end: float
    latest_start: float
    kg: float


class Clock(NamedTuple):
    """The span of a route so far. The drone's own fields count only while it is away."""

    minutes: float  # the least duration, waiting included
    end: float
    latest_start: float
    kg: float  # counted only where whole-number loads let too much through
    drone_minutes: float = -INF  # up to its delivery
    drone_end: float = -INF
    km: float = 0.0  # flown to the customer
    aloft: float = 0.0  # since the launch began
    launch_by: float = INF  # the latest time at which the launch can have begun
    from_depot: float = 0.0


FIELDS = len(Clock._fields)


@inlined
def aboard(minutes: float, end: float, latest_start: float, kg: float) -> Clock:
    return Clock(minutes, end, latest_start, kg, -INF, -INF, 0.0, 0.0, INF, 0.0)


@inlined
def read_clock(timing: Timing, clocks: Floats, row: int) -> Clock:
    if not timing.timed:
        return aboard(0.0, 0.0, INF, 0.0)
    at = clocks[row]
    return Clock(at[0], at[1], at[2], at[3], at[4], at[5], at[6], at[7], at[8], at[9])


@inlined
def write_clock(timing: Timing, clocks: Floats, row: int, clock: Clock) -> None:
    if timing.timed:
        for field in range(FIELDS):
            clocks[row, field] = clock[field]


@kernel
def tick(timing: Timing, clock: Clock, kind: int, stop: int, customer: int) -> tuple[Clock, float]:
    """The clock after a step, and the wages for the waiting that it adds: infinite if it breaks a limit."""
    span = timing.spans[kind, stop, customer]
    if kind == LAND:
        after, waiting = _land(timing, clock, span, stop)
    elif kind == LAUNCH:
        after, waiting = _launch(timing, clock, span, stop)
    else:
        after, waiting = _work(timing, clock, span)
    return _paid(timing, clock, after, waiting)


@inlined
def follow(timing: Timing, clock: Clock, span: Span, paid_minutes: float) -> tuple[Clock, float]:
    """As `tick`, for work of which the steps' costs pay only some minutes."""
    after, waiting = _work(timing, clock, span)
    return _paid(timing, clock, after, waiting + span.minutes - paid_minutes)


@inlined
def unhurried_end(clock: Clock) -> float:
    """The latest end that a late start allows, without more waiting."""
    return clock.minutes + clock.latest_start


@inlined
def at_best(timing: Timing, clock: Clock, span: Any) -> tuple[float, float, float]:
    """After some work: the earliest end, the latest without more waiting, and the wages for its waiting."""
    end = max(clock.end + span.minutes, span.end)
    if not timing.waits:
        return end, end, 0.0
    unhurried = min(unhurried_end(clock), span.latest_start) + span.minutes
    return end, max(end, unhurried), timing.wage * max(0.0, end - unhurried)


@inlined
def _paid(timing: Timing, clock: Clock, after: Clock, waiting: float) -> tuple[Clock, float]:
    if waiting == INF or max(after.end, after.drone_end) > timing.closes or after.kg > timing.capacity:
        return after, INF
    return after, timing.wage * waiting + _overtime(timing, after.minutes, clock.minutes, 0.0)


@inlined
def _overtime(timing: Timing, minutes: float, part: float, other_part: float) -> float:
    """What a route of these minutes pays for overtime, beyond what its two parts have paid."""
    if minutes <= timing.shift:
        return 0.0
    paid = max(0.0, part - timing.shift) + max(0.0, other_part - timing.shift)
    return timing.overtime * (minutes - timing.shift - paid)


@inlined
def _then(timing: Timing, minutes: float, end: float, latest: float, span: Any) -> tuple[float, float, float]:
    end = max(end + span.minutes, span.end)
    if timing.waits:
        latest = min(latest, span.latest_start - minutes)
    return max(minutes + span.minutes, end - latest), end, latest


@inlined
def _work(timing: Timing, clock: Clock, span: Any) -> tuple[Clock, float]:
    minutes, end, latest = _then(timing, clock.minutes, clock.end, clock.latest_start, span)
    aloft, launch_by = clock.aloft, clock.launch_by
    if clock.drone_minutes >= 0 and timing.endurance < INF and not (timing.backward and clock.from_depot):
        if timing.waits:
            launch_by = min(launch_by, span.latest_start - aloft)
        aloft = max(aloft + span.minutes, end - launch_by)
    drone_minutes, drone_end, kg = clock.drone_minutes, clock.drone_end, clock.kg + span.kg
    after = Clock(
        minutes, end, latest, kg, drone_minutes, drone_end, clock.km, aloft, launch_by, clock.from_depot
    )
    return after, INF if clock.end > span.latest_start else minutes - (clock.minutes + span.minutes)


@inlined
def _launch(timing: Timing, clock: Clock, span: Any, stop: int) -> tuple[Clock, float]:
    minutes, end, kg = clock.minutes + timing.launch, clock.end + timing.launch, clock.kg + span.kg
    drone_minutes, drone_end, latest = _then(timing, minutes, end, clock.latest_start, span)
    aloft, launch_by = 0.0, INF
    if timing.endurance < INF:
        aloft, launch_by = timing.launch, span.latest_start - timing.launch if timing.waits else INF
    from_depot = 0.0 if stop else 1.0
    after = Clock(minutes, end, latest, kg, drone_minutes, drone_end, span.km, aloft, launch_by, from_depot)
    return after, INF if end > span.latest_start else 0.0


@inlined
def _land(timing: Timing, clock: Clock, span: Any, stop: int) -> tuple[Clock, float]:
    minutes, end, latest = _then(timing, clock.drone_minutes, clock.drone_end, clock.latest_start, span)
    minutes, end = max(minutes, clock.minutes) + timing.recovery, max(end, clock.end) + timing.recovery
    aloft = clock.aloft + timing.recovery
    if stop or timing.backward:
        due = clock.launch_by + timing.endurance
        possible = aloft <= timing.endurance and end <= due
        if timing.waits:
            latest = min(latest, due - minutes)
    else:  # At the depot the drone lands without its truck, but the truck waits for a launch that is put off.
        launch = span.end + timing.recovery - timing.endurance if timing.waits else -INF
        possible, end = launch <= clock.launch_by, max(end, launch + aloft)
    possible &= clock.km + span.km <= timing.reach and not (clock.from_depot and not stop)
    after = aboard(max(minutes, end - latest), end, latest, clock.kg)
    return after, after.minutes - (clock.minutes + timing.recovery) if possible else INF


@inlined
def minutes_left(timing: Timing, clock: Clock, customer: int, lands_at_a_stop: bool) -> float:
    """For which the truck can drive on before the drone, on its way to `customer`, runs out of endurance."""
    if timing.backward and clock.from_depot:
        return INF
    lands_alone = not (lands_at_a_stop or timing.backward or clock.from_depot)
    if lands_alone and clock.km + timing.spans[LAND, 0, customer].km <= timing.reach:
        return INF
    return timing.endurance - timing.recovery - clock.aloft


@inlined
def may_stay_up(timing: Timing, clock: Clock, stop: int, customer: int) -> bool:
    """Whether the drone's endurance may last beyond one more drive."""
    return bool(timing.shortest[stop] <= minutes_left(timing, clock, customer, False))


@inlined
def surcharge(timing: Timing, one: Clock, other: Clock, limited: bool) -> float:
    """The most wages that `one` can yet pay beyond `other`. Infinite if only `one` may fail."""
    late = one.end > other.end + NOISE or one.drone_end > other.drone_end + NOISE
    if one.kg > other.kg or (limited and late):
        return INF
    behind = lag = one.minutes - other.minutes
    if other.latest_start < INF or one.latest_start < INF:
        behind = max(behind, other.latest_start - one.latest_start)
    if one.drone_minutes >= 0:
        if one.km > other.km or one.aloft > other.aloft + NOISE or one.launch_by < other.launch_by - NOISE:
            return INF
        if one.from_depot != other.from_depot:
            return INF
        behind = max(behind, one.drone_minutes - other.drone_minutes)
    wages = timing.wage * (behind - lag) if timing.wage else 0.0
    if timing.shift < INF:
        # A route that began late enough keeps its shift by the depot's closing alone.
        began = one.end - one.minutes
        if one.drone_minutes >= 0:
            began = min(began, one.drone_end - one.drone_minutes)
        over = min(behind, timing.closes - began - timing.shift)
        wages += timing.overtime * over if over > NOISE else 0.0
    return wages + max(0.0, _overtime(timing, other.minutes, one.minutes, 0.0))


@inlined
def meeting_wages(timing: Timing, clock: Clock, rest: Clock) -> float:
    """For the waiting where a route's beginning meets its `rest`, timed backwards. May be infinite."""
    minutes = busy = clock.minutes + rest.minutes
    if timing.waits:
        end = max(clock.end + rest.minutes, -rest.latest_start)
        minutes = max(busy, end - min(clock.latest_start, -rest.end - clock.minutes))
    if clock.end + rest.end > timing.meet or clock.kg + rest.kg > timing.capacity:
        return INF
    return timing.wage * (minutes - busy) + _overtime(timing, minutes, clock.minutes, rest.minutes)


@inlined
def least_wages_aloft(timing: Timing, clock: Clock, rest: Clock) -> float:
    """No more than is paid for waiting where the two halves of one sortie meet. May be infinite."""
    end = max(clock.end + rest.end, clock.drone_end + timing.delivery + rest.drone_end)
    if end - timing.overlap > timing.meet or clock.km + rest.km > timing.reach:
        return INF
    if (
        clock.aloft + rest.aloft - timing.overlap > timing.endurance
        and not clock.from_depot + rest.from_depot
    ):
        return INF
    flying = clock.drone_minutes + timing.delivery + rest.drone_minutes
    return timing.wage * max(0.0, flying - clock.minutes - rest.minutes)


@entry
def time_routes(timing: Timing, start: Floats, offsets: Ints, steps: Steps, wages: Floats) -> None:
    """Add each route's wages for waiting, and infinity where it breaks a limit. `start` holds one clock."""
    nodes = len(timing.shortest)
    for route in range(len(wages)):
        clock = read_clock(timing, start, 0)
        for place in range(offsets[route], offsets[route + 1]):
            rest, customer = divmod(steps[place], nodes)
            kind, stop = divmod(rest, nodes)
            clock, paid = tick(timing, clock, DRIVE if kind == TRIP else kind, stop, customer)
            wages[route] += paid
