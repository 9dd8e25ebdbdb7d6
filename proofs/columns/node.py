"""One part of the search, and a round of work on it: price, then tighten or split."""

import logging
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from highspy import HighsBasis

from .branching import Split, fleet_split, step_split
from .capacity_cuts import violated_capacity_cuts
from .compiled.steps import Floats
from .connection_cuts import violated_connection_cuts
from .generation import Generation, Proof
from .graph import TANDEM
from .incumbent import Incumbent
from .labelling_driver import TooMany
from .master import Fractional, Master
from .parameters import Parameters
from .pricing import Enumerated, Labeller, Pricer
from .routes import Routes
from .rows import WORD, FlowRow, Row
from .scope import Binding
from .subset_cuts import violated_subset_cuts, with_full_memory

log = logging.getLogger(__name__)

_SLACK = 1e-7  # added to a gap, against rounding in reduced costs
_PATIENCE = 3  # rounds of cuts that may bring little before a node is split
_BEFORE_SUBSET_CUTS = 5  # times as much must a round bring, to put off the stronger cuts
_BREAKING = 0.25  # routes of the master's solution that may break a dropped limit
_MANY_REPEATS = 0.04  # of the customers: so many weaken a bound more than any cut can mend
_LIST_GROWTH = 10  # times as many paths may be listed where labelling is dearest
_REFIXING = 0.55  # of the gap at the last fixing, from which on a dear one is made again
_NARROW_GAP = 0.01  # from which on fixing is worth an exact round
_USUAL_GAP = 0.02  # stands in for the gap while the best plan is poor


@dataclass
class Node:
    """The plans that keep to some branching rows. It holds no solver while it waits."""

    bound: float
    pricer: Pricer
    rows: Sequence[Row]
    routes: Routes
    duals: Floats  # a guess at each customer's
    basis: HighsBasis | None = None
    branch: FlowRow | None = None  # a row that is not yet among `rows`
    depth: int = 0
    fixed_at: float = math.inf  # the gap when routes outside it were last ruled out
    enumerated_at: float = math.inf  # the gap when the routes within it were last too many to list
    objective: float = -math.inf  # of the master, after the last round
    rounds: int = 0
    slow_rounds: int = 0
    takes_subset_cuts: bool = False
    repeats_many: bool = True

    @property
    def size(self) -> int:
        """About how many bytes it holds."""
        return 2 * self.routes.steps.nbytes + self.pricer.size + 20_000


