"""Branch, cut and price on operations: for long routes with onward sorties, whose labels are too many."""

import math
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...problem.fleet import most_trucks, truck_shares
from ...problem.geometry import Floats
from ...problem.instance import Instance
from ...problem.ledger import Ledger
from ...problem.places import Customer, Depot
from ...problem.plan import Plan
from ...problem.settings import ROUNDING
from ...runtime.deadline import Deadline
from ..compiled.set_search import Service
from ..depot_days import even_days
from ..overloads import overloaded_districts
from ..simplex import off_whole
from ..unit_costs import Prices
from .operation_branching import split
from .operation_cuts import LEAST_VIOLATION, Rows, budget_cuts, connection_cuts, rounded_cuts
from .operation_lp import OperationLp, Snapshot
from .operation_model import OperationModel
from .operation_pricing import price
from .operations import Operations
from .tree import WHOLE, Tree, scale_and_horizon
from .workloads import NEARLY_SOLVED, workloads

Branch = tuple[Snapshot, Rows]  # where its parent ended, and one more limit

SOURCE = "operations"
MOST_CUSTOMERS = 200
USUAL_GAP = 0.03  # stands in for the gap while the best plan is poor
TAIL = 0.02  # the share of the gap that cuts and pricing may leave to a split
PATIENCE = 4  # rounds of cuts, which together must gain that much
LEAD = 0.05  # a branch this far ahead of the weakest waits, so that a run that is cut short has a good bound
FLEET_FRACTION = 0.1  # a count of vehicles this far from whole is split on at once


def applies(instance: Instance) -> bool:
    """Under makespan, only where that is the minutes of one route."""
    alone = most_trucks(instance) == 1 and not instance.may_trip.any()
    flies = instance.may_ride.any() and len(instance.customers) <= MOST_CUSTOMERS
    return bool(flies and (alone or not instance.minimises_makespan))


def prove(ledger: Ledger, deadline: Deadline) -> None:
    """Returns early once the relaxation is solved: its optimum need not be a plan."""
    if not (deadline.expired or ledger.closed):
        tree = _BranchAndPrice(ledger, deadline)
        tree.run(tree.root())


def warm_up() -> None:
    customers = [Customer("a", 3, 0), Customer("b", 3, 1)]
    settings = {"rules.objective": "makespan", "rules.mode": "collaborative", "truck.count": 1}
    prove(Ledger(Instance(Depot(x=0, y=0), customers).with_settings(settings)), Deadline())
    list(overloaded_districts(Service(np.zeros((3, 3)), np.zeros((3, 3)), np.zeros(3)), np.ones(3)))


@dataclass
class _Progress:
    """Of the work on one branch."""

    unmoved: int = 0  # solves in a row that changed nothing
    cut_at: list[float] = field(default_factory=lambda: [-math.inf] * PATIENCE)  # the objective at each round


class _BranchAndPrice(Tree[Branch]):
    def __init__(self, ledger: Ledger, deadline: Deadline) -> None:
        scale, horizon = scale_and_horizon(ledger)
        super().__init__(ledger, deadline, SOURCE, horizon)
        self._model = OperationModel(ledger.instance, Prices.of(ledger.instance), scale or 1.0, horizon)

    def root(self) -> Branch:
        return Snapshot.first(self._model), Rows.none(self._model)

    def _work_on(self, bound: float, branch: Branch) -> tuple[float, list[Branch]] | None:
        (start, limit), model = branch, self._model
        lp, barred = OperationLp(model, start), (start.rows + limit).barred()
        lp.add_rows(limit)
        progress = _Progress()
        while not self._stop() and (multipliers := lp.solve(self._deadline)):
            new, least = price(model, multipliers, barred, self._stop)
            gain = -float(least.sum())
            bound = max(bound, model.unit * (multipliers.value - gain - ROUNDING * multipliers.size))
            self._claim(bound)
            if bound >= self._cutoff:
                return bound, []
            if self._weakest < (1 - LEAD) * bound:
                return bound, [(lp.snapshot(), Rows.none(model))]
            if not self._grow(lp, new, gain, progress):
                most = self._cutoff / model.unit
                # A solution that pays a penalty to break a limit would break it again.
                limits = split(model, lp, multipliers, most, self._deadline) if lp.feasible else []
                if not limits:
                    self._offer(lp)
                    return bound, []
                snapshot = lp.snapshot()
                return bound, [(snapshot, limit) for limit in limits]
        return None

    def _grow(self, lp: OperationLp, new: Operations, gain: float, progress: _Progress) -> bool:
        """Add cuts or the `new` operations, which can `gain` at most so much. False if a split does more."""
        progress.unmoved = 0 if lp.moved else progress.unmoved + 1
        model, nearly_solved = self._model, gain < NEARLY_SOLVED * lp.objective
        fleet_in_doubt = lp.feasible and off_whole(model.counts[0] @ lp.quantities).max() > FLEET_FRACTION
        if progress.unmoved > 1 or (nearly_solved and fleet_in_doubt):
            return False
        whole = all(off_whole(family @ lp.quantities).max() <= WHOLE for family in model.counts)
        trifle = TAIL * min(self._cutoff / model.unit - lp.objective, USUAL_GAP * lp.objective)
        cuts_pay = whole or lp.objective - progress.cut_at[-PATIENCE] > trifle
        if (nearly_solved or not new) and cuts_pay and (cuts := self._cuts(lp, whole)):
            lp.add_rows(cuts)
            progress.cut_at += [lp.objective] * bool(lp.feasible)
            return True
        if not new or (gain < trifle and lp.feasible and not whole):
            return False
        lp.add_operations(new)
        return True

    def _cuts(self, lp: OperationLp, whole: bool) -> Rows:
        """Those on budgets are exact for whole solutions, but weak and dense, so rounded ones go first."""
        model, limits = self._model, Rows.none(self._model)
        for loads in self._loads:
            limits += rounded_cuts(model, lp.quantities, loads)
        limits = limits or budget_cuts(model, lp.quantities, WHOLE if whole else LEAST_VIOLATION)
        return connection_cuts(model, lp.used, lp.shares) + limits

    @cached_property
    def _loads(self) -> list[Floats]:
        """The parts of a truck and of its shift that the customers take, if more than one truck has."""
        instance, shift, plan = self._ledger.instance, self._model.shift, self._ledger.plan
        loads = [np.minimum(1, truck_shares(instance))]
        if shift < math.inf and most_trucks(instance) > 1 and (plan is None or len(plan.routes) > 1):
            loads.append(workloads(instance, shift, self._deadline, self._stop).shares)
        return [each for each in loads if each.sum() > 1]

    def _offer(self, lp: OperationLp) -> None:
        model, instance, quantities = self._model, self._ledger.instance, lp.quantities
        drones = (quantities if instance.drone.fixed_cost else model.upper)[model.depot_drones[0]]
        days = even_days(instance, np.flatnonzero(quantities[model.trips] > 0.5), max(1, round(drones)))
        self._ledger.attempt(Plan(lp.used[lp.shares > 0.5].as_routes(instance), days), SOURCE)
