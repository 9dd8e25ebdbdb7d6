"""Which problem one search tree states: the instance, less the limits that are not expected to bind.

Dropping a limit can only lower the optimum, so every bound holds. Where the master's solution breaks a
dropped limit, the search begins again with it.
"""

import math
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ...problem.fleet import fewest_trucks, most_trucks, truck_shares
from ...problem.instance import Instance
from ...problem.ledger import Ledger
from ...problem.scheduling import time_route
from ...problem.settings import ceiling

# "packing": the depot drones' minutes are pooled. "rounding": demands are rounded down to whole levels.
# "waiting": a wait for a window takes neither wages nor endurance. "roughness": all that a rough scope drops.
Limit = Literal["shift", "load", "packing", "rounding", "waiting", "roughness"]

_SLACK = 0.85  # a limit of which less is used is expected not to bind
_MANY_CUSTOMERS = 30
_FIRST_OVERTIME, _MOST_OVERTIME = 2.0, 8.0
_DETOURS = 1.5  # a plan's minutes over those of the quickest way to each customer


class Binding(Exception):
    """A dropped limit matters after all."""

    def __init__(self, limit: Limit) -> None:
        self.limit = limit


@dataclass(frozen=True)
class Scope:
    dropped: frozenset[Limit] = frozenset({"packing", "rounding"})
    by_time: bool = False  # whether time fills a route sooner than load does
    overtime: float = math.inf  # in wages: the price at which a route may overrun a shift that is kept
    horizon: float = math.inf  # under makespan, only plans that end by then are looked at
    least_value: float = 0.0  # known of every plan
    fewest_trucks: int = 0  # likewise
    rough: bool = False  # the shifts are one row, and what is dropped stays so until there is time to spare

    def keeping(self, limit: Limit) -> "Scope":
        """One step closer to keeping the limit."""
        if limit in self.dropped:
            return replace(self, dropped=self.dropped - {limit})
        return replace(self, overtime=4 * self.overtime if self.overtime < _MOST_OVERTIME else math.inf)


def has_customer_windows(instance: Instance) -> bool:
    return any(each.opens is not None or each.closes is not None for each in instance.customers)


def truck_shift(instance: Instance) -> float:
    """Without customers' windows nobody starts late, so the depot's closing is one more shift."""
    shift = ceiling(instance.truck.shift_minutes)
    day = ceiling(instance.depot.closes) - instance.start
    if has_customer_windows(instance):
        return shift if shift < day else math.inf
    return min(shift, day)


def needs_horizon(instance: Instance) -> bool:
    """Whether the objective is a makespan that is no route's cost.

    That is so with several vehicles, and with one that may have to leave late to keep its shift.
    """
    leaves_late = has_customer_windows(instance) and truck_shift(instance) < math.inf
    several = most_trucks(instance) > 1 or bool(instance.may_trip.any())
    return instance.minimises_makespan and (several or leaves_late)


def first_scope(ledger: Ledger) -> Scope:
    """Judged by the best plan so far. A wrong guess costs only time."""
    instance = ledger.instance
    minutes, shift = _route_minutes(ledger), truck_shift(instance)
    truckloads = float(truck_shares(instance)[instance.may_stop | instance.may_ride].sum())
    windows, dropped = has_customer_windows(instance), set(Scope.dropped)
    # Without the shift, routes would merge until they were full.
    merged = sum(minutes) / max(1, fewest_trucks(instance))
    if merged < _SLACK * shift:
        dropped.add("shift")
    trucks = len(minutes) if ledger.plan else min(sum(minutes), 1e300) / max(shift, 1e-9)
    roomy = truckloads < _SLACK * max(1, trucks)
    if roomy:
        dropped.add("load")
    # With windows a strict shift lets few labels dominate others, and a priced one nearly as many as none.
    priced = windows and instance.truck.hourly_cost > 0 and not instance.minimises_makespan
    by_time = windows or roomy or needs_horizon(instance)
    return Scope(frozenset(dropped), by_time, _FIRST_OVERTIME if priced else math.inf)


def rough_scope(instance: Instance, scope: Scope) -> Scope | None:
    """For a first bound where exact pricing may take too long: with windows and many customers.

    That is so with sorties, and where a shift and wages both make it matter when a route began.
    """
    many = len(instance.customers) > _MANY_CUSTOMERS and not instance.minimises_makespan
    paid_shifts = instance.truck.hourly_cost > 0 and truck_shift(instance) < math.inf
    if not (many and has_customer_windows(instance) and (instance.may_ride.any() or paid_shifts)):
        return None
    return replace(scope, dropped=scope.dropped | {"shift"}, rough=True)


def _route_minutes(ledger: Ledger) -> list[float]:
    """Those of the best plan's routes, or else a guess at their sum."""
    instance = ledger.instance
    if ledger.plan is not None:
        return [time_route(instance, route).minutes for route in ledger.plan.routes]
    minutes, stops = instance.geometry.minutes_matrix(), instance.may_stop
    np.fill_diagonal(minutes, np.inf)
    round_trips = (minutes[0] + minutes[:, 0])[stops]
    trucks = fewest_trucks(instance)
    reaching = trucks * float(np.median(round_trips)) if trucks and len(round_trips) else 0.0
    return [_DETOURS * float((minutes.min(axis=0) + instance.service_minutes)[stops].sum()) + reaching]
