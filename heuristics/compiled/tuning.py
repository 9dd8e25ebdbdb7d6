"""The search's parameters: one set for all instances, with a few changes where time shapes the routes."""

from typing import NamedTuple

from ...problem import Instance


class Tuning(NamedTuple):
    # Temperatures, in units of the cost of driving to a nearby customer.
    hottest: float = 1.5
    coldest: float = 0.02
    # A round of fewer iterations for each customer than this starts cooler.
    full_heat: float = 10_000
    # Iterations in the longest round, divided by the square of the number of customers.
    longest_round: float = 12
    # Routes are pooled from plans that are within this many such units of the best plan.
    pool_margin: float = 3
    # The number of customers that a shake removes grows from the first to the second while shakes fail.
    fewest_removed: float = 6
    most_removed: float = 14
    longest_string: float = 10
    # A customer is tried beside at most `nearby_stops` of its nearest stops, and beside `fewest_stops` at
    # least. In between, the scan ends at a stop that costs `horizon` times the best place to drive to.
    nearby_stops: float = 20
    fewest_stops: float = 5
    horizon: float = 1.5
    # Windows rule out many near places, so the scan goes on for this many times as long.
    window_breadth: float = 1.5
    # Under windows or makespan a short flight need not be a cheap one. Sorties are tried from so many stops.
    nearby_launches: float = 12
    # While the search is after a quicker plan, a minute beyond its aim costs 1. Any minute of a truck, and of
    # a depot drone, costs this much too, so that the vehicles that are not the last make room for the others.
    truck_guide: float = 0.3
    drone_guide: float = 0.05
    # The share of iterations that should end within each soft limit, and the price of a limit's first
    # unit of excess, as a share of what one customer adds.
    feasible_share: float = 0.35
    excess_step: float = 0.05
    # The chance of each device in one iteration.
    blink: float = 0.01
    switch: float = 0.05
    reconnect: float = 0.1
    bridge: float = 0  # in a reconnection within a route
    cross: float = 0  # in one between routes
    refly: float = 0.1
    resplit: float = 0.1
    keep_roles: float = 0.8
    change_role: float = 0.2
    same_route: float = 0.3
    second_centre: float = 0.3
    # Divided by the number of customers: the chance of a repair with many blinks, and the least chance of
    # a switch. A small instance has time to spare, and few ways out of a local optimum.
    boldness: float = 2
    # A split takes this many customers, and runs on to where the drone is next aboard.
    piece: float = 24
    widest_arc: float = 8
    # Candidates that miss acceptance by less than this many units are split anew where they changed.
    split_margin: float = 0
    most_splits: float = 4
    # Local search runs on candidates that miss acceptance by less than this many temperatures.
    descent_margin: float = 2
    # If above zero, a repair is given up once it cannot come close to acceptance, counting for each customer
    # still to be served this share of what a removal saved on average.
    reserve: float = 0


def fleet_is_sticky(instance: Instance) -> bool:
    """Whether a truck fewer would pay, but leave the others late until many customers have moved."""
    truck = instance.truck
    limited = instance.has_windows or truck.shift_minutes is not None
    return limited and truck.fixed_cost + truck.hourly_cost > 0 and not instance.minimises_makespan


def tuning_for(instance: Instance) -> Tuning:
    tuning = Tuning()
    if instance.has_windows or instance.minimises_makespan:
        # Plans lie further apart, behind higher ridges.
        tuning = tuning._replace(
            hottest=3, coldest=0.05, feasible_share=0.2, reconnect=0.15, bridge=0.5, cross=0.5
        )
        if not instance.loops_suffice:
            # A greedy repair seldom gets many sorties right at once, so it does less and the split more.
            tuning = tuning._replace(
                fewest_removed=3, most_removed=8, piece=16, widest_arc=6, split_margin=1.2
            )
    if fleet_is_sticky(instance) and not instance.loops_suffice:
        # Every free leg is worth a sortie, even from afar, so the time goes to launches rather than stops.
        tuning = tuning._replace(nearby_stops=9 if instance.has_windows else 12, nearby_launches=18)
        tuning = tuning._replace(fewest_removed=7, most_removed=11, same_route=0.5, reserve=0.25)
        tuning = tuning._replace(keep_roles=0.7, change_role=0.08, switch=0.02, second_centre=0.15)
        tuning = tuning._replace(piece=16, widest_arc=6, split_margin=1.2, cross=0.5)
        tuning = tuning._replace(reconnect=0.3 if instance.has_windows else tuning.reconnect)
    return tuning
