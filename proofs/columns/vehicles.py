"""What limits the routes of trucks, or the days of depot drones, laid out for labelling in each direction."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...problem.instance import Instance, Mask
from .compiled.clocks import FIELDS, Clock, Timing, time_routes
from .compiled.labels import Levels
from .compiled.steps import DRIVE, LAUNCH, Floats, Ints, Steps
from .loads import truck_capacity, whole_weights
from .scope import Scope, has_customer_windows
from .timing import Windows

TIME_LEVELS, WAITING_SLOTS = 256, 1024
_MOST_STEPS = 2000  # that time alone may allow a route, if no load is to end its cycles
_CLOSE_NEIGHBOURS = 3
_FEW_CUSTOMERS = 30


class Direction(NamedTuple):
    timing: Timing
    levels: Levels
    start: Floats  # the clock of the empty route, as a table of one row
    expired: Mask  # [level, customer]: whether it is too late to serve the customer
    nearest: Ints | None  # where there are onward sorties, each stop's drives in order of minutes


@dataclass(frozen=True, eq=False)
class Vehicle:
    forward: Direction
    backward: Direction
    weights: Ints  # whole-number demands, or 0 where load is left out
    most_weight: int
    demands: Floats
    capacity: float
    windows: bool
    midday: float  # where the two directions meet at first, if labels go by time

    def waiting_wages(self, offsets: Ints, steps: Steps) -> Floats:
        """For each of these routes. Not finite where it breaks a limit on time."""
        wages = np.zeros(len(offsets) - 1)
        if self.forward.timing.timed:
            time_routes(self.forward.timing, self.forward.start, offsets, steps, wages)
        return wages


def truck(instance: Instance, scope: Scope, timings: tuple[Timing, Timing], steps: Mask) -> Vehicle:
    hours = Windows.of(instance, timings[0].closes)
    served = instance.may_stop | instance.may_ride
    by_time = scope.by_time and _last_time(timings[0], hours, served) < math.inf
    weights, most = whole_weights(instance)
    fits = instance.demands[served].sum() <= truck_capacity(instance)
    cycles = _cycling_minutes(timings[0], steps)
    if by_time and (fits or "load" in scope.dropped) and _time_ends(cycles, timings[0], hours, served):
        weights, most = np.zeros_like(weights), 0
    weights[0] = 0
    # Under makespan a route's cost is its end, so a late start must not count as a saving.
    at_once = instance.minimises_makespan and timings[0].waits and timings[0].shift == math.inf
    directions = _directions(instance, timings, hours, served, by_time, most, at_once)
    windows, midday = has_customer_windows(instance), _midday(directions[0], hours, served)
    return Vehicle(*directions, weights, most, instance.demands, truck_capacity(instance), windows, midday)


def depot_drone(instance: Instance, timings: tuple[Timing, Timing]) -> Vehicle:
    hours, served = Windows.of(instance, timings[0].closes), instance.may_trip
    by_time, windows = _last_time(timings[0], hours, served) < math.inf, has_customer_windows(instance)
    cycles = timings[0].spans["minutes"][DRIVE, 0, served] if windows else np.zeros(0)
    counted = served * (not (by_time and _time_ends(cycles, timings[0], hours, served)))
    directions = _directions(instance, timings, hours, served, by_time, int(counted.sum()), False)
    weights, midday = counted.astype(np.int64), _midday(directions[0], hours, served)
    return Vehicle(*directions, weights, int(weights.sum()), np.zeros(len(served)), math.inf, windows, midday)


def _midday(forward: Direction, hours: Windows, served: Mask) -> float:
    middles = np.clip([hours.opens[served], hours.closes[served]], 0, forward.levels.last).mean(axis=0)
    return float(middles.mean()) if np.isfinite(hours.opens[served]).any() else forward.levels.last / 2


def _last_time(timing: Timing, hours: Windows, served: Mask) -> float:
    """The time at which the levels end, and infinity if time gives labels no order."""
    last = timing.closes
    if last == math.inf:
        times = np.append(hours.opens[served], hours.closes[served])
        last = times[np.isfinite(times)].max(initial=0)
    return float(last) if last > 0 else math.inf


def _cycling_minutes(timing: Timing, steps: Mask) -> Floats:
    """Of the drives and loops that a route may repeat. Among many customers, ng-sets see to the closest."""
    minutes = np.where(steps, timing.spans["minutes"], np.inf)[:LAUNCH, 1:, 1:].min(axis=0)
    return np.asarray(np.sort(minutes)[:, _CLOSE_NEIGHBOURS if len(minutes) > _FEW_CUSTOMERS else 0 :])


def _time_ends(cycles: Floats, timing: Timing, hours: Windows, served: Mask) -> bool:
    """Whether time runs out soon enough on any cycle of steps that take these minutes."""
    shift = timing.shift if timing.overtime == math.inf else math.inf
    longest = min(timing.closes, shift, hours.closes[served].max(initial=0))
    return bool(_MOST_STEPS * cycles.min(initial=np.inf) > longest)


def _directions(
    instance: Instance,
    timings: tuple[Timing, Timing],
    hours: Windows,
    served: Mask,
    by_time: bool,
    most_weight: int,
    at_once: bool,
) -> tuple[Direction, Direction]:
    forward, backward = timings
    unlimited = forward.shift == math.inf and not forward.spans["kg"].any()
    one_clock = unlimited and not (forward.wage and forward.waits)
    if by_time:
        last = _last_time(forward, hours, served)
        ahead = Levels(TIME_LEVELS, (TIME_LEVELS - 1) / last, 0.0, last, 0.0, one_clock and not most_weight)
        if unlimited and not (one_clock or most_weight):
            ahead = ahead._replace(slots=WAITING_SLOTS)
        meet = forward.meet
        behind = ahead._replace(first=meet - last, last=meet)
    else:
        ahead = behind = Levels(most_weight + 1, 0.0, 0.0, 0.0, 0.0, one_clock and not forward.limited)
    closing = -forward.closes if has_customer_windows(instance) else 0.0
    start = _clock(0.0, 0.0 if at_once else math.inf)
    return (
        Direction(forward, ahead, start, _expired(ahead, hours.closes), _nearest(forward)),
        Direction(
            backward, behind, _clock(closing, math.inf), _expired(behind, -hours.opens), _nearest(backward)
        ),
    )


def _nearest(timing: Timing) -> Ints | None:
    return np.argsort(timing.spans["minutes"][DRIVE], axis=1) if len(timing.spans) > LAUNCH else None


def _clock(end: float, latest_start: float) -> Floats:
    return np.array(Clock(0.0, end, latest_start, 0.0)).reshape(1, FIELDS)


def _expired(levels: Levels, latest: Floats) -> Mask:
    begins = np.full(levels.size, -np.inf)
    if levels.per_minute:
        begins[1:] = levels.first + (np.arange(1, levels.size) - 1e-3) / levels.per_minute
    return np.asarray(begins[:, None] > latest)
