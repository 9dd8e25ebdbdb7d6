"""Which exact methods and bounds are tried on an instance, in which order and for how long."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial

from ..problem import InputError, Instance, Ledger
from ..proofs import columns, enumeration
from ..proofs.columns.partner import Partner
from ..proofs.relaxations.simple import quick_bound
from ..runtime.deadline import Deadline
from .options import Options

# Sizes, in customers.
QUICK_PAPER = 5
QUICK_COMPACT = 20
ALWAYS_ENUMERATED = 12
COLUMNS_AT_ONCE_UP_TO = 100
COLUMNS_UP_TO = 300
RELAXED_IN_A_SECOND = 50  # the time for a first bound grows with their square

PYOMO_SECONDS = 5.0
PYOMO_SHARE = 0.4
FIRST_SHARE = 0.3  # for the relaxations, before an exact method that may not finish


@dataclass(frozen=True)
class Proof:
    """A method that may use `share` of the time that is left, and `most_seconds`, if it is then `wanted`."""

    run: Callable[..., None]
    share: float = 1.0
    most_seconds: float = math.inf
    wanted: Callable[[Ledger], bool] = lambda _: True
    partnered: bool = False


def prove(proofs: Sequence[Proof], ledger: Ledger, deadline: Deadline, partner: Partner) -> None:
    ledger.raise_bound(quick_bound(ledger.instance), "simple")
    for proof in proofs:
        if not (ledger.closed or deadline.expired) and proof.wanted(ledger):
            allowance = deadline.within(min(proof.most_seconds, proof.share * deadline.remaining))
            proof.run(ledger, allowance, *([partner] if proof.partnered else []))


def choose_proofs(instance: Instance, options: Options) -> list[Proof]:
    """Also loads them, which may mean compiling."""
    if options.solver != "highs":
        return [_with_other_solver(instance, options)]
    if options.formulation != "best":
        return [_named(instance, options.formulation)]
    return [*_quick_model(instance), *_own_methods(instance)]


def _quick_model(instance: Instance) -> list[Proof]:
    """A Pyomo model goes first wherever it is known to be quick."""
    customers = len(instance.customers)
    if customers <= QUICK_COMPACT and _is_ring_star(instance):
        return [replace(_named(instance, "compact"), share=PYOMO_SHARE, most_seconds=PYOMO_SECONDS)]
    if customers <= QUICK_PAPER:
        return [replace(_named(instance, "paper"), share=PYOMO_SHARE, most_seconds=PYOMO_SECONDS / 5)]
    return []


def _own_methods(instance: Instance) -> list[Proof]:
    from ..proofs.relaxations.relaxation import is_tight

    customers = len(instance.customers)
    if customers <= ALWAYS_ENUMERATED:
        return [_named(instance, "enumeration")]
    relaxation = _relaxation()
    if customers > COLUMNS_UP_TO:
        return [relaxation]
    exact = _named(instance, "columns")
    small = [_named(instance, "enumeration")] if enumeration.applies(instance) else []
    if customers <= COLUMNS_AT_ONCE_UP_TO and columns.prices_quickly(instance):
        return [exact, *small, relaxation]
    tight = replace(relaxation, share=FIRST_SHARE if small else 1.0, wanted=is_tight)
    brief = replace(relaxation, share=FIRST_SHARE, most_seconds=(customers / RELAXED_IN_A_SECOND) ** 2)
    return [tight, replace(brief, wanted=lambda ledger: not is_tight(ledger)), *small, exact, relaxation]


def _is_ring_star(instance: Instance) -> bool:
    if not instance.loops_suffice:  # so that Pyomo is imported only where it may be needed
        return False
    from ..model import compact

    return compact.applies(instance)


def _named(instance: Instance, formulation: str, solver: str = "highs") -> Proof:
    if formulation == "paper":
        from ..model import paper

        return Proof(partial(paper.prove, solver=solver))
    if formulation == "compact":
        from ..model import compact

        _require(
            compact.applies(instance), formulation, "instances on which loops are the only sorties needed"
        )
        return Proof(partial(compact.prove, solver=solver))
    if formulation == "columns":
        _require(columns.applies(instance), formulation, f"up to {columns.MOST_CUSTOMERS} customers")
        columns.warm_up()
        return Proof(columns.prove, partnered=True)
    _require(enumeration.applies(instance), formulation, f"up to {enumeration.MOST_CUSTOMERS} customers")
    enumeration.warm_up()
    return Proof(enumeration.prove)


def _with_other_solver(instance: Instance, options: Options) -> Proof:
    from ..model.other_solvers import find_solver

    find_solver(options.solver)
    best = "compact" if _is_ring_star(instance) else "paper"
    return _named(instance, best if options.formulation == "best" else options.formulation, options.solver)


def _relaxation() -> Proof:
    from ..proofs.relaxations import relaxation

    relaxation.warm_up()
    return Proof(relaxation.prove)


def _require(applies: bool, formulation: str, scope: str) -> None:
    if not applies:
        raise InputError(f"formulation {formulation} is for {scope}; use best or paper on this instance")
