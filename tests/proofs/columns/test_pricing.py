"""Labelling against the brute force's list of every route, under random multipliers and cuts."""

import random
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from support import brute_force
from support.columns import any_settings, carry_on, paid_day, random_memory, ring_star, true_routes
from support.known_optima import over_seeds
from support.random_instances import random_instance
from truckdrone.problem.checker import route_cost
from truckdrone.proofs.columns import vehicles, ways
from truckdrone.proofs.columns.building import build_graph
from truckdrone.proofs.columns.capacity_cuts import capacity_cut
from truckdrone.proofs.columns.duals import Duals
from truckdrone.proofs.columns.graph import DAY
from truckdrone.proofs.columns.labelling_driver import TooMany
from truckdrone.proofs.columns.parameters import Parameters
from truckdrone.proofs.columns.pricing import Labeller
from truckdrone.proofs.columns.routes import from_plan, to_plan_route
from truckdrone.proofs.columns.rows import FlowRow, Rows, SubsetCut
from truckdrone.proofs.columns.scope import Scope

PAID_DAYS = 1000  # the first seed of those with windows, wages and an endurance
SEEDS = [*range(40), 311, 495, *range(PAID_DAYS, PAID_DAYS + 25)]
SEEDS += [
    pytest.param(seed, marks=pytest.mark.slow) for seed in [*range(40, 300), *range(PAID_DAYS + 25, 1200)]
]
WIDE = Parameters().widths[-1]


@cache
def graph_and_routes(seed):
    instance = ring_star(seed, 5) if seed % 7 == 0 else any_settings(seed, 5)
    if seed >= PAID_DAYS:
        graph = build_graph(
            paid_day(seed, 5), Scope(frozenset({"shift", "load", "rounding"} if seed % 4 else ()), True)
        )
        return graph, true_routes(graph)
    if seed % 5 == 0:  # a roomy truck leaves time alone to order the labels
        instance = instance.with_settings({"truck.capacity": None})
    dropped = frozenset({"rounding"} if seed % 11 else ()) | ({"waiting"} if seed % 13 == 2 else set())
    graph = build_graph(instance, Scope(dropped, seed % 5 < 3, overtime=2.0 if seed % 4 == 2 else np.inf))
    return graph, true_routes(graph)


def pricing_problem(seed, *more_rows, **parameters):
    graph, routes = graph_and_routes(seed)
    labeller = Labeller.of(graph, Parameters(**{"neighbours": 1 + seed % 6, **parameters}), carry_on)
    return labeller, random_duals(graph, seed, *more_rows), routes


def random_duals(graph, seed, *more_rows, scale=1):
    nodes, rng = graph.nodes, random.Random(seed)
    rows = [FlowRow.counting(what, nodes, lower=1) for what in ("onboard drones", "trucks", "depot drones")]
    rows.append(capacity_cut(graph, np.array([node > 0 and rng.random() < 0.6 for node in range(nodes)])))
    rows += more_rows
    for slot in (0, 5, 63):
        members = tuple(rng.sample(range(1, nodes), rng.choice([1, 3, 3, 5])))
        rows.append(SubsetCut(members, random_memory(rng, members, nodes), slot))
    duals = [0, *(rng.uniform(-100, 900) for _ in range(nodes - 1))]
    duals += [rng.uniform(0, 150) * (-1 if isinstance(row, SubsetCut) else 1) for row in rows]
    return Duals(graph, Rows(nodes, rows), scale * np.array(duals))


@pytest.mark.parametrize("seed", [seed for seed in range(60) if seed % 6 < 4])
def test_every_route_is_a_column_at_the_checkers_cost(seed):
    instance = any_settings(seed, 4).with_settings({"rules.depot_launch": True, "truck.count": None})
    graph = build_graph(instance, Scope(frozenset()))
    routes = [brute_force.as_route(instance, *route[2:]) for route in brute_force.every_route(instance)]
    columns = from_plan(graph, routes)
    assert [to_plan_route(graph, columns.walk(column)) for column in range(len(columns))] == routes
    costs = [route_cost(instance, route) for route in routes]
    assert columns.costs(graph) / graph.scale == pytest.approx(costs)


