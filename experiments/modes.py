"""The four modes: what drones save, the most that they can save, and what the paper says they save."""

from typing import NamedTuple

from matplotlib.figure import Figure

from ..problem import InputError
from ..problem.errors import shown
from ..problem.settings import MODES
from ..problem.solution import relative_gap
from ..report.comparison import least_saving, most_saving, saving
from ..report.text import (
    MISSING,
    amount,
    markdown_table,
    percent,
    percent_at_least,
    percent_at_most,
    quantity,
)
from . import charts
from .design import PAPER_INSTANCES, Choices, Study, by_instance, grouped, section
from .runs import Row, Run
from .tasks import compare_modes

AS_PRINTED = "printed parameters"

# Ways to read the paper that are kinder to drones. It does not say how it adjusted the demands.
READINGS: dict[str, dict[str, float | None]] = {
    AS_PRINTED: {},
    "no fixed cost for drones": {"drone.fixed_cost": 0},
    "every parcel light enough": {"drone.payload": None},
    "every parcel light enough, 15 km each way": {"drone.payload": None, "drone.range": 30},
}

# What the paper says that hybrid saves over each narrower mode, in percent.
CLAIMED = {
    "truck": dict(zip(PAPER_INSTANCES, (17.26, 12.68, 14.24, 23.78, 31.47, 33.22), strict=True)),
    "parallel": dict(zip(PAPER_INSTANCES, (12.5, 2.24, 3.67, 6.89, 20.93, 13.91), strict=True)),
    "collaborative": dict.fromkeys(PAPER_INSTANCES, 5.0),  # it says 5 to 8
}

_COLUMNS = ("paper", "found", "at least", "at most", "verdict")
_HOW_TO_READ = (
    '"Found" is between the best plans of the two modes. The saving between their optima is proved to be at'
    " least 1 - hybrid plan / narrower bound, and at most 1 - hybrid bound / narrower plan. A claim below"
    ' that range is "confirmed" and one above it "ruled out", on these data.'
)


class Saving(NamedTuple):
    found: float | None
    least: float | None
    most: float | None


def runs(choices: Choices) -> list[Run]:
    seconds = len(MODES) * choices.seconds(full=6, quick=1)
    instances = choices.instances(full=PAPER_INSTANCES, quick=PAPER_INSTANCES[:2])
    if hurried := [each.name for each in instances if each.minimises_makespan]:
        raise InputError(
            f"the study modes is about costs, but the objective of {shown(hurried[0])} is makespan: "
            "add --objective cost, or compare its modes with `truckdrone compare`"
        )
    return [
        Run(
            compare_modes,
            {"instance": each.with_settings(settings), "time_limit": seconds * (1 if settings else 3)},
            {"instance": each.name, "reading": reading},
        )
        for reading, settings in READINGS.items()
        for each in reversed(instances)
    ]


def summary(rows: list[Row]) -> str:
    rows = _with_best_trucks(rows)
    readings = grouped(rows, "reading")
    printed = readings.pop(AS_PRINTED)
    parts = [section("The four modes", "Under the paper's printed parameters.", _costs_table(printed))]
    for narrower in CLAIMED:
        note = _HOW_TO_READ if narrower == "truck" else "As above."
        if narrower == "collaborative":
            note += " The paper gives 5 to 8% for all instances together, and the verdict is on 5%."
        table = markdown_table(["instance", *_COLUMNS], _savings(printed, narrower))
        parts.append(section(f"What hybrid saves over mode {narrower}", note, table))
    others = [[reading, *line] for reading, its in readings.items() for line in _savings(its, "truck")]
    table = markdown_table(["reading", "instance", *_COLUMNS], others, text_columns=2)
    parts.append(section("Other readings", "What hybrid saves over trucks alone.", table))
    note = "How much less the hybrid plan drives than the plan with trucks alone. The paper says nearly 40%."
    parts.append(section("Truck distance", note, _distance_table(rows)))
    return "\n".join(parts)


