"""The rows that the programme over operations takes on as it goes."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ...problem.geometry import Floats
from ...problem.instance import Mask
from ..compiled.minimum_cut import falls_short
from ..compiled.set_search import Service
from ..distances import Nodes
from ..overloads import most_violated, needs, overloaded_districts
from .operation_model import OperationModel
from .operations import Operations

LEAST_VIOLATION = 0.01
CREEP = 0.02  # a little flow along short legs picks, of many violated sets, those with a wide moat
FEW_CUTS, MOST_ROUNDED_CUTS = 4, 20


@dataclass(frozen=True)
class Rows:
    """Each sums quantities by `weights`, and is at least `lower`. A cut is about the places `inside` a set.

    A connection cut also has a `customer`, and says that some operation or trip starts outside the set, and
    ends in it or serves the customer. Any other row has the customer 0.
    """

    lower: Floats
    weights: sparse.csr_array
    inside: Mask
    customer: Nodes

    @classmethod
    def sums(cls, model: OperationModel, weights: sparse.csr_array, lower: Floats) -> "Rows":
        nowhere = np.zeros((len(lower), model.fleets * model.nodes), np.bool_)
        return cls(lower, weights, nowhere, np.zeros(len(lower), np.intp))

    @classmethod
    def none(cls, model: OperationModel) -> "Rows":
        return cls.sums(model, sparse.csr_array((0, len(model.costs))), np.zeros(0))

    @classmethod
    def connections(cls, model: OperationModel, inside: Mask, customers: Nodes) -> "Rows":
        ones, shape = np.ones(len(customers)), (len(customers), len(model.costs))
        trips = sparse.csr_array((ones, model.trips[customers], np.arange(len(ones) + 1)), shape=shape)
        return cls(ones, trips, inside, customers)

    @property
    def are_cuts(self) -> Mask:
        """The others are the limits of branches."""
        return np.asarray(self.inside.any(axis=1) | (self.customer > 0))

    def barred(self) -> Mask:
        """The quantities that the limits of branches hold at 0."""
        return np.asarray(((self.lower == 0) & ~self.are_cuts) @ self.weights < 0)

    def __len__(self) -> int:
        return len(self.lower)

    def __getitem__(self, rows: Nodes) -> "Rows":
        return Rows(self.lower[rows], self.weights[rows], self.inside[rows], self.customer[rows])

    def __add__(self, other: "Rows") -> "Rows":
        return Rows(
            np.append(self.lower, other.lower),
            sparse.vstack([self.weights, other.weights], format="csr"),
            np.vstack([self.inside, other.inside]),
            np.append(self.customer, other.customer),
        )

    def coefficients(
        self, model: OperationModel, operations: Operations, quantities: sparse.csr_array
    ) -> Floats:
        """By row and operation, given the operations' `quantities`."""
        starts, ends = (model.place(operations.fleets, end) for end in (operations.starts, operations.ends))
        reaches = self.inside[:, ends] | operations.served.T[self.customer]
        summed = (self.weights @ quantities.T).toarray()
        return np.asarray(summed + (~self.inside[:, starts] & reaches & (self.customer > 0)[:, None]))


def connection_cuts(model: OperationModel, used: Operations, shares: Floats) -> Rows:
    """Exact separation: a flow from the depot along the operations, which ends in those that serve one."""
    starts, ends = (model.place(used.fleets, end) for end in (used.starts, used.ends))
    fleets, *near = model.near_legs
    near_tails, near_heads = (model.place(fleets, end) for end in near)
    sink, found = model.fleets * model.nodes, dict[int, Mask]()
    for creep in (CREEP, 0.0):
        tails, capacities = np.append(starts, near_tails), np.append(shares, np.full(len(fleets), creep))
        for customer, serves in enumerate(used.served.T if len(found) < FEW_CUTS else ()):
            heads, inside = np.append(np.where(serves, sink, ends), near_heads), np.zeros(sink + 1, np.bool_)
            if falls_short(tails, heads, capacities, float(shares @ serves) - LEAST_VIOLATION, inside):
                found.setdefault(customer, inside[:sink])
    sets = np.array(list(found.values()), np.bool_).reshape(-1, sink)
    return Rows.connections(model, sets, np.array(list(found), np.intp))


def rounded_cuts(model: OperationModel, quantities: Floats, loads: Floats) -> Rows:
    """Rounded capacity cuts, for any `loads` of which no route has more than 1."""
    service = Service(quantities[model.legs].sum(axis=0), quantities[model.launches], quantities[model.trips])
    loads, cuts = np.where(service.trips < 0.5, loads, 0), Rows.none(model)
    for inside in most_violated(overloaded_districts(service, loads), MOST_ROUNDED_CUTS):
        (trucks, flights), outside, weights = (
            needs(loads, inside),
            ~inside[:, None],
            np.zeros(len(quantities)),
        )
        weights[model.legs], weights[model.launches] = outside & inside, outside * flights
        weights[model.trips] = flights
        cut = Rows.sums(model, sparse.csr_array(weights[None]), np.full(1, float(trucks)))
        cut.inside.reshape(model.fleets, -1)[:] = inside
        cuts += cut
    return cuts


def budget_cuts(model: OperationModel, quantities: Floats, least_violation: float) -> Rows:
    """The trucks that drive into a set bring as much of each budget as is spent there."""
    cuts = Rows.none(model)
    for budget in model.budgets:
        legs = model.legs[budget.fleet]
        for inside in _overspent(
            quantities[legs], budget.leeway, budget.spending @ quantities, least_violation
        ):
            weights = -(inside @ budget.spending)
            weights[legs] += budget.leeway * inside * ~inside[:, None]
            if weights @ quantities < -least_violation / 2:
                cut = Rows.sums(model, sparse.csr_array(weights[None]), np.zeros(1))
                cut.inside.reshape(model.fleets, -1)[budget.fleet] = inside
                cuts += cut
    return cuts


def _overspent(driven: Floats, leeway: Floats, spent: Floats, least_violation: float) -> list[Mask]:
    """Exact separation: the budget flows from the depot along the legs, to where it is spent."""
    (origins, destinations), sink = np.nonzero(driven > 0), len(spent)
    tails, heads = np.append(origins, np.arange(1, sink)), np.append(destinations, np.full(sink - 1, sink))
    capacities, inside = np.append((driven * leeway)[driven > 0], spent[1:]), np.zeros(sink + 1, np.bool_)
    if not falls_short(tails, heads, capacities, spent[1:].sum() - least_violation, inside):
        return []
    within = (driven > 0) & inside[:sink] & inside[:sink, None]
    parts = connected_components(sparse.csr_array(within), directed=False)[1]
    return [parts == part for part in np.unique(parts[inside[:sink]])]
