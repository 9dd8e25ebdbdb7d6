"""The whole method by itself, against optima that it had no part in."""

import csv
import math
from dataclasses import replace
from functools import cache
from importlib import import_module
from pkgutil import iter_modules

import pytest
from numba.core.dispatcher import Dispatcher

from support import brute_force
from support.cases import MAKESPAN, TIMED, UNTIMED, WINDOWS, over, public_file
from support.columns import (
    PARAMETERS,
    PATIENCE_SECONDS,
    Countdown,
    any_settings,
    assert_proved,
    assert_valid,
    ring_star,
    searched,
)
from truckdrone.instances.reading import read
from truckdrone.problem import Customer, Depot, Drone, Instance, Ledger, Route, Sortie, Truck
from truckdrone.proofs import columns, enumeration
from truckdrone.proofs.columns import compiled
from truckdrone.proofs.columns.effort import Effort
from truckdrone.proofs.columns.parameters import Parameters
from truckdrone.proofs.columns.partner import Partner
from truckdrone.proofs.columns.search import search
from truckdrone.runtime.deadline import Deadline


def slow(values):
    return [pytest.param(value, marks=pytest.mark.slow) for value in values]


@cache
def mid_size(seed):
    """Tight trucks make the master fractional, so that cuts and splits have work to do."""
    instance = any_settings(seed // 2, 10) if seed % 2 else ring_star(seed, 11)
    if seed % 4:
        capacity = max(instance.demands.max(), round(instance.demands.sum() / 3.7, 2))
        instance = instance.with_settings(
            {"truck.capacity": capacity, "truck.count": 4 if seed % 3 else None}
        )
    ledger = Ledger(instance)
    enumeration.prove(ledger, Deadline(PATIENCE_SECONDS))
    assert ledger.closed
    return instance, ledger.value if ledger.plan else None


@over(UNTIMED + TIMED + WINDOWS + MAKESPAN)
def test_known_optima(instance, optimum):
    ledger = Ledger(instance)
    columns.prove(ledger, Deadline(PATIENCE_SECONDS))
    assert not ledger.rejected
    assert "columns" in ledger.claims
    assert_proved(ledger, optimum)


@pytest.mark.parametrize("seed", [*range(36), *slow(range(36, 300))])
def test_random_optima(seed):
    instance, parameters = any_settings(seed, 5), list(PARAMETERS.values())[seed % len(PARAMETERS)]
    assert_proved(searched(instance, parameters), brute_force.optimum(instance))


@pytest.mark.parametrize("parameters", PARAMETERS)
@pytest.mark.parametrize("seed", [*range(8), *slow(range(8, 150))])
def test_a_plan_that_is_nearly_optimal_does_not_hide_the_optimum(seed, parameters):
    instance, optimum = mid_size(seed)
    cutoff = math.inf if not optimum else optimum * (1.0001 if seed % 3 else 1.03)
    assert_proved(searched(instance, PARAMETERS[parameters], cutoff=cutoff), optimum)


@pytest.mark.parametrize("seed", [1, 2, *slow(range(3, 30))])
def test_a_search_that_is_stopped_has_a_valid_bound(seed):
    instance, optimum = mid_size(seed)
    for looks in (0, 1, 2, 3, 5, 8, 13, 21, 34, 55, 89, 144, 233):
        assert_valid(searched(instance, PARAMETERS["branch"], Countdown(looks)), optimum)


@pytest.mark.parametrize("starved", [{"widths": (1, 2)}, {"most_labels": 60}, {"most_labels": 1}], ids=str)
@pytest.mark.parametrize("seed", range(3))
def test_pricing_that_is_cut_short_claims_no_more_than_it_proved(seed, starved):
    instance, optimum = mid_size(seed)
    assert_valid(searched(instance, replace(PARAMETERS["cut"], **starved), Countdown(500)), optimum)


def on_a_line(demands, truck):
    customers = [Customer(f"c{x}", 10 * x, 30, demand=demand) for x, demand in enumerate(demands)]
    return Instance(Depot(x=0, y=0), customers, truck=truck, drone=Drone(range=0))


@pytest.mark.parametrize(
    "instance",
    [
        on_a_line([], Truck()),
        on_a_line([0, 0, 0, 0], Truck(capacity=0)),
        on_a_line([1, 2, 3], Truck(fixed_cost=0, distance_cost=0)),
        on_a_line([6, 6, 6], Truck(capacity=10, count=2)),
        on_a_line([5.0000004, 5.0000004, 10], Truck(capacity=10)),
        on_a_line([5.00001, 5.00001, 3.33333], Truck(capacity=10)),
        on_a_line([4, 5, 6, 7], Truck(capacity=11, fixed_cost=1e9)),
        on_a_line([4, 5, 6, 7], Truck(capacity=11, fixed_cost=0, distance_cost=1e-9)),
    ],
    ids=["nobody", "weightless", "free", "unpackable", "tolerance", "just over", "dear", "cheap"],
)
def test_awkward_numbers(instance):
    assert_proved(searched(instance, PARAMETERS["usual"]), brute_force.optimum(instance))


def test_whole_costs_are_not_rounded_past_a_plan_just_below_the_best_known():
    instance = on_a_line([4, 5, 6, 7], Truck(capacity=11, distance_cost=1, metric="rounded"))
    optimum = brute_force.optimum(instance)
    for excess in (0.005, 0.5, 1):
        assert_proved(searched(instance, PARAMETERS["usual"], cutoff=optimum + excess), optimum)


def test_seeds_may_fly_onward_or_break_the_range():
    instance = on_a_line([1, 1, 1], Truck()).with_settings({"drone.range": 21, "drone.fixed_cost": 0})
    seeds = [Route(["c0", "c2"], [Sortie("c0", "c1", "c2")]), Route(["c0"], [Sortie("c0", "c2", "c0")])]
    ledger = Ledger(instance)
    columns.prove(ledger, Deadline(PATIENCE_SECONDS), columns.Partner(lambda: seeds))
    assert_proved(ledger, brute_force.optimum(instance))


def test_warming_up_compiles_every_entry():
    columns.warm_up()
    modules = [import_module(f"{compiled.__name__}.{each.name}") for each in iter_modules(compiled.__path__)]
    functions = [each for module in modules for each in vars(module).values() if isinstance(each, Dispatcher)]
    entries = [function for function in functions if not function.targetoptions.get("no_cpython_wrapper")]
    assert entries
    assert [len(entry.signatures) for entry in entries] == [1] * len(entries)


@pytest.mark.parametrize(
    "name", ["E-n13-k4", "E-n22-k4", "A-n32-k5", *slow(["E-n31-k7", "A-n37-k6", "E-n51-k5"])]
)
def test_published_optima_of_trucks_alone(name):
    with public_file("E-n13-k4.vrp").with_name("published.csv").open() as table:
        (row,) = (row for row in csv.DictReader(table) if row["instance"] == name)
    instance = read(public_file(f"{name}.vrp"), fleet="cvrp", settings={"truck.count": int(row["trucks"])})
    assert_proved(searched(instance, PARAMETERS["usual"], cutoff=float(row["best"]) + 2), float(row["best"]))


def test_a_plan_found_before_pricing_has_finished_is_still_proved():
    instance, optimum = mid_size(58)
    assert_proved(searched(instance, PARAMETERS["cut"], cutoff=1.03 * optimum), optimum)


def test_dear_pricing_over_loops_gets_no_longer_memory(monkeypatch):
    """With it no exact pass would finish, and the cuts would never reach the bound."""
    parameters, ledger = Parameters(heuristic_share=0), Ledger(read("town30"))
    monkeypatch.setattr(Effort, "exact_labels", parameters.easy_labels // 2)
    root = search(ledger, Deadline(PATIENCE_SECONDS), Partner(), parameters, root_only=True)
    assert max(problem.ng_sets.longest for problem in root.pricer.problems) == parameters.neighbours
