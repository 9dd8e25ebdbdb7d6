"""Races with a fixed number of trucks, and the choice of that number."""

import numpy as np
import pytest

from support.searching import searched
from truckdrone import generate
from truckdrone.experiments.benchmarks.city import city_days
from truckdrone.heuristics.chain import Chain
from truckdrone.heuristics.compiled.tuning import Tuning
from truckdrone.heuristics.encoding import Layout
from truckdrone.heuristics.fleet_size import contest
from truckdrone.heuristics.racing import LENIENT, STRICT, race
from truckdrone.heuristics.walk import Walk
from truckdrone.problem import Customer, Depot, Instance, Ledger, Plan, Route, Rules, Truck, check
from truckdrone.runtime.deadline import Deadline


def chain_on(instance, plan):
    chain = Chain(Layout(instance, Tuning()), np.random.default_rng(0))
    chain.load(plan)
    return chain


def one_tight_tour():
    instance = generate(30, seed=1).with_settings({"rules.mode": "truck", "truck.capacity": None})
    (tour,) = searched(instance, 5000).plan.routes
    shift = 1.01 * check(instance, Plan([tour])).makespan
    return instance.with_settings({"truck.shift_minutes": shift}), tour


@pytest.mark.parametrize("course", [LENIENT, STRICT])
def test_a_race_keeps_to_its_fleet_and_its_budget_and_leaves_the_prices_alone(course):
    tight, _ = one_tight_tour()
    walk, chain = Walk(Ledger(tight), "vns", Deadline(), 10**6), chain_on(tight, Plan())
    prices = chain.state.limits[["weight", "least_weight", "most_weight", "step"]].tolist()
    race(walk, chain, course, trucks=1, iterations=30_000)
    assert len(walk.ledger.plan.routes) == 1
    assert walk.spent == pytest.approx(30_000, rel=0.02)
    assert chain.state.limits[["weight", "least_weight", "most_weight", "step"]].tolist() == prices


def test_cheap_overtime_does_not_lure_a_race_to_fewer_trucks():
    tight, tour = one_tight_tour()
    chain = chain_on(tight, Plan([Route(tour.stops[:15]), Route(tour.stops[15:])]))
    race(Walk(Ledger(tight), "vns", Deadline(), 10**6), chain, LENIENT, trucks=2, iterations=3000)
    assert len(chain.current_plan().routes) == 2


def test_a_fleet_that_is_too_small_is_given_up():
    tight, _ = one_tight_tour()
    instance = tight.with_settings({"truck.shift_minutes": 0.97 * tight.truck.shift_minutes})
    ledger = searched(instance, 40_000)
    assert len(ledger.plan.routes) == 2
    assert ledger.cost <= searched(instance.with_settings({"truck.fixed_cost": 0}), 20_000).cost + 2 * 80 + 1


@pytest.mark.parametrize("seed", range(2))
def test_a_city_day_fits_the_fleet_that_is_only_just_large_enough(seed):
    ledger = searched(city_days(100, windows=True)[1], 80_000, seed=seed)
    assert len(ledger.plan.routes) == 3
    assert ledger.cost < 612


def test_a_truck_too_many_is_squeezed_out():
    tight, tour = one_tight_tour()
    ledger, chain = Ledger(tight), chain_on(tight, Plan([Route(tour.stops[:15]), Route(tour.stops[15:])]))
    contest(Walk(ledger, "vns", Deadline(), 100_000), chain)
    assert len(ledger.plan.routes) == 1


def test_only_the_truck_that_is_over_a_limit_pays_more_for_it():
    east = [Customer(name, 10, y, opens=0, closes=12) for name, y in (("e1", 3), ("e2", -3))]
    truck = Truck(speed=60, shift_minutes=24)
    instance = Instance(
        Depot(x=0, y=0), [*east, Customer("w", -11, 0)], truck=truck, rules=Rules(mode="truck")
    )
    chain = chain_on(instance, Plan())
    with chain.holding(2):
        chain.load(Plan([Route(["e1", "e2"]), Route(["w"])]), 2)
        chain.run(3 - int(chain.tally["iteration"]) % 3, temperature=1e-9)  # up to the first change of blame
        stops = [len(route.stops) for route in chain.current_plan().routes]
        late, punctual = (chain.blame[stops.index(count)] for count in (2, 1))
    assert late["overtime_blame"] > 1 > punctual["overtime_blame"]
    assert late["lateness_blame"] > 1 == punctual["lateness_blame"]
    assert chain.blame.tolist() == [(1, 1), (1, 1)]


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(3))
def test_five_trucks_with_hardly_a_minute_to_spare_serve_two_hundred_customers(seed):
    assert len(searched(city_days(200, windows=True)[0], 500_000, seed=seed).plan.routes) == 5
