"""What a plan costs and must keep, as sums of quantities: legs, launches, landings, idle minutes and trips.

Its rows pool each fleet's shifts and loads. Of windows, it keeps only the legs that they allow.
"""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from ...problem.fleet import fewest_trucks, most_depot_drones, most_trucks, truck_shares
from ...problem.geometry import Floats
from ...problem.instance import Instance
from ...problem.settings import ROUNDING, ceiling, loosely
from ..distances import Nodes, Roads, priced, shortest_drives
from ..errands import day_shares, legs_in_time, working_day
from ..unit_costs import Prices
from .compiled.sorties import Times
from .linear_model import LinearModel, matrix_of

TANDEM, TRUCK = 0, 1  # the fleets: trucks with a drone, and those without
NEIGHBOURS = 6
DEAREST = 100  # times the objective's scale: what costs more is priced at this, which only lowers a bound


class Budget(NamedTuple):
    """A limit on each route of a fleet, of which a whole route has 1."""

    fleet: int
    leeway: Floats  # the most that is left to spend after each leg
    spending: sparse.csr_array  # by node and quantity


class OperationModel(LinearModel):
    """Costs are in `unit`, the `scale` of one customer. Plans that end after `horizon` are left out."""

    serves_once = True  # or else at least once

    def __init__(self, instance: Instance, prices: Prices, scale: float, horizon: float) -> None:
        super().__init__()
        self.instance, self.nodes, self._prices = instance, len(instance.ids), prices
        self.unit, self.shift = scale / self.nodes, working_day(instance, instance.truck.shift_minutes)
        self.fleets = 2 if self._prices.drone > 0 else 1  # a drone that costs nothing may as well be there
        longest = min(self.shift, horizon)
        self._rule_out_legs(_times(instance, longest), longest)
        self._add_quantities()
        self.dearest = float(DEAREST * self.nodes)
        self.costs = np.where(self.upper > 0, np.minimum(self.costs / self.unit, self.dearest), np.inf)
        self._serve_everyone()
        self._size_trucks()
        self._size_depot_drones()
        self.by_quantity = self._scaled_matrix().T.tocsr()
        singles = np.append(self.depot_drones, self.trips)
        self.singles = singles[self.upper[singles] > 0]  # the quantities that no operation has

    def _rule_out_legs(self, times: Times, longest: float) -> None:
        """Those on which even the quickest route takes too long."""
        out, home = (shortest_drives(self.instance, legs.__getitem__) for legs in (times.legs, times.legs.T))
        out[0] = home[0] = 0
        quickest = out[:, None] + times.legs + home
        possible = np.isfinite(quickest) & (quickest <= longest * (1 + ROUNDING))
        self.times = times._replace(legs=np.where(possible, times.legs, np.inf))
        self._quickest, self._home = np.where(possible, quickest, 0), np.nan_to_num(home, posinf=0)

    def _add_quantities(self) -> None:
        instance, prices, times = self.instance, self._prices, self.times
        legs = np.stack([prices.roads.matrix() + prices.stops[:, None]] * self.fleets)
        legs[:, 0] += prices.truck
        legs[TANDEM, 0] += prices.drone
        self.legs = self._columns(legs, np.isfinite(times.legs))  # by fleet, origin and destination
        flights = priced(prices.flight_km, instance.geometry.drone_matrix())
        self.launches = self._columns(flights + prices.flight, np.isfinite(times.out))  # by stop and customer
        self.landings = self._columns(flights.T, np.isfinite(times.back))
        # The minutes by which the sorties from each stop make their trucks' days longer.
        self.idle = self._columns(np.full(self.nodes, prices.minute), math.inf)
        self.trips = self._columns(prices.trips, instance.may_trip)
        self.depot_drones = self._columns([prices.drone], most_depot_drones(instance))

    def _serve_everyone(self) -> None:
        """The first rows are the customers', in order."""
        nodes, legs = np.arange(self.nodes), self.legs[:, :, 1:]
        ways = legs, self.launches[:, 1:], self.trips[1:]
        self._rows(np.ones(self.nodes - 1), *((nodes[:-1], way, 1) for way in ways), equal=self.serves_once)
        for own in self.legs:
            through = (nodes[:-1], own[:, 1:], 1), (nodes[:-1, None], own[1:], -1)
            self._rows(np.zeros(self.nodes - 1), *through, equal=True)

    def _size_trucks(self) -> None:
        instance, departures = self.instance, self.legs[:, 0]
        self._rows([fewest_trucks(instance)], (0, departures, 1))
        self._rows([-most_trucks(instance)], (0, departures, -1))
        for budget in self.budgets:
            spent = budget.spending.tocoo()
            self._rows([0], (0, departures[budget.fleet], budget.leeway[0]), (0, spent.col, -spent.data))

    def _size_depot_drones(self) -> None:
        if trips := int(self.instance.may_trip.sum()):
            for shares in (np.minimum(1, day_shares(self.instance)), 1 / trips):
                self._rows([0], (0, self.depot_drones, 1), (0, self.trips, -shares))

    @cached_property
    def budgets(self) -> list[Budget]:
        """Of load and of time. A leg spends the time by which it puts off the earliest return."""
        nodes, shape, found = np.arange(self.nodes)[:, None], (self.nodes, len(self.costs)), []
        loads, possible = np.minimum(1, truck_shares(self.instance)), np.isfinite(self.times.legs)
        detours = np.where(possible & (nodes > 0), self.times.legs + self._home - self._home[:, None], 0)
        for fleet, legs in enumerate(self.legs):
            flies = float(fleet == TANDEM)
            if loads.sum() > 1:
                spent = matrix_of(shape, (nodes, legs, loads[:, None]), (nodes, self.launches, flies * loads))
                found.append(Budget(fleet, np.ones(legs.shape), spent))
            if self.shift < math.inf:
                spent = matrix_of(shape, (nodes, legs, detours), (nodes, self.idle[:, None], flies))
                found.append(Budget(fleet, 1 + ROUNDING - self._quickest / self.shift, spent / self.shift))
        return found

    @cached_property
    def counts(self) -> list[sparse.csr_array]:
        """Families of sums that are whole in every plan. If all are whole, the quantities make routes."""
        nodes, legs, size = np.arange(self.nodes), self.legs, len(self.costs)
        pairs = self.nodes * nodes[:, None] + nodes
        vehicles = [(0, legs[:, 0], 1)]
        if self._prices.drone > 0:
            vehicles += [(1, legs[TANDEM, 0], 1), (2, self.depot_drones, 1)]
        served = (nodes, self.trips, 1), (self.nodes + nodes, self.launches, 1)
        return [
            matrix_of((3, size), *vehicles),
            matrix_of((3 * self.nodes, size), *served, (2 * self.nodes + nodes, legs[TRUCK:], 1)),
            matrix_of((pairs.size, size), (np.minimum(pairs, pairs.T), legs, 1)),
            matrix_of((pairs.size, size), (pairs, self.launches, 1), (pairs, self.landings, 1)),
            matrix_of((self.nodes, size), (nodes, legs[:, 0], 1)),
            matrix_of((pairs.size, size), (pairs, self.launches, 1)),
        ]

    @cached_property
    def near_legs(self) -> tuple[Nodes, ...]:
        """The fleets, origins and destinations of the few cheapest legs from each node."""
        legs = self.costs[self.legs]
        return np.nonzero(
            np.isfinite(legs) & (legs <= np.sort(legs)[..., :NEIGHBOURS].max(axis=-1)[..., None])
        )

    def place(self, fleets: Nodes, nodes: Nodes) -> Nodes:
        """Each fleet has a copy of every node but the depot."""
        return np.where(nodes > 0, fleets * self.nodes + nodes, 0)


def _times(instance: Instance, longest: float) -> Times:
    """Without the moves that take more than the `longest` day."""
    drone, rules, nodes = instance.drone, instance.rules, np.arange(len(instance.ids))
    is_place, apart = instance.may_stop | (nodes == 0), nodes[:, None] != nodes
    legs = instance.service_minutes[:, None] + Roads(instance).matrix()
    driven = is_place[:, None] & is_place & apart & legs_in_time(instance, nodes[:, None], nodes)
    flown = np.append(rules.depot_launch, is_place[1:])[:, None] & instance.may_ride & apart
    air = instance.geometry.drone_matrix() * drone.minutes_per_km
    longest_flight = loosely(loosely(drone.reach) * drone.minutes_per_km + drone.service_minutes)
    return Times(
        legs=np.where(driven, legs, np.inf),
        out=np.where(flown, air + drone.service_minutes, np.inf),
        back=np.ascontiguousarray(np.where(flown, air.T, np.inf)),
        longest_flight=min(longest_flight, longest, float(np.finfo(np.float64).max)),
        longest_drive=loosely(ceiling(drone.endurance_minutes)) - drone.handling_minutes,
        handling=float(drone.handling_minutes),
        loops=rules.same_stop,
    )
