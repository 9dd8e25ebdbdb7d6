"""One fleet's pricing problem under given duals, labelled from both ends of a route."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...problem.instance import Mask
from . import labelling_driver
from .compiled.completion import Beyond
from .compiled.labels import Labels
from .compiled.steps import DRIVE, LAND, LAUNCH, LOOP
from .duals import Duals
from .graph import DAY, TANDEM, TRUCK
from .labelling_driver import Breadth, Poll, Side, TooMany, Walks
from .parameters import Parameters
from .pricing_graphs import Subproblem
from .routes import Routes

_EVERY_STEP = 1_000_000
_TELLING_WIDTH = 100  # a pass that is truncated to less says little of the work in each direction
_WHOLE_SORTIE_WORK = 8  # a label that flies whole sorties is as much work as so many others


@dataclass(frozen=True)
class Pass:
    problem: Subproblem
    duals: Duals
    parameters: Parameters
    poll: Poll

    def cheapest(self, width: int, familiar: Mask | None) -> tuple[Routes, float, bool, int]:
        """Routes of negative reduced cost, and the least. Also whether that is exact, and the work in labels.

        The two halves meet with the drone aboard, so a sortie that spans halfway is the forward label's.
        """
        problem, limit = self.problem, -float(self.duals.fleet_costs[self.problem.fleet])
        most = _EVERY_STEP if problem.fleet == DAY else self.parameters.steps_a_width * (width + 1)
        forward, backward, all_steps = problem.sides(self.duals, most, familiar)
        ends, complete = self._label(backward, width)
        starts = ends
        if backward is not forward:
            starts, also_complete = self._label(forward, width, Beyond(ends, -math.inf, limit))
            if (complete := complete and also_complete) or width >= _TELLING_WIDTH:
                problem.halfway.balance(len(starts.items), len(ends.items))
        count = self.parameters.routes_a_stop
        walks, cost = labelling_driver.cheapest_routes(
            forward, backward, starts, ends, limit, count, self.poll
        )
        work = max(len(starts.items), len(ends.items)) * (_WHOLE_SORTIE_WORK if problem.has_ways else 1)
        return self._routes(walks), cost - limit, all_steps and complete, work

    def _routes(self, walks: Walks) -> Routes:
        (offsets, steps), problem, nodes = walks, self.problem, self.problem.graph.nodes
        steps += (problem.kinds.start or 0) * nodes**2
        fleets = np.full(len(offsets) - 1, problem.fleet)
        untimed = Routes(nodes, offsets, steps, fleets, np.zeros(len(fleets)))
        return untimed.timed(problem.graph, problem.fleet)

    def _label(self, side: Side, width: int, beyond: Beyond | None = None) -> tuple[Labels, bool]:
        parameters, breadth = self.parameters, Breadth(width)
        # Where waiting costs, the cheapest labels may be long past, and a narrow front would keep only those.
        if side.graph.levels.slots > 1 and width < parameters.widths[-1]:
            beam = parameters.beams[width > parameters.widths[0]]
            breadth = Breadth(parameters.widths[-1], beam * self.problem.graph.typical_dual)
        return labelling_driver.label(side, breadth, parameters.most_labels, self.poll, beyond)


@dataclass(frozen=True)
class WithinGap(Pass):
    """The labels of every route of a reduced cost below `gap`, over its whole length."""

    gap: float
    step_by_step: bool  # as a list of routes needs it

    def useful_steps(self) -> Mask:
        """Reduced-cost fixing."""
        (forward, backward), (starts, ends), problem = self._sides, self._labels, self.problem
        useful = np.zeros_like(problem.open_steps)
        marking = forward if self.step_by_step else problem.with_every_sortie(forward)
        labelling_driver.mark_useful_steps(marking, starts, ends, self._limit, useful, self.poll)
        useful[DRIVE] |= useful[DRIVE].T & problem.symmetric
        useful[LOOP:LAUNCH] = useful[DRIVE].any(axis=1, keepdims=True)
        if len(useful) > LAUNCH and self.step_by_step:
            mirrored = np.zeros_like(useful)
            mirrored[DRIVE] = True
            labelling_driver.mark_useful_steps(backward, ends, starts, self._limit, mirrored, self.poll)
            useful[LAND] = mirrored[LAUNCH]
        return useful & problem.open_steps

    def every_route(self, most_paths: int) -> Routes:
        problem, graph = self.problem, self.problem.graph
        vehicle, costs = graph.vehicle(problem.fleet), graph.tie_breaking_costs[problem.kinds]
        forward, ends = self._sides[0].graph, self._labels[1]
        routes = self._routes(
            labelling_driver.all_routes(forward, vehicle, costs, ends, self._limit, most_paths, self.poll)
        )
        if problem.fleet == TANDEM and TRUCK in graph.fleets and len(routes):
            return routes[np.maximum.reduceat(routes.steps, routes.offsets[:-1]) >= graph.nodes**2]
        return routes

    @property
    def _limit(self) -> float:
        return float(self.gap - self.duals.fleet_costs[self.problem.fleet])

    @cached_property
    def _sides(self) -> tuple[Side, Side]:
        return self.problem.sides(self.duals, _EVERY_STEP, step_by_step=self.step_by_step)[:2]

    @cached_property
    def _labels(self) -> tuple[Labels, Labels]:
        def whole(side: Side, opposite: Labels | None) -> Labels:
            beyond = None if opposite is None else Beyond(opposite, self._limit, self._limit)
            labels, complete = self._label(side, self.parameters.widths[-1], beyond)
            if not complete:
                raise TooMany
            return labels

        (forward, backward), nodes = self._sides, self.problem.graph.nodes
        starts = whole(forward, whole(backward, None))
        ends = starts if backward is forward else whole(backward, starts)
        if len(forward.graph.costs) <= LAUNCH:
            return starts, ends
        indexed = labelling_driver.with_sorties_indexed
        return indexed(starts, nodes), indexed(ends, nodes)
