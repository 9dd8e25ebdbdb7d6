"""Bounds from a core of the customers, where most lie on the way to others and only slow pricing down.

Without sorties and short cuts, a plan less some customers is still a plan, and no dearer. So the optimum of
a core is a bound. The core grows by the customers that its best plan passes furthest from.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...problem.instance import Instance, Mask
from ...problem.ledger import Ledger
from ...problem.plan import DepotDrone, Plan, Route, route_from_nodes
from ...runtime.deadline import Deadline
from ..distances import Roads
from .incumbent import SOURCE
from .parameters import Parameters
from .partner import Partner
from .scope import first_scope
from .search import search

LEAST_CUSTOMERS = 30
FIRST_LOSS = 0.005  # of the best plan's minutes, that the first core may leave out
FIRST_SHARE, LAST_SHARE = 0.6, 0.85  # of the customers, that the first and the last core may have
GROWTH = 0.07
WORTH_A_PROOF = 0.985  # of the best plan's cost, that a core's must reach
PARAMETERS = Parameters(neighbours=4, most_neighbours=10)  # in clusters, cuts do more than memory
NEARLY = 0.15  # of the gap that a core's best plan leaves in any case


class Core(Ledger):
    """The ledger of some of the customers of `whole`, which gets its bounds."""

    def __init__(self, whole: Ledger, kept: Mask) -> None:
        super().__init__(whole.instance.with_customers(np.flatnonzero(kept)[1:].tolist()))
        self._whole = whole
        if whole.plan is not None:
            self.offer(_only(whole.plan, self.instance), "start")

    def raise_bound(self, bound: float, source: str) -> None:
        super().raise_bound(bound, source)
        self._whole.raise_bound(bound, source)

    @property
    def closed(self) -> bool:
        whole = self._whole
        little_to_gain = self.value - whole.bound < NEARLY * (whole.value - self.value)
        return super().closed or whole.closed or little_to_gain


def bound_by_cores(ledger: Ledger, deadline: Deadline, partner: Partner) -> None:
    """Search ever larger cores, unless that is unlikely to pay. A heuristic tells which are too small."""
    instance = ledger.instance
    shrinks = instance.geometry.triangular_roads and not instance.may_ride.any()
    wanted = len(instance.customers) >= LEAST_CUSTOMERS and not instance.minimises_makespan
    if ledger.plan is None or not (shrinks and wanted and "load" in first_scope(ledger).dropped):
        return
    kept = _first_core(instance, ledger.plan)
    most = LAST_SHARE if kept.mean() <= FIRST_SHARE else 0.0
    while kept.mean() <= most and not (ledger.closed or deadline.expired):
        core = Core(ledger, kept)
        if partner.improve is not None:
            partner.improve(core, deadline)
        if partner.improve is None or core.value >= WORTH_A_PROOF * ledger.value:
            search(core, deadline, replace(partner, seeds=tuple), PARAMETERS)
        if core.plan is None:
            return
        plan, order = _completed(instance, core.plan, kept)
        ledger.attempt(plan, SOURCE)
        kept[order[: 1 + int(GROWTH * kept.sum())]] = True


def _only(plan: Plan, core: Instance) -> Plan:
    def among(ids: Sequence[str]) -> list[str]:
        return [each for each in ids if each in core.node_of]

    routes = [Route(stops) for route in plan.routes if (stops := among(route.stops))]
    return Plan(
        routes, [DepotDrone(trips) for drone in plan.depot_drones if (trips := among(drone.customers))]
    )


def _tours(instance: Instance, plan: Plan) -> list[list[int]]:
    return [[0, *(instance.node_of[stop] for stop in route.stops), 0] for route in plan.routes]


def _first_core(instance: Instance, plan: Plan) -> Mask:
    """By node. It leaves out the stops that take the least time, one by one."""
    minutes, tours = Roads(instance).matrix() + instance.service_minutes, _tours(instance, plan)
    kept = np.ones(len(minutes), np.bool_)
    spare = FIRST_LOSS * sum(minutes[tour[:-1], tour[1:]].sum() for tour in tours)
    while savings := [
        (minutes[before, stop] + minutes[stop, after] - minutes[before, after], stop, tour)
        for tour in tours
        for before, stop, after in zip(tour, tour[1:], tour[2:], strict=False)
    ]:
        saving, stop, tour = min(savings)
        if (spare := spare - saving) < 0:
            break
        tour.remove(stop)
        kept[stop] = False
    return kept


def _completed(instance: Instance, plan: Plan, kept: Mask) -> tuple[Plan, list[int]]:
    """The plan with every other customer as a stop, by farthest insertion. Also the order of those."""
    minutes, tours = Roads(instance).matrix(), _tours(instance, plan) or [[0, 0]]
    left, order = np.flatnonzero(~kept), []
    while len(left):
        legs = [(tour, place) for tour in tours for place in range(1, len(tour))]
        before, after = np.array([tour[place - 1 : place + 1] for tour, place in legs]).T
        detours = minutes[before, left[:, None]] + minutes[left[:, None], after] - minutes[before, after]
        farthest = int(detours.min(axis=1).argmax())
        tour, place = legs[detours[farthest].argmin()]
        tour.insert(place, left[farthest])
        order.append(int(left[farthest]))
        left = np.delete(left, farthest)
    return replace(plan, routes=[route_from_nodes(instance, tour[1:-1]) for tour in tours]), order
