"""The three heuristics over several seeds, each graded against a proved bound."""

from dataclasses import dataclass
from statistics import mean

from matplotlib.figure import Figure

from ..problem.solution import relative_gap
from ..report.comparison import saving
from ..report.text import MISSING, amount, markdown_table, percent, percent_at_most
from . import charts
from .design import (
    PAPER_INSTANCES,
    Choices,
    Study,
    by_instance,
    grouped,
    known,
    objective_of,
    section,
    values,
)
from .runs import Row, Run
from .tasks import solve_once

METHODS = ("paper-vns", "lns", "vns")

_BOUND_TIME_FACTOR = 10


@dataclass(frozen=True)
class Score:
    """One method on one instance. Means are over the seeds that found a plan."""

    plans: str
    best: float | None
    mean: float | None
    gap: float | None
    seconds: float | None
    seconds_to_plan: float | None


def runs(choices: Choices) -> list[Run]:
    seconds = choices.seconds(full=2, quick=0.5)
    instances = choices.instances(full=PAPER_INSTANCES, quick=PAPER_INSTANCES[:2])[::-1]
    trials = [{"method": "auto", "time_limit": _BOUND_TIME_FACTOR * seconds}]
    for method in METHODS:
        trials += [
            {"method": method, "time_limit": seconds, "seed": seed}
            for seed in range(2 if choices.quick else 5)
        ]
    return [
        Run(solve_once, {"instance": each, **trial}, {"instance": each.name})
        for trial in trials
        for each in instances
    ]


def scores(rows: list[Row]) -> dict[str, dict[str, Score]]:
    """By instance, then by method."""
    found = {}
    for name, its_rows in by_instance(rows).items():
        bound, methods = max(known(its_rows, "bound"), default=None), grouped(its_rows, "method")
        found[name] = {method: _score(methods[method], bound) for method in METHODS}
    return found


def summary(rows: list[Row]) -> str:
    scored = scores(rows)
    header = ["instance", "method", "plans", "best", "mean", "certified gap", "seconds", "to its best plan"]
    lines = [
        [
            *(name, method, each.plans, amount(each.best), amount(each.mean), percent_at_most(each.gap)),
            *(MISSING if time is None else f"{time:.2f}" for time in (each.seconds, each.seconds_to_plan)),
        ]
        for name, methods in scored.items()
        for method, each in methods.items()
    ]
    objective = objective_of(rows)
    note = f"The gap is that of the mean {objective}, to the bound of a separate `auto` run. Times are means."
    claim = "The paper's VNS is said to be 4.86% cheaper than LNS on average, in under a tenth of its time."
    against = markdown_table(
        ["method", "mean saving", "time to its best plan, as a multiple of LNS's"],
        [_against_lns(scored, method) for method in METHODS if method != "lns"],
    )
    each_method = section("Each heuristic", note, markdown_table(header, lines, text_columns=2))
    return f"{each_method}\n{section('Against LNS', claim, against)}"


def figure(rows: list[Row]) -> Figure:
    scored = scores(rows)
    headings = [f"certified gap of the mean {objective_of(rows)}, %", "seconds to its best plan"]
    drawn, (gaps, times) = charts.panels("The three heuristics", headings, 2, None)
    of = {method: [methods[method] for methods in scored.values()] for method in METHODS}
    certified = {method: charts.percents_at_most([each.gap for each in of[method]]) for method in of}
    charts.bars(gaps, list(scored), certified)
    charts.bars(times, list(scored), {method: [each.seconds_to_plan for each in of[method]] for method in of})
    charts.legend(drawn, gaps)
    return drawn


def _score(rows: list[Row], bound: float | None) -> Score:
    planned = [row for row in rows if row["cost"] is not None]
    found = values(planned)
    times = (_mean(known(planned, column)) for column in ("seconds", "seconds_to_plan"))
    plans = "refused" if rows[0]["status"] == "refused" else f"{len(planned)} of {len(rows)}"
    return Score(plans, min(found, default=None), _mean(found), relative_gap(_mean(found), bound), *times)


def _against_lns(scored: dict[str, dict[str, Score]], method: str) -> list[str]:
    pairs = [
        (each[method], each["lns"]) for each in scored.values() if each[method].mean and each["lns"].mean
    ]
    saved = _mean([saving(own.mean, lns.mean) or 0.0 for own, lns in pairs])
    own_time = sum(own.seconds_to_plan or 0.0 for own, _ in pairs)
    lns_time = sum(lns.seconds_to_plan or 0.0 for _, lns in pairs)
    return [method, percent(saved), f"{own_time / lns_time:.2f}" if lns_time else MISSING]


def _mean(figures: list[float]) -> float | None:
    return mean(figures) if figures else None


STUDY = Study(runs, summary, figure)
