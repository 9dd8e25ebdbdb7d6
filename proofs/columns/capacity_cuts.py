"""Rounded capacity cuts as rows of the master."""

import numpy as np

from ...problem.instance import Mask
from ..compiled.set_search import Service
from ..overloads import most_violated, needs, overloaded_sets
from .compiled.steps import DRIVE, KINDS, LAUNCH, LOOP
from .graph import Graph
from .labelling_driver import Poll
from .master import Fractional
from .rows import FlowRow


def capacity_cut(graph: Graph, inside: Mask) -> FlowRow:
    trucks, flights = needs(graph.truckloads, inside)
    heads = np.zeros((KINDS, graph.nodes))
    heads[DRIVE], heads[[LOOP, LAUNCH]] = inside, flights
    return FlowRow((~inside).astype(np.float64), heads, flights, lower=trucks, is_cut=True)


def violated_capacity_cuts(graph: Graph, solution: Fractional, most: int, poll: Poll) -> list[FlowRow]:
    flows = solution.flows
    service = Service(flows[DRIVE], flows[LOOP] + flows[LAUNCH], solution.flown)
    sets = most_violated(overloaded_sets(service, graph.truckloads, poll), most)
    return [capacity_cut(graph, inside) for inside in sets]
