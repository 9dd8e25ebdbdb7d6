"""The part of a shift that each customer takes of any route that serves it, read from duals.

The programme over operations is solved for the least minutes, with no limit on trucks. A route then lasts at
least the prizes of its customers, for it keeps each connection cut of theirs by itself. So the prizes are
loads, with the shift as their capacity, and rounded capacity cuts apply to time.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ...problem.geometry import Floats
from ...problem.instance import Instance
from ...problem.settings import ROUNDING
from ...runtime.deadline import Deadline
from ..unit_costs import Prices
from .operation_cuts import connection_cuts
from .operation_lp import OperationLp, Snapshot
from .operation_model import OperationModel
from .operation_pricing import price

NEARLY_SOLVED = 0.02  # cuts are looked for once pricing can gain no more than this fraction
MOST_ROUNDS = 150


class Workloads(NamedTuple):
    shares: Floats  # by node; those of one route add up to at most 1
    shifts: float  # that all routes together take at least


class _LeastMinutes(OperationModel):
    serves_once = False  # so that no prize is negative

    def _size_trucks(self) -> None:
        """Rows on the trucks would have duals that belong to no customer."""


def workloads(instance: Instance, shift: float, deadline: Deadline, stop: Callable[[], bool]) -> Workloads:
    """They hold whenever the work is cut short."""
    model = _LeastMinutes(instance, Prices(instance, minute=1.0), shift, math.inf)
    lp, best, shares = OperationLp(model, Snapshot.first(model)), 0.0, np.zeros(model.nodes)
    for _ in range(MOST_ROUNDS):
        if stop() or not (multipliers := lp.solve(deadline)):
            break
        new, least = price(model, multipliers, np.zeros(len(model.costs), np.bool_), stop)
        if (bound := multipliers.value + least.sum() - ROUNDING * multipliers.size) > best:
            prizes = multipliers.prizes + least
            room = shift / model.unit - np.minimum(prizes, 0).sum() + ROUNDING * multipliers.size
            best, shares = bound, np.clip(prizes / room, 0, 1)
        nearly_solved = -least.sum() <= NEARLY_SOLVED * lp.objective
        if nearly_solved and (cuts := connection_cuts(model, lp.used, lp.shares)):
            lp.add_rows(cuts)
        elif new:
            lp.add_operations(new)
        else:
            break
    return Workloads(shares, float(best * model.unit / shift * (1 - ROUNDING)))
