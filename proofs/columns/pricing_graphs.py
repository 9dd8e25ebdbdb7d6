"""One fleet's pricing problem under given duals, as the tables of its two directions."""

import math
from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np

from ...problem.instance import Mask
from .compiled.clocks import Timing
from .compiled.labels import PricingGraph
from .compiled.steps import DRIVE, KINDS, LAND, LAUNCH, LOOP, TRIP, Floats, Ints, Records
from .duals import Duals
from .graph import DAY, TANDEM, TRUCK, Graph
from .labelling_driver import Side
from .ng_sets import NgSets
from .rows import Rows
from .vehicles import Direction
from .ways import STEP_BY_STEP

_NEAR_DRIVES_UP_TO = 100  # a pass that may try fewer drives from a stop takes only near ones
_STEP = 0.01  # of the day, by which halfway moves where one direction has twice the labels of the other


@dataclass
class Halfway:
    """The time at which the two directions meet. Any is right, and one that balances them is quick."""

    time: float
    day: float

    def balance(self, forward_labels: int, backward_labels: int) -> None:
        moved = self.time + _STEP * self.day * np.clip(math.log2(backward_labels / forward_labels), -3, 3)
        self.time = float(np.clip(moved, 0, self.day))


@dataclass(frozen=True, eq=False)
class Subproblem:
    """The routes of one fleet that are still open. A day's trips stand in the place of drives."""

    graph: Graph
    fleet: int
    ng_sets: NgSets
    open_steps: Mask  # of this fleet's kinds
    halfway: Halfway  # shared by all parts of the search

    @staticmethod
    def of(graph: Graph, fleet: int, ng_sets: NgSets) -> "Subproblem":
        vehicle, steps = graph.vehicle(fleet), np.isfinite(graph.costs[kinds_of(graph, fleet)])
        return Subproblem(graph, fleet, ng_sets, steps, Halfway(vehicle.midday, vehicle.forward.levels.last))

    @property
    def kinds(self) -> slice:
        return kinds_of(self.graph, self.fleet)

    @property
    def symmetric(self) -> bool:
        return self.fleet != DAY and self.graph.symmetric

    def closed_steps(self) -> Floats:
        """A table of all steps, with 1 for those that are not open."""
        closed = np.ones((KINDS, *self.open_steps.shape[1:]))
        closed[self.kinds] = ~self.open_steps
        return closed

    @property
    def has_ways(self) -> bool:
        """Whether its sorties can be single steps."""
        return self.fleet == TANDEM and self.graph.way_tables is not None

    def sides(
        self, duals: Duals, most: int, among: Mask | None = None, step_by_step: bool = False
    ) -> tuple[Side, Side, bool]:
        """With the `most` best drives from each stop, and fewer flights. The flag says that none is lost."""
        vehicle, steps = self.graph.vehicle(self.fleet), self._steps(most, among)
        costs = np.where(steps, duals.step_costs[self.kinds], np.inf)
        halfway = self.halfway.time  # once for both, since another thread may move it
        forward, complete = self._direction(costs, duals, vehicle.forward, most, halfway)
        ahead = Side(forward, STEP_BY_STEP, vehicle.forward.start)
        complete &= steps is self.open_steps
        if self.symmetric:
            return ahead, ahead, complete
        mirrored = costs[[DRIVE, LOOP, LAND, LAUNCH][: len(costs)]]
        mirrored[DRIVE] = costs[DRIVE].T
        if len(costs) > LAUNCH:  # the handling is paid at the launch, whichever end that is
            handling = forward.timing.wage * self.graph.instance.drone.handling_minutes
            mirrored[LAUNCH] += handling
            mirrored[LAND] -= handling
        backward, also_complete = self._direction(mirrored, duals, vehicle.backward, most, halfway)
        behind = Side(backward, STEP_BY_STEP, vehicle.backward.start)
        if self.has_ways and not step_by_step:
            # At best a sortie's handling fills minutes in which the truck would wait. No dearer one pays.
            dearest = forward.timing.wage * self.graph.instance.drone.handling_minutes
            ahead, behind = self._with_sorties(ahead, dearest), self._with_sorties(behind, dearest)
        return ahead, behind, complete and also_complete

    def with_every_sortie(self, side: Side) -> Side:
        return self._with_sorties(side, math.inf)

    def _with_sorties(self, side: Side, dearest: float) -> Side:
        assert self.graph.way_tables
        table = self.graph.way_tables[side.graph.timing.backward]
        return side._replace(ways=table.priced(side.graph, dearest))

    def _steps(self, most: int, among: Mask | None) -> Mask:
        """Where waiting costs, the drives of least reduced cost are seldom the ones that fit the hour."""
        if among is not None:
            steps = among[self.kinds].copy()
            steps[DRIVE] |= steps[DRIVE].T & self.symmetric
        elif self.fleet != DAY and self.graph.has_slots and most < _NEAR_DRIVES_UP_TO:
            steps = self.open_steps.copy()
            steps[DRIVE] = self.graph.drive_ranks < 2 * math.sqrt(most)
        else:
            return self.open_steps
        return steps & self.open_steps

    def _direction(
        self, costs: Floats, duals: Duals, direction: Direction, most: int, halfway: float
    ) -> tuple[PricingGraph, bool]:
        vehicle = self.graph.vehicle(self.fleet)
        timing = direction.timing._replace(wage=duals.wage_factor * direction.timing.wage)
        sorties = np.zeros(0)
        if len(costs) > LAUNCH:
            costs, sorties = _paid_at_launch(costs, timing)
        # A route stays one without any of its sorties, so only those that pay can make the cheapest.
        worth = costs[:LAND].copy()
        if timing.waits:  # they may fill time in which the truck would wait
            worth[LOOP:LAUNCH] -= timing.wage * timing.spans["minutes"][LOOP : min(LAUNCH, len(costs))]
            worth[LAUNCH:] -= timing.wage * timing.launch
        worth[LOOP:][worth[LOOP:] >= 0] = np.inf
        worth[LOOP:LAUNCH] /= np.maximum(vehicle.weights, 1)
        if len(costs) > LAUNCH:  # a far customer is likely to keep the truck waiting
            worth[LAUNCH] += timing.wage * timing.spans["minutes"][LAUNCH]
        options, complete = _options(worth, most, direction.nearest)
        (owners,) = duals.rows.bits.owners
        penalties = np.append(duals.penalties, 0.0)[owners]
        priced = np.packbits(penalties > 0, axis=1, bitorder="little").view("<i8").ravel().astype(np.int64)
        tables = costs, options, self._links(duals.rows)[timing.backward], penalties, priced
        loads = vehicle.weights, vehicle.most_weight
        expired = self._expired[timing.backward]
        levels = direction.levels._replace(halfway=timing.meet - halfway if timing.backward else halfway)
        return PricingGraph(*tables, expired, sorties, *loads, not vehicle.windows, levels, timing), complete

    @cached_property
    def _expired(self) -> list[Ints]:
        vehicle = self.graph.vehicle(self.fleet)
        return [self.ng_sets.bits_of(direction.expired) for direction in (vehicle.forward, vehicle.backward)]

    @cached_property
    def _links_of(self) -> WeakKeyDictionary[Rows, tuple[Records, Records]]:
        return WeakKeyDictionary()

    def _links(self, rows: Rows) -> tuple[Records, Records]:
        if rows not in self._links_of:
            links, (keep,), (hit,) = self.ng_sets.links(len(self.open_steps)), rows.bits.keep, rows.bits.hit
            shape = (KINDS, rows.nodes, rows.nodes)
            links["cut_keep"], links["cut_hit"] = (
                keep.reshape(shape)[self.kinds],
                hit.reshape(shape)[self.kinds],
            )
            mirrored = links
            if len(links) > LAUNCH:  # a cut counts a sortie at its true launch
                mirrored = links.copy()
                mirrored["cut_hit"][LAUNCH:] = links["cut_hit"][[LAND, LAUNCH]]
            self._links_of[rows] = links, mirrored
        return self._links_of[rows]


