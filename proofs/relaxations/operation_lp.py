"""The linear programme over operations, on HiGHS.

Its columns are the slacks, the depot drones with their trips, and then the operations. Its rows are the
model's, and then cuts and the limits of branches.
"""

from dataclasses import dataclass

import numpy as np
from highspy import HighsBasis, HighsModelStatus, HighsSolution
from scipy import sparse

from ...problem.geometry import Floats
from ...problem.instance import Mask
from ...runtime.deadline import Deadline
from ...runtime.highs import Programme, load, new_highs, rerun
from ..distances import Nodes
from ..simplex import DEVEX, DUAL_SIMPLEX, PRIMAL_SIMPLEX, sparse_lines, try_each
from .operation_cuts import Rows
from .operation_model import OperationModel
from .operations import Operations

COLUMNS_A_NODE, ROWS_A_NODE = 12, 2  # kept when idle ones are dropped
PENALTY = 5  # times the dearest quantity


@dataclass(frozen=True)
class Multipliers:
    """No plan has less than `value` plus the reduced costs of its operations."""

    value: float
    reduced_costs: Floats  # of the quantities, without what operations earn from connection cuts
    inside: Mask  # this and the next two are of the rows that have a price
    customer: Nodes
    prices: Floats
    size: float  # of all multipliers together
    prizes: Floats  # by node, for serving it: its row's dual and those of its connection cuts


@dataclass(frozen=True)
class Snapshot:
    """All that a branch hands on to its children."""

    rows: Rows
    operations: Operations
    basis: HighsBasis | None = None

    @classmethod
    def first(cls, model: OperationModel) -> "Snapshot":
        """With the short legs, and those of the depot."""
        legs = np.zeros(model.legs.shape, np.bool_)
        legs[model.near_legs] = legs[:, 0] = legs[:, :, 0] = True
        legs &= model.upper[model.legs] > 0
        return cls(Rows.none(model), Operations.legs(model.nodes, *np.nonzero(legs)))


