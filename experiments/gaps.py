"""Plan, bound and gap by size."""

from matplotlib.figure import Figure

from ..report.summary import bound_text
from ..report.text import MISSING, amount, markdown_table, percent_at_most
from . import charts
from .design import PAPER_INSTANCES, Choices, Study, by_instance, objective_of, section, value_of
from .runs import Row, Run
from .tasks import solve_once

_BUNDLED = ("tiny", "urban", "demo", "town30")


def runs(choices: Choices) -> list[Run]:
    seconds = choices.seconds(full=20, quick=3)
    instances = choices.instances(full=(*_BUNDLED, *PAPER_INSTANCES, "town100", "town1000"), quick=_BUNDLED)
    return [
        Run(solve_once, {"instance": each, "time_limit": seconds}, {"instance": each.name})
        for each in instances[::-1]
    ]


def summary(rows: list[Row]) -> str:
    header = ["instance", "status", "bound by", "customers", objective_of(rows), "bound", "gap", "seconds"]
    lines = [
        [
            *(name, row["status"], row["bound_source"] or MISSING, f"{row['customers']:,}"),
            *(amount(value_of(row)), bound_text(value_of(row), row["bound"]), percent_at_most(row["gap"])),
            f"{row['seconds']:.1f}",
        ]
        for name, (row,) in by_instance(rows).items()
    ]
    note = f"Method `auto`, on one core for at most {rows[0]['time_limit']:g} s."
    return section("Gaps by size", note, markdown_table(header, lines, text_columns=3))


def figure(rows: list[Row]) -> Figure:
    ordered = [row for (row,) in by_instance(rows).values()]
    names = [f"{row['instance']} ({row['customers']:,})" for row in ordered]
    drawn, (gaps, times) = charts.panels("Gaps by number of customers", ["gap, %", "seconds"], 2, None)
    proved = charts.percents_at_most([row["gap"] for row in ordered], decimals=2)
    charts.bars(gaps, names, {"gap": proved}, figures="{:.2f}")
    charts.bars(times, names, {"seconds": [row["seconds"] for row in ordered]})
    gaps.set_ylim(0, max(1, gaps.get_ylim()[1]))
    return drawn


STUDY = Study(runs, summary, figure)