def kinds_of(graph: Graph, fleet: int) -> slice:
    if fleet == DAY:
        return slice(TRIP, TRIP + 1)
    return slice(1 if fleet == TRUCK else len(graph.truck.forward.timing.spans))


def _paid_at_launch(costs: Floats, timing: Timing) -> tuple[Floats, Floats]:
    """Move each customer's cheapest landing into its launches. Also returns what both directions so count."""
    costs, recovery = costs.copy(), timing.wage * timing.recovery
    launches, landings = costs[LAUNCH].min(axis=0), costs[LAND].min(axis=0)
    possible = np.isfinite(launches + landings)
    moved = np.where(possible, landings, 0) - recovery
    costs[LAUNCH], costs[LAND] = np.where(possible, costs[LAUNCH] + moved, np.inf), costs[LAND] - moved
    handling = timing.wage * (timing.launch + timing.recovery - timing.overlap)
    return costs, np.where(possible, launches + landings - handling, 0)


def _options(worth: Floats, most: int, nearest: Ints | None) -> tuple[Ints, bool]:
    """For each kind and stop, the customers of the best steps, and whether those are all."""
    worth[DRIVE, :, 0] = np.inf
    everything = np.isfinite(worth)
    chosen = everything.copy()
    for kind, table in enumerate(worth):
        count = most if kind == DRIVE else most // 4 + 2
        if count < len(table):
            chosen[kind] &= table <= np.partition(table, count - 1)[:, count - 1 : count]
    chosen[DRIVE, 0] = everything[DRIVE, 0]
    if nearest is not None:
        chosen[DRIVE] = np.take_along_axis(chosen[DRIVE], nearest, axis=1)
    options = np.zeros((len(worth) * worth.shape[1], worth.shape[2]), dtype=np.int64)
    lines, customers = np.divmod(np.flatnonzero(chosen), worth.shape[2])
    firsts = np.searchsorted(lines, np.arange(len(options)))
    if nearest is not None:
        drives = slice(np.searchsorted(lines, len(nearest)))
        customers[drives] = nearest[lines[drives], customers[drives]]
    options[lines, np.arange(len(lines)) - firsts[lines]] = customers
    return options.reshape(worth.shape), len(lines) == np.count_nonzero(everything)
