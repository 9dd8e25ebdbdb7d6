"""Instances that are large enough for short memories, joins, cuts and splits to matter."""

import math
import random
import time
from dataclasses import replace
from itertools import accumulate, pairwise
from threading import Thread

import pytest

from support import brute_force
from support.columns import PARAMETERS, PATIENCE_SECONDS, assert_proved, searched
from support.random_instances import for_makespan, with_driving_times, with_missing_roads
from truckdrone.problem import Customer, Depot, Drone, Instance, Ledger, Rules, Truck
from truckdrone.proofs import enumeration
from truckdrone.proofs.columns import effort, scope
from truckdrone.proofs.columns.partner import Partner
from truckdrone.proofs.columns.search import search
from truckdrone.runtime.deadline import Deadline


def busy_drones(seed, customers):
    """Cheap, slow drones that stay away for several stops, under each kind of clock in turn."""
    rng = random.Random(f"busy drones {seed}")
    places = [
        Customer(
            f"c{number}",
            rng.uniform(0, 12),
            rng.uniform(0, 12),
            demand=rng.randint(1, 9),
            access=rng.choice(["any", "any", "truck"]),
        )
        for number in range(customers)
    ]
    instance = Instance(
        Depot(x=rng.uniform(0, 12), y=rng.uniform(0, 12)),
        places,
        name=f"busy drones {seed}",
        truck=_truck(rng),
        drone=_drone(rng),
        rules=Rules(
            mode=rng.choice(["collaborative", "collaborative", "hybrid"]),
            same_stop=rng.random() < 0.5,
            depot_launch=rng.random() < 0.4,
        ),
    )
    if rng.random() < 0.3:
        instance = with_driving_times(instance)
    if seed % 5 > 1:
        instance = _with_windows_along_tours(instance, rng)
    if rng.random() < 0.15:
        instance = with_missing_roads(instance)
    return for_makespan(instance) if seed % 10 in (1, 4) else instance


def _truck(rng):
    return Truck(
        capacity=rng.choice([None, None, 17, 26]),
        fixed_cost=rng.choice([0, 10, 80]),
        service_minutes=rng.choice([0, 3]),
        shift_minutes=rng.choice([None, 45, 60, 80]),
        hourly_cost=rng.choice([0, 10, 60]),
    )


def _drone(rng):
    return Drone(
        range=rng.choice([8, 12, 20]),
        fixed_cost=rng.choice([0, 0, 3]),
        distance_cost=rng.choice([0.05, 0.3]),
        speed=rng.choice([20, 35, 70]),
        service_minutes=rng.choice([0, 1]),
        launch_minutes=rng.choice([0, 2]),
        recovery_minutes=rng.choice([0, 1]),
        endurance_minutes=rng.choice([None, None, 18, 35]),
        shift_minutes=rng.choice([None, 30]),
        depot_count=rng.choice([None, 1, 2]),
    )


def _with_windows_along_tours(instance, rng):
    """Narrow windows that a few trucks can keep, so that routes are long and yet have to wait."""
    depot, minutes = instance.depot, instance.geometry.minutes_matrix()
    around = sorted(enumerate(instance.customers, 1), key=lambda c: math.atan2(c[1].y - 6, c[1].x - 6))
    size, width, customers = rng.choice([4, 6, 11]), rng.choice([3, 10, 30]), []
    for first in range(0, len(around), size):
        nodes, tour = zip(*around[first : first + size], strict=True)
        arrivals = accumulate(minutes[leg] + rng.uniform(3, 7) for leg in pairwise((0, *nodes)))
        for customer, arrival in zip(tour, arrivals, strict=True):
            opens = max(0, round(arrival + rng.uniform(-1, 1) * (1 if customer.access == "truck" else 20)))
            window = {"opens": opens + 25, "closes": opens + 25 + width}
            customers.append(replace(customer, **window) if rng.random() < 0.8 else customer)
    last = max(customer.closes or 0 for customer in customers)
    return replace(instance, depot=replace(depot, closes=rng.choice([None, last + 20])), customers=customers)


def enumerated_optimum(instance):
    ledger = Ledger(instance)
    enumeration.prove(ledger, Deadline(PATIENCE_SECONDS))
    assert ledger.closed
    return ledger.value if ledger.plan else None


@pytest.mark.parametrize(
    "seed", [*range(20), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(20, 80))]
)
def test_the_optimum_is_that_of_enumeration(seed):
    rng, instance = random.Random(seed), busy_drones(seed, customers=8 + seed % 3)
    optimum = enumerated_optimum(instance)
    parameters = replace(rng.choice(list(PARAMETERS.values())), neighbours=rng.choice([2, 4, 8]))
    cutoff = rng.choice([1.0001, 1.02, math.inf]) * optimum if optimum else math.inf
    assert_proved(searched(instance, parameters, cutoff=cutoff), optimum)


