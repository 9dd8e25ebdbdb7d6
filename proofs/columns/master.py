"""The master: a linear programme over some routes, kept in HiGHS between solves.

Its columns are the slacks, the depot drones, their trips, and then the routes. Its rows serve each customer,
tie each trip to a depot drone, and then are `rows`. Each customer has a shortfall and a surplus, and all
other rows share a shortfall. Their duals keep the master feasible and its duals in a box.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from highspy import HighsBasis, HighsModelStatus

from ...problem.instance import Mask
from ...runtime.deadline import Deadline
from ...runtime.highs import new_highs, rerun
from ..simplex import DUAL_SIMPLEX, PRIMAL_SIMPLEX, sparse_lines, try_each
from .compiled.steps import TRIP, Floats, Ints
from .graph import DAY, Graph
from .routes import Routes
from .rows import FlowRow, Row, Rows

_FEW_FLOW_ROWS = 80
_SHARED_RADII = 100
_MOST_SURPLUS = 0.3  # without a limit, a box that holds no feasible duals would make the master unbounded
ZERO = 1e-6


class Stopped(Exception):
    """Time is up, or the ledger is closed."""


class Unsolved(Exception):
    """HiGHS failed on the master."""


@dataclass(frozen=True)
class Fractional:
    """A solution of the master, with only the routes that it uses."""

    objective: float
    routes: Routes
    places: Ints  # of these routes among the master's
    values: Floats
    trips: Floats  # that are taken one by one
    depot_drones: float

    @cached_property
    def flows(self) -> Floats:
        return self.routes.flows(self.values)

    @property
    def repeats(self) -> float:
        """The share of all services that go to a customer whom the same route has served before."""
        return (
            float(self.values @ np.maximum(self.routes.visits()[:, 1:] - 1, 0).sum(axis=1))
            / self.routes.nodes
        )

    @property
    def flown(self) -> Floats:
        """By depot drones, to each customer."""
        return np.asarray(self.trips + np.append(0, self.flows[TRIP].sum(axis=0)[1:]))


class Master:
    def __init__(self, graph: Graph, deadline: Deadline, rows: Sequence[Row], routes: Routes) -> None:
        self.graph, self._deadline = graph, deadline
        self.rows, self.routes = Rows(graph.nodes, ()), Routes.of(graph.nodes)
        self._highs = new_highs(presolve="off", simplex_scale_strategy=0)
        self._trips = np.flatnonzero(np.isfinite(graph.trip_costs))
        self._customers = graph.nodes - 1
        self._first_row = self._customers + len(self._trips)
        self._slacks = 2 * self._customers + 1
        self._first_route = self._slacks + 1 + len(self._trips)
        self._strategy = DUAL_SIMPLEX
        self._add_frame()
        self.add_rows(rows)
        self.add_routes(routes)

    @property
    def basis(self) -> HighsBasis:
        return self._highs.getBasis()

    def restore(self, basis: HighsBasis) -> None:
        if basis.valid:
            self._highs.setBasis(basis)

    def set_box(self, centre: Floats, radius: float) -> None:
        """Keep each customer's dual within about `radius` of `centre`, which is indexed by node."""
        costs = np.concatenate(
            [centre[1:] + radius, radius - centre[1:], [_SHARED_RADII * len(centre) * radius]]
        )
        self._highs.changeColsCost(self._slacks, np.arange(self._slacks, dtype=np.int32), costs)

    def solve(self) -> None:
        """Sets `objective` and `duals`, the latter in the order that `Duals` takes."""
        self._highs.setOptionValue("simplex_strategy", self._strategy)
        if self._run() != HighsModelStatus.kOptimal:
            self._highs.clearSolver()
            self._highs.setOptionValue("simplex_strategy", DUAL_SIMPLEX)
            if self._run() != HighsModelStatus.kOptimal:
                raise Unsolved
        self._strategy = PRIMAL_SIMPLEX
        self._solution = self._highs.getSolution()
        self.objective: float = self._highs.getObjectiveValue()
        self._values, duals = np.array(self._solution.col_value), np.array(self._solution.row_dual)
        self.duals = np.concatenate([[0.0], duals[: self._customers], duals[self._first_row :]])

    def slack(self) -> float:
        return float(self._values[: self._slacks].sum())

    def trucks(self) -> float:
        return float(self._values[self._first_route :][self.routes.fleets != DAY].sum())

    def fractional(self) -> Fractional:
        trips, values = np.zeros(self.graph.nodes), self._values[self._first_route :]
        trips[self._trips] = self._values[self._slacks + 1 : self._first_route]
        used = np.flatnonzero(values > ZERO)
        drones = self._values[self._slacks] + values[self.routes.fleets == DAY].sum()
        return Fractional(self.objective, self.routes[used], used, values[used], trips, drones)

    def add_routes(self, routes: Routes) -> None:
        ties = np.zeros((len(routes), len(self._trips)))
        table = np.hstack([routes.visits()[:, 1:], ties, self.rows.coefficients(self.graph, routes)])
        self._append_columns(routes.costs(self.graph), np.full(len(routes), np.inf), table)
        self.routes += routes

    def add_rows(self, rows: Sequence[Row]) -> None:
        self._append_rows(Rows(self.graph.nodes, rows))
        self.rows = Rows(self.graph.nodes, [*self.rows.all, *rows])
        self._strategy = DUAL_SIMPLEX

    def insist_on(self, route: int) -> None:
        self._highs.changeColBounds(self._first_route + route, 1, np.inf)
        self._strategy = DUAL_SIMPLEX

    def keep_routes(self, kept: Mask) -> None:
        if not kept.all():
            dropped = (np.flatnonzero(~kept) + self._first_route).astype(np.int32)
            self._highs.deleteCols(len(dropped), dropped)
            self.routes = self.routes[kept]

    def keep_rows(self, kept: Mask) -> None:
        if not kept.all():
            dropped = (np.flatnonzero(~kept) + self._first_row).astype(np.int32)
            self._highs.deleteRows(len(dropped), dropped)
            self.rows = Rows(self.graph.nodes, [self.rows.all[place] for place in np.flatnonzero(kept)])

    def drop_dear_routes(self, most: int) -> None:
        """Keep about the `most` routes of least reduced cost. Call it straight after `solve`."""
        if len(self.routes) > most:
            reduced = np.array(self._solution.col_dual)[self._first_route :]
            used = self._values[self._first_route :] > 0
            self.keep_routes(used | (reduced <= max(ZERO, np.partition(reduced, most)[most])))

    def drop_idle_cuts(self) -> None:
        """Drop the cuts whose slack is in the basis. Call it straight after `solve`."""
        basic = self._highs.getBasicVariables()[1]  # type: ignore[attr-defined]
        idle = np.zeros(self._first_row + len(self.rows), dtype=bool)
        idle[-1 - basic[basic < 0]] = True
        is_cut = np.array([row.is_cut for row in self.rows.all], dtype=bool)
        if len(self.rows.flows) < _FEW_FLOW_ROWS:  # they cost pricing nothing, and are often needed again
            is_cut[self.rows.flow_places] = False
        self.keep_rows(~(idle[self._first_row :] & is_cut))

    def try_rows(self, rows: Sequence[FlowRow], iterations: int) -> Floats:
        """An estimate of the objective with each one of `rows`, over the present routes."""

        def add(row: int) -> None:
            self._append_rows(Rows(self.graph.nodes, [rows[row]]))

        objectives = try_each(self._highs, len(rows), add, iterations, self._deadline)
        if self._deadline.expired:
            raise Stopped
        return objectives

    def _run(self) -> HighsModelStatus:
        status = rerun(self._highs, self._deadline)
        if self._deadline.expired:
            raise Stopped
        return status

    def _add_frame(self) -> None:
        customers, trips = self._customers, len(self._trips)
        lower = np.concatenate([np.ones(customers), np.full(trips, -np.inf)])
        upper = np.concatenate([np.ones(customers), np.zeros(trips)])
        self._highs.addRows(self._first_row, lower, upper, *sparse_lines(np.zeros((self._first_row, 0))))
        table, drone = np.zeros((self._first_route, self._first_row)), self._slacks
        table[: 2 * customers, :customers] = np.vstack([np.eye(customers), -np.eye(customers)])
        table[drone, customers:] = -1
        table[drone + 1 :, customers:] = np.eye(trips)
        table[drone + 1 + np.arange(trips), self._trips - 1] = 1
        costs = np.zeros(self._first_route)
        costs[drone], costs[drone + 1 :] = self.graph.drone_cost, self.graph.trip_costs[self._trips]
        most = np.full(self._first_route, np.inf)
        most[customers : 2 * customers], most[drone] = _MOST_SURPLUS, self.graph.depot_drones.most_pooled
        self._append_columns(costs, most, table)

    def _append_columns(self, costs: Floats, most: Floats, table: Floats) -> None:
        self._highs.addCols(len(costs), costs, np.zeros(len(costs)), most, *sparse_lines(table))

    def _append_rows(self, rows: Rows) -> None:
        shortfalls = np.zeros((len(rows), self._slacks))
        shortfalls[:, -1] = np.maximum(rows.lower, 0)
        parts = [
            shortfalls,
            rows.depot[:, None],
            rows.trips[:, self._trips],
            rows.coefficients(self.graph, self.routes).T,
        ]
        self._highs.addRows(len(rows), rows.lower, rows.upper, *sparse_lines(np.hstack(parts)))
