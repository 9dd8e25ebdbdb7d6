"""An instance laid out in the arrays of the compiled search."""

import math
import sys
from collections.abc import Mapping
from copy import copy
from typing import Any

import numpy as np

from ..problem import Instance
from ..problem.fleet import fewest_trucks, most_depot_drones, most_trucks
from ..problem.geometry import Floats
from ..problem.settings import ceiling
from .compiled import state
from .compiled.state import Record, Records, State, record_type
from .compiled.tuning import Tuning
from .neighbours import Nodes, nearest_customers
from .roads import Roads

# Running totals drift by far less than this, so what the search thinks is within a limit passes the checker.
DRIFT = 1e-8
HEAVY = 1e6  # with parcels above this weight, they would drift by more
NEARBY = 6
OUTLIER = 10  # times the median
WEIGHT_RANGE = 1e9
RECOMBINABLE_UP_TO = 400  # customers


class Layout:
    """What the chains of one search share. `new_state` gives each its own plan to edit.

    Under makespan a layout is `hurried`: minutes stand in for money. Its `thrifty` twin has the true prices.
    """

    def __init__(self, instance: Instance, tuning: Tuning) -> None:
        self.instance, self.tuning, self.hurried = instance, tuning, instance.minimises_makespan
        self.customers = len(instance.customers)
        self.trucks = most_trucks(instance)
        drones = most_depot_drones(instance)
        self.vehicles = self.trucks + (min(drones, 1) if one_depot_drone_suffices(instance) else drones)
        self.size = 1 + self.customers + 2 * self.vehicles

        self.roads = Roads(instance)
        self.nearest, km = nearest_customers(instance, self.roads)
        self._neighbours = np.empty(km.shape, state.NEIGHBOUR)
        self._neighbours["node"], self._neighbours["km"] = self.nearest, km
        self._nearby_km = _nearby_km(np.where(km < self.roads.closed_from_km, km, 0))
        self._sites = self._lay_out_sites()

    def thrifty(self) -> "Layout":
        twin = copy(self)
        twin.hurried = False
        return twin

    @property
    def cost_scale(self) -> float:
        """About what it costs to drive to a nearby customer: the unit of temperatures and penalties."""
        if self.hurried:
            pace = self.roads.pace if self.trucks else self.instance.drone.minutes_per_km
            return self._nearby_km * pace or 1.0
        truck, drone = self.instance.truck, self.instance.drone
        per_km = truck.distance_cost + truck.hourly_cost / 60 * self.roads.pace
        fixed = truck.fixed_cost + drone.fixed_cost + drone.sortie_cost
        return self._nearby_km * (per_km or drone.distance_cost) or 0.01 * fixed or 1.0

    def temperatures(self, iterations: float) -> tuple[float, float]:
        """The first and last of a round. Heat that there is no time to anneal only ruins the plan in hand."""
        tuning = self.tuning
        hottest = tuning.hottest * math.sqrt(min(1.0, iterations / self.customers / tuning.full_heat))
        return max(hottest, tuning.coldest) * self.cost_scale, tuning.coldest * self.cost_scale

    @property
    def recombinable(self) -> bool:
        """Whether the routes of different plans are likely to fit together."""
        return self.customers <= RECOMBINABLE_UP_TO and not self.instance.minimises_makespan

    def new_state(self, random_word: int) -> State:
        nodes, vehicles = np.zeros(self.size, state.NODE), np.zeros(self.vehicles, state.VEHICLE)
        nodes["cover"] = nodes["loop"] = state.NONE
        vehicles[state.BLAMES] = 1
        starts = np.arange(self.customers + 1, self.size, 2)
        for ends in (starts, starts + 1):
            nodes["role"][ends], nodes["vehicle"][ends] = state.DEPOT, np.arange(self.vehicles)
        nodes["next"][starts], nodes["prev"][starts + 1] = starts + 1, starts
        return State(
            fleet=record(state.FLEET, self._prices() | self._figures() | self._flags()),
            tuning=record(record_type(floats=" ".join(Tuning._fields)), self.tuning._asdict()),
            tally=record(state.TALLY, {"random": random_word, "best_cost": np.inf, "best_makespan": np.inf}),
            limits=self._lay_out_limits(),
            sites=self._sites,
            neighbours=self._neighbours,
            roads=self.roads.table,
            nodes=nodes,
            times=self._empty_days(starts),
            vehicles=vehicles,
            old_nodes=nodes.copy(),
            old_vehicles=vehicles.copy(),
            lists=np.zeros(self.size, state.LISTS),
        )

    def _empty_days(self, starts: Nodes) -> Records:
        instance = self.instance
        if not instance.has_windows:
            return np.zeros(0, state.TIMES)
        times = np.zeros(self.size, state.TIMES)
        for part in ("head", "tail"):
            times[part] = (0.0, instance.start, instance.closes[0], 0.0)
        times["earlier"][starts + 1] = starts
        return times

    def _lay_out_sites(self) -> Records:
        instance, geometry = self.instance, self.instance.geometry
        nodes = np.arange(self.customers + 1)
        sites = np.zeros(len(nodes), state.SITE)
        if geometry.points is not None:
            sites["x"], sites["y"], sites["z"] = geometry.positions.T
        sites["row"], sites["demand"], sites["trip_km"] = nodes, instance.demands, instance.trip_distances
        sites["depot_km"] = (self.roads.km(0, nodes) + self.roads.km(nodes, 0)) / 2
        sites["service"] = instance.service_minutes
        sites["key"] = np.random.default_rng(0).integers(2**62, size=len(nodes))
        for name in ("opens", "closes", "may_stop", "may_ride", "may_trip"):
            sites[name] = getattr(instance, name)
        return sites[np.append(nodes, np.zeros(2 * self.vehicles, np.intp))]

    @property
    def _guide_divisor(self) -> float:
        """The more trucks, the less their total says about the makespan."""
        return math.sqrt(min(max(self.trucks, 1), 10))

    def _prices(self) -> dict[str, float]:
        truck, drone = self.instance.truck, self.instance.drone
        prices = {
            "truck_fixed": truck.fixed_cost,
            "truck_km_cost": truck.distance_cost,
            "truck_minute_cost": truck.hourly_cost / 60,
            "drone_fixed": drone.fixed_cost,
            "drone_km_cost": drone.distance_cost,
            "sortie_cost": drone.sortie_cost,
        }
        if self.hurried:
            prices = dict.fromkeys(prices, 0.0)
            prices |= {
                "truck_minute_cost": self.tuning.truck_guide / self._guide_divisor,
                "trip_minute_cost": self.tuning.drone_guide / self._guide_divisor,
            }
        pace = 0 if self.roads.minutes_row else truck.minutes_per_km  # times of their own need not follow km
        return prices | {"km_price": prices["truck_km_cost"] + prices["truck_minute_cost"] * pace}

    def _figures(self) -> dict[str, float]:
        instance, truck, drone, roads = self.instance, self.instance.truck, self.instance.drone, self.roads
        metrics = {"euclidean": state.STRAIGHT, "rounded": state.ROUNDED, "manhattan": state.MANHATTAN}
        return {
            "truck_pace": truck.minutes_per_km,
            "cost_scale": self.cost_scale,
            "gap_km": roads.gap_km,
            "start": instance.start,
            "drone_pace": drone.minutes_per_km,
            "drone_service": drone.service_minutes,
            "launch": drone.launch_minutes,
            "recovery": drone.recovery_minutes,
            "handling": drone.handling_minutes,
            "reach": min(drone.reach - DRIFT, sys.float_info.max),  # short of a flight that has no length
            "endurance": ceiling(drone.endurance_minutes) - DRIFT,
            "stated_endurance": np.inf if drone.endurance_minutes is None else drone.endurance_minutes,
            "customers": self.customers,
            "trucks": self.trucks,
            "fewest_trucks": min(fewest_trucks(instance), self.trucks),
            "vehicles": self.vehicles,
            "metric": state.TABLE if roads.table.size else metrics[truck.metric],
            "limits": 1 + self._last_limit(),
            "minutes_row": roads.minutes_row,
            "air_row": roads.air_row,
        }

    def _last_limit(self) -> int:
        if self.instance.minimises_makespan:
            return state.FINISH
        if self.instance.has_windows or self.roads.gap_km > 0:
            return state.GAPS
        return state.DRONE_SHIFT if self.instance.timed else state.LOAD

    def _flags(self) -> dict[str, bool]:
        instance, rugged = self.instance, self.roads.rugged
        return {
            "geographic": instance.geometry.geographic,
            "symmetric": instance.geometry.symmetric_roads,
            "has_points": instance.geometry.points is not None,
            "loops": instance.rules.same_stop,
            "onward": not instance.loops_suffice,
            "depot_launch": instance.rules.depot_launch,
            "sorties": bool(instance.may_ride.any()),
            "trips": bool(instance.may_trip.any()),
            "timed": instance.timed,
            "windows": instance.has_windows,
            "makespan": instance.minimises_makespan,
            "thrifty": not self.hurried,
            "rugged": rugged or instance.demands.max() > HEAVY,
            "nearest_is_cheapest": not (rugged or instance.has_windows or self.roads.minutes_row),
        }

    def _lay_out_limits(self) -> Records:
        instance, truck, drone = self.instance, self.instance.truck, self.instance.drone
        stop = self._nearby_km * self.roads.pace + instance.service_minutes[1:].mean()
        trips = instance.trip_minutes[1:][np.isfinite(instance.trip_minutes[1:])]
        trip = trips.mean() if len(trips) else 0
        stated = {  # each limit, and what one customer adds to it
            state.LOAD: (truck.capacity, instance.demands[1:].mean()),
            state.TRUCK_SHIFT: (truck.shift_minutes, stop),
            state.DRONE_SHIFT: (drone.shift_minutes, trip),
            state.LATENESS: (0, stop),
            state.GAPS: (0, 1),
            state.FINISH: (None, stop),
        }
        limits = np.zeros(len(stated), state.LIMIT)
        limits["most"] = [ceiling(most) - DRIFT for most, _ in stated.values()]
        limits["unit"] = [unit or 1 for _, unit in stated.values()]
        limits["step"] = self.tuning.excess_step * limits["unit"]
        limits["least_weight"] = least = 0.1 * self.cost_scale / limits["unit"]
        limits["weight"], limits["most_weight"] = 1000 * least, WEIGHT_RANGE * least
        if self.hurried:
            finish, guide = limits[state.FINISH], self.tuning.truck_guide / self._guide_divisor
            finish["least_weight"] = finish["weight"] = finish["most_weight"] = 1 - guide
            if self.trucks > 1:
                # Relieving one of several late trucks must pay for another's way out and home.
                way = 2 * self._sites["depot_km"][self._sites["may_stop"]].mean() * self.roads.pace
                finish["step"] += 2 * guide * min(way, self.roads.closed_from_km * self.roads.pace)
        return limits


def one_depot_drone_suffices(instance: Instance) -> bool:
    """Whether one drone may fly any trips, in any order."""
    return instance.drone.shift_minutes is None and not (instance.has_windows or instance.minimises_makespan)


def record(kind: np.dtype[Any], values: Mapping[str, Any]) -> Record:
    """A record that compiled code can change in place. Fields that are not given are zero."""
    holder = np.zeros(1, kind)
    for name, value in values.items():
        holder[name] = value
    return holder[0]


def _nearby_km(km: Floats) -> float:
    """The mean distance to the nearest few other addresses, with outliers such as closed roads capped."""
    apart = km > 0
    nearby = apart & (np.cumsum(apart, axis=1) <= NEARBY)
    counted = nearby.any(axis=1)
    means = (km * nearby).sum(axis=1)[counted] / nearby.sum(axis=1)[counted]
    return float(np.minimum(means, OUTLIER * np.median(means)).mean()) if len(means) else 0.0
