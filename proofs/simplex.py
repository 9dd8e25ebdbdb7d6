"""For linear programmes that grow in HiGHS, and are solved again from their last basis."""

from collections.abc import Callable

import numpy as np
from highspy import Highs
from numpy.typing import NDArray

from ..problem.geometry import Floats
from ..runtime.deadline import Deadline
from ..runtime.highs import rerun

DUAL_SIMPLEX, PRIMAL_SIMPLEX = 1, 4  # new rows leave the basis dual feasible, and new columns primal feasible
DEVEX = 1  # exact edge weights would be worked out anew after every change


def off_whole(values: Floats | float) -> Floats:
    """How far each is from the nearest whole number."""
    return np.asarray(np.abs(values - np.rint(values)))


def sparse_lines(table: Floats) -> tuple[int, NDArray[np.int32], NDArray[np.int32], Floats]:
    """The lines of `table` as HiGHS takes them: a count, starts, indices and values."""
    cells = np.flatnonzero(table != 0)
    starts = np.searchsorted(cells, np.arange(len(table)) * table.shape[1])
    return (
        len(cells),
        starts.astype(np.int32),
        (cells % table.shape[1]).astype(np.int32),
        table.ravel()[cells],
    )


def try_each(
    highs: Highs, count: int, add_row: Callable[[int], None], iterations: int, deadline: Deadline
) -> Floats:
    """Strong branching: the objective after a few `iterations`, with each of `count` rows in turn."""
    basis, objectives = highs.getBasis(), np.zeros(count)
    last = np.array([highs.getNumRow()], dtype=np.int32)
    unlimited = highs.getOptionValue("simplex_iteration_limit")[1]
    highs.setOptionValue("simplex_strategy", DUAL_SIMPLEX)
    highs.setOptionValue("simplex_iteration_limit", iterations)
    for row in range(count):
        add_row(row)
        rerun(highs, deadline)
        objectives[row] = highs.getObjectiveValue()
        highs.deleteRows(1, last)
        if basis.valid:
            highs.setBasis(basis)
    highs.setOptionValue("simplex_iteration_limit", unlimited)
    return objectives
