"""Sharing trips out among depot drones, so that the busiest is done early."""

from itertools import product

from ..problem.geometry import Floats
from ..problem.instance import Instance
from ..problem.plan import DepotDrone, depot_drone_from_nodes
from ..problem.settings import ROUNDING
from .distances import Nodes


def even_days(instance: Instance, trips: Nodes, drones: int) -> list[DepotDrone]:
    """The longest trips first, each to the least busy drone. Then exchanges that relieve the busiest."""
    minutes, days = instance.trip_minutes, [list[int]() for _ in range(drones)]
    for trip in sorted(trips.tolist(), key=lambda node: -minutes[node]):
        min(days, key=lambda day: minutes[day].sum()).append(trip)
    while _relieve(days, minutes):
        pass
    return [depot_drone_from_nodes(instance, sorted(day, key=instance.closes.item)) for day in days if day]


def _relieve(days: list[list[int]], minutes: Floats) -> bool:
    days.sort(key=lambda day: minutes[day].sum())
    busiest, most = days[-1], minutes[days[-1]].sum()
    for other in days[:-1]:
        room = most - minutes[other].sum()
        for given, taken in product(busiest, other):
            if ROUNDING * most < minutes[given] - minutes[taken] < room - ROUNDING * most:
                busiest[busiest.index(given)], other[other.index(taken)] = taken, given
                return True
    return False
