"""Branch and cut on the edge model."""

import math

import numpy as np

from ...problem.geometry import Floats
from ...problem.instance import Instance
from ...problem.ledger import Ledger
from ...runtime.deadline import Deadline
from ..simplex import off_whole
from .edge_cuts import Cut, Separator
from .edge_lp import EdgeLp
from .edge_model import EdgeModel
from .edge_plans import plan_of
from .tree import WHOLE, Tree, scale_and_horizon

Branch = tuple[tuple[int, float, float], ...]  # columns with their narrowed bounds

SOURCE = "edge relaxation"
MOST_CUSTOMERS = 1000  # or half as many where sorties add their links
ROOT_PATIENCE, BRANCH_PATIENCE = 12, 1
PROGRESS = 2e-4
MEMORY = 0.7


def applies(instance: Instance) -> bool:
    return 0 < len(instance.customers) <= MOST_CUSTOMERS // (2 if instance.may_ride.any() else 1)


def prove(ledger: Ledger, deadline: Deadline) -> None:
    """Returns early once the relaxation is solved: its optimum need not be a plan."""
    if not (deadline.expired or ledger.closed):
        _BranchAndCut(ledger, deadline).run(())


class _BranchAndCut(Tree[Branch]):
    def __init__(self, ledger: Ledger, deadline: Deadline) -> None:
        self._model = model = EdgeModel(ledger.instance, *scale_and_horizon(ledger))
        served = np.append(model.stops, model.trips)
        super().__init__(ledger, deadline, SOURCE, model.horizon)
        self._families = model.counts, served, model.edges.columns, model.links.columns
        self._gains = np.zeros((2, len(model.costs)))  # what branching on a column has won, and how often
        self._lp = EdgeLp(model)
        self._rng = np.random.default_rng(0)
        self._mean: Floats | None = None

    def _work_on(self, bound: float, branch: Branch) -> tuple[float, list[Branch]] | None:
        raised, values = self._tighten(bound, branch)
        if values is None:
            return None
        if branch:
            self._gains[:, branch[-1][0]] += math.sqrt(max(0, min(raised, self._cutoff) - bound)), 1
        if raised >= self._cutoff or (column := self._fractional(values)) is None:
            return raised, []
        below = math.floor(values[column])
        halves = (column, 0, below), (column, below + 1, math.inf)
        # A solution that pays a penalty to break a limit would break it again.
        return raised, [] if set(halves) & set(branch) else [(*branch, half) for half in halves]

    def _fractional(self, values: Floats) -> int | None:
        """The column to branch on: one family after another, and by pseudo-costs within it."""
        for family in self._families:
            doubt = off_whole(values[family])
            if doubt.max(initial=0) > WHOLE:
                won, tries = self._gains[:, family]
                usual = won.sum() / tries.sum() if won.any() else 1.0
                return int(family[np.argmax((doubt > WHOLE) * np.sqrt(doubt) * (won + usual) / (tries + 1))])
        return None

    def _tighten(self, bound: float, branch: Branch) -> tuple[float, Floats | None]:
        """Add columns and cuts while they help."""
        lower, upper = np.zeros(len(self._model.costs)), self._model.upper.copy()
        for column, least, most in branch:
            lower[column], upper[column] = max(lower[column], least), min(upper[column], most)
        stalled, before = 0, -math.inf
        while not self._stop() and (answer := self._lp.solve(lower, upper, self._deadline)):
            bound = max(bound, answer.bound)
            self._claim(bound)
            stalled = 0 if answer.objective > before + PROGRESS * abs(answer.objective) else stalled + 1
            before = answer.objective
            whole = self._fractional(answer.values) is None
            if bound >= self._cutoff:
                return bound, answer.values
            patience = math.inf if whole else BRANCH_PATIENCE if branch else ROOT_PATIENCE
            cut = stalled < patience and self._separate(answer.values, at_root=not branch, whole=whole)
            if whole and not cut and (plan := plan_of(self._model, answer.values)):
                self._ledger.attempt(plan, SOURCE)
            if not self._lp.price(answer, upper) and not cut:
                return bound, answer.values
        return bound, None

    def _separate(self, values: Floats, *, at_root: bool, whole: bool) -> bool:
        """Cuts that also cut off the mean of recent solutions last longer, so the root looks there first."""

        def cuts_at(point: Floats, *, thorough: bool) -> list[Cut]:
            return Separator(self._model, point, self._stop).cuts(self._rng, thorough=thorough)

        cuts = cuts_at(values, thorough=False)
        if at_root:
            self._mean = values if self._mean is None else MEMORY * self._mean + (1 - MEMORY) * values
            cuts += cuts_at(self._mean, thorough=True)
        return self._lp.add_cuts(cuts) or (
            (at_root or whole) and self._lp.add_cuts(cuts_at(values, thorough=True))
        )
