"""Cooling several plans side by side with a fixed number of trucks, and dropping those that fall behind.

Which truck serves which district at what hour is settled while the search is hot, and one cooling often
settles it badly. A plan's mean cost shows that long before the plan is cold.
"""

import math
from typing import NamedTuple

import numpy as np

from ..problem import Plan
from .chain import Chain
from .compiled.annealing import SAMPLE_EVERY
from .walk import Walk

STAGES, FIRST_CUT, LAST_CUT = 24, 3, 18  # between the cuts, the field shrinks to one plan
RISING_STAGES = 18  # in which prices go from their first to their last
SURCHARGES = (2, 5, 20)  # on the prices of the last stages, to end within the limits
COLD = 0.05
FULL_HEAT, HEAT_AT_FULL = 400, 5.0  # iterations for each customer; a shorter race must start cooler than that
FIELD_GROWTH, MOST_ENTRANTS = 0.85, 48
QUICKLY_COOLED = 100  # customers; with more, one slow cooling beats several quick ones
PAST_STAGES = 0.3  # the weight of a plan's earlier score
MOST_SHARE = 0.97  # of what is left, should the machine slow down


class Course(NamedTuple):
    """Heat and prices are in the units of `Tuning`. Prices are for a customer's worth of excess."""

    heat: float
    overtime: tuple[float, float]  # the first and last
    lateness: tuple[float, float]
    step: float  # any excess counts as this much more
    ranking_price: float
    one_entrant: float  # iterations for each customer; a longer race has more entrants, and longer stages
    fresh: bool  # whether the other entrants are built from scratch


# Overtime starts cheap, so that full routes can still trade customers. Lateness is dearer: a route that warps
# back by an hour pays for that once, and no shake gains by moving one of the customers that follow.
LENIENT = Course(5.0, (0.4, 1.5), (3, 10), 0.02, ranking_price=3, one_entrant=200, fresh=True)
# Hot coolings tend to one and the same plan, whether or not it can keep the limits. Many cool ones differ.
STRICT = Course(2.2, (15, 30), (10, 20), 0.2, ranking_price=10, one_entrant=50, fresh=True)
REFINING = Course(1.0, (2, 15), (12, 20), 0.1, ranking_price=6, one_entrant=200, fresh=False)


def race(walk: Walk, chain: Chain, course: Course, trucks: int, iterations: float) -> None:
    """The chain's plan is the first entrant. The chain ends with the winner, within the limits or not."""
    effort = max(iterations, 0) / chain.layout.customers
    one_entrant = course.one_entrant * max(1, chain.layout.customers / QUICKLY_COOLED) ** 3
    entrants = int(np.clip((effort / one_entrant) ** FIELD_GROWTH, 1, MOST_ENTRANTS))
    sizes = np.rint(entrants ** np.clip((LAST_CUT - np.arange(STAGES)) / (LAST_CUT - FIRST_CUT), 0, 1))
    hot = np.clip(HEAT_AT_FULL * math.sqrt(effort / FULL_HEAT), COLD, course.heat)
    heats = chain.layout.cost_scale * np.geomspace(hot, COLD, STAGES + 1)
    prices, plans = _prices(course), [chain.current_plan()] * entrants
    with chain.holding(trucks):
        if course.fresh:
            chain.price_time(*prices[-1], course.step)  # so that new plans use every truck
            plans[1:] = [_new_plan(walk, chain, trucks) for _ in plans[1:]]
        field = [(0.0, plan, chain.blame) for plan in plans]
        for stage, size in enumerate(sizes):
            length = min(iterations / sizes.sum(), MOST_SHARE * walk.affordable / sizes[stage:].sum())
            chain.price_time(*prices[stage], course.step)
            field = field[: int(size)]
            for place, (score, plan, blame) in enumerate(field):
                if walk.over:
                    break
                chain.load(plan, trucks)
                chain.blame = blame
                chain.start_sampling()
                walk.cool(chain, max(length, SAMPLE_EVERY), heats[stage], heats[stage + 1])
                cost, excess = chain.end_sampling()
                merit = cost + course.ranking_price * chain.layout.cost_scale * excess
                field[place] = merit + PAST_STAGES * score, chain.current_plan(), chain.blame
            field.sort(key=lambda entrant: entrant[0])
    walk.publish(chain)


def _prices(course: Course) -> list[tuple[float, float]]:
    """Of overtime and lateness, stage by stage."""
    first, last = zip(course.overtime, course.lateness, strict=True)
    rising = np.geomspace(first, last, RISING_STAGES)
    prices = rising[np.minimum(np.arange(STAGES), RISING_STAGES - 1)]
    prices[-len(SURCHARGES) :] *= np.array(SURCHARGES)[:, None]
    return [(overtime, lateness) for overtime, lateness in prices.tolist()]


def _new_plan(walk: Walk, chain: Chain, trucks: int) -> Plan:
    chain.load(Plan(), trucks)
    walk.cool(chain, 1, chain.layout.cost_scale, chain.layout.cost_scale)
    return chain.current_plan()
