"""An instance, within a scope, as the costs of steps and the limits of its vehicles.

Under makespan a step costs its minutes. If all of K vehicles are back by T, they cost at most K times T.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...problem.fleet import fewest_trucks, most_trucks
from ...problem.instance import Instance, Mask
from .compiled.steps import DRIVE, LAND, LAUNCH, LOOP, TRIP, Floats, Ints
from .depot_drones import DepotDrones
from .loads import truck_capacity
from .scope import Scope
from .vehicles import Vehicle
from .ways import WayTable

TYPICAL_TOTAL = 1024  # costs are scaled so that a plan costs at least about this, which suits HiGHS
DEAREST_STEP = 256 * TYPICAL_TOTAL  # dearer steps are priced at this, which only lowers a bound

# What makes a column: a truck alone, a truck with its drone, or a depot drone.
TRUCK, TANDEM, DAY = 0, 1, 2


@dataclass(frozen=True, eq=False)
class Graph:
    instance: Instance
    scope: Scope
    scale: float  # these costs over the objective's value
    costs: Floats  # [kind, stop, customer], infinite where forbidden; the depot's drives share the fixed cost
    trip_costs: Floats  # of the trips that the master takes one by one; infinite where forbidden
    drone_cost: float
    truck: Vehicle
    day: Vehicle | None  # where the days of depot drones are columns
    depot_drones: DepotDrones

    @property
    def nodes(self) -> int:
        return len(self.trip_costs)

    @cached_property
    def kinds(self) -> Ints:
        """Those of which there are any steps."""
        return np.flatnonzero(np.isfinite(self.costs).any(axis=(1, 2)))

    @property
    def onward(self) -> bool:
        return len(self.truck.forward.timing.spans) > LAUNCH

    @property
    def has_slots(self) -> bool:
        """Whether trucks pay for waiting, and nothing else sets their labels apart but cost and time."""
        return self.truck.forward.levels.slots > 1

    @cached_property
    def way_tables(self) -> tuple[WayTable, WayTable] | None:
        """Forwards and backwards, where onward sorties can be single steps."""
        forward = self.truck.forward
        by_windows = self.truck.windows and forward.levels.per_minute and not forward.timing.spans["kg"].any()
        if not (self.onward and by_windows) or self.instance.rules.depot_launch:
            return None
        table = WayTable.of(forward.timing, np.isfinite(self.costs[:TRIP]))
        return (table, table.mirrored()) if table else None

    @cached_property
    def fleets(self) -> list[int]:
        """Where a drone costs nothing, a truck may as well have one."""
        flies = LOOP in self.kinds or LAUNCH in self.kinds
        return (
            [TRUCK] * (self.drone_cost > 0 or not flies) + [TANDEM] * flies + [DAY] * (self.day is not None)
        )

    def vehicle(self, fleet: int) -> Vehicle:
        return self.day if fleet == DAY and self.day else self.truck

    @cached_property
    def symmetric(self) -> bool:
        """Whether a truck's route and its reverse are alike in everything."""
        timing = self.truck.forward.timing
        if self.onward or self.truck.windows or timing.spans["kg"].any():
            return False
        return all(
            np.array_equal(table, table.T) for table in (self.costs[DRIVE], timing.spans["minutes"][DRIVE])
        )

    @cached_property
    def drive_ranks(self) -> Ints:
        """Each drive's place by cost and least waiting, among those from its start or to its end."""
        spans, timing = self.truck.forward.timing.spans[DRIVE], self.truck.forward.timing
        opens, latest_arrivals = (
            (spans["end"] - spans["minutes"])[:, 0],
            spans["latest_start"] + spans["minutes"],
        )
        costs = self.costs[DRIVE] + timing.wage * np.maximum(0, opens - latest_arrivals)
        ranks = np.minimum(*(costs.argsort(axis=axis).argsort(axis=axis) for axis in (0, 1)))
        ranks[0] = ranks[:, 0] = 0
        return np.asarray(ranks)

    @cached_property
    def step_minutes(self) -> Floats:
        """That each step adds to a truck's day, waiting aside."""
        spans, minutes = self.truck.forward.timing.spans, np.zeros(self.costs.shape)
        minutes[: min(LAUNCH, len(spans))] = spans["minutes"][:LAUNCH]
        minutes[LAUNCH] = self.instance.drone.handling_minutes
        return np.where(np.isfinite(self.costs), minutes, 0)

    @cached_property
    def truckloads(self) -> Floats:
        """Each demand as a share of a truck, and 1 at the most."""
        return np.minimum(1.0, self.instance.demands / truck_capacity(self.instance))

    @cached_property
    def cost_unit(self) -> float:
        """A step of which every plan's cost is a whole multiple, so that bounds can be rounded up. Else 0."""
        timing = self.truck.forward.timing
        if self.instance.minimises_makespan or (timing.wage and (timing.waits or self.onward)):
            return 0.0
        parts = [self.costs[DRIVE, 1:, 1:], self.costs[DRIVE, 0, :, None] + self.costs[DRIVE, :, 0]]
        parts += [self.costs[LOOP:], self.trip_costs]
        if self.fleets != [TRUCK] or np.isfinite(self.trip_costs).any():
            parts.append(np.array([self.drone_cost]))
        costs = np.concatenate([part[part < DEAREST_STEP] for part in parts]) / self.scale
        for unit in (1.0, 0.1, 0.01):
            if (np.abs(costs / unit - np.round(costs / unit)) <= 1e-13 * costs / unit).all():
                return unit if costs.max(initial=0) < 1e6 else 0.0
        return 0.0

    @cached_property
    def dearest_plan(self) -> float:
        """More than any plan costs."""
        finite, timing = np.where(np.isfinite(self.costs), self.costs, 0), self.truck.forward.timing
        trips = np.where(np.isfinite(self.trip_costs), self.trip_costs, 0)
        each = finite.max(axis=1).sum(axis=0) + finite[DRIVE, :, 0] + trips + self.drone_cost
        waits = timing.spans["minutes"][LAUNCH:].max(axis=1, initial=0).sum(axis=0)
        waits += timing.spans["end"].max(initial=0) * timing.waits
        return float(2 * (each + timing.wage * waits).sum() + 4)

    @property
    def trusted_up_to(self) -> float:
        """A bound that gets here proves that there is no plan, or that the scale is too fine."""
        return min(self.dearest_plan, DEAREST_STEP / 2)

    @cached_property
    def cheapest_services(self) -> Floats:
        cheapest = np.minimum(np.delete(self.costs, LAND, axis=0).min(axis=(0, 1)), self.trip_costs)
        return np.where(np.isfinite(cheapest) & (np.arange(self.nodes) > 0), cheapest, 0)

    @property
    def fewest_trucks(self) -> int:
        return max(fewest_trucks(self.instance), self.scope.fewest_trucks)

    def most_trucks(self, cost: float) -> int:
        """If the optimum is at most `cost`, some optimal plan has no more routes."""
        # Each route has a first and a last stop of its own.
        ends = np.sort(self.costs[DRIVE, 0] - self.cheapest_services) + np.sort(self.costs[DRIVE, :, 0])
        spare = cost * (1 + 1e-9) - self.cheapest_services.sum()
        limits = [most_trucks(self.instance), int(np.searchsorted(np.cumsum(ends), spare, side="right"))]
        merge = not (self.truck.forward.timing.limited or (self.onward and self.instance.rules.depot_launch))
        if (
            merge and self.instance.geometry.triangular_roads
        ):  # two routes that fit one truck may as well be one
            limits.append(math.floor(2 * self.truckloads.sum() + 1e-6) + 1)
        return min(limits)

    @cached_property
    def typical_dual(self) -> float:
        if self.nodes == 1:
            return 1.0
        return max(1.0, float(np.median(self.guess_duals()[1:])))

    def guess_duals(self) -> Floats:
        """What serving each node may add: a share of the way out and back, and a step to a neighbour."""
        steps = np.sort(self.costs[DRIVE], axis=0)[:3].mean(axis=0)
        flights = self.costs[LOOP:LAND].min(axis=(0, 1)) + 0.3 * steps
        trips = np.minimum(self.trip_costs, self.costs[TRIP, 0])
        nearby = np.minimum(np.minimum(steps, flights), 2 * trips if self.depot_drones.plenty else np.inf)
        alone = self.costs[DRIVE, 0] + self.costs[DRIVE, :, 0]
        shares = np.where(alone < DEAREST_STEP, alone, 0) * self._shares_of_a_route()
        guess: Floats = 0.8 * shares + 0.7 * np.where(nearby < DEAREST_STEP / 4, nearby, 0)
        guess[0] = 0
        return np.minimum(guess, TYPICAL_TOTAL)

    def _shares_of_a_route(self) -> Floats:
        truck, timing = self.truck, self.truck.forward.timing
        by_load = truck.weights / max(1, truck.most_weight)
        by_time = 1.5 * np.nan_to_num(timing.shortest, posinf=0) / max(min(timing.closes, timing.shift), 1e-9)
        return np.asarray(np.clip(np.maximum(by_load, by_time), 1 / self.nodes, 1))

    @cached_property
    def clusters(self) -> tuple[Mask, Floats]:
        """Nested sets of customers that lie close together, and how far each lies from the next."""
        from scipy.cluster.hierarchy import linkage

        apart = np.minimum(np.minimum(self.costs[DRIVE], self.costs[DRIVE].T), DEAREST_STEP)[1:, 1:]
        merges = linkage(apart[np.triu_indices(len(apart), 1)], "average") if len(apart) > 1 else []
        sets, moats = np.eye(2 * len(apart), self.nodes, 1, dtype=bool), np.zeros(2 * len(apart))
        for place, (first, second, distance, _) in enumerate(merges, start=len(apart)):
            parts = [int(first), int(second)]
            sets[place], moats[parts] = sets[parts].any(axis=0), distance
        return sets[len(apart) :], moats[len(apart) :]

    @cached_property
    def tie_breaking_costs(self) -> Floats:
        """Costs with a trace of noise, so that all parts of the search prefer the same of equal routes."""
        noise = np.random.default_rng(0).random(self.costs.shape) * 1e-9 / self.nodes**0.5
        noise[DRIVE] += noise[DRIVE].T
        return np.asarray(self.costs + noise)
