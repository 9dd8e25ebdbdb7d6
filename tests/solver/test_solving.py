import logging
from dataclasses import replace

import pytest

import truckdrone as td
from support import brute_force
from support.cases import CASES, DATA, MAKESPAN, WINDOWS, over
from support.random_instances import random_instance
from truckdrone.solver import methods


def assert_proved(result, optimum):
    if optimum is None:
        assert (result.status, result.plan, result.cost, result.bound) == ("infeasible", None, None, None)
    else:
        assert result.status == "optimal"
        verdict = td.check(result.instance, result.plan)
        assert result.bound <= result.value == pytest.approx(optimum, abs=1e-5)
        assert (verdict.violations, verdict.cost, verdict.makespan) == ([], result.cost, result.makespan)


@pytest.fixture(autouse=True)
def _no_fault_is_survived_quietly(caplog, request):
    yield
    records = [
        each for each in caplog.get_records("call") if not each.name.startswith("truckdrone.instances")
    ]
    faults = [record for record in records if record.levelno >= logging.WARNING]
    assert bool(faults) == ("fault" in request.node.name)


@over(CASES + WINDOWS + MAKESPAN)
def test_auto_proves_the_known_optimum(instance, optimum):
    assert_proved(td.solve(instance, threads=1), optimum)


@pytest.mark.parametrize(("method", "threads"), [("auto", 2), ("mip", 1)])
@pytest.mark.parametrize("seed", range(16))
def test_proofs_agree_with_brute_force(seed, method, threads):
    instance = random_instance(seed, customers=seed % 5 + 1, timed=seed % 2 == 1)
    assert_proved(td.solve(instance, method=method, threads=threads), brute_force.optimum(instance))


@pytest.mark.parametrize(
    ("name", "formulation", "optimum"),
    [
        ("full-load", "best", 39.565),
        ("mixed-weights", "best", 411.257),
        ("tiny-demands", "best", 28.385),
        ("huge-road", "best", 119.855),
        ("early-bound", "best", 103.322),
        ("huge-speed", "best", 50.310),
        ("huge-sortie-cost", "columns", 27.786),
        ("no-road", "columns", 76.340),
    ],
)
def test_awkward_numbers_are_proved_at_their_right_value(name, formulation, optimum):
    result = td.solve(td.read(DATA / "awkward" / f"{name}.json"), method="mip", formulation=formulation)
    assert (result.status, result.cost) == ("optimal", pytest.approx(optimum, abs=5e-4))


@pytest.mark.parametrize("seed", range(4))
def test_a_proved_makespan_comes_with_the_cheapest_plan_that_is_as_quick(seed):
    town = td.generate(8, seed=seed).with_settings({"rules.objective": "makespan"})
    result = td.solve(town, formulation="columns")
    by_then = replace(town, depot=replace(town.depot, closes=result.makespan))
    cheapest = td.solve(by_then.with_settings({"rules.objective": "cost"}))
    assert (result.status, result.cost) == ("optimal", pytest.approx(cheapest.cost))


@pytest.mark.parametrize("formulation", ["paper", "compact", "columns", "enumeration"])
def test_the_result_names_the_formulation_that_gave_the_bound(formulation):
    result = td.solve(td.read("tiny"), formulation=formulation)
    assert_proved(result, 162.4)
    assert result.bound_source == formulation


def test_the_demo_is_proved():
    result = td.solve(td.read("demo"), time_limit=600)
    assert (result.status, result.cost) == ("optimal", pytest.approx(411.09, abs=5e-3))


@pytest.mark.parametrize("method", ["auto", "mip", "vns", "lns", "paper-vns"])
def test_no_customers_cost_nothing(method):
    result = td.solve(td.Instance(td.Depot(x=0, y=0), []), method=method)
    assert (result.plan, result.cost) == (td.Plan(), 0)


@pytest.mark.parametrize("method", ["vns", "lns", "paper-vns"])
def test_a_heuristic_gives_no_bound(method):
    result = td.solve(td.read("tiny"), method=method, iterations=100)
    assert (result.status, result.bound, result.gap) == ("feasible", None, None)


def test_an_infeasible_instance_names_the_customer_the_limit_and_both_numbers():
    result = td.solve(td.Instance(td.Depot(x=0, y=0), [td.Customer("piano", 1, 1, demand=250)]))
    assert result.status == "infeasible"
    assert all(word in result.reason for word in ("piano", "truck.capacity", "250", "200"))


@pytest.mark.parametrize("method", ["auto", "mip"])
def test_a_programme_too_large_to_build_still_gives_a_plan_and_a_bound(method):
    result = td.solve(td.read("town1000"), method=method, formulation="paper", time_limit=2)
    assert result.bound > 0
    assert result.bound_source != "paper"
    assert (result.plan is not None) == (method == "auto")


def test_a_start_plan_is_improved_and_a_broken_one_refused():
    instance = td.read("tiny")
    start = td.Plan([td.Route([customer.id]) for customer in instance.customers])
    assert td.solve(instance, start=start, time_limit=0).plan == start
    assert td.solve(instance, start=start, method="vns", iterations=2000).cost == pytest.approx(162.4)
    with pytest.raises(td.InputError, match="is not served"):
        td.solve(instance, start=td.Plan(start.routes[1:]))


def test_certify_bounds_the_instance_even_for_a_broken_plan():
    assert td.certify(td.read("tiny"), td.Plan()).bound == pytest.approx(162.4)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"method": "magic"}, "method must be one of"),
        ({"time_limit": -1}, "must not be negative"),
        ({"time_limit": float("nan")}, "finite"),
        ({"threads": 0}, "threads must be between"),
        ({"seed": 1.5}, "whole number"),
        ({"method": "vns", "formulation": "paper"}, "takes no formulation"),
        ({"method": "mip", "iterations": 5}, "no number of iterations"),
        ({"formulation": "compact"}, "formulation compact is for"),
        ({"start": "plan.json"}, "a Plan is needed"),
        ({"solver": "nonesuch"}, "nonesuch"),
    ],
)
def test_options_that_cannot_be_honoured_are_refused(options, message):
    with pytest.raises(td.InputError, match=message):
        td.solve(td.read("urban"), **options)


def test_ctrl_c_returns_the_best_so_far():
    def interrupt_at_first_plan(snapshot):
        if snapshot.cost is not None:
            raise KeyboardInterrupt  # not a real signal, which a job in the background ignores

    result = td.solve(td.read("town100"), time_limit=600, progress=interrupt_at_first_plan)
    assert result.interrupted
    assert td.check(result.instance, result.plan).feasible


def test_a_fault_in_a_proof_is_reported_and_loses_no_plan(monkeypatch):
    def run_out_of_memory(*_):
        raise MemoryError

    monkeypatch.setattr(methods, "prove", run_out_of_memory)
    result = td.solve(td.read("tiny"), threads=1)
    assert (result.status, result.bound) == ("feasible", None)


def test_no_mode_costs_more_or_is_bounded_lower_than_one_that_it_contains():
    results = td.compare(td.read("town100"), time_limit=2)
    for narrow, wide in [
        ("truck", "parallel"),
        ("truck", "collaborative"),
        ("parallel", "hybrid"),
        ("collaborative", "hybrid"),
    ]:
        assert results[wide].cost <= results[narrow].cost
        assert results[wide].bound <= results[narrow].bound
