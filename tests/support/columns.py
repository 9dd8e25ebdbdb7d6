"""Instances, parameterss and oracles for the tests of column generation."""

import math
import random
from itertools import product

import numpy as np

from support import brute_force
from support.random_instances import for_makespan, random_instance, with_driving_times, with_windows
from truckdrone.problem import Ledger
from truckdrone.problem.plan import depot_drone_from_nodes
from truckdrone.proofs.columns.building import build_graph
from truckdrone.proofs.columns.parameters import Parameters
from truckdrone.proofs.columns.partner import Partner
from truckdrone.proofs.columns.routes import from_plan
from truckdrone.proofs.columns.scope import Scope
from truckdrone.proofs.columns.search import search
from truckdrone.runtime.deadline import Deadline

PATIENCE_SECONDS = 120  # so that a search that never ends fails its test

_NO_HEURISTICS = {"heuristic_share": 0, "most_labels": 100_000}
PARAMETERS = {
    "usual": Parameters(),
    "list at once": Parameters(widest_gap=math.inf, subset_cuts_a_round=0, **_NO_HEURISTICS),
    "cut": Parameters(most_paths=0, widest_gap=math.inf, neighbours=3, widths=(1, 500), **_NO_HEURISTICS),
    "branch": Parameters(
        most_paths=0, subset_cuts_a_round=0, least_progress=1, candidates=2, **_NO_HEURISTICS
    ),
    "cramped": Parameters(most_paths=50, most_bytes=0, least_progress=1, candidates=2, **_NO_HEURISTICS),
}


def ring_star(seed, customers):
    """A random instance that needs neither a clock nor onward sorties."""
    instance = random_instance(seed, customers=customers)
    if not instance.geometry.symmetric_flights:
        return instance.with_settings({"rules.mode": "parallel"})
    return instance.with_settings({"rules.same_stop": True, "rules.depot_launch": False})


def searched(instance, parameters, deadline=None, cutoff=math.inf):
    """The ledger after a search. A `cutoff` stands for a plan of that cost."""
    ledger = Ledger(instance)
    ledger.cost = ledger.value = ledger._least_value = cutoff
    search(ledger, deadline or Deadline(PATIENCE_SECONDS), Partner(), parameters)
    assert not ledger.rejected
    return ledger


def assert_valid(ledger, optimum):
    assert optimum is None or ledger.claims.get("columns", 0) <= optimum + 1e-6


def assert_proved(ledger, optimum):
    assert_valid(ledger, optimum)
    assert ledger.closed
    assert math.isclose(ledger.value, math.inf if optimum is None else optimum, rel_tol=1e-6, abs_tol=1e-6)


class Countdown(Deadline):
    """Expires at a given look, so that a test can stop a search at any point."""

    def __init__(self, looks):
        super().__init__()
        self._looks = looks

    @property
    def expired(self):
        self._looks -= 1
        return self._looks < 0


def any_settings(seed, customers):
    """Seeds take in turn: no clock, limits and wages, windows, and makespan with and without windows."""
    instance = random_instance(seed, customers=customers, timed=seed % 6 > 0)
    if seed % 6 in (2, 3, 4):
        instance = with_windows(instance)
    elif seed % 4 == 1:
        instance = with_driving_times(instance)
    return for_makespan(instance) if seed % 6 > 3 else instance


def paid_day(seed, customers):
    """Windows, wages and an endurance, so that sorties can be single steps and waiting has a price."""
    rng = random.Random(seed)
    settings = {
        "rules.mode": rng.choice(["collaborative", "hybrid"]),
        "rules.depot_launch": False,
        "truck.count": None,
    }
    settings |= {
        "truck.hourly_cost": rng.choice([30, 90]),
        "drone.endurance_minutes": rng.choice([12, 18, 25]),
    }
    settings |= {"drone.payload": None, "truck.service_minutes": rng.choice([2, 5])}
    return with_windows(random_instance(seed, customers=customers, timed=True).with_settings(settings))


def whole_graph(instance):
    """With no limit dropped."""
    return build_graph(instance, Scope(frozenset()))


def true_routes(graph):
    """Every route and day that the brute force finds, as columns."""
    instance = graph.instance
    routes = [brute_force.as_route(instance, *route[2:]) for route in brute_force.every_route(instance)]
    days = [
        depot_drone_from_nodes(instance, order) for _, _, order in brute_force.every_depot_drone(instance)
    ]
    return from_plan(graph, routes, days)


def random_memory(rng: random.Random, members, nodes):
    """A memory for a subset-row cut, with some of the drives among some of the nodes."""
    present = [node for node in range(1, nodes) if node in members or rng.random() < 0.6]
    memory = np.zeros((nodes, nodes), dtype=bool)
    for one, other in product(present, repeat=2):
        if one == other or rng.random() < 0.5:
            memory[one, other] = memory[other, one] = True
    return memory


def carry_on():
    pass
