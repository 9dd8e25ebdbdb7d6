import math

import numpy as np
import pytest

from support import brute_force
from support.cases import CASES, MAKESPAN, WINDOWS, over, public_file
from support.random_instances import for_makespan, random_instance, with_missing_roads, with_windows
from support.searching import searched
from truckdrone import generate, read, solve
from truckdrone.heuristics.chain import Chain
from truckdrone.heuristics.compiled.tuning import Tuning
from truckdrone.heuristics.encoding import Layout
from truckdrone.heuristics.neighbours import nearest_customers
from truckdrone.heuristics.pool import RoutePool
from truckdrone.heuristics.renumbering import in_map_order
from truckdrone.heuristics.roads import Roads
from truckdrone.heuristics.savings import savings_routes
from truckdrone.problem import Customer, Depot, Instance, Plan, Rules, Truck, check
from truckdrone.problem.checker import route_cost
from truckdrone.problem.plan import route_from_nodes


def assert_finds(ledger, optimum):
    assert (None if ledger.plan is None else ledger.value) == pytest.approx(optimum, abs=1e-5)


@over(CASES + WINDOWS + MAKESPAN)
def test_vns_finds_the_known_optimum(instance, optimum):
    assert_finds(searched(instance, 15_000 if len(instance.customers) < 8 else 60_000), optimum)


@pytest.mark.parametrize("timed", [False, True])
@pytest.mark.parametrize("seed", range(40))
def test_vns_agrees_with_brute_force(seed, timed):
    instance = random_instance(seed, customers=1 + seed % 5, timed=timed)
    assert_finds(searched(instance, 15_000), brute_force.optimum(instance))


@pytest.mark.parametrize("method", ["vns", "lns"])
@pytest.mark.parametrize("written_as", [None, 1e12])
@pytest.mark.parametrize("seed", range(6))
def test_both_searches_find_their_way_round_missing_roads(seed, written_as, method):
    instance = with_missing_roads(with_windows(random_instance(seed, 4, timed=True)), written_as=written_as)
    instance = for_makespan(instance) if seed % 2 else instance
    optimum = brute_force.optimum(instance)
    assert searched(instance, 8000, method).value == pytest.approx(math.inf if optimum is None else optimum)


def test_many_trucks_share_the_work_evenly():
    """Only all eight together can lower the maximum, so a search that is guided by it alone stalls."""
    rays = [(math.cos(ray * math.pi / 4), math.sin(ray * math.pi / 4)) for ray in range(8)]
    customers = [
        Customer(f"{ray}-{km}", km * x, km * y) for ray, (x, y) in enumerate(rays) for km in range(1, 7)
    ]
    rules = Rules(mode="truck", objective="makespan")
    instance = Instance(Depot(x=0, y=0), customers, truck=Truck(count=8, speed=60), rules=rules)
    assert searched(instance, 20_000).value == pytest.approx(12)


def test_among_equally_quick_plans_a_cheap_one_is_returned():
    near = [Customer(f"c{km}", km, 0) for km in range(1, 9)]
    rules = Rules(mode="truck", objective="makespan")
    instance = Instance(Depot(x=0, y=0), [*near, Customer("far", -20, 0)], truck=Truck(speed=60), rules=rules)
    ledger = searched(instance, 10_000)
    assert (ledger.value, ledger.cost) == pytest.approx((40, 2 * 80 + 1.5 * (40 + 16)))


@pytest.mark.parametrize("name", ["6.10.1", "10.20.2", "12.20.1"])
def test_vns_reaches_published_optima_with_onward_sorties(name):
    published = {"6.10.1": 2.40611, "10.20.2": 6.16776, "12.20.1": 5.77759}
    assert_finds(searched(read(public_file(f"{name}.txt")), 150_000), published[name])


def test_lns_is_no_straw_man():
    instance = read("town30")
    assert searched(instance, 30_000, "lns").cost <= 1.02 * searched(instance, 30_000).cost


@pytest.mark.parametrize("method", ["vns", "lns"])
def test_iterations_and_a_seed_give_the_same_plan_on_any_number_of_threads(method):
    instance = read("town100")
    plans = [
        solve(instance, method=method, iterations=3000, seed=seed, threads=threads).plan
        for seed, threads in ((5, 1), (5, 3), (6, 1))
    ]
    assert plans[0] == plans[1] != plans[2]


@pytest.mark.parametrize("windows", [False, True])
def test_the_pool_prices_its_routes_as_the_checker_does(windows):
    instance = generate(30, windows=windows).with_settings({"truck.hourly_cost": 30 * windows})
    chain, pool = Chain(Layout(instance, Tuning()), np.random.default_rng(0)), RoutePool(instance)
    chain.load(Plan())
    chain.collect_routes(margin=5 * chain.layout.cost_scale)
    chain.run(10_000, temperature=chain.layout.cost_scale)
    pool.drain(chain)
    pooled = pool.priced_routes()
    assert len(pooled) > 10 * len(chain.best_plan().routes)
    for route, cost in pooled.items():
        verdict = check(instance, Plan([route]))
        assert cost == pytest.approx(route_cost(instance, route))
        assert all("not served" in violation for violation in verdict.violations)


@pytest.mark.parametrize("seed", range(20))
def test_savings_routes_keep_the_limits(seed):
    instance = random_instance(seed, customers=30, timed=True).with_settings({"truck.count": None})
    instance = with_windows(instance) if seed % 2 else instance
    routes = savings_routes(Layout(instance, Tuning()))
    assert sorted(stop for route in routes for stop in route) == list(instance.may_stop.nonzero()[0])
    merged = Plan([route_from_nodes(instance, stops) for stops in routes if len(stops) > 1])
    assert all("not served" in violation for violation in check(instance, merged).violations)


def test_the_tree_and_the_table_give_the_same_neighbours():
    instance = generate(700, seed=2)
    tabled = Instance(instance.depot, instance.customers, truck_distances=instance.geometry.truck_matrix())
    assert nearest_customers(instance, Roads(instance))[1] == pytest.approx(
        nearest_customers(tabled, Roads(tabled))[1]
    )


def test_a_large_instance_is_searched_in_map_order_and_its_plans_suit_the_original():
    instance = generate(700, seed=2, windows=True)
    ordered = in_map_order(instance)

    def way(instance):
        return np.linalg.norm(np.diff(instance.geometry.positions, axis=0), axis=1).sum()

    assert way(ordered) < way(instance) / 4
    ledger = searched(instance, 500)
    assert check(ordered, ledger.plan).cost == pytest.approx(ledger.cost)


def test_an_island_of_drone_customers_is_served_from_its_one_harbour():
    island = [Customer(f"i{k}", 50 + k % 10 / 10, k // 10 / 10, access="drone") for k in range(100)]
    instance = Instance(Depot(x=0, y=0), [*island, Customer("harbour", 45, 0, demand=50)])
    (route,) = searched(instance, 200).plan.routes
    assert (route.stops, len(route.sorties)) == (("harbour",), 100)
