"""The search tree. The bound of the whole is the least bound of its parts, so the weakest goes first."""

import math
import threading
from bisect import insort
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from ...problem.plan import Plan, Route
from ...problem.settings import loosely
from .compiled.steps import KINDS
from .graph import Graph
from .incumbent import Incumbent
from .master import Stopped, Unsolved
from .node import Node, Work
from .parameters import Parameters
from .pricing import Labeller
from .primal_heuristics import PrimalHeuristics
from .rows import FlowRow
from .scope import Binding, truck_shift

_FIRST_SHARE = 0.85
_LONG_ROUTE = 30  # customers
_POLL_SECONDS = 0.05
_LEAD = 0.25  # the share of the gap by which a node may lead the weakest before it has to wait


class Tree:
    """It begins with the `seeds`, and with the routes and duals at which an `earlier` tree ended.

    One thread calls `search`, and any others may `help`.
    """

    def __init__(
        self, incumbent: Incumbent, parameters: Parameters, seeds: Iterable[Route], earlier: "Tree | None"
    ) -> None:
        graph = incumbent.graph
        if graph.way_tables and graph.has_slots:
            parameters = parameters.for_whole_sorties()
        self._incumbent, self._parameters = incumbent, parameters
        self._heuristics = PrimalHeuristics(incumbent, parameters)
        self._abandoned = math.inf  # the least bound of the nodes on which nothing more could be proved
        self._changed = threading.Condition()
        self._binding: Binding | None = None
        self._works: dict[int, Work] = {}  # by thread, its last
        self._in_hand: dict[int, float] = {}  # by thread, the bound of the node that it works on
        pricer = Labeller.of(graph, parameters, incumbent.poll)
        routes, duals = incumbent.good_routes(seeds), graph.guess_duals()
        if duals.any() and incumbent.ledger.plan is not None:  # in the end they add up to about its cost
            duals *= np.clip(_FIRST_SHARE * incumbent.cutoff / duals.sum(), 0.5, 3)
        if earlier and (node := earlier.last_node()):
            known = node.routes.within(graph)
            routes += known[pricer.allow(known)]
            if node.objective > -math.inf and not graph.instance.minimises_makespan:
                duals = node.duals * graph.scale / earlier._incumbent.graph.scale
        root = Node(0.0, pricer, _fleet_rows(graph), routes, duals)
        self._waiting = _first_nodes(root, graph, incumbent.ledger.plan)  # the weakest last

    def search(self, root_only: bool = False) -> None:
        """Raises `Binding` if that is what any thread has found."""
        self._work_through(root_only)
        if self._binding is not None:
            raise self._binding

    @property
    def wants_help(self) -> bool:
        return bool(self._waiting) and not self._incumbent.cancelled

    def help(self) -> None:
        self._work_through()

    def last_node(self) -> Node | None:
        """Of the thread that asks."""
        work = self._works.get(threading.get_ident())
        return work.suspend() if work else None

    def _work_through(self, root_only: bool = False) -> None:
        """Whichever thread leaves ends the search. A node that it still holds stays part of every claim."""
        try:
            while taken := self._take():
                self._hand_in(self._work_on(*taken))
                if root_only:
                    return
        except Stopped:
            pass
        except Binding as binding:
            self._binding = binding
        finally:
            self._incumbent.cancelled = True

    def _take(self) -> tuple[Node, bool] | None:
        """A node, and whether it may be put back unfinished. None if all are done."""
        with self._changed:
            while not self._waiting:
                if not self._in_hand:
                    return None
                self._incumbent.poll()
                self._changed.wait(_POLL_SECONDS)
            # Short of memory, finish off the strongest nodes, which have the fewest descendants.
            cramped = sum(node.size for node in self._waiting) > self._parameters.most_bytes
            node = self._waiting.pop(0 if cramped else -1)
            self._in_hand[threading.get_ident()] = node.bound
            return node, not cramped

    def _work_on(self, node: Node, may_wait: bool) -> list[Node]:
        if node.bound >= self._incumbent.cutoff:
            return []
        self._incumbent.poll()
        work = self._works[threading.get_ident()] = Work(
            node, self._incumbent, self._parameters, self._report
        )
        try:
            while (children := work.round()) is None:
                self._heuristics.try_from(work)
                if may_wait and self._leads(work.node):
                    return [work.suspend()]
        except Unsolved:
            children = []
        if children:
            self._heuristics.try_from(work)
        elif work.node.bound < self._incumbent.cutoff:
            with self._changed:
                self._abandoned = min(self._abandoned, work.node.bound)
        return children

    def _hand_in(self, children: list[Node]) -> None:
        with self._changed:
            for child in children:
                insort(self._waiting, child, key=lambda node: -node.bound)
            del self._in_hand[threading.get_ident()]
            self._claim()
            self._changed.notify_all()

    def _leads(self, node: Node) -> bool:
        with self._changed:
            weakest = self._weakest()
        return node.bound - weakest > _LEAD * min(self._incumbent.cutoff - weakest, 0.02 * weakest) >= 0

    def _weakest(self) -> float:
        return self._waiting[-1].bound if self._waiting else math.inf

    def _report(self, bound: float) -> None:
        with self._changed:
            self._in_hand[threading.get_ident()] = bound
            self._claim()

    def _claim(self) -> None:
        self._incumbent.claim(min(self._weakest(), self._abandoned, *self._in_hand.values()))


def _first_nodes(root: Node, graph: Graph, plan: Plan | None) -> list[Node]:
    """Where each round takes seconds, the split on the trucks that is sure to come is made at once."""
    if plan is None or (trucks := len(plan.routes)) <= graph.fewest_trucks:
        return [root]
    long_routes = max(len(route.customers) for route in plan.routes) > _LONG_ROUTE
    if not (graph.scope.rough or long_routes) or graph.instance.minimises_makespan:
        return [root]
    rows = (
        FlowRow.counting("trucks", graph.nodes, upper=trucks - 1),
        FlowRow.counting("trucks", graph.nodes, lower=trucks),
    )
    return [replace(root, branch=row, depth=1) for row in rows]


def _fleet_rows(graph: Graph) -> list[FlowRow]:
    instance, nodes, drones = graph.instance, graph.nodes, graph.depot_drones
    rows = [FlowRow.counting("trucks", nodes, lower=graph.fewest_trucks)]
    if instance.truck.count is not None:
        rows.append(FlowRow.counting("trucks", nodes, upper=instance.truck.count))
    if graph.scope.rough and (shift := loosely(truck_shift(instance))) < math.inf:
        rows.append(replace(FlowRow.counting("trucks", nodes, lower=0), counts=None, minute=-1 / shift))
    if drones.as_days:
        rows.append(FlowRow.counting("depot drones", nodes, upper=drones.most))
    elif not drones.plenty:
        rows.append(FlowRow(np.zeros(nodes), np.zeros((KINDS, nodes)), drones.shares, upper=0, depot=-1))
    return rows
