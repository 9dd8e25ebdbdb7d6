"""Splitting the programme over operations in two, by a count that every plan makes whole."""

import numpy as np
from scipy import sparse

from ...problem.geometry import Floats
from ...runtime.deadline import Deadline
from ..simplex import off_whole
from .linear_model import matrix_of
from .operation_cuts import Rows
from .operation_lp import Multipliers, OperationLp
from .operation_model import OperationModel
from .tree import WHOLE

SETS, OF_A_FAMILY, FAMILIES = 4, 3, 2  # candidates for a split
TRIAL_ITERATIONS = 40
CLEAR_FRACTION = 0.05


def split(
    model: OperationModel, lp: OperationLp, multipliers: Multipliers, most: float, deadline: Deadline
) -> list[Rows]:
    """The two limits that raise the objective most, up to `most`. None if every count is whole."""
    counts = _candidates(model, lp.quantities, multipliers)
    if not (size := counts.shape[0]):
        return []
    below, best = np.floor(counts @ lp.quantities), 0
    limits = Rows.sums(model, sparse.vstack([-counts, counts], format="csr"), np.append(-below, below + 1))
    if size > 1:
        objectives = np.minimum(lp.try_rows(limits, TRIAL_ITERATIONS, deadline), most)
        best = int(np.maximum(objectives - lp.objective, 1e-6).reshape(2, size).prod(axis=0).argmax())
    return [limits[np.array([best + side])] for side in (0, size)]


def _candidates(model: OperationModel, quantities: Floats, multipliers: Multipliers) -> sparse.csr_array:
    vehicles, *others = model.counts
    if (fractional := np.flatnonzero(off_whole(vehicles @ quantities) > WHOLE)).size:
        return vehicles[fractional[:1]]
    families = [each for family in others if (each := _most_doubtful(model, family, quantities)).shape[0]]
    sets = _drives_into_sets(model, quantities, multipliers)
    return sparse.vstack([sets, *families[:FAMILIES]], format="csr")


def _most_doubtful(model: OperationModel, family: sparse.csr_array, quantities: Floats) -> sparse.csr_array:
    """The counts that are furthest from whole, with a liking for those of dear quantities."""
    counts = family[np.flatnonzero(off_whole(family @ quantities) > WHOLE)]
    costs = counts @ (np.where(quantities > 0, model.costs, 0) * quantities) / (counts @ quantities)
    return counts[np.argsort(-off_whole(counts @ quantities) * np.sqrt(costs + 1e-9))[:OF_A_FAMILY]]


def _drives_into_sets(
    model: OperationModel, quantities: Floats, multipliers: Multipliers
) -> sparse.csr_array:
    """For the sets of some cuts. A cut's price tells what one more drive into its set would cost."""
    by_fleet = multipliers.inside.reshape(-1, model.fleets, model.nodes)
    together = by_fleet.any(axis=1, keepdims=True).repeat(model.fleets, axis=1)
    sets, same = np.unique(np.concatenate([by_fleet, together]), axis=0, return_inverse=True)
    prices = np.bincount(same.ravel(), np.tile(multipliers.prices, 2), len(sets))
    drives = (np.einsum("kfi,fij->kfj", 1.0 * ~sets, quantities[model.legs]) * sets).sum(axis=(1, 2))
    fractions, others = off_whole(drives), np.maximum(sets.any(axis=1).sum(axis=1) - 1, 0)
    worth = prices * fractions * (fractions > CLEAR_FRACTION) * np.sqrt(others)
    chosen = sets[np.argsort(-worth)[: min(SETS, int(np.count_nonzero(worth)))]]
    rows, *legs = np.nonzero(~chosen[..., None] & chosen[:, :, None])
    return matrix_of((len(chosen), len(model.costs)), (rows, model.legs[tuple(legs)], 1))
