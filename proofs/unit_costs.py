"""What every plan pays at least, for each thing that it does."""

import math
from dataclasses import dataclass

import numpy as np

from ..problem.geometry import Floats
from ..problem.instance import Instance
from .distances import Roads, priced
from .errands import day_shares


@dataclass(frozen=True)
class Prices:
    """The money, or for makespan the minutes of all trucks together. Waiting is left out."""

    instance: Instance
    minute: float  # of a route
    truck: float = 0.0
    drone: float = 0.0
    truck_km: float = 0.0
    flight_km: float = 0.0
    flight: float = 0.0

    @classmethod
    def of(cls, instance: Instance) -> "Prices":
        if instance.minimises_makespan:
            return cls(instance, minute=1.0)
        truck, drone = instance.truck, instance.drone
        return cls(
            instance,
            minute=truck.hourly_cost / 60,
            truck=truck.fixed_cost,
            drone=drone.fixed_cost,
            truck_km=truck.distance_cost,
            flight_km=drone.distance_cost,
            flight=drone.sortie_cost,
        )

    @property
    def roads(self) -> Roads:
        return Roads(self.instance, self.truck_km, self.minute)

    @property
    def stops(self) -> Floats:
        return self.minute * self.instance.service_minutes

    @property
    def sortie(self) -> float:
        """Without its km. The truck stands still for the launch and the recovery."""
        return self.flight + self.minute * self.instance.drone.handling_minutes

    @property
    def trips(self) -> Floats:
        """Infinite where no depot drone can go."""
        instance = self.instance
        return np.where(
            instance.may_trip, priced(self.flight_km, instance.trip_distances) + self.flight, np.inf
        )


def _best_trips(instance: Instance, savings: Floats) -> Floats:
    """The fraction of each trip to fly for the greatest saving, within all depot drones' shifts together."""
    flown = (savings > 0).astype(np.float64)
    count, shares = instance.drone.depot_count, day_shares(instance)
    if count is None or shares @ flown <= count:
        return flown
    wanted = np.flatnonzero((savings > 0) & (shares > 0))
    wanted = wanted[np.argsort(shares[wanted] / savings[wanted])]
    flown[wanted] = np.clip(1 + (count - np.cumsum(shares[wanted])) / shares[wanted], 0, 1)
    return flown


def cheapest_service(instance: Instance, by_truck: Floats, by_trip: Floats) -> tuple[float, Floats]:
    """The least total when each customer pays one of two prices, and the fraction of each trip flown."""
    by_truck, by_trip = np.append(0, by_truck[1:]), np.append(np.inf, by_trip[1:])
    stranded = np.isinf(by_truck)
    # Charging a stranded customer no more than its trip can only lower the total.
    by_truck = np.where(stranded, by_trip, by_truck)
    if np.isinf(by_truck).any():
        return math.inf, np.zeros(len(by_truck))
    savings = np.maximum(0, by_truck - by_trip)
    flown = _best_trips(instance, savings)
    total = by_truck @ (1 - flown) + np.where(flown > 0, by_trip, 0) @ flown
    return float(total), np.where(stranded, 1, flown)
