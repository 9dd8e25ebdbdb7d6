"""The prices of the soft limits, which adapt as the search goes."""

import math

from ...runtime.compiler import inlined
from .makespan import lower_ambition
from .state import LATENESS, TRUCK_SHIFT, Record, State

REWEIGH_EVERY = 100
REWEIGH_FACTOR = 1.05
# Steps of a blame's logarithm, made once in as many iterations as there are customers.
OVERTIME_STEP, LATENESS_STEP = 0.05, 0.1
FORGIVENESS = 0.006  # the share of that logarithm which overtime loses in a step, so that it stays bounded
MOST_LATENESS_BLAME = 100.0


@inlined
def reweigh(s: State) -> None:
    """Raise the price of a limit that is broken too often, and lower it otherwise."""
    if s.fleet.makespan and s.tally.iteration % REWEIGH_EVERY == 0:
        lower_ambition(s, REWEIGH_EVERY)
    for kind in range(s.fleet.limits):
        limit = s.limits[kind]
        limit.kept += limit.breakers == 0
        if s.tally.iteration % REWEIGH_EVERY == 0:
            too_cheap = limit.kept < s.tuning.feasible_share * REWEIGH_EVERY
            weight = limit.weight * (REWEIGH_FACTOR if too_cheap else 1 / REWEIGH_FACTOR)
            limit.weight = min(max(weight, limit.least_weight), limit.most_weight)
            limit.kept = 0


@inlined
def shift_blame(s: State) -> None:
    """Raise the prices of the trucks that are late or over their shift, and lower those of the others.

    At one price for all, a truck stays over its shift if its work would take any other truck longer.
    """
    tally, shift = s.tally, s.limits[TRUCK_SHIFT]
    if tally.iteration % s.fleet.customers:
        return
    share_over = shift.breakers / max(1, tally.open_trucks)
    for index in range(tally.trucks_seen):
        truck = s.vehicles[index]
        step = OVERTIME_STEP * ((truck.minutes > shift.most) - share_over)
        truck.overtime_blame *= math.exp(step - FORGIVENESS * math.log(truck.overtime_blame))
        step = LATENESS_STEP if truck.lateness > s.limits[LATENESS].most else -LATENESS_STEP
        truck.lateness_blame = min(max(truck.lateness_blame * math.exp(step), 1.0), MOST_LATENESS_BLAME)


@inlined
def blame(vehicle: Record, kind: int) -> float:
    if kind == TRUCK_SHIFT:
        return float(vehicle.overtime_blame)
    return float(vehicle.lateness_blame) if kind == LATENESS else 1.0