@pytest.mark.parametrize("seed", SEEDS)
def test_no_route_is_cheaper_than_exact_pricing_says(seed):
    labeller, duals, routes = pricing_problem(seed)
    priced, costs, days = labeller.price(duals, WIDE, 100), duals.reduced_costs(routes), routes.fleets == DAY
    assert priced.exact
    assert priced.least.route <= costs[~days].min(initial=0) + 1e-7
    assert priced.least.day <= costs[days].min(initial=0) + 1e-7
    assert min(priced.least) == pytest.approx(duals.reduced_costs(priced.routes).min(initial=0))
    assert labeller.allow(priced.routes).all()


@pytest.mark.parametrize("seed", [seed for seed in range(60) if seed % 4 != 2])
def test_pricing_and_fixing_take_in_a_price_on_minutes(seed):
    shifts = replace(FlowRow.counting("trucks", 6, lower=0), counts=None, minute=-1 / 20)
    labeller, duals, routes = pricing_problem(seed, shifts)
    costs, graph = duals.reduced_costs(routes), labeller.graph
    table = np.hstack([routes.visits(), duals.rows.coefficients(graph, routes)])
    assert costs == pytest.approx(routes.costs(graph) - table @ duals.values)
    priced = labeller.price(duals, WIDE, 100)
    assert min(priced.least) <= costs.min(initial=0) + 1e-7
    assert min(priced.least) == pytest.approx(duals.reduced_costs(priced.routes).min(initial=0))
    gap = np.quantile(costs, 0.05) + 1e-6 if len(costs) else 0
    assert labeller.within(duals, gap, most_paths=0).allow(routes[costs < gap]).all()


