"""How time and memory grow with the number of customers."""

import time
from functools import partial
from statistics import median
from typing import Any

from ...instances.generator import generate
from ...report.text import markdown_table, percent_at_most
from ...solver.solving import solve
from ..design import by_instance, grouped, known, section
from ..runs import Row, Run
from ..tasks import result_row
from ..workers import in_new_process
from .memory import own_peak_megabytes
from .suite import Seconds, Suite

SIZES = (1_000, 10_000)
ITERATIONS_EACH = 100  # for each customer, so that the work asked for is linear
SEEDS = {"auto": 1, "vns": 5}  # one timing of under a second is too noisy to divide by


def runs(seconds: Seconds) -> list[Run]:
    return [
        Run(
            measure,
            {"customers": size, "windows": windows, "method": method, "seed": seed, "time_limit": seconds(60)}
            | ({"iterations": ITERATIONS_EACH * size} if method == "vns" else {}),
            {"group": method + ", windows" * windows, "instance": f"generated {size}"},
        )
        for windows in (False, True)
        for method, seeds in SEEDS.items()
        for seed in range(seeds)
        for size in SIZES
    ]


def measure(customers: int, windows: bool, **options: Any) -> list[Row]:
    """In a new process, so that its start and its peak memory count, and nothing else."""
    began = time.monotonic()
    row = in_new_process(partial(_solve_generated, customers, windows, options))
    return [row | {"wall_seconds": time.monotonic() - began}]


def _solve_generated(customers: int, windows: bool, options: dict[str, Any]) -> Row:
    result = solve(generate(customers, seed=1, windows=windows), threads=2, **options)
    first = next((snapshot.seconds for snapshot in result.history if snapshot.cost is not None), None)
    return result_row(result, options) | {
        "seconds_to_first_plan": first,
        "peak_megabytes": own_peak_megabytes(),
    }


def summary(rows: list[Row]) -> str:
    lines = [
        [
            name,
            f"{repeats[0]['customers']:,}",
            *(_seconds(repeats, column) for column in ("seconds_to_first_plan", "seconds", "wall_seconds")),
            f"{max(row['peak_megabytes'] for row in repeats):,.0f}",
            percent_at_most(max(known(repeats, "gap"), default=None)),
        ]
        for name, group in grouped(rows, "group").items()
        for repeats in by_instance(group).values()
    ]
    header = ["run", "customers", "first plan, s", "solve, s", "whole process, s", "memory, MB", "gap"]
    note = (
        f"Generated instances with seed 1, on two cores, for at most {rows[0]['time_limit']:g} s."
        f" `vns` makes {ITERATIONS_EACH} iterations a customer."
        f" Its times are the medians of {SEEDS['vns']} seeds."
    )
    return section("Growth", note, markdown_table(header, lines))


def _seconds(repeats: list[Row], column: str) -> str:
    times = known(repeats, column)
    return f"{median(times):.2f}" if len(times) == len(repeats) else "none"


SUITE = Suite(runs, summary, cores=2)
