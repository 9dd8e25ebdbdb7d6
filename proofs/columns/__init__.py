"""Branch, cut and price over whole routes."""

import math

from ...problem.instance import Instance
from ...problem.ledger import Ledger
from ...runtime.deadline import Deadline
from .parameters import Parameters
from .partner import Partner

MOST_CUSTOMERS = 1000


def applies(instance: Instance) -> bool:
    """Whether `prove`, given time, closes this instance."""
    return len(instance.customers) <= MOST_CUSTOMERS


def prices_quickly(instance: Instance) -> bool:
    """Whether a good bound is likely within seconds: costs, and no labels that have their drone away."""
    from .search import flies_whole_sorties

    untimed = instance.with_settings({"truck.shift_minutes": None, "drone.shift_minutes": None})
    return not instance.minimises_makespan and (untimed.loops_suffice or flies_whole_sorties(instance))


def prove(ledger: Ledger, deadline: Deadline, partner: Partner | None = None) -> None:
    """Raise the ledger's bound, and offer it plans."""
    from .cores import bound_by_cores
    from .search import search

    if applies(ledger.instance):
        partner = partner or Partner()
        bound_by_cores(ledger, deadline, partner)
        search(ledger, deadline, partner, Parameters())


def measure_root(instance: Instance, deadline: Deadline) -> tuple[int, int, float | None]:
    """The master's columns and rows where it would first branch, and its bound if it has one."""
    from .search import search

    ledger = Ledger(instance)
    root = search(ledger, deadline, Partner(), Parameters(heuristic_share=0), root_only=True)
    columns, rows = (len(root.routes), len(root.rows)) if root else (0, 0)
    return columns, len(instance.customers) + rows, ledger.bound if ledger.bound > -math.inf else None


def warm_up() -> None:
    """Compile every inner loop, or load it from the cache."""
    from .compilation import warm_up

    warm_up()
