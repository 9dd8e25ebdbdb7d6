"""Column generation proper: solve the master, price, add routes, and keep the best Lagrangian bound.

A master over few routes has wild duals. Two things calm them: each customer's dual is kept in a box around
the best multipliers so far, the centre, and pricing is done part of the way back towards that centre.
"""

import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from itertools import count

import numpy as np

from .compiled.steps import Floats
from .duals import Duals
from .incumbent import Incumbent
from .labelling_driver import TooMany
from .master import ZERO, Master, Unsolved
from .parameters import Parameters
from .pricing import Priced, Pricer
from .routes import Routes

_PROOF_EVERY = 15  # rounds between exact pricings that serve only the bound of a long run
_PROOF_SHARE = 0.25  # of the time, that those may take
_DEAR_TAILS = 4  # times as much may be left unproved where exact pricing is dear
_TAIL_GAP = 0.015  # of the objective: the gap by which a tail is measured while the best plan is poor
_FAIR_PART = 0.1  # of what is left to gain, that a pass over familiar steps must promise
_SAFE_MARGIN = 1.08  # times the cutoff: what promises as much is likely to reach it under exact pricing too
_QUICK_LEVEL = 1  # of the widths, up to which `approach` prices
_QUICK_TAIL = 1e-3  # the share of the objective that it leaves
_FIRST_TAIL = 3e-3  # and that the first level does


@dataclass(frozen=True)
class Proof:
    """A plan with a route costs at least `bound` plus the route's reduced cost under `duals`."""

    bound: float
    duals: Duals
    labels: int


