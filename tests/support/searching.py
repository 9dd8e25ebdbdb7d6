"""A repeatable search, which may offer no invalid plan and claim no bound."""

from truckdrone.heuristics.search import Search
from truckdrone.problem import Ledger
from truckdrone.runtime.deadline import Deadline


def searched(instance, iterations, method="vns", seed=1):
    ledger = Ledger(instance)
    Search(ledger, method, seed).run(Deadline(), iterations)
    assert ledger.rejected == []
    assert ledger.claims == {}
    return ledger
