"""The search's dealings with the ledger, in the graph's scaled costs."""

import math
import threading
import time
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cached_property
from itertools import islice

import numpy as np

from ...problem.instance import Mask
from ...problem.ledger import Ledger
from ...problem.plan import Plan, Route, depot_drone_from_nodes
from ...runtime.deadline import Deadline
from .building import build_graph
from .effort import Effort
from .graph import DAY, DEAREST_STEP, Graph
from .labelling_driver import TooMany
from .master import Fractional, Stopped
from .routes import Routes, from_plan, to_plan_route
from .scope import Limit, needs_horizon, truck_shift

SOURCE = "columns"
JUST_BELOW = 1 - 4e-7  # well within the gap that the ledger calls optimal

_BRIEF_SECONDS, _BRIEF_SHARE = 1.5, 0.25
_MOST_SEEDS = 1000
_CLOSE_ENOUGH = 1e-7  # a tenth of the gap that the ledger calls optimal
_ROUNDING = 1e-9  # covers floating-point sums and the noise that breaks ties


class _Patience(threading.local):
    ends = math.inf


class Incumbent:
    def __init__(self, graph: Graph, ledger: Ledger, deadline: Deadline) -> None:
        self.graph, self.ledger, self.deadline = graph, ledger, deadline
        self.effort, self._own_value = Effort(), math.inf
        self.cancelled = False
        self._began, self._patience = time.monotonic(), _Patience()
        self._has_horizon = needs_horizon(graph.instance)

    def poll(self) -> None:
        reached = self._has_horizon and self.ledger.value * JUST_BELOW < self.graph.scope.horizon
        if self.deadline.expired or self.ledger.closed or reached or self.cancelled:
            raise Stopped
        if time.monotonic() > self._patience.ends:
            raise TooMany

    @contextmanager
    def briefly(self) -> Iterator[None]:
        """Make `poll` raise `TooMany` once optional work has taken a good share of the time so far."""
        now = time.monotonic()
        self._patience.ends = now + _BRIEF_SECONDS + _BRIEF_SHARE * (now - self._began)
        try:
            yield
        finally:
            self._patience.ends = math.inf

    @property
    def cutoff(self) -> float:
        """A part of the search whose bound reaches this holds no plan worth having. It never rises."""
        graph, value = self.graph, self.ledger.value
        cutoff = min(value * (1 - _CLOSE_ENOUGH), graph.scope.horizon)
        if (unit := graph.cost_unit) and value < math.inf:
            next_best = math.ceil(value / unit * (1 - _ROUNDING)) - 1
            cutoff = min(cutoff, (next_best + 0.01) * unit + 10 * _ROUNDING * value)
        return min(cutoff * graph.scale, graph.trusted_up_to)

    @property
    def alone(self) -> bool:
        """Whether nobody else has found a plan as good as this search's own."""
        return self.ledger.value >= self._own_value

    @property
    def outgrew_scale(self) -> bool:
        """Whether a search on costs scaled by the new bound would get further."""
        return self.ledger.bound * self.graph.scale > DEAREST_STEP / 4

    def claim(self, bound: float) -> None:
        """Report that every plan below the cutoff costs at least `bound`."""
        graph, bound = self.graph, min(bound, self.cutoff)
        if bound >= graph.dearest_plan:  # the graph holds no plan at all
            self.ledger.raise_bound(graph.scope.horizon, SOURCE)
            return
        bound = max(0.0, (bound * (1 - _ROUNDING) - 100 * _ROUNDING) / graph.scale)
        unit = graph.cost_unit
        self.ledger.raise_bound(math.ceil(bound / unit) / round(1 / unit) if unit else bound, SOURCE)

    def good_routes(self, seeds: Iterable[Route]) -> Routes:
        plan = self.ledger.plan or Plan()
        routes = dict.fromkeys([*plan.routes, *islice(seeds, _MOST_SEEDS)])
        return from_plan(self.graph, routes, [drone for drone in plan.depot_drones if drone.customers])

    def broken_limits(self, routes: Routes) -> dict[Limit, Mask]:
        """Which routes break each limit on trucks that the graph leaves out."""
        truck, trucks = self.graph.truck, routes.fleets != DAY
        dropped, broken = self.graph.scope.dropped, dict[Limit, Mask]()
        limit: Limit = "rounding" if truck.most_weight else "load"
        if limit in dropped:
            broken[limit] = trucks & (routes.visits() @ truck.demands > truck.capacity)
        if self._with_shift is not None:
            wages = self._with_shift.truck.waiting_wages(routes.offsets, routes.steps)
            broken["shift"] = trucks & ~np.isfinite(wages)
        return broken

    @cached_property
    def _with_shift(self) -> Graph | None:
        instance, scope = self.graph.instance, self.graph.scope
        if truck_shift(instance) == math.inf or ("shift" not in scope.dropped and scope.overtime == math.inf):
            return None
        return build_graph(instance, replace(scope, dropped=scope.dropped - {"shift"}, overtime=math.inf))

    def offer_rounded(self, solution: Fractional) -> None:
        """Offer the plan that `solution` is, even if it shares a route between equal columns."""
        served, chosen = solution.trips > 0.5, []
        visits = solution.routes.visits()[:, 1:]
        for route in np.argsort(-solution.values):
            if (served[1:] + visits[route]).max() <= 1:
                served[1:] |= visits[route] > 0
                chosen.append(route)
        if served[1:].all():
            self._offer(solution.routes[np.array(chosen, dtype=np.int64)], solution)

    def _offer(self, routes: Routes, solution: Fractional) -> None:
        graph, trips = self.graph, np.flatnonzero(solution.trips > 0.5).tolist()
        days = graph.depot_drones.pack(trips, solution.depot_drones)
        if days is None:
            return
        walks = map(routes.walk, np.flatnonzero(routes.fleets == DAY))
        days = days + [[step[2] for step in walk[:-1]] for walk in walks]
        driven = [to_plan_route(graph, routes.walk(route)) for route in np.flatnonzero(routes.fleets != DAY)]
        plan = Plan(driven, [depot_drone_from_nodes(graph.instance, day) for day in days])
        if self.ledger.attempt(plan, SOURCE):
            self._own_value = self.ledger.value
