"""Limits that are left out at first, and the search's way back to them."""

import pytest

from support import brute_force
from support.columns import PARAMETERS, PATIENCE_SECONDS, assert_proved, paid_day, searched
from support.known_optima import over_seeds
from truckdrone.problem import Customer, Depot, Drone, Instance, Ledger, Rules, Truck
from truckdrone.proofs import enumeration
from truckdrone.proofs.columns import search
from truckdrone.proofs.columns.building import build_graph
from truckdrone.proofs.columns.depot_drones import DepotDrones
from truckdrone.proofs.columns.partner import Partner
from truckdrone.proofs.columns.pricing import Labeller
from truckdrone.proofs.columns.scope import Scope, first_scope
from truckdrone.runtime.deadline import Deadline


@pytest.fixture
def scopes(monkeypatch):
    """Those of the trees that a search builds."""
    built = []

    def recorded(instance, scope):
        built.append(scope)
        return build_graph(instance, scope)

    monkeypatch.setattr(search, "build_graph", recorded)
    return built


def village(**truck):
    points = [(9, 1), (10, 4), (-8, 2), (-9, -3), (1, 11)]
    customers = [Customer(f"c{number}", *point, demand=5) for number, point in enumerate(points)]
    return Instance(Depot(x=0, y=0), customers, truck=Truck(**truck))


def trips_of(minutes, **drone):
    customers = [Customer(f"c{at}", each / 2, 0, demand=1, access="drone") for at, each in enumerate(minutes)]
    return Instance(
        Depot(x=0, y=0), customers, drone=Drone(range=None, **drone), rules=Rules(mode="parallel")
    )


def test_a_slack_shift_needs_no_clock():
    instance = village(shift_minutes=480)
    graph = build_graph(instance, first_scope(Ledger(instance)))
    assert graph.symmetric
    assert not graph.truck.forward.timing.timed


def test_a_shift_that_binds_after_all_is_taken_up(scopes, monkeypatch):
    monkeypatch.setattr(search, "first_scope", lambda _: Scope(Scope.dropped | {"shift"}))
    instance = village(shift_minutes=45).with_settings({"rules.mode": "collaborative"})
    assert_proved(searched(instance, PARAMETERS["usual"]), brute_force.optimum(instance))
    assert ["shift" in scope.dropped for scope in scopes] == [True, False]


def test_trips_that_fit_the_pooled_minutes_but_not_two_drones_become_days(scopes):
    instance = trips_of([12, 12, 12], shift_minutes=18)
    assert_proved(searched(instance, PARAMETERS["usual"]), brute_force.optimum(instance))
    assert "packing" not in scopes[-1].dropped


def test_trips_are_packed_to_the_brim():
    minutes = [7, 7, 6, 6, 5, 5, 4, 4, 4]  # the longest first, each to the idlest drone, would overrun
    drones = DepotDrones(trips_of(minutes, shift_minutes=12, depot_count=4), Scope())
    days = drones.pack(range(1, 10), 4)
    assert sorted(trip for day in days for trip in day) == list(range(1, 10))
    assert [sum(minutes[trip - 1] for trip in day) for day in days] == [12] * 4


def test_no_list_of_routes_is_made_while_minutes_have_a_row(monkeypatch):
    monkeypatch.setattr("truckdrone.proofs.columns.scope._MANY_CUSTOMERS", 0)
    listed, within = [], Labeller.within

    def watched(labeller, duals, gap, most_paths):
        listed.append((duals.rows.minutes.any(), most_paths))
        return within(labeller, duals, gap, most_paths)

    monkeypatch.setattr(Labeller, "within", watched)
    customers = [
        Customer(f"c{at}", at, 4 - at, demand=1, opens=40 * at, closes=40 * at + 10) for at in range(1, 5)
    ]
    instance = Instance(Depot(x=0, y=0), customers, truck=Truck(hourly_cost=30, shift_minutes=100))
    instance = instance.with_settings({"drone.depot_count": 0})
    optimum = brute_force.optimum(instance)
    assert_proved(searched(instance, PARAMETERS["list at once"], cutoff=1.01 * optimum), optimum)
    assert {most_paths for has_row, most_paths in listed if has_row} == {0}


def test_a_rough_first_scope_ends_in_the_true_optimum(scopes, monkeypatch):
    monkeypatch.setattr("truckdrone.proofs.columns.scope._MANY_CUSTOMERS", 0)
    customers = [
        Customer(f"c{at}", at, 4 - at, demand=1, opens=40 * at, closes=40 * at + 10) for at in range(1, 5)
    ]
    instance = Instance(Depot(x=0, y=0), customers, truck=Truck(hourly_cost=30), drone=Drone(depot_count=0))
    instance = instance.with_settings({"rules.depot_launch": True})
    assert_proved(searched(instance, PARAMETERS["usual"]), brute_force.optimum(instance))
    assert ["waiting" in scope.dropped for scope in scopes[-2:]] == [True, False]


@over_seeds(12, 200)
def test_pooled_shifts_with_paid_waiting_end_in_the_true_optimum(seed, monkeypatch):
    monkeypatch.setattr("truckdrone.proofs.columns.scope._MANY_CUSTOMERS", 0)
    instance = paid_day(seed, 8).with_settings({"truck.shift_minutes": 50 + 10 * (seed % 5)})
    instance = instance.with_settings({"rules.mode": "parallel"}) if seed % 4 == 3 else instance
    exact = Ledger(instance)
    enumeration.prove(exact, Deadline())
    optimum, ledger = exact.value if exact.plan else None, Ledger(instance)
    if exact.plan and seed % 2:
        ledger.offer(exact.plan, "given")
    search.search(ledger, Deadline(PATIENCE_SECONDS), Partner(), PARAMETERS["cut" if seed % 3 else "usual"])
    assert_proved(ledger, optimum)
