"""Choosing how many trucks to race with, where time limits them and each costs money."""

from collections.abc import Callable

from ..problem import Instance, Plan
from ..problem.fleet import fewest_trucks
from .chain import Chain
from .racing import LENIENT, REFINING, STRICT, race
from .walk import Walk

FEW_ROUTES = 20  # with more, one truck is too small a part of the cost to spend races on
# A contest's iterations for each customer, and the most that it takes of what the search has left.
THOROUGH, BRIEF = (8000, 0.95), (2000, 0.5)
# Short races with a truck fewer: the iterations for each customer, and what may be left after them for
# more to be worth its time: the excess as a share of the customers, and the cost as a multiple of the best.
PROBES = ((40, 0.12, 1.04), (150, 0.065, 1.01))
SHORTEST_RACE, FULL_RACE, LONGEST_RACE = 100, 1200, 2400  # iterations for each customer
RACE_SHARE = 0.75  # of what is left
MENDING_SHARE = 0.2  # of a race whose winner is cheap, but over a limit
FALLBACK_SHARE = 0.3  # of a contest; with less left, a fleet that has no plan is not raced anew
# Excess, as a share of the customers: with which a fleet may yet do, and which a cool race can mend.
NEAR_MISS, MENDABLE = 0.02, 0.005


def races_beat_rounds(instance: Instance) -> bool:
    """Elsewhere races serve only to win a truck: adaptive prices and the route pool find cheaper plans."""
    return instance.truck.shift_minutes is not None and not instance.loops_suffice


def contest(walk: Walk, chain: Chain) -> None:
    """Race with the smallest fleet that may do, fall back on a larger one if need be, and refine the best."""
    customers, thorough = chain.layout.customers, races_beat_rounds(chain.layout.instance)
    effort, share = THOROUGH if thorough else BRIEF
    iterations = min(effort * customers, share * walk.affordable)
    end = walk.spent + iterations

    def left() -> float:
        return 0 if walk.over else min(end - walk.spent, walk.affordable)

    def settled() -> bool:
        return not thorough and _is_enough(walk, chain, trucks)

    trucks = _load_best(walk, chain)
    if not 0 < trucks <= FEW_ROUTES:
        return
    trucks = _smallest_fleet(walk, chain, trucks, left)
    course, shortest = LENIENT, SHORTEST_RACE
    while left() > shortest * customers and not settled():
        length, shortest = min(RACE_SHARE * left(), LONGEST_RACE * customers), FULL_RACE
        race(walk, chain, course, trucks, length)
        tight, close = chain.excess > 0, chain.excess < NEAR_MISS * customers
        if tight and close and chain.cost < chain.best_cost:
            mending = REFINING if chain.excess < MENDABLE * customers else LENIENT
            race(walk, chain, mending, trucks, MENDING_SHARE * length)
        won = _is_enough(walk, chain, trucks)
        course = STRICT if tight else course
        time_to_fall_back = left() > FALLBACK_SHARE * iterations
        if not won and not (close and time_to_fall_back):
            break
        if won and time_to_fall_back:  # one short race can miss a fleet that would do
            trucks = _smallest_fleet(walk, chain, trucks, left)
    if not _is_enough(walk, chain, trucks) and chain.excess < MENDABLE * customers:
        race(walk, chain, REFINING, trucks, left() / 2)
    if thorough and left() > 0:
        course = REFINING if _is_enough(walk, chain, trucks) else LENIENT
        race(walk, chain, course, _load_best(walk, chain), left())


def _load_best(walk: Walk, chain: Chain) -> int:
    """Returns its trucks, or all that there are while no plan keeps the rules."""
    if (best := walk.best_plan(chain)) is None:
        return chain.layout.trucks
    chain.load(best)
    return len(best.routes)


def _is_enough(walk: Walk, chain: Chain, trucks: int) -> bool:
    best = walk.best_plan(chain)
    return best is not None and len(best.routes) <= trucks


def _smallest_fleet(walk: Walk, chain: Chain, trucks: int, left: Callable[[], float]) -> int:
    """The fewest trucks that may do. The chain ends with a plan for them, within the limits or not."""
    while _is_enough(walk, chain, trucks) and (fewer := _smaller_fleet(walk, chain, left())):
        trucks = fewer
    return _load_best(walk, chain) if _is_enough(walk, chain, trucks) else trucks


def _smaller_fleet(walk: Walk, chain: Chain, iterations: float) -> int | None:
    """The best plan's trucks less one, if they come close to their limits with all its customers."""
    layout, best = chain.layout, walk.best_plan(chain)
    if best is None or len(best.routes) <= max(1, fewest_trucks(layout.instance)):
        return None
    chain.load(best)
    cost, routes = chain.cost, sorted(best.routes, key=lambda route: len(route.customers))[1:]
    chain.load(Plan(routes, best.depot_drones), len(routes))
    for effort, most_excess, most_cost in PROBES:
        if iterations < PROBES[0][0] * layout.customers:
            return None
        length = min(effort * layout.customers, iterations)
        race(walk, chain, LENIENT, len(routes), length)
        iterations -= length
        if _is_enough(walk, chain, len(routes)):
            break
        if chain.excess > most_excess * layout.customers or chain.cost > most_cost * cost:
            return None
    return len(routes)