class Work:
    """A node with its master."""

    def __init__(
        self,
        node: Node,
        incumbent: Incumbent,
        parameters: Parameters,
        report: Callable[[float], None] = lambda _: None,
    ) -> None:
        self.node, self._incumbent, self._parameters, self._report = node, incumbent, parameters, report
        self.proof: Proof | None = None
        self.master = Master(incumbent.graph, incumbent.deadline, node.rows, node.routes)
        if node.basis is not None:
            self.master.restore(node.basis)
        if node.branch is not None:
            self.master.add_rows([node.branch])

    def suspend(self) -> Node:
        master = self.master
        return replace(self.node, rows=master.rows.all, routes=master.routes, basis=master.basis, branch=None)

    def round(self) -> list[Node] | None:
        """None to go on with this node. Else its children, and none if nothing more can be proved here."""
        node, master, parameters = self.node, self.master, self._parameters
        if node.repeats_many:
            parameters = replace(parameters, tail=parameters.early_tails * parameters.tail)
        generation = Generation(
            master, node.pricer, self._incumbent, parameters, node.duals, self._raise_bound
        )
        try:
            hasty = self._may_hasten() and generation.approach()
            proof = None if hasty else generation.converge(anytime=node.objective == -math.inf)
        except TooMany:
            return None if self._ease_pricing() else []
        self.proof, solution, node.duals = proof, master.fractional(), master.duals[: len(node.duals)]
        self._incumbent.offer_rounded(solution)
        scale = master.graph.scale
        log.debug("Depth %d: bound %g with %d cuts.", node.depth, node.bound / scale, len(master.rows))
        if node.bound >= self._incumbent.cutoff:
            return []
        self._note_progress(solution.objective)
        node.repeats_many = solution.repeats > _MANY_REPEATS
        self._check_limits(solution)
        master.drop_idle_cuts()
        if (proof and self._fix_by_reduced_cost(proof)) or self._cut(solution):
            return None
        if hasty and not fleet_split(master.graph, solution, self._parameters.clear_fraction):
            node.slow_rounds = _PATIENCE
            return None
        return self._children(solution)

    def over(self, enumerated: Enumerated, proof: Proof) -> Node:
        """This node with only the enumerated routes, on which subset-row cuts need forget nothing."""
        master = self.master
        cheapest = np.argsort(proof.duals.reduced_costs(enumerated.routes))[: 2 * len(master.duals)]
        rows: list[Row] = [*master.rows.flows, *with_full_memory(master.rows.cuts, master.graph.nodes)]
        return replace(
            self.node,
            pricer=enumerated,
            rows=rows,
            routes=enumerated.routes[cheapest],
            basis=None,
            branch=None,
            slow_rounds=0,
        )

    def _may_hasten(self) -> bool:
        """Whether this round may cut without exact pricing. Fixing and a split on steps need a proof."""
        node, cutoff = self.node, self._incumbent.cutoff
        fixing_is_due = cutoff - node.objective < min(_REFIXING * node.fixed_at, _NARROW_GAP * cutoff)
        exact_anyway = node.pricer.always_exact or self._parameters.has_one_quick_width
        return not (exact_anyway or node.slow_rounds >= _PATIENCE or fixing_is_due)

    def _raise_bound(self, bound: float) -> None:
        if bound > self.node.bound:
            self.node.bound = bound
            self._report(bound)

    def _check_limits(self, solution: Fractional) -> None:
        """Rounded loads are left to the capacity cuts, and a rough scope goes on at least to a branch."""
        scope = self.master.graph.scope
        watched = set() if scope.rough else scope.dropped & {"shift", "load"}
        for limit, broken in self._incumbent.broken_limits(solution.routes).items():
            if limit in watched and solution.values[broken].sum() > _BREAKING:
                raise Binding(limit)

    def _note_progress(self, objective: float) -> None:
        node = self.node
        gap = min(self._incumbent.cutoff - node.objective, _USUAL_GAP * objective)
        wanted = self._parameters.least_progress * (1 if node.takes_subset_cuts else _BEFORE_SUBSET_CUTS)
        node.slow_rounds += objective - node.objective <= wanted * gap
        node.objective, node.rounds = objective, node.rounds + 1

    def _fix_by_reduced_cost(self, proof: Proof) -> bool:
        """Rule out the routes whose reduced cost alone closes the gap. True if the rest is enumerated."""
        node, parameters = self.node, self._parameters
        gap = self._incumbent.cutoff - proof.bound + _SLACK
        if isinstance(node.pricer, Enumerated):
            node.pricer = node.pricer.within(proof.duals, gap)
            return False
        dear = proof.labels > parameters.easy_labels / 3
        if dear and gap > min(_REFIXING * node.fixed_at, _USUAL_GAP * proof.bound):
            return False
        if gap > min(0.8 * node.fixed_at, parameters.widest_gap * self.master.graph.typical_dual):
            return False
        node.fixed_at = gap
        # The dearer labelling is, the longer a list is worth looking through in its place.
        growth = np.clip(_LIST_GROWTH * proof.labels / parameters.easy_labels, 1, _LIST_GROWTH)
        # A list has only the cheapest route through each set of customers, which need not be the quickest.
        lists = gap < 0.7 * node.enumerated_at and not self.master.rows.minutes.any()
        most_paths = int(growth * parameters.most_paths) if lists else 0
        try:
            with self._incumbent.briefly():
                reduced = node.pricer.within(proof.duals, gap, most_paths)
        except TooMany:
            return False
        if isinstance(reduced, Labeller):
            node.pricer, node.enumerated_at = reduced, gap if most_paths else node.enumerated_at
            return False
        node = self.node = self.over(reduced, proof)
        self.master = Master(self.master.graph, self._incumbent.deadline, node.rows, node.routes)
        return True

    def _cut(self, solution: Fractional) -> bool:
        """Tighten the master, unless a split promises more. Subset-row cuts slow pricing, so they go last."""
        node, master, parameters, poll = self.node, self.master, self._parameters, self._incumbent.poll
        if node.slow_rounds >= _PATIENCE:
            return False
        rows: list[Row] = [
            *violated_capacity_cuts(master.graph, solution, parameters.capacity_cuts_a_round, poll),
            *violated_connection_cuts(master.graph, solution, poll),
        ]
        labels = self._incumbent.effort.exact_labels
        easy = labels <= parameters.easy_labels
        far_off = self._incumbent.cutoff > (1 + 2 * _USUAL_GAP) * solution.objective
        cycles_first = node.repeats_many and labels <= 2 * parameters.easy_labels and not self._has_only_loops
        if fleet_split(master.graph, solution, parameters.clear_fraction) and (
            node.slow_rounds or not rows or not easy or (far_off and node.rounds > 1)
        ):
            if cycles_first and master.graph.scope.rough:
                self._remember_cycles(solution, parameters.most_neighbours)
            return False
        very_easy = 3 * labels <= parameters.easy_labels  # a longer memory can multiply the labels
        longest_memory = parameters.most_neighbours if very_easy or cycles_first else 0
        remembers_more = self._remember_cycles(solution, longest_memory)
        if not node.takes_subset_cuts and (node.slow_rounds or len(rows) < 3):
            node.takes_subset_cuts, node.slow_rounds = True, 0
        if node.takes_subset_cuts and easy:
            limited = isinstance(node.pricer, Labeller)
            rows += violated_subset_cuts(
                solution, master.rows.cuts, parameters.subset_cuts_a_round, limited, poll
            )
        master.add_rows(rows)
        return remembers_more or bool(rows)

    @property
    def _has_only_loops(self) -> bool:
        """Any set of a stop's neighbours can then be its loops, and a longer memory is very dear."""
        graph = self.master.graph
        return TANDEM in graph.fleets and not (graph.onward or graph.scope.rough)

    def _remember_cycles(self, solution: Fractional, most: int) -> bool:
        pricer = self.node.pricer
        if not isinstance(pricer, Labeller):
            return False
        longer = pricer.against_cycles(solution.routes, most)
        pricer = self.node.pricer = longer or pricer
        self.master.keep_routes(pricer.allow(self.master.routes))
        return longer is not None

    def _ease_pricing(self) -> bool:
        """Pricing cannot cope: give up the weaker half of the subset-row cuts, else some memory."""
        rows, node = self.master.rows, self.node
        node.slow_rounds = _PATIENCE
        if rows.cuts:
            worth = np.abs(self.master.duals[rows.nodes :][rows.cut_places])
            kept = np.ones(len(rows), dtype=bool)
            kept[rows.cut_places[np.argsort(worth)[: (len(worth) + 1) // 2]]] = False
            self.master.keep_rows(kept)
            return True
        if not isinstance(node.pricer, Labeller) or not (shorter := node.pricer.forgetful()):
            return False
        node.pricer = shorter
        return True

    def _children(self, solution: Fractional) -> list[Node] | None:
        master, parameters, cutoff = self.master, self._parameters, self._incumbent.cutoff
        master.set_box(self.node.duals, 10 * master.graph.typical_dual)
        master.solve()
        master.drop_dear_routes(3 * len(master.duals))
        split = fleet_split(master.graph, solution, parameters.clear_fraction)
        rough, effort = master.graph.scope.rough, self._incumbent.effort
        if split is None and rough and effort.affords_finer_pricing(master.graph.has_slots):
            raise Binding("roughness")
        split = split or step_split(master, solution, cutoff, parameters.candidates)
        if split is None:
            return None if self._mend(solution) else []
        return self._branches(split)

    def _branches(self, split: Split) -> list[Node]:
        slow_rounds = 0 if split[0].counts else _PATIENCE - 1
        node = replace(self.suspend(), depth=self.node.depth + 1, slow_rounds=slow_rounds)
        return [replace(node, branch=row) for row in split]

    def _mend(self, solution: Fractional) -> bool:
        """Go on from a solution whose steps are all whole, but which is no plan or not proved the best."""
        if self._parameters.tail:
            self._parameters = replace(self._parameters, tail=0)
            return True
        cuts = violated_capacity_cuts(self.master.graph, solution, 10, self._incumbent.poll)
        self.master.add_rows(cuts)
        if self._remember_cycles(solution, WORD - 1) or cuts:
            return True
        if self.master.graph.scope.rough:
            raise Binding("roughness")
        for limit, broken in self._incumbent.broken_limits(solution.routes).items():
            if broken.any():
                raise Binding(limit)
        if "packing" in self.master.graph.scope.dropped and solution.trips.any():
            raise Binding("packing")
        return False
