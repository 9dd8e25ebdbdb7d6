"""One chain of the compiled search, as Python sees it: plans go in, iterations run, plans come out."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import groupby

import numpy as np

from ..problem import Instance, Ledger, Plan, Route
from ..problem.ledger import EQUALLY_QUICK
from ..problem.plan import depot_drone_from_nodes, route_from_nodes
from .compiled.annealing import anneal, load_plan
from .compiled.memory import POOLED, SHELF, Memory, write_plan
from .compiled.split import STEP
from .compiled.state import BLAMES, DRONE_SHIFT, LATENESS, NONE, TRUCK_SHIFT, Records, Rows
from .encoding import Layout, record

POOL_SLOTS = 2**16
POOL_ROWS = 2**19
HELD_PRICE_RANGE = 1000


class Chain:
    def __init__(self, layout: Layout, random: np.random.Generator, *, plain: bool = False) -> None:
        self.layout = layout
        self.state = layout.new_state(int(random.integers(2**63)))
        self.tally = self.state.tally
        self.tally["plain"] = plain
        self._steps = np.zeros(layout.customers + 2, STEP)
        self._memory = Memory(
            shelf=record(SHELF, {}),
            best=self.state.nodes.copy(),
            stale=np.zeros(layout.size, np.int32),
            is_stale=np.zeros(layout.size, np.bool_),
            pool=np.zeros(POOL_SLOTS, POOLED),
            pool_rows=np.zeros((POOL_ROWS, 4), np.int32),
        )

    @property
    def cost(self) -> float:
        """Of the current plan, without penalties."""
        return float(self.tally["cost"])

    @property
    def best_cost(self) -> float:
        """Infinite until a plan has kept every rule."""
        return float(self.tally["best_cost"])

    @property
    def excess(self) -> float:
        """How far the current plan is over its limits, in customers' worth."""
        return float(self.tally["excess"])

    def beats(self, ledger: Ledger) -> bool:
        """Whether the best plan is worth offering."""
        cheaper = not self.layout.hurried and self.best_cost < ledger.cost * (1 - 1e-10)
        if not self.layout.instance.minimises_makespan:
            return cheaper
        minutes = float(self.tally["best_makespan"])
        return minutes < ledger.value * (1 - EQUALLY_QUICK) or (
            cheaper and minutes <= ledger.value * (1 + EQUALLY_QUICK)
        )

    def run(self, iterations: int, temperature: float | None = None, cooling: float = 1.0) -> None:
        """The temperature is multiplied by `cooling` each iteration. Without one, the last run goes on."""
        if temperature is not None:
            self.tally["temperature"], self.tally["cooling"] = temperature, cooling
        anneal(self.state, self._memory, self._steps, iterations)

    @contextmanager
    def holding(self, trucks: int) -> Iterator[None]:
        """No shake may leave fewer trucks at work. At the end, all prices are as they were."""
        fleet, limits = self.state.fleet, self.state.limits
        fewest, usual = fleet["fewest_trucks"], limits.copy()
        fleet["fewest_trucks"], self.tally["blaming"] = trucks, True
        # Where no plan keeps the limits, their prices would otherwise soar and freeze the search.
        limits["most_weight"] = HELD_PRICE_RANGE * limits["least_weight"]
        limits["weight"] = np.minimum(limits["weight"], limits["most_weight"])
        yield
        fleet["fewest_trucks"], self.tally["blaming"] = fewest, False
        self.state.vehicles[BLAMES] = 1
        for name in ("weight", "least_weight", "most_weight", "step"):
            limits[name] = usual[name]

    def price_time(self, overtime: float, lateness: float, step: float) -> None:
        """While `holding`, fix what a customer's worth of each costs, in units of temperature."""
        # A depot drone's overtime is priced as lateness: if cheap, it would take on everyone within range.
        for kind, price in ((TRUCK_SHIFT, overtime), (DRONE_SHIFT, lateness), (LATENESS, lateness)):
            limit = self.state.limits[kind]
            weight = price * self.layout.cost_scale / limit["unit"]
            limit["weight"] = limit["least_weight"] = limit["most_weight"] = weight
            limit["step"] = step * limit["unit"]

    @property
    def blame(self) -> Records:
        """While `holding`, each truck's own multiples of the prices of time, in the order of the plan."""
        trucks = self.state.vehicles[: self.layout.trucks]
        return trucks[BLAMES][trucks["stops"] > 0]

    @blame.setter
    def blame(self, factors: Records) -> None:
        blames = self.state.vehicles[BLAMES]
        blames[: len(factors)], blames[len(factors) :] = factors, 1

    def start_sampling(self) -> None:
        self.tally["samples"] = self.tally["sampled_cost"] = self.tally["sampled_excess"] = 0
        self.tally["sampling"] = True

    def end_sampling(self) -> tuple[float, float]:
        """The mean cost and excess of the current plan since the start."""
        self.tally["sampling"], samples = False, int(self.tally["samples"])
        if not samples:
            return self.cost, self.excess
        return float(self.tally["sampled_cost"]) / samples, float(self.tally["sampled_excess"]) / samples

    def load(self, plan: Plan, trucks: int | None = None) -> None:
        """Go on from `plan`, which may leave customers out or break soft limits, but no other rule.

        Given `trucks`, no more than so many are used.
        """
        node, layout = self.layout.instance.node_of, self.layout
        self.tally["usable_trucks"] = layout.trucks if trucks is None else trucks
        rows = []
        for truck, route in enumerate(plan.routes):
            rows += [(truck, node[stop], NONE, NONE) for stop in route.stops]
            rows += [(truck, node[s.customer], node[s.launch], node[s.recover]) for s in route.sorties]
        flying = [drone for drone in plan.depot_drones if drone.customers]
        for vehicle, drone in enumerate(flying, start=layout.trucks):
            # Where one drone suffices, it takes all the trips.
            rows += [(min(vehicle, layout.vehicles - 1), node[name], NONE, NONE) for name in drone.customers]
        load_plan(self.state, self._memory, np.array(rows, np.int32).reshape(-1, 4))

    def best_plan(self) -> Plan:
        return self._plan(self._memory.best)

    def current_plan(self) -> Plan:
        return self._plan(self.state.nodes)

    def collect_routes(self, margin: float) -> None:
        """Pool the routes of every plan that costs at most `margin` more than the best so far."""
        self._memory.shelf["margin"] = margin

    def drain_pool(self, most: int) -> Iterator[tuple[int, float, float, Rows]]:
        """The routes of the best plans, each as key, cost, cost of its plan and rows. Empties the pool."""
        pool, rows, shelf = self._memory.pool, self._memory.pool_rows, self._memory.shelf
        found = pool[pool["count"] > 0]
        found = found[np.argsort(found["plan_cost"], kind="stable")[:most]]
        pool["count"] = shelf["routes"] = shelf["rows"] = 0
        for cost, plan_cost, key, first, count in found.tolist():
            yield key, cost, plan_cost, rows[first : first + count].copy()

    def _plan(self, nodes: Records) -> Plan:
        layout, instance = self.layout, self.layout.instance
        rows = np.empty((layout.customers, 4), np.int32)
        count = write_plan(rows, nodes, layout.customers)
        routes, depot_drones = [], []
        for vehicle, members in groupby(rows[:count].tolist(), key=lambda row: row[0]):
            if vehicle < layout.trucks:
                routes.append(route_from_rows(instance, list(members)))
            else:
                depot_drones.append(depot_drone_from_nodes(instance, [row[1] for row in members]))
        return Plan(routes, depot_drones)


def route_from_rows(instance: Instance, rows: Sequence[Sequence[int]]) -> Route:
    stops = [customer for _, customer, launch, _ in rows if launch == NONE]
    sorties = [(launch, customer, recover) for _, customer, launch, recover in rows if launch != NONE]
    return route_from_nodes(instance, stops, sorties)
