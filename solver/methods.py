"""Each method as tasks for threads: who searches, who proves, and for how long."""

import importlib
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING

from ..problem import Instance, Ledger, Plan
from ..proofs.columns.partner import Partner
from ..proofs.infeasibility import infeasibility_cause
from ..runtime.deadline import Deadline
from ..runtime.lending import Lending
from ..runtime.loading import LOADING
from .options import Options
from .proofs import Proof, choose_proofs, prove
from .supervision import Task

if TYPE_CHECKING:
    from ..heuristics.search import Search

# With one thread the search and the proofs take turns.
SEARCH_SHARE = 0.35
OPENED_IN_A_SECOND, SEARCHED_IN_A_SECOND = 130, 30  # customers; the time grows with their square
STALE_SHARE = 0.15  # of the time: after so long without a better plan, searching threads help to prove
BRIEF_ITERATIONS = 500  # for each customer, in a search that a proof asks for
SETTLING_SHARE = 0.1  # of the time, that the proofs wait at most for a good plan


@dataclass(frozen=True)
class Method:
    options: Options
    proofs: Sequence[Proof]

    def tasks(self, ledger: Ledger, deadline: Deadline) -> list[Task]:
        options = self.options
        if _is_trivial(ledger, options):
            return []
        if options.method == "paper-vns":
            from ..heuristics import paper_vns

            return [
                partial(paper_vns.search, ledger, deadline, seed=options.seed, iterations=options.iterations)
            ]
        if options.method == "mip":
            return [partial(prove, self.proofs, ledger, deadline, Partner())]
        search = _new_search(ledger, options)
        chain = partial(search.run, deadline, options.iterations)
        chains = options.threads - options.proves if options.iterations is None else 1
        if not options.proves:
            return [chain] * chains
        if options.threads == 1:
            return [partial(self._take_turns, search, deadline)]
        threads = Lending()
        if options.iterations is None:
            chain = partial(threads.work_or_help, search.run, deadline, partial(self._is_stale, ledger))
        return [*[chain] * chains, partial(self._prove_then_search, search, deadline, threads)]

    def _is_stale(self, ledger: Ledger) -> bool:
        return ledger.plan is not None and ledger.plan_age > STALE_SHARE * self.options.time_limit

    def _improve(self, ledger: Ledger, deadline: Deadline) -> None:
        _new_search(ledger, self.options).run(deadline, BRIEF_ITERATIONS * len(ledger.instance.customers))

    def _prove_then_search(
        self, search: "Search", deadline: Deadline, threads: Lending, kept_seconds: float = 0.0
    ) -> None:
        search.settled.wait(SETTLING_SHARE * deadline.remaining)
        allowance = deadline.within(deadline.remaining - kept_seconds)
        prove(
            self.proofs, search.ledger, allowance, Partner(search.pool.priced_routes, self._improve, threads)
        )
        if self.options.iterations is None and not (deadline.expired or search.ledger.closed):
            search.run(deadline)

    def _take_turns(self, search: "Search", deadline: Deadline) -> None:
        """A proof needs only a good plan to start from. If it fails, the search gets the rest."""
        if self.options.iterations:
            search.run(deadline, self.options.iterations)
            self._prove_then_search(search, deadline, Lending())
            return
        customers = len(search.ledger.instance.customers)
        share = min((customers / SEARCHED_IN_A_SECOND) ** 2, SEARCH_SHARE * deadline.remaining)
        opening = min((customers / OPENED_IN_A_SECOND) ** 2, share)
        search.run(deadline.within(opening), self.options.iterations)
        self._prove_then_search(search, deadline, Lending(), share - opening)


def load_method(instance: Instance, options: Options) -> Method:
    """Import and compile what the method needs, and refuse what it cannot do, before the clock starts."""
    with LOADING:
        return _load(instance, options)


def _load(instance: Instance, options: Options) -> Method:
    if options.method == "paper-vns":
        from ..heuristics import paper_vns

        paper_vns.refuse_unsupported(instance)
        return Method(options, ())
    from ..runtime.compiler import announcing_compilation

    with announcing_compilation():
        proofs = choose_proofs(instance, options) if options.proves else ()
        if options.method != "mip":
            from ..heuristics.search import warm_up

            warm_up()
            importlib.import_module("..heuristics.recombination", __package__)
    importlib.import_module("scipy.spatial")
    return Method(options, proofs)


def _new_search(ledger: Ledger, options: Options) -> "Search":
    from ..heuristics.recombination import recombine
    from ..heuristics.search import Search

    if options.method == "lns":
        return Search(ledger, "lns", options.seed)
    return Search(ledger, "vns", options.seed, partial(recombine, ledger))


def _is_trivial(ledger: Ledger, options: Options) -> bool:
    """Settle an instance that has no customers, or a simple reason to have no plan."""
    if not ledger.instance.customers:
        ledger.offer(Plan(), options.method)
        if options.proves:
            ledger.raise_bound(0, "simple")
        return True
    cause = infeasibility_cause(ledger.instance)
    if cause is not None:
        ledger.prove_infeasible("simple", cause)
    return cause is not None
