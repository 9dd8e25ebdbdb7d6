"""Each method's own claims against the brute force. `make sweep` runs this file on many instances."""

import argparse
import math
import sys
import time
import traceback
from collections import Counter, defaultdict

from support import brute_force
from support.awkward import awkward_instance
from truckdrone.model import compact, paper
from truckdrone.problem import Ledger
from truckdrone.proofs import columns, enumeration
from truckdrone.proofs.infeasibility import infeasibility_cause
from truckdrone.proofs.relaxations import edge_search, operation_search, q_routes
from truckdrone.proofs.relaxations.simple import quick_bound
from truckdrone.runtime.deadline import Deadline
from truckdrone.solver.solving import solve

PRECISION = 2e-7  # well inside the millionth that `optimal` allows
SECONDS = 300  # only so that a method that never ends fails, however slow the machine


def _simple(ledger, _):
    if infeasibility_cause(ledger.instance):
        ledger.prove_infeasible("cause")
    else:
        ledger.raise_bound(quick_bound(ledger.instance), "simple")


def _solved(**options):
    def run(ledger, deadline):
        result = solve(ledger.instance, time_limit=deadline.remaining, threads=1, **options)
        if result.plan is not None:
            ledger.offer(result.plan, "solve")
        if result.bound is not None or result.status == "infeasible":
            ledger.raise_bound(math.inf if result.bound is None else result.bound, "solve")

    return run


def _always(_):
    return True


# Each method, and where it applies.
METHODS = {
    "simple": (_simple, _always),
    "q-routes": (q_routes.prove, q_routes.applies),
    "edges": (edge_search.prove, edge_search.applies),
    "operations": (operation_search.prove, operation_search.applies),
    "enumeration": (enumeration.prove, enumeration.applies),
    "columns": (columns.prove, columns.applies),
    "compact": (compact.prove, compact.applies),
    "paper": (paper.prove, _always),
    "mip": (_solved(method="mip"), _always),
    "vns": (_solved(method="vns", iterations=3000), _always),
}
MUST_PROVE = ("enumeration", "mip")
MUST_PROVE_OR_SAY_WHY = ("columns", "compact", "paper")


def outcome(instance, optimum, method):
    """`proved`, `declined` (with a reason), `open` or `skipped`. A wrong claim raises AssertionError."""
    run, applies = METHODS[method]
    if not applies(instance):
        return "skipped"
    ledger, best = Ledger(instance), math.inf if optimum is None else optimum
    run(ledger, Deadline(SECONDS))
    for source, claim in ledger.claims.items():
        assert claim <= (best * (1 + PRECISION) or 1e-12), (
            f"{source} claims {claim!r}, but a plan has {best!r}"
        )
    assert ledger.value >= best * (1 - PRECISION), f"a plan has {ledger.value!r}, below the optimum {best!r}"
    if ledger.closed:
        return "proved"
    declined = bool(ledger.solution().warnings)
    may_stay_open = method not in MUST_PROVE and (declined or method not in MUST_PROVE_OR_SAY_WHY)
    assert may_stay_open, f"no proof: bound {ledger.bound!r}, plan {ledger.value!r}, optimum {best!r}"
    return "declined" if declined else "open"


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("seeds", type=int, nargs="+", help="as for range: [first] stop [step]")
    parser.add_argument("--methods", nargs="+", choices=METHODS, default=list(METHODS))
    arguments = parser.parse_args()
    tally, seconds = defaultdict(Counter), Counter()
    for seed in range(*arguments.seeds):
        instance = awkward_instance(seed)
        optimum = brute_force.optimum(instance)
        for method in arguments.methods:
            began = time.process_time()
            try:
                tally[method][outcome(instance, optimum, method)] += 1
            except Exception as fault:
                tally[method]["FAULT"] += 1
                where = traceback.extract_tb(fault.__traceback__)[-1]
                print(f"{method} on {instance.name}: {fault!r} in {where.name}", flush=True)
            seconds[method] += time.process_time() - began
    for method, outcomes in tally.items():
        print(f"{method}: {dict(outcomes)} in {seconds[method]:.0f} s")
    return any(outcomes["FAULT"] for outcomes in tally.values())


if __name__ == "__main__":
    sys.exit(main())
