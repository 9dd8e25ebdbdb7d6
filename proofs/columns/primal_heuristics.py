"""Finding plans without proving anything: a dive for a first one, and probes for better ones."""

import time
from contextlib import suppress
from dataclasses import replace

import numpy as np

from .generation import Generation
from .incumbent import Incumbent
from .labelling_driver import TooMany
from .master import ZERO, Master, Unsolved
from .node import Node, Work
from .parameters import Parameters
from .pricing import Enumerated, Labeller
from .scope import Binding

_PRICINGS_A_FIX = 15
_NEIGHBOURS_IN_A_DIVE = 32
_ROUNDS_A_PROBE = 60
_PATHS_A_PROBE = 200_000


class PrimalHeuristics:
    """Takes a share of the time, and a larger one while no other method has found as good a plan."""

    def __init__(self, incumbent: Incumbent, parameters: Parameters) -> None:
        self._incumbent, self._parameters = incumbent, parameters
        self._began, self._spent = time.monotonic(), 0.0
        self._gap = 0.3 * incumbent.graph.typical_dual
        self._dive_next = True

    def try_from(self, work: Work) -> None:
        start, alone = time.monotonic(), self._incumbent.alone
        share = self._parameters.heuristic_share * (3 if alone else 1)
        if self._spent >= share * (start - self._began - (0 if alone else self._parameters.grace_seconds)):
            return
        with suppress(Unsolved, TooMany, Binding):
            if alone and self._dive_next:
                self._dive(work)
            else:
                self._probe(work)
        self._dive_next = not self._dive_next
        self._spent += time.monotonic() - start

    def _dive(self, work: Work) -> None:
        """Fix the master's fullest route, price again, and repeat."""
        incumbent, pricer, duals = self._incumbent, work.node.pricer, work.node.duals
        graph = incumbent.graph
        rows = [row for row in work.master.rows.flows if not row.is_cut]
        routes = work.master.routes
        routes = routes[routes.visits().max(axis=1, initial=0) <= 1]
        master = Master(graph, incumbent.deadline, rows, routes)
        if isinstance(pricer, Labeller):  # a route with a cycle cannot be fixed, and quick pricing is cheap
            pricer = pricer.remembering(_NEIGHBOURS_IN_A_DIVE)
        served = np.zeros(graph.nodes, dtype=bool)
        while True:
            Generation(master, pricer, incumbent, self._parameters, duals).improve(_PRICINGS_A_FIX)
            solution = master.fractional()
            incumbent.offer_rounded(solution)
            visits = solution.routes.visits()[:, 1:]
            fits = ~np.any([*incumbent.broken_limits(solution.routes).values()], axis=0)
            values = solution.values * (fits & ((visits + served[1:]).max(axis=1, initial=0) <= 1))
            if not values.any() or solution.objective >= incumbent.cutoff:
                return
            for route in np.flatnonzero((values > 1 - ZERO) | (np.arange(len(values)) == np.argmax(values))):
                master.insist_on(solution.places[route])
                served[1:] |= visits[route] > 0
            pricer = pricer.without(served)

    def _probe(self, work: Work) -> None:
        """List the routes within a gap that is too small for a proof, and search those depth first."""
        pricer, proof = work.node.pricer, work.proof
        if (
            not isinstance(pricer, Labeller)
            or proof is None
            or self._incumbent.graph.scope.rough
            or proof.labels > self._parameters.easy_labels / 3
            or proof.bound + self._gap >= self._incumbent.cutoff
        ):
            return
        enumerated = None
        with suppress(TooMany), self._incumbent.briefly():
            enumerated = pricer.within(proof.duals, self._gap, _PATHS_A_PROBE)
        if not isinstance(enumerated, Enumerated):
            self._gap *= 0.6
        elif self._search(work.over(enumerated, proof)):
            self._gap *= 1.4

    def _search(self, root: Node) -> bool:
        """Whether the search came to its end."""
        parameters, stack = replace(self._parameters, candidates=4, least_progress=0.1), [root]
        work: Work | None = None
        for _ in range(_ROUNDS_A_PROBE):
            if work is None and not stack:
                return True
            work = work or Work(stack.pop(), self._incumbent, parameters)
            if (children := work.round()) is not None:
                stack, work = stack + children, None
        return False