class OperationLp:
    """Slack columns at a high price keep it feasible, so that there are always duals."""

    def __init__(self, model: OperationModel, start: Snapshot) -> None:
        self._model, singles = model, model.singles
        self._highs = new_highs(
            presolve="off", simplex_scale_strategy=0, simplex_dual_edge_weight_strategy=DEVEX
        )
        unserved = sparse.eye_array(len(model.rhs), model.nodes - 1)
        on_singles = model.by_quantity[singles].T
        matrix = sparse.hstack([1.0 * ~model.is_equation[:, None], unserved, on_singles])
        programme = Programme(
            costs=np.append(np.full(model.nodes, PENALTY * model.dearest), model.costs[singles]),
            matrix=matrix,
            row_lower=model.rhs,
            row_upper=np.where(model.is_equation, model.rhs, np.inf),
            upper=np.append(np.full(model.nodes, np.inf), model.upper[singles]),
        )
        load(self._highs, programme)
        self._first_row, self._first_operation = matrix.shape
        nothing = np.zeros(0, np.intp)
        self._operations, self._rows = start.operations[nothing], start.rows[nothing]
        self._solves = 0  # each lets more stay, so that dropping cannot go round in circles
        self.add_operations(start.operations)
        self.add_rows(start.rows)
        if start.basis is not None and start.basis.valid:
            self._highs.setBasis(start.basis)

    def solve(self, deadline: Deadline) -> Multipliers | None:
        """Keeps the solution in attributes. None if HiGHS is stopped or fails."""
        model, rows, highs = self._model, self._rows, self._highs
        shape = self._first_row + len(rows), self._first_operation + len(self._operations)
        if (highs.getNumRow(), highs.getNumCol()) != shape:
            return None  # HiGHS has refused a coefficient as too large
        if rerun(highs, deadline) != HighsModelStatus.kOptimal:
            return None
        solution, self.objective = highs.getSolution(), highs.getObjectiveValue()
        self.moved = highs.getInfo().simplex_iteration_count > 0  # else it sees no gain in what was added
        values = np.array(solution.col_value)
        slacks, singles, shares = np.split(values, [model.nodes, self._first_operation])
        self.feasible = slacks.sum() < 1e-7
        self.used, self.shares = self._operations[shares > 1e-7], shares[shares > 1e-7]
        self.quantities: Floats = self.shares @ self.used.quantities(model)
        self.quantities[model.singles] = singles
        own, duals = np.split(np.array(solution.row_dual), [self._first_row])
        own, duals = np.where(model.is_equation, own, np.maximum(own, 0)), np.maximum(duals, 0)
        value = own @ model.rhs + duals @ rows.lower
        reduced = model.costs - model.by_quantity @ own - duals @ rows.weights
        value += np.minimum(reduced[model.singles], 0) @ model.upper[model.singles]
        binding = np.flatnonzero(duals)
        self._drop_idle(solution)
        self._solves += 1
        size = np.abs(own).sum() + duals.sum()
        prizes = np.bincount(rows.customer, duals, model.nodes)[1:] + own[: model.nodes - 1]
        inside, customers = rows.inside[binding], rows.customer[binding]
        return Multipliers(value, reduced, inside, customers, duals[binding], size, np.append(0, prizes))

    def snapshot(self) -> Snapshot:
        return Snapshot(self._rows, self._operations, self._highs.getBasis())

    def add_operations(self, new: Operations) -> None:
        model, quantities = self._model, new.quantities(self._model)
        in_model = (quantities @ model.by_quantity).toarray()
        block = sparse_lines(np.hstack([in_model, self._rows.coefficients(model, new, quantities).T]))
        costs = np.minimum(quantities @ model.costs, PENALTY * model.dearest)
        self._highs.addCols(len(new), costs, np.zeros(len(new)), np.full(len(new), np.inf), *block)
        self._highs.setOptionValue("simplex_strategy", PRIMAL_SIMPLEX)
        self._operations += new

    def add_rows(self, new: Rows) -> None:
        self._append(new.lower, self._table(new))
        self._rows += new

    def try_rows(self, rows: Rows, iterations: int, deadline: Deadline) -> Floats:
        """An estimate of the objective with each one of `rows`, over the present operations."""
        table = self._table(rows)

        def add(row: int) -> None:
            self._append(rows.lower[[row]], table[[row]])

        return try_each(self._highs, len(rows), add, iterations, deadline)

    def _table(self, rows: Rows) -> Floats:
        on_slacks = np.eye(1, self._model.nodes).repeat(len(rows), axis=0)
        on_singles = rows.weights[:, self._model.singles].toarray()
        quantities = self._operations.quantities(self._model)
        return np.hstack(
            [on_slacks, on_singles, rows.coefficients(self._model, self._operations, quantities)]
        )

    def _append(self, lower: Floats, table: Floats) -> None:
        self._highs.addRows(len(lower), lower, np.full(len(lower), np.inf), *sparse_lines(table))
        self._highs.setOptionValue("simplex_strategy", DUAL_SIMPLEX)

    def _drop_idle(self, solution: HighsSolution) -> None:
        """Only what the last solution does not rest on goes, so that the next solve can start from it."""
        nodes, reduced = self._model.nodes, np.array(solution.col_dual[self._first_operation :])
        slack = (np.array(solution.row_value[self._first_row :]) - self._rows.lower) * self._rows.are_cuts
        if (rows := _idlest(slack, ROWS_A_NODE * nodes + self._solves)).size:
            self._highs.deleteRows(len(rows), (self._first_row + rows).astype(np.int32))
            self._rows = self._rows[np.delete(np.arange(len(slack)), rows)]
        if (columns := _idlest(reduced, COLUMNS_A_NODE * nodes + self._solves)).size:
            self._highs.deleteCols(len(columns), (self._first_operation + columns).astype(np.int32))
            self._operations = self._operations[np.delete(np.arange(len(reduced)), columns)]


def _idlest(idleness: Floats, kept: int) -> Nodes:
    """None until there are twice as many as are to be kept."""
    beyond = np.argsort(idleness)[kept if len(idleness) > 2 * kept else len(idleness) :]
    idle: Nodes = np.sort(beyond[idleness[beyond] > 1e-6])
    return idle