class Generation:
    """One run of column generation on fixed rows, from a `guess` at each node's dual."""

    def __init__(
        self,
        master: Master,
        pricer: Pricer,
        incumbent: Incumbent,
        parameters: Parameters,
        guess: Floats,
        report: Callable[[float], None] = lambda _: None,
    ) -> None:
        self._master, self._pricer, self._incumbent, self._parameters = master, pricer, incumbent, parameters
        self._report, self._guess = report, guess
        self._most_routes = min(master.graph.most_trucks(incumbent.cutoff), master.rows.most("trucks"))
        self._radius = parameters.box * master.graph.typical_dual
        self._proof: Proof | None = None
        self._centre: Duals | None = None
        self._priced_centre: Duals | None = None
        self._centre_estimate = -math.inf
        self._level = 0  # of the widths
        self._effort = incumbent.effort
        self._optimal = False
        self._trucks = 0.0
        self._refuted_duals = np.zeros(0)

    def approach(self) -> bool:
        """Converge by quick pricing. True if exact pricing is so dear that cuts should go first."""
        while not (self._level and self._centre_estimate >= self._beyond_reach):
            self._solve()
            if self._extend(_QUICK_LEVEL):
                continue
            hopeless = self._master.objective > 2 * self._beyond_reach
            if self._settled() or (self._level and (hopeless or not self._effort.exact_is_dear)):
                break
            if not self._boxed_in():
                if hasty := self._master.objective < self._incumbent.cutoff:
                    self._prove_centre()
                return hasty
            self._widen_box()
        self._optimal = False  # the next solve may move the box
        return False

    def converge(self, anytime: bool = False) -> Proof:
        """Go on until the bound is nearly the master's objective. Raises `TooMany` if pricing cannot."""
        for rounds in count(1):
            self._solve()
            promising = self._level and self._centre_estimate >= self._incumbent.cutoff
            if promising and self._centre is not self._priced_centre:
                self._price_centre()
                self._solve()
            elif anytime and rounds % _PROOF_EVERY == 0:
                self._prove_centre()
            if self._extend(len(self._parameters.widths) - 1):
                continue
            if (self._proof and self._proof.bound >= self._incumbent.cutoff) or not self._boxed_in():
                break
            self._widen_box()
        assert self._proof is not None
        return self._proof

    def improve(self, rounds: int) -> None:
        """Add what quick pricing finds, and leave the master solved."""
        for _ in range(rounds):
            self._solve()
            if not self._add_routes(self._parameters.widths[0]):
                if not self._boxed_in() or self._master.objective >= self._incumbent.cutoff:
                    return
                self._widen_box()
        self._radius *= 100
        self._solve()

    def _extend(self, top: int) -> bool:
        """Add routes by the quickest pricing, up to level `top`, that finds any. False if none does."""
        widths, effort, master = self._parameters.widths, self._effort, self._master
        quick = top < len(widths) - 1
        while not self._settled():
            if self._worth_pricing(quick) and (self._recombine() or self._add_routes(widths[self._level])):
                return True
            boxed_in = self._level == 0 and master.objective < self._beyond_reach and self._boxed_in()
            if self._settled() or boxed_in or (quick and self._level >= top):
                break
            if self._level >= top:
                raise TooMany
            self._level += 1
            while self._level < top and effort.saves_little(widths[self._level]):
                self._level += 1
            self._centre_estimate = -math.inf
        return False

    def _worth_pricing(self, quick: bool) -> bool:
        """At this level. The last few routes of a slow pass are better left to a wider one."""
        objective, estimate = self._master.objective, self._centre_estimate
        if self._level == 0:
            slow = self._effort.is_slow(self._parameters.widths[0])
            return not slow or estimate < (1 - _FIRST_TAIL) * objective
        return not quick or estimate <= (1 - _QUICK_TAIL) * objective

    def _solve(self) -> None:
        self._incumbent.poll()
        master = self._master
        master.set_box(self._guess, self._radius)
        master.solve()
        room = 3 * len(master.duals) + 300
        if len(master.routes) > 2 * room:
            master.drop_dear_routes(room)
            master.solve()
        self._trucks = master.trucks()

    def _settled(self) -> bool:
        if self._proof is None:
            return False
        bound, objective, cutoff = self._proof.bound, self._master.objective, self._incumbent.cutoff
        tail = self._parameters.tail * (_DEAR_TAILS if self._effort.exact_is_dear else 1)
        near = objective - bound < tail * min(cutoff - objective, _TAIL_GAP * objective)
        return self._optimal or near or bound >= cutoff

    @property
    def _beyond_reach(self) -> float:
        return _SAFE_MARGIN * self._incumbent.cutoff

    def _boxed_in(self) -> bool:
        return self._master.slack() > ZERO

    def _move_box(self, duals: Floats) -> None:
        """The box's lower side is soft, so a dual may lie far below it. The box does not follow that far."""
        self._guess = np.maximum(duals[: len(self._guess)], self._guess - self._radius)

    def _widen_box(self) -> None:
        master = self._master
        if self._radius > 1e5 * master.graph.dearest_plan:
            raise Unsolved
        self._move_box(master.duals)
        self._radius *= 2
        self._optimal = False

    def _add_routes(self, width: int) -> bool:
        """Price near the centre, and if that finds nothing of use, at the master's own duals."""
        master = self._master
        own = Duals(master.graph, master.rows, master.duals)
        trials = [own]
        smooths = width < self._parameters.widths[-1] or self._parameters.has_one_quick_width
        if self._centre is not None and smooths and not self._pricer.always_exact:
            between = own.values + self._parameters.smoothing * (self._centre.values - own.values)
            trials.insert(0, Duals(master.graph, master.rows, between))
        for duals in trials:
            priced = self._price(duals, width)
            if self._settled():
                return False
            if self._refute(priced.routes, own):
                return True
        self._optimal = priced.exact
        return False

    def _recombine(self) -> bool:
        """Add routes made of the steps of the master's own, if they gain a fair part of what is left.

        Once a dear pass has found new steps, this far quicker one may well recombine them.
        """
        master, width, began = self._master, self._parameters.familiar_width, time.monotonic()
        if not (self._level and self._effort.worth_first(width, self._parameters.widths[self._level])):
            return False
        duals = Duals(master.graph, master.rows, master.duals)
        priced = self._pricer.price(duals, width, self._parameters.routes_a_round, like=master.routes)
        self._effort.note(width, time.monotonic() - began, priced.labels, exact=False)
        left = np.clip(master.objective - self._centre_estimate, 0, _TAIL_GAP * abs(master.objective))
        gain = -max(1.0, self._trucks) * priced.least.route - priced.least.day
        return gain > _FAIR_PART * left and self._refute(priced.routes, duals)

    def _refute(self, routes: Routes, duals: Duals) -> bool:
        """Add those routes that the master's own `duals` price too high. False if there are none."""
        master, useful = self._master, routes[duals.reduced_costs(routes) < -ZERO]
        # Duals that survive the routes that refute them are as good as HiGHS can make them.
        if len(useful) == 0 or np.array_equal(master.duals, self._refuted_duals):
            return False
        master.add_routes(useful)
        self._refuted_duals = master.duals
        return True

    def _prove_centre(self) -> None:
        """Now and then, so that a run that is cut short has a bound."""
        effort, began = self._effort, time.monotonic()
        # Onward sorties make exact pricing very dear while the duals are still far off.
        due = began >= effort.next_proof and (self._level > 0 or not self._master.graph.onward)
        known = self._proof.bound if self._proof else 0.0
        if due and self._centre is not None and self._centre_estimate > 1.005 * known:
            with suppress(TooMany), self._incumbent.briefly():
                self._master.add_routes(self._price(self._centre, self._parameters.widths[-1]).routes)
            effort.next_proof = began + (time.monotonic() - began) / _PROOF_SHARE
            self._solve()

    def _price_centre(self) -> None:
        """Exactly, since quick pricing says that it closes the gap."""
        assert self._centre is not None
        self._priced_centre, self._centre_estimate = self._centre, -math.inf
        with suppress(TooMany):
            self._master.add_routes(self._price(self._centre, self._parameters.widths[-1]).routes)

    def _price(self, duals: Duals, width: int) -> Priced:
        began = time.monotonic()
        priced = self._pricer.price(duals, width, self._parameters.routes_a_round)
        self._effort.note(width, time.monotonic() - began, priced.labels, priced.exact)
        likely_routes = max(min(self._most_routes, self._trucks), duals.rows.fewest("trucks"))
        estimate = duals.bound(priced.least, likely_routes)
        if estimate > self._centre_estimate and width >= self._parameters.widths[self._level]:
            self._centre, self._centre_estimate = duals, estimate
            self._move_box(duals.values)
        bound = duals.bound(priced.least, self._most_routes)
        if priced.exact and (self._proof is None or bound > self._proof.bound):
            self._proof = Proof(bound, duals, priced.labels)
            self._report(bound)
        return priced
