"""The few kinds of chart that the studies draw."""

import math
from collections.abc import Mapping, Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..report.figures import FAINT, MUTED, lettering, new_figure, style_axes
from ..report.layout import TRUCK_COLOURS
from ..report.text import at_most, printable

Values = Sequence[float | None]

COLOURS = TRUCK_COLOURS


def panels(title: str, headings: Sequence[str], columns: int, unit: str | None) -> tuple[Figure, list[Axes]]:
    """With a `unit`, the panels share their vertical axis."""
    columns = min(columns, len(headings))
    rows = math.ceil(len(headings) / columns)
    figure = new_figure(max(8, 5.2 * min(columns, 2.4)), 0.9 + 3.3 * rows, constrained=True)
    figure.suptitle(title, **lettering(13))
    grid: list[Axes] = []
    for place, heading in enumerate(headings):
        axes = figure.add_subplot(rows, columns, place + 1, sharey=grid[0] if grid and unit else None)
        style_axes(axes)
        axes.grid(axis="y", color=FAINT)
        axes.set_title(printable(heading), loc="left", **lettering(10))
        if unit and place % columns == 0:
            axes.set_ylabel(unit, **lettering(9, MUTED))
        grid.append(axes)
    return figure, grid


def bars(axes: Axes, names: Sequence[str], series: Mapping[str, Values], *, figures: str = "{:.1f}") -> None:
    """A group of bars for each name. Each bar bears its value, so that zero can be told from missing."""
    step = 0.8 / len(series)
    for turn, (label, values) in enumerate(series.items()):
        places = np.arange(len(names)) - 0.4 + step * (turn + 0.5)
        drawn = axes.bar(places, numbers(values), 0.92 * step, color=COLOURS[turn], label=label)
        if len(names) * len(series) <= 30:
            texts = ["" if value is None else figures.format(value) for value in values]
            size = 6.5 if len(names) * len(series) <= 15 else 5.5  # or neighbours would touch
            axes.bar_label(drawn, texts, padding=1.5, fontsize=size, color=MUTED)
    axes.set_xticks(range(len(names)), [printable(name) for name in names], **lettering(8, MUTED))
    axes.set_xlim(-0.6, len(names) - 0.4)
    axes.margins(y=0.08)
    if sum(map(len, names)) > 55:
        axes.tick_params(axis="x", labelrotation=90)


def legend(figure: Figure, axes: Axes) -> None:
    """The series of one panel, below all."""
    handles, labels = axes.get_legend_handles_labels()
    figure.legend(handles, labels, loc="outside lower center", ncols=len(labels), frameon=False, fontsize=9)


def numbers(values: Values) -> list[float]:
    return [math.nan if value is None else value for value in values]


def percents(fractions: Values) -> list[float | None]:
    return [None if fraction is None else 100 * fraction for fraction in fractions]


def percents_at_most(fractions: Values, decimals: int = 1) -> list[float | None]:
    """So that a bar's label claims no more than was proved."""
    return percents([at_most(fraction, decimals) for fraction in fractions])
