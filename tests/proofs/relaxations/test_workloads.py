"""Shares of a shift from duals, and the rounded cuts that rest on them, against the brute force."""

import math

import numpy as np
import pytest

from support import brute_force
from support.known_optima import Polls, over_seeds
from support.random_instances import random_instance, with_driving_times, with_missing_roads, with_windows
from truckdrone.problem import Customer, Depot, Instance, Rules, Truck
from truckdrone.proofs.compiled.set_search import Service
from truckdrone.proofs.overloads import needs, overloaded_districts
from truckdrone.proofs.relaxations.workloads import workloads
from truckdrone.runtime.deadline import Deadline


def short_day(seed):
    settings = {"rules.mode": "hybrid", "truck.shift_minutes": 35 + 5 * (seed % 5), "truck.count": None}
    instance = random_instance(seed, customers=5, timed=True).with_settings(settings)
    return [instance, with_driving_times(instance), with_missing_roads(instance), with_windows(instance)][
        seed % 4
    ]


@over_seeds(16, 200)
def test_no_route_has_more_than_a_shift_of_them_and_no_plan_fewer_routes(seed):
    instance = short_day(seed)
    served = [list(route[0]) for route in brute_force.every_route(instance)]
    plan = brute_force.best_plan(instance)[1]
    for polls in (3, 10, 10_000):
        deadline = Polls(polls)
        shares, shifts = workloads(instance, instance.truck.shift_minutes + 1e-6, deadline, lambda: False)
        assert all(shares[customers].sum() <= 1 for customers in served)
        assert plan is None or math.ceil(shifts) <= len(plan.routes)


def test_they_add_up_to_the_one_long_route():
    customers = [Customer(f"c{at}", *point) for at, point in enumerate([(0, 10), (10, 10), (10, 0)])]
    truck = Truck(speed=60, service_minutes=5, shift_minutes=50)
    instance = Instance(Depot(x=0, y=0), customers, truck=truck, rules=Rules(mode="truck"))
    shares, shifts = workloads(instance, 50, Deadline(), lambda: False)
    assert shifts == pytest.approx(55 / 50)
    assert shares.sum() == pytest.approx(55 / 50)


@pytest.mark.parametrize("seed", range(10))
def test_a_district_is_violated_at_least_as_much_as_is_said(seed):
    """One long tour with some flights, whose load is that of nearly three trucks."""
    rng, nodes = np.random.default_rng(seed), 30
    order, flown = np.split(rng.permutation(np.arange(1, nodes)), [22])
    drives, flights = np.zeros((2, nodes, nodes))
    drives[np.append(0, order), np.append(order, 0)] = 1
    flights[rng.choice(order, len(flown)), flown] = 0.8
    trips, loads = 0.25 * flights.sum(axis=0), np.append(0, rng.uniform(0, 0.2, nodes - 1))
    found = list(overloaded_districts(Service(drives, flights, trips), loads))
    assert found
    for violation, inside in found:
        trucks, stand_for = needs(loads, inside)
        brought = drives[~inside][:, inside].sum() + (flights[~inside].sum(axis=0) + trips) @ stand_for
        assert trucks > 1
        assert trucks - brought >= violation - 1e-3