@pytest.mark.parametrize(
    "seed", [*range(80, 92), *(pytest.param(seed, marks=pytest.mark.slow) for seed in range(92, 160))]
)
def test_haste_and_a_second_thread_end_in_the_same_optimum(seed, monkeypatch):
    """As on a large instance: pricing counts as dear, and windows begin with the rough scope."""
    monkeypatch.setattr(effort, "_SLOW_SECONDS", 0)
    monkeypatch.setattr(effort, "_DEAR_SECONDS", 0)
    monkeypatch.setattr(effort, "_PASSES_BEFORE_FINER", math.inf if seed % 2 else 0)
    monkeypatch.setattr(scope, "_MANY_CUSTOMERS", 0)
    instance = busy_drones(seed, customers=7 + seed % 3)
    optimum, partner, over = enumerated_optimum(instance), Partner(), Deadline()
    ledger = Ledger(instance)

    def idle(deadline):
        while not deadline.expired:
            time.sleep(0.001)

    helper = Thread(target=partner.threads.work_or_help, args=(idle, over, lambda: True))
    helper.start()
    try:
        parameters = replace(PARAMETERS["branch" if seed % 3 else "usual"], widths=(1, 2, 6, 8000))
        search(ledger, Deadline(PATIENCE_SECONDS), partner, parameters)
    finally:
        over.cancel()
        helper.join()
    assert_proved(ledger, optimum)


def stop(name, x, y, **window):
    return Customer(name, x, y, demand=1, access="truck", **window)


def test_a_drone_may_hover_for_a_window_that_opens_after_its_truck_has_left_the_next_stop():
    customers = [
        stop("launch", 10, 0, opens=70, closes=72),
        stop("passed", 20, 0, opens=80, closes=90),
        stop("landing", 20, 6, opens=140, closes=150),
        Customer("flown", 10, 2, demand=1, opens=120, closes=150),
    ]
    drone, rules = Drone(range=30, fixed_cost=0), Rules(mode="collaborative")
    instance = Instance(Depot(x=0, y=0), customers, drone=drone, rules=rules)
    assert_proved(searched(instance, PARAMETERS["usual"]), brute_force.optimum(instance))


def test_a_truck_that_waits_cannot_start_later_while_its_drone_is_the_slower():
    """Both orders of a and b reach j at the same time, but only the dearer one keeps the shift."""
    drives = {"0a": 10, "ab": 10, "bi": 10, "0b": 5, "ba": 5, "ai": 10, "ij": 5, "jk": 5, "k0": 10}
    stops = [
        stop("a", 1, 0),
        stop("b", 5, 0),
        stop("i", 10, 0, opens=100),
        stop("j", 10, 10),
        stop("k", 20, 10),
    ]
    instance = Instance(
        Depot(x=0, y=0, closes=145),
        [*stops, Customer("c", 20, 0, demand=1, access="drone", opens=100)],
        truck=Truck(shift_minutes=95),
        drone=Drone(range=20.5, speed=20),
        rules=Rules(mode="collaborative", same_stop=False),
        truck_minutes=[[0 if a == b else drives.get(a + b) for b in "0abijkc"] for a in "0abijkc"],
    )
    assert_proved(searched(instance, PARAMETERS["usual"]), brute_force.optimum(instance))


def test_a_dearer_flight_is_tried_if_the_cheaper_one_forces_an_earlier_start():
    """The truck waits for a in any case. Flying to c, who closes early, makes that wait longer."""
    drives = {"0p": 10, "p0": 10, "pa": 20, "ap": 20, "ab": 4, "ba": 4}
    drives |= {
        way: km for end, km in zip("abcd", (30, 34, 33, 32), strict=True) for way in ("0" + end, end + "0")
    }
    customers = [
        stop("p", 10, 0, opens=10, closes=40),
        stop("a", 30, 0, opens=70, closes=71),
        stop("b", 34, 0, opens=70, closes=450),
        Customer("c", 32, 2, opens=0, closes=48),
        Customer("d", 32, -2, opens=60, closes=450),
    ]
    instance = Instance(
        Depot(x=0, y=0, closes=500),
        customers,
        truck=Truck(speed=60, hourly_cost=60, distance_cost=1, capacity=None),
        drone=Drone(speed=120, range=7, endurance_minutes=30, fixed_cost=0),
        rules=Rules(mode="collaborative", same_stop=False),
        truck_distances=[[0 if a == b else drives.get(a + b) for b in "0pabcd"] for a in "0pabcd"],
    )
    assert_proved(searched(instance, PARAMETERS["usual"]), brute_force.optimum(instance))
