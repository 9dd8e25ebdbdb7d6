"""A toy solve that reaches every compiled entry."""

import importlib

import numpy as np

from ...problem.instance import Instance
from ...problem.places import Customer, Depot
from ...problem.settings import Rules
from ...runtime.deadline import Deadline
from ..relaxations.workloads import workloads
from .building import build_graph
from .capacity_cuts import violated_capacity_cuts
from .connection_cuts import violated_connection_cuts
from .duals import Duals
from .master import Fractional
from .parameters import Parameters
from .pricing import Enumerated, Labeller
from .rows import Rows
from .scope import Scope
from .subset_cuts import violated_subset_cuts
from .ways import WayTable


def warm_up() -> None:
    customers = [Customer(str(x), x, 1, demand=1) for x in range(4)]
    graph = build_graph(Instance(Depot(x=0, y=0), customers, rules=Rules(same_stop=False)), Scope())
    workloads(graph.instance, 100.0, Deadline(), lambda: False)
    importlib.import_module("scipy.cluster.hierarchy")
    rows = Rows(graph.nodes, ())
    duals = Duals(graph, rows, np.zeros(graph.nodes))
    labeller = Labeller.of(graph, Parameters(most_labels=1000), _carry_on)
    labeller.price(duals, width=1, count=1)
    enumerated = labeller.within(duals, graph.dearest_plan, most_paths=1000)
    assert isinstance(enumerated, Enumerated)
    side = labeller.problems[0].sides(duals, 1)[0]
    WayTable(side.ways.items, np.zeros(0, np.int64)).priced(side.graph, 0.0)
    routes = enumerated.routes
    rows.coefficients(graph, routes)
    solution = Fractional(0.0, routes, np.arange(len(routes)), np.full(len(routes), 0.1), np.zeros(5), 0.0)
    violated_capacity_cuts(graph, solution, 1, _carry_on)
    violated_connection_cuts(graph, solution, _carry_on)
    violated_subset_cuts(solution, (), 1, True, _carry_on)


def _carry_on() -> None:
    pass
