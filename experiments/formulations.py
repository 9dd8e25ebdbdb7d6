"""Size, root bound and time to proof of each formulation, cold and warm-started."""

import math

from matplotlib.figure import Figure

from ..problem import Instance
from ..problem.solution import relative_gap
from ..report.summary import bound_text
from ..report.text import MISSING, markdown_table, percent_at_most
from . import charts
from .design import Choices, Study, by_instance, drawn_from, grouped, section, values
from .runs import Row, Run
from .tasks import solve_once

FORMULATIONS = ("paper", "compact", "columns")
STARTS = ("cold", "warm")

_SEARCH_SHARE = 0.1  # of the time limit, for the plan that a warm start begins with
_NOTE = (
    "Size and root bound are those before any branching. The paper's programme is measured as printed, and"
    " solved with valid inequalities added. The other two are measured with their cuts, and the variables of"
    " `columns` are the routes then in its master. The root gap is to the best plan of any run. A warm start"
    " has the plan of a short VNS run, whose time is not counted. Where {limit:g} s were not enough for a"
    " proof, the gap that was left is given."
)


def runs(choices: Choices) -> list[Run]:
    seconds = choices.seconds(full=10, quick=3)
    instances = choices.instances(full=("demo", "A16", "A32"), quick=("demo",))
    if not choices.sources:
        demo = next(each for each in instances if each.name == "demo")
        samples = [drawn_from(demo, count) for count in ((5, 8) if choices.quick else (7, 10))]
        instances = samples if choices.quick else samples + instances
    planned = []
    for instance in reversed(instances):
        for formulation in FORMULATIONS:
            arguments = {"instance": instance, "formulation": formulation, "time_limit": seconds}
            for stage, task in (("cold", prove_cold), ("warm", prove_warm), ("root", measure)):
                labels = {"instance": instance.name, "formulation": formulation, "stage": stage}
                planned.append(Run(task, arguments, labels))
    return planned


def prove_cold(instance: Instance, formulation: str, time_limit: float) -> list[Row]:
    return solve_once(instance, method="mip", formulation=formulation, time_limit=time_limit)


def prove_warm(instance: Instance, formulation: str, time_limit: float) -> list[Row]:
    from ..solver.solving import solve

    start = solve(instance, method="vns", time_limit=_SEARCH_SHARE * time_limit, threads=1).plan
    return solve_once(instance, method="mip", formulation=formulation, time_limit=time_limit, start=start)


def measure(instance: Instance, formulation: str, time_limit: float) -> list[Row]:
    from .roots import measure_root

    row: Row = {"customers": len(instance.customers), "time_limit": time_limit}
    if root := measure_root(instance, formulation, time_limit):
        finite = root.root_bound is not None and math.isfinite(root.root_bound)
        row |= {"variables": root.variables, "constraints": root.constraints}
        row["root_bound"] = root.root_bound if finite else None
    return [row]


def summary(rows: list[Row]) -> str:
    header = ["instance", "formulation", "variables", "constraints", "root bound", "root gap", *STARTS]
    lines = [
        [
            *(name, formulation),
            *(f"{row[size]:,}" if size in row else MISSING for size in ("variables", "constraints")),
            *(bound_text(row["best"], row.get("root_bound")), percent_at_most(row["root_gap"])),
            *(_proof(row[start]) for start in STARTS),
        ]
        for name, formulations in _gathered(rows).items()
        for formulation, row in formulations.items()
    ]
    note = _NOTE.format(limit=rows[0]["time_limit"])
    return section("Formulations", note, markdown_table(header, lines, text_columns=2))


def figure(rows: list[Row]) -> Figure:
    gathered = _gathered(rows)
    of = {name: [formulations[name] for formulations in gathered.values()] for name in FORMULATIONS}
    headings = ["root gap, %", *(f"seconds to proof, {start} (no bar: no proof)" for start in STARTS)]
    drawn, (roots, *times) = charts.panels("The three formulations", headings, 3, None)
    gaps = {name: charts.percents_at_most([row["root_gap"] for row in of[name]]) for name in of}
    charts.bars(roots, list(gathered), gaps)
    for axes, start in zip(times, STARTS, strict=True):
        charts.bars(
            axes, list(gathered), {name: [_proof_seconds(row[start]) for row in of[name]] for name in of}
        )
    charts.legend(drawn, roots)
    return drawn


def _gathered(rows: list[Row]) -> dict[str, dict[str, Row]]:
    """By instance and formulation: the root's row, with the rows of both proofs inside it."""
    gathered: dict[str, dict[str, Row]] = {}
    for name, its_rows in by_instance(rows).items():
        best, gathered[name] = min(values(its_rows), default=None), {}
        for formulation, stages in grouped(its_rows, "formulation").items():
            staged = {row["stage"]: row for row in stages}
            root = staged.pop("root")
            gap = relative_gap(best, root.get("root_bound"))
            gathered[name][formulation] = {**root, **staged, "best": best, "root_gap": gap}
    return gathered


def _proof_seconds(row: Row) -> float | None:
    return row["seconds"] if row["status"] in ("optimal", "infeasible") else None


def _proof(row: Row) -> str:
    if (seconds := _proof_seconds(row)) is not None:
        return f"{seconds:.1f} s"
    if row["status"] == "refused":
        return "does not apply"
    if row["gap"] is None:
        return "no plan" if row["cost"] is None else "no bound"
    return f"gap {percent_at_most(row['gap'])}"


STUDY = Study(runs, summary, figure)