def figure(rows: list[Row]) -> Figure:
    readings = grouped(_with_best_trucks(rows), "reading")
    drawn, grid = charts.panels("What hybrid saves over trucks alone", list(readings), 2, "saving, %")
    for axes, its_rows in zip(grid, readings.values(), strict=True):
        instances = _modes_by_instance(its_rows)
        found, _, most = zip(*(_saving(modes, "truck") for modes in instances.values()), strict=True)
        series = {"found": charts.percents(found), "at most, proved": charts.percents_at_most(most)}
        if any(name in CLAIMED["truck"] for name in instances):
            series["the paper"] = [CLAIMED["truck"].get(name) for name in instances]
        charts.bars(axes, list(instances), series)
    charts.legend(drawn, grid[0])
    return drawn


def verdict(claimed: float, saved: Saving) -> str:
    """The paper gives two decimals of a percent, so its claim is the least that rounds to them."""
    claimed -= 0.00005
    if saved.most is not None and saved.most < claimed:
        return "ruled out"
    if saved.least is not None and saved.least >= claimed:
        return "confirmed"
    return "open"


def _with_best_trucks(rows: list[Row]) -> list[Row]:
    """The readings differ in the drones only, so the best run with trucks alone stands for all."""
    trucks = [row for row in rows if row["mode"] == "truck" and row["cost"] is not None]
    best = {
        name: min(its_rows, key=lambda row: (round(row["cost"], 6), -(row["bound"] or 0)))
        for name, its_rows in grouped(trucks, "instance").items()
    }
    return [
        best.get(row["instance"], row) | {"reading": row["reading"]} if row["mode"] == "truck" else row
        for row in rows
    ]


def _modes_by_instance(rows: list[Row]) -> dict[str, dict[str, Row]]:
    return {name: _monotone({row["mode"]: row for row in its}) for name, its in by_instance(rows).items()}


def _monotone(modes: dict[str, Row]) -> dict[str, Row]:
    """Where another reading's run found a cheaper plan with trucks alone, it serves every mode."""
    trucks = modes["truck"]
    for mode, row in modes.items():
        if trucks["cost"] is not None and (row["cost"] is None or row["cost"] > trucks["cost"]):
            modes[mode] = trucks | {"bound": row["bound"], "gap": relative_gap(trucks["cost"], row["bound"])}
    return modes


def _saving(modes: dict[str, Row], narrower: str) -> Saving:
    cost, bound, other = modes["hybrid"]["cost"], modes["hybrid"]["bound"], modes[narrower]
    return Saving(
        saving(cost, other["cost"]), least_saving(cost, other["bound"]), most_saving(bound, other["cost"])
    )


def _savings(rows: list[Row], narrower: str) -> list[list[str]]:
    lines = []
    for name, modes in _modes_by_instance(rows).items():
        saved = _saving(modes, narrower)
        claimed = CLAIMED[narrower][name] / 100 if name in CLAIMED[narrower] else None
        figures = percent(saved.found), percent_at_least(saved.least), percent_at_most(saved.most)
        lines.append(
            [name, percent(claimed), *figures, MISSING if claimed is None else verdict(claimed, saved)]
        )
    return lines


def _costs_table(rows: list[Row]) -> str:
    header = ["instance", "mode", "cost", "fixed", "distance", "truck km", "trucks", "flights", "gap"]
    lines = [
        [
            name,
            mode,
            *(amount(row.get(column), row["cost"]) for column in ("cost", "fixed_cost", "distance_cost")),
            quantity(row.get("truck_km")),
            *(str(row.get(column, MISSING)) for column in ("trucks", "flights")),
            percent_at_most(row["gap"]),
        ]
        for name, modes in _modes_by_instance(rows).items()
        for mode, row in modes.items()
    ]
    return markdown_table(header, lines, text_columns=2)


def _distance_table(rows: list[Row]) -> str:
    def less(modes: dict[str, Row]) -> str:
        return percent(saving(modes["hybrid"].get("truck_km"), modes["truck"].get("truck_km")))

    readings = grouped(rows, "reading").items()
    lines = [[reading, *map(less, _modes_by_instance(its).values())] for reading, its in readings]
    return markdown_table(["reading", *by_instance(rows)], lines)


STUDY = Study(runs, summary, figure)
