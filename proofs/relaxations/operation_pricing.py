"""The operations that would improve the programme, and a bound on all that they could gain."""

from collections.abc import Callable

import numpy as np

from ...problem.geometry import Floats
from ...problem.instance import Mask
from .compiled.sorties import Duals, Found, price_sorties, shorten
from .operation_lp import Multipliers
from .operation_model import TANDEM, OperationModel
from .operations import Operations

QUICK_LEGS = 3
QUICK_WORK, MOST_WORK = 5_000, 1_000_000  # paths from one launch
IMPROVING = 1e-6  # above the tolerance of HiGHS, so that no column is found twice


def price(
    model: OperationModel, multipliers: Multipliers, barred: Mask, stop: Callable[[], bool]
) -> tuple[Operations, Floats]:
    """Improving operations without `barred` quantities.

    Also the least that each customer adds to the reduced costs of the operations that make its route.
    """
    costs = np.where(barred, np.inf, multipliers.reduced_costs)
    duals, legs = _duals(model, multipliers, costs)
    plain = Operations.legs(model.nodes, *_best(legs))
    found, whole = _search(model, duals, QUICK_WORK, stop)
    if not whole and len(plain) == 0 and found.reduced_cost.min() >= -IMPROVING:
        found, whole = _search(model, duals, MOST_WORK, stop)
    best = _best(found.reduced_cost)
    sorties = Operations(found.paths[best], np.full(len(best[0]), TANDEM), best[1], found.idle[best])
    # A plan at most once flies to a customer, drives on from it, and drives to it from the depot.
    gains = np.minimum(legs.min(axis=0), 0)
    least = found.reduced_cost.min(axis=0) + np.append(0, gains[1:].min(axis=1)) + gains[0]
    return sorties + plain, least if whole else np.full(model.nodes, -np.inf)


def _duals(model: OperationModel, multipliers: Multipliers, costs: Floats) -> tuple[Duals, Floats]:
    """For the search of sorties. Also the reduced cost of each fleet's legs, as operations."""
    cuts = multipliers.customer > 0
    customers, prices = multipliers.customer[cuts], multipliers.prices[cuts]
    inside = multipliers.inside[cuts].reshape(-1, model.fleets, model.nodes)
    from_outside = ~inside * prices[:, None, None]
    serves = (customers[:, None, None] == np.arange(model.nodes)) & ~inside
    # By einsum, which unlike @ wakes no threads.
    entering, serving = (np.einsum("kfi,kfj->fij", from_outside, 1.0 * ends) for ends in (inside, serves))
    legs = costs[model.legs] - entering - serving
    ways = np.where(np.eye(model.nodes), 0, np.maximum(legs[TANDEM], 0))
    shorten(ways)
    duals = Duals(
        arcs=costs[model.legs[TANDEM]],
        launches=costs[model.launches],
        landings=costs[model.landings],
        idling=costs[model.idle],
        legs=legs[TANDEM].copy(),
        successors=np.argsort(legs[TANDEM]),
        ways=ways,
        entering=entering[TANDEM].copy(),
        cut_inside=inside[:, TANDEM].copy(),
        cut_customer=customers,
        cut_dual=prices,
    )
    return duals, legs


def _search(model: OperationModel, duals: Duals, work: int, stop: Callable[[], bool]) -> tuple[Found, bool]:
    """The flag says that no sortie was overlooked."""
    nodes, whole = model.nodes, True
    found = Found(
        np.zeros((nodes, nodes)), np.zeros((nodes, nodes)), np.empty((nodes, nodes, nodes + 1), np.int16)
    )
    for launch in range(nodes):
        if not price_sorties(model.times, duals, found, launch, nodes, work):
            price_sorties(model.times, duals, found, launch, QUICK_LEGS, QUICK_WORK)
            whole = False
        if work > QUICK_WORK and (stop() or (not whole and found.reduced_cost.min() < -IMPROVING)):
            return found, False
    return found, whole


def _best(reduced_costs: Floats) -> tuple[np.ndarray, ...]:
    """The improving entries that are the best of their row or of their column."""
    of_row, of_column = (reduced_costs.min(axis=axis, keepdims=True) for axis in (-1, -2))
    return np.nonzero(
        ((reduced_costs == of_row) | (reduced_costs == of_column)) & (reduced_costs < -IMPROVING)
    )