@pytest.mark.parametrize("seed", range(10))
def test_a_pass_over_familiar_steps_takes_no_other_and_proves_nothing(seed):
    labeller, duals, routes = pricing_problem(seed)
    few = routes[np.argsort(duals.reduced_costs(routes))[:3]]
    priced, nodes = labeller.price(duals, WIDE, 100, like=few), few.nodes
    drives = few.steps[few.steps < nodes**2]
    assert not priced.exact
    assert set(priced.routes.steps) <= {*few.steps, *(drives % nodes * nodes + drives // nodes)}
    assert min(priced.least) <= duals.reduced_costs(few).min(initial=0) + 1e-7


@pytest.mark.parametrize("seed", range(30))
def test_reduced_costs_agree_with_the_masters_coefficients(seed):
    labeller, duals, routes = pricing_problem(seed)
    table = np.hstack([routes.visits(), duals.rows.coefficients(labeller.graph, routes)])
    assert duals.reduced_costs(routes) == pytest.approx(routes.costs(labeller.graph) - table @ duals.values)


@pytest.mark.parametrize("seed", SEEDS)
def test_reduced_cost_fixing_keeps_every_route_within_the_gap(seed):
    labeller, duals, routes = pricing_problem(seed)
    costs = duals.reduced_costs(routes)
    for gap in np.quantile(costs, [0, 0.01, 0.1]) + 1e-6 if len(costs) else ():
        assert labeller.within(duals, gap, most_paths=0).allow(routes[costs < gap]).all()


@pytest.mark.parametrize("seed", SEEDS)
def test_enumeration_has_the_cheapest_route_of_each_set_within_the_gap(seed):
    labeller, duals, routes = pricing_problem(seed)
    graph, reduced = labeller.graph, duals.reduced_costs(routes)
    gap = np.quantile(reduced, 0.2) + 1e-6 if len(routes) else 0
    found = labeller.within(duals, gap, most_paths=20_000).routes
    assert found.visits().max(initial=0) <= 1
    assert (found.visits()[found.fleets != DAY] @ graph.instance.demands <= graph.truck.capacity).all()

    def sets(columns):
        return columns.visits() @ (1 << np.arange(graph.nodes)) * 2 + (columns.fleets == DAY)

    costs, all_sets = routes.costs(graph), sets(routes)
    for each in np.unique(all_sets):
        cheapest = costs[all_sets == each].min()
        if (reduced[(all_sets == each) & (costs < cheapest + 1e-6)] < gap).all():
            listed = found.costs(graph)[sets(found) == each].min()
            # Where waiting does not count, a route may be listed that truly overruns its shift.
            assert listed == pytest.approx(cheapest) or (
                listed < cheapest and "waiting" in graph.scope.dropped
            )


@over_seeds(12, 300)
def test_whole_sorties_and_ceilings_for_waiting_lose_no_route_of_a_longer_day(seed, monkeypatch):
    instance, scope = paid_day(seed, 10), Scope(frozenset({"shift", "load", "rounding", "packing"}), True)

    def priced(graph, neighbours=11):
        labeller = Labeller.of(graph, Parameters(neighbours=neighbours), carry_on)
        return labeller, labeller.price(random_duals(graph, seed, scale=0.5), WIDE, 100)

    graph = build_graph(instance, scope)
    labeller, quick = priced(graph)
    monkeypatch.setattr(ways, "MOST_A_STOP", -1)
    monkeypatch.setattr(vehicles, "WAITING_SLOTS", 1)
    plain = priced(build_graph(instance, scope))[1]
    assert quick.exact
    assert quick.least == pytest.approx(plain.least)
    duals = random_duals(graph, seed, scale=0.5)
    gap = duals.reduced_costs(plain.routes).max(initial=quick.least.route) + 1e-6
    assert labeller.within(duals, gap, most_paths=0).allow(plain.routes).all()
    assert priced(graph, neighbours=1 + seed % 4)[1].least.route <= plain.least.route + 1e-7


def test_no_label_counts_as_early_where_nothing_ever_closes():
    settings = {"rules.mode": "collaborative", "truck.count": None, "drone.payload": None}
    instance = random_instance(18, timed=True).with_settings(
        settings | {"truck.hourly_cost": 30, "truck.shift_minutes": None}
    )
    instance = instance.with_settings({"truck.capacity": 0.7 * instance.demands.sum()})
    customers = [replace(customer, opens=480) for customer in instance.customers]
    graph = build_graph(
        replace(instance, depot=replace(instance.depot, opens=480), customers=customers), Scope(by_time=True)
    )
    routes, labeller = true_routes(graph), Labeller.of(graph, Parameters(neighbours=1), carry_on)
    for seed in range(180, 188):
        costs = (duals := random_duals(graph, seed)).reduced_costs(routes)
        gap = np.quantile(costs, 0.01) + 1e-6
        assert labeller.within(duals, gap, most_paths=0).allow(routes[costs < gap]).all()


def test_most_paid_days_have_whole_sorties_and_slots():
    graphs = [graph_and_routes(seed)[0] for seed in range(PAID_DAYS, PAID_DAYS + 25)]
    assert sum(bool(graph.way_tables) and graph.truck.forward.levels.slots > 1 for graph in graphs) > 12


def test_narrow_fronts_are_exact_only_where_they_lose_nothing():
    missed = 0
    for seed in range(30):
        labeller, duals, _ = pricing_problem(seed)
        quick, exact = labeller.price(duals, 1, 10), labeller.price(duals, WIDE, 10)
        missed += min(quick.least) > min(exact.least) + 1e-6
        assert not quick.exact or quick.least == pytest.approx(exact.least)
    assert missed


def test_too_few_labels_prove_nothing():
    labeller, duals, _ = pricing_problem(0, most_labels=3)
    with pytest.raises(TooMany):
        labeller.price(duals, WIDE, 10)
