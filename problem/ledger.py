"""The best plan and the best bound of one solve, shared by the methods that work on it."""

import logging
import math
import threading
import time

from .checker import Verdict, check
from .instance import Instance
from .plan import Plan
from .solution import OPTIMAL_GAP, Snapshot, Solution, Status

log = logging.getLogger(__name__)


EQUALLY_QUICK = 1e-9  # makespans that differ by no more than this fraction tie, and the cost decides


class Ledger:
    """Safe to use from several threads. No plan gets in without passing the checker.

    `value` and every bound speak of the objective, and `cost` is always the money.
    """

    def __init__(self, instance: Instance, gap: float = 0.0) -> None:
        self.instance = instance
        self.value = math.inf
        self.plan: Plan | None = None
        self.cost = math.inf
        self.claims: dict[str, float] = {}  # each method's best bound, exactly as it was claimed
        self.rejected: list[str] = []  # why offered plans were turned down
        self._gap = max(gap, OPTIMAL_GAP)
        self._least_value = math.inf  # ties are measured from here, so that they cannot creep upward
        self._warnings: list[str] = []
        self._verdict: Verdict | None = None
        self._plan_source: str | None = None
        self._reason: str | None = None
        self._history: list[Snapshot] = []
        self._began = self._improved = time.monotonic()
        self._lock = threading.RLock()

    def offer(self, plan: Plan, source: str) -> bool:
        """Keep `plan` if it breaks no rule and is the best so far."""
        verdict = check(self.instance, plan)
        if not verdict.feasible:
            self.rejected.append(f"{source}: {verdict.violations[0]}")
        return self._keep(plan, verdict, source)

    def attempt(self, plan: Plan, source: str) -> bool:
        """As `offer`, for the plan of a relaxation, in which a broken rule is no fault."""
        return self._keep(plan, check(self.instance, plan), source)

    def _keep(self, plan: Plan, verdict: Verdict, source: str) -> bool:
        if verdict.cost is None or verdict.makespan is None or not verdict.feasible:
            return False
        with self._lock:
            value = verdict.makespan if self.instance.minimises_makespan else verdict.cost
            if not self._improves(value, verdict.cost):
                return False
            self.value, self._least_value = value, min(value, self._least_value)
            self.plan, self.cost, self._verdict, self._plan_source = plan, verdict.cost, verdict, source
            self._improved = time.monotonic()
            self._history.append(self.snapshot())
            return True

    def raise_bound(self, bound: float, source: str) -> None:
        """Record a proof that no plan of the whole instance has a value below `bound`."""
        with self._lock:
            if not bound > self.claims.get(source, -math.inf):
                return
            before = self.bound
            self.claims[source] = float(bound)
            if self.bound > before:
                self._history.append(self.snapshot())

    def prove_infeasible(self, source: str, reason: str | None = None) -> None:
        with self._lock:
            self._reason = self._reason or reason
            self.raise_bound(math.inf, source)

    def warn(self, message: str) -> None:
        """Tell the user, through the result, why a method claims less than it found."""
        with self._lock:
            if message not in self._warnings:
                self._warnings.append(message)

    @property
    def plan_age(self) -> float:
        """The seconds since the best plan was found."""
        return time.monotonic() - self._improved

    @property
    def bound(self) -> float:
        """Minus infinity before any proof, and infinity where no plan exists."""
        return self._best_claim()[0]

    @property
    def closed(self) -> bool:
        """Whether the gap is as small as was asked, or infeasibility is proved, so that all work can stop."""
        return self._within(self._gap)

    @property
    def refuted(self) -> dict[str, float]:
        """The claims that a plan has shown to be wrong. Each is a fault in its method."""
        with self._lock:
            most = self.value * (1 + OPTIMAL_GAP) or 1e-9
            return {source: claim for source, claim in self.claims.items() if claim > most}

    def snapshot(self) -> Snapshot:
        with self._lock:
            cost, bound = (value if math.isfinite(value) else None for value in (self.cost, self.bound))
            now = Snapshot(time.monotonic() - self._began, cost, bound)
            if self.instance.minimises_makespan and cost is not None:
                now.makespan = self.value
            return now

    def solution(self) -> Solution:
        with self._lock:
            for source, claim in self.refuted.items():
                log.warning("Dropped the bound %r of %s: a plan reaches %r.", claim, source, self.value)
            now, verdict = self.snapshot(), self._verdict
            return Solution(
                instance=self.instance,
                status=self._status(),
                plan=self.plan,
                cost=now.cost,
                bound=now.bound,
                breakdown=verdict.breakdown if verdict else None,
                timetable=verdict.timetable if verdict else None,
                plan_source=self._plan_source,
                bound_source=self._best_claim()[1],
                reason=None if verdict else self._reason,
                warnings=(*self.instance.warnings, *self._warnings),
                history=(*self._history, now),
                seconds=now.seconds,
            )

    def _improves(self, value: float, cost: float) -> bool:
        cheaper = cost < self.cost * (1 - 1e-12)
        if not self.instance.minimises_makespan:
            return cheaper
        least = self._least_value
        return value < least * (1 - EQUALLY_QUICK) or (cheaper and value <= least * (1 + EQUALLY_QUICK))

    def _within(self, gap: float) -> bool:
        with self._lock:
            return self.bound >= (self.value * (1 - gap) if self.plan is not None else math.inf)

    def _status(self) -> Status:
        proved = self._within(OPTIMAL_GAP)
        if self.plan is None:
            return "infeasible" if proved else "unknown"
        return "optimal" if proved else "feasible"

    def _best_claim(self) -> tuple[float, str | None]:
        with self._lock:
            refuted = self.refuted
            standing = {source: claim for source, claim in self.claims.items() if source not in refuted}
            if not standing:
                return -math.inf, None
            source = max(standing, key=standing.__getitem__)
            return min(max(standing[source], 0.0), self.value), source
