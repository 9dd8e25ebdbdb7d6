"""One tree after another, each on the instance as it is then best stated."""

import math
from dataclasses import replace

from ...problem.instance import Instance
from ...problem.ledger import Ledger
from ...problem.plan import Plan
from ...problem.settings import loosely
from ...runtime.deadline import Deadline
from ..relaxations.workloads import workloads
from .building import build_graph
from .incumbent import JUST_BELOW, SOURCE, Incumbent
from .node import Node
from .parameters import Parameters
from .partner import Partner
from .scope import Binding, Scope, first_scope, needs_horizon, rough_scope, truck_shift
from .tree import Tree

_WORKLOADS_UP_TO, _WORKLOADS_SHARE = 120, 0.1  # customers, and of the time
_LAST_GAP = 0.01  # from which on the makespan's gap is closed in one go
_GAVE_UP = (
    "Column generation stopped short of a proof: the instance has too many routes to price, "
    "or its numbers differ too much in size."
)


def search(
    ledger: Ledger,
    deadline: Deadline,
    partner: Partner,
    parameters: Parameters,
    root_only: bool = False,
) -> Node | None:
    """Returns the last node that was worked on."""
    instance, (scope, fine) = ledger.instance, _scopes(ledger, deadline)
    tree: Tree | None = None
    if not instance.customers:
        ledger.offer(Plan(), SOURCE)
        ledger.raise_bound(0, SOURCE)
    while not (deadline.expired or ledger.closed):
        value = ledger.value
        scope = replace(scope, horizon=_horizon(ledger), least_value=max(0.0, ledger.bound))
        incumbent = Incumbent(build_graph(instance, scope), ledger, deadline)
        tree = Tree(incumbent, parameters, partner.seeds(), tree)
        try:
            with partner.threads.asking_for_help(tree):
                tree.search(root_only)
        except Binding as binding:
            scope = fine if binding.limit == "roughness" else scope.keeping(binding.limit)
            continue
        moved_on = ledger.value < value or ledger.bound >= scope.horizon * JUST_BELOW
        if root_only or deadline.expired or ledger.closed:
            break
        if not (incumbent.outgrew_scale or (needs_horizon(instance) and moved_on)):
            ledger.warn(_GAVE_UP)
            break
    return tree.last_node() if tree else None


def _scopes(ledger: Ledger, deadline: Deadline) -> tuple[Scope, Scope]:
    """The one to begin with, and the one to go on with if that is rough."""
    instance, fine, shift = ledger.instance, first_scope(ledger), truck_shift(ledger.instance)
    if (rough := rough_scope(instance, fine)) is None:
        return fine, fine
    if shift < math.inf and len(instance.customers) <= _WORKLOADS_UP_TO:
        brief = deadline.within(_WORKLOADS_SHARE * deadline.remaining)
        fewest = math.ceil(workloads(instance, loosely(shift), brief, lambda: brief.expired).shifts)
        rough, fine = replace(rough, fewest_trucks=fewest), replace(fine, fewest_trucks=fewest)
    # Waiting is too dear to price while labels have their drone away.
    if instance.may_ride.any() and build_graph(instance, rough).way_tables is None:
        return replace(rough, dropped=rough.dropped | {"waiting"}), fine
    return rough if shift < math.inf else fine, fine


def flies_whole_sorties(instance: Instance) -> bool:
    """In a rough scope."""
    rough = rough_scope(instance, first_scope(Ledger(instance)))
    return rough is not None and build_graph(instance, rough).way_tables is not None


def _horizon(ledger: Ledger) -> float:
    """A makespan to refute or to reach: between the bound and the best plan, and at last just below that."""
    value, bound = ledger.value, max(0.0, ledger.bound)
    if not needs_horizon(ledger.instance) or value == math.inf:
        return math.inf
    if bound >= value * (1 - _LAST_GAP):
        return value * JUST_BELOW
    return math.sqrt(bound * value) if bound else value / 2
