"""Distances, minutes and costs, each in constant time."""

import math

from ...problem.geometry import EARTH_RADIUS_KM
from ...runtime.compiler import inlined, kernel
from .state import (
    DEPOT,
    DRONE_SHIFT,
    FINISH,
    LATENESS,
    LOAD,
    MANHATTAN,
    NONE,
    ROUNDED,
    TABLE,
    TRUCK_SHIFT,
    Record,
    State,
)


@inlined
def start_of(s: State, vehicle: int) -> int:
    """The depot node that a vehicle leaves. The one that it returns to is the next number."""
    return int(s.fleet.customers + 1 + 2 * vehicle)


@inlined
def seen_vehicle(s: State, index: int) -> int:
    """Counts through the trucks, then the depot drones, that have ever been used."""
    return int(index if index < s.tally.trucks_seen else s.fleet.trucks + index - s.tally.trucks_seen)


@inlined
def idle_truck(s: State) -> int:
    if s.tally.idle_truck < s.tally.usable_trucks and s.vehicles[s.tally.idle_truck].stops == 0:
        return int(s.tally.idle_truck)
    seen = min(s.tally.trucks_seen, s.tally.usable_trucks)
    for truck in range(seen - 1, -1, -1):  # the last are the likeliest, as rejected shakes leave them idle
        if s.vehicles[truck].stops == 0:
            s.tally.idle_truck = truck
            return truck
    return int(seen) if seen < s.tally.usable_trucks else NONE


@inlined
def _straight_km(fleet: Record, a: Record, b: Record) -> float:
    squared = (a.x - b.x) ** 2 + (a.y - b.y) ** 2
    if not fleet.geographic:
        return math.sqrt(squared)
    return _arc_km(squared + (a.z - b.z) ** 2)


@kernel
def _arc_km(squared_chord: float) -> float:
    return 2 * EARTH_RADIUS_KM * math.asin(min(1.0, math.sqrt(squared_chord) / (2 * EARTH_RADIUS_KM)))


@inlined
def road_km(s: State, origin: int, destination: int) -> float:
    a, b = s.sites[origin], s.sites[destination]
    if s.fleet.metric == TABLE:
        return float(s.roads[a.row, b.row])
    if s.fleet.metric == MANHATTAN:
        return float(abs(a.x - b.x) + abs(a.y - b.y))
    km = _straight_km(s.fleet, a, b)
    return float(math.floor(km + 0.5)) if s.fleet.metric == ROUNDED else km


@inlined
def air_km(s: State, origin: int, destination: int) -> float:
    a, b = s.sites[origin], s.sites[destination]
    return (
        _straight_km(s.fleet, a, b) if s.fleet.has_points else float(s.roads[s.fleet.air_row + a.row, b.row])
    )


@inlined
def leg_minutes(s: State, origin: int, destination: int, km: float) -> float:
    """Serving a stop and driving `km` to the next."""
    a, row = s.sites[origin], s.fleet.minutes_row
    return float(
        a.service + (s.roads[row + a.row, s.sites[destination].row] if row else km * s.fleet.truck_pace)
    )


@inlined
def added_minutes(fleet: Record, flight_km: float, drive: float) -> float:
    """What a flight adds to its vehicle's duration, when the truck meanwhile drives for `drive` minutes."""
    return float(fleet.handling + max(0.0, flight_km * fleet.drone_pace + fleet.drone_service - drive))


@inlined
def can_fly(fleet: Record, flight_km: float, drive: float, lands_at_depot: bool) -> bool:
    return bool(flight_km <= fleet.reach and (lands_at_depot or fleet.handling + drive <= fleet.endurance))


@inlined
def flight_cost(fleet: Record, flight_km: float) -> float:
    return float(fleet.sortie_cost + fleet.drone_km_cost * flight_km)


@inlined
def drone_aboard(s: State, stop: int) -> bool:
    """Whether the drone is on its truck at some moment of this stop."""
    node = s.nodes[stop]
    return bool(node.cover == NONE or node.role == DEPOT or s.nodes[node.prev].cover != node.cover)


@inlined
def sortie_at(s: State, stop: int) -> int:
    """Any sortie that begins at, ends at or passes over a stop."""
    node = s.nodes[stop]
    if node.loop != NONE:
        return int(node.loop)
    return int(node.cover if node.cover != NONE else s.nodes[node.prev].cover)


@inlined
def vehicle_cost(fleet: Record, vehicle: Record) -> float:
    cost = 0.0
    if vehicle.stops:
        cost += fleet.truck_fixed + fleet.truck_km_cost * vehicle.km
        cost += fleet.truck_minute_cost * vehicle.minutes
    elif vehicle.flights:
        cost += fleet.trip_minute_cost * vehicle.minutes
    if vehicle.flights:
        cost += fleet.drone_fixed + fleet.drone_km_cost * vehicle.flight_km
        cost += fleet.sortie_cost * vehicle.flights
    return cost


@inlined
def penalty(limit: Record, amount: float) -> float:
    return float(limit.weight * (amount - limit.most + limit.step)) if amount > limit.most else 0.0


@inlined
def added_penalty(limit: Record, amount: float, more: float) -> float:
    return penalty(limit, amount + more) - penalty(limit, amount)


@inlined
def load_cost(s: State, vehicle: int, customer: int) -> float:
    return added_penalty(s.limits[LOAD], s.vehicles[vehicle].load, s.sites[customer].demand)


@inlined
def overtime_cost(s: State, truck: Record, more_minutes: float) -> float:
    return float(truck.overtime_blame * added_penalty(s.limits[TRUCK_SHIFT], truck.minutes, more_minutes))


@inlined
def time_cost(s: State, truck: Record, more_minutes: float) -> float:
    """Where there are no windows."""
    cost = float(s.fleet.truck_minute_cost * more_minutes)
    if s.fleet.makespan:
        cost += added_penalty(s.limits[FINISH], truck.minutes, more_minutes)
    return cost + overtime_cost(s, truck, more_minutes)


@inlined
def drone_limit(s: State) -> Record:
    """The tighter of the two limits on a depot drone's minutes."""
    return s.limits[FINISH if s.limits[FINISH].most < s.limits[DRONE_SHIFT].most else DRONE_SHIFT]


@inlined
def usage(vehicle: Record, kind: int) -> float:
    """How much of a soft limit a vehicle uses."""
    if kind == LOAD:
        return float(vehicle.load)
    if kind <= DRONE_SHIFT:
        return float(vehicle.minutes) if (kind == DRONE_SHIFT) == (vehicle.stops == 0) else 0.0
    if kind == FINISH:
        return float(vehicle.minutes + vehicle.off_duty) if vehicle.stops + vehicle.flights else 0.0
    return float(vehicle.lateness) if kind == LATENESS else float(vehicle.gaps)
