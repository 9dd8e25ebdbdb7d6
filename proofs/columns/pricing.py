"""Finding routes of negative reduced cost: by labelling, or by looking through a complete list."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...problem.instance import Mask
from .compiled.steps import KINDS, Floats, Ints
from .duals import Duals, Least
from .graph import DAY, TANDEM, TRUCK, Graph
from .labelling_driver import Poll, TooMany
from .ng_sets import NgSets
from .parameters import Parameters
from .passes import Pass, WithinGap
from .pricing_graphs import Subproblem
from .routes import Routes


class Priced(NamedTuple):
    routes: Routes  # in order of reduced cost
    least: Least  # that were seen
    exact: bool  # no route has a lower one
    labels: int = 0


@dataclass(frozen=True, eq=False)
class Enumerated:
    """Every route that can still be part of a better plan."""

    routes: Routes
    always_exact = True

    @property
    def size(self) -> int:
        return 2 * self.routes.steps.nbytes

    def price(self, duals: Duals, width: int, count: int, like: Routes | None = None) -> Priced:
        costs, days = duals.reduced_costs(self.routes), self.routes.fleets == DAY
        least = Least(float(costs.min(initial=0, where=~days)), float(costs.min(initial=0, where=days)))
        return Priced(self.routes[_most_negative(costs, count)], least, exact=True)

    def within(self, duals: Duals, gap: float) -> "Enumerated":
        return Enumerated(self.routes[duals.reduced_costs(self.routes) < gap])

    def without(self, customers: Mask) -> "Enumerated":
        served = np.broadcast_to(customers.astype(np.float64), (KINDS, len(customers), len(customers)))
        return Enumerated(self.routes[self.routes.totals(served) == 0])


@dataclass(frozen=True, eq=False)
class Labeller:
    """Prices trucks alone, trucks with a drone and depot drones' days as problems of their own."""

    graph: Graph
    parameters: Parameters
    poll: Poll
    problems: tuple[Subproblem, ...]
    always_exact = False

    @staticmethod
    def of(graph: Graph, parameters: Parameters, poll: Poll) -> "Labeller":
        near, own = NgSets.nearest(graph, parameters.neighbours), NgSets.nearest(graph, 1)
        problems = tuple(Subproblem.of(graph, fleet, own if fleet == DAY else near) for fleet in graph.fleets)
        return Labeller(graph, parameters, poll, problems)

    def price(self, duals: Duals, width: int, count: int, like: Routes | None = None) -> Priced:
        """If routes are given for it to be `like`, a route takes only steps that they take."""
        routes, least, exact, labels = Routes.of(self.graph.nodes), [0.0, 0.0], like is None, 0
        familiar = None if like is None else like.flows(np.ones(len(like))) > 0
        for problem in self._allowed(duals):
            found, cost, complete, work = Pass(problem, duals, self.parameters, self.poll).cheapest(
                width, familiar
            )
            routes, exact, labels = routes + found, exact and complete, labels + work
            least[problem.fleet == DAY] = min(least[problem.fleet == DAY], cost)
        return Priced(
            routes[_most_negative(duals.reduced_costs(routes), count)], Least(*least), exact, labels
        )

    def within(self, duals: Duals, gap: float, most_paths: int) -> "Labeller | Enumerated":
        """The routes of reduced cost below `gap`: enumerated if they are few, else with fewer open steps."""
        problems, passes = [], []
        for problem in self._allowed(duals):
            # Whole sorties are much the quicker, and leave fewer steps for the labels that a list needs.
            for step_by_step in [False] * problem.has_ways + [True] * (
                most_paths > 0 or not problem.has_ways
            ):
                last = WithinGap(problem, duals, self.parameters, self.poll, gap, step_by_step)
                problem = replace(problem, open_steps=last.useful_steps())
            if problem.open_steps.any():
                problems.append(problem)
                passes.append(last)
        with suppress(TooMany):
            if most_paths:
                routes = sum((each.every_route(most_paths) for each in passes), Routes.of(self.graph.nodes))
                if len(routes) <= max(self.parameters.most_enumerated, most_paths // 4):
                    return Enumerated(routes)
        return replace(self, problems=tuple(problems))

    def without(self, customers: Mask) -> "Labeller":
        others = ~customers & ~customers[:, None]
        problems = (replace(problem, open_steps=problem.open_steps & others) for problem in self.problems)
        return replace(self, problems=tuple(problems))

    def remembering(self, neighbours: int) -> "Labeller":
        near = NgSets.nearest(self.graph, neighbours)
        return replace(self, problems=tuple(replace(problem, ng_sets=near) for problem in self.problems))

    def forgetful(self) -> "Labeller | None":
        """A labeller whose stops remember half as much, and so a cheaper and weaker one."""
        size = max((problem.ng_sets.longest for problem in self.problems), default=0) // 2
        return self.remembering(size) if size else None

    def against_cycles(self, routes: Routes, most: int) -> "Labeller | None":
        """With larger ng-sets, of up to `most`, that forbid cycles of `routes`. None if no more can be."""
        problems = []
        for problem in self.problems:
            alike = routes[(routes.fleets == DAY) == (problem.fleet == DAY)]
            larger = problem.ng_sets.against_cycles(alike, most)
            problems.append(problem if larger is None else replace(problem, ng_sets=larger))
        return None if tuple(problems) == self.problems else replace(self, problems=tuple(problems))

    @property
    def size(self) -> int:
        return 2 * sum(problem.open_steps.size for problem in self.problems)

    def allow(self, routes: Routes) -> Mask:
        allowed = np.zeros(len(routes), dtype=bool)
        for problem in self.problems:
            own = np.flatnonzero(
                (routes.fleets == problem.fleet) & (routes.totals(problem.closed_steps()) == 0)
            )
            allowed[own] = problem.ng_sets.allow(routes[own])
        return allowed

    def _allowed(self, duals: Duals) -> Iterator[Subproblem]:
        most = {TRUCK: 1.0, TANDEM: duals.rows.most("onboard drones"), DAY: duals.rows.most("depot drones")}
        return (problem for problem in self.problems if most[problem.fleet] > 0)


Pricer = Labeller | Enumerated


def _most_negative(costs: Floats, count: int) -> Ints:
    """The places of up to `count` negative costs, least first. Equal costs, as of a reversal, count once."""
    negative = np.flatnonzero(costs < 0)
    if len(negative) > 4 * count:
        negative = negative[np.argpartition(costs[negative], 4 * count)[: 4 * count]]
    order = negative[np.argsort(costs[negative], kind="stable")]
    return order[np.diff(costs[order], prepend=-math.inf) > 1e-11][:count]
