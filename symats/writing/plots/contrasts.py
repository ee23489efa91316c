"""Contrasts with their simultaneous intervals, with matplotlib."""

import math
import textwrap
from collections.abc import Sequence
from typing import Any

from symats.analysis.anova.contrast_results import Contrast, ContrastResult
from symats.analysis.anova.results import AnovaResult
from symats.writing.plain.table_numbers import percent_text
from symats.writing.plots.figures import literal

_MOST_LABELS = 45
_ROW_INCHES = 0.26

Rows = list[tuple[str, Contrast]]  # with their labels


def contrasts_figure(result: AnovaResult, families: Sequence[ContrastResult]) -> Any:
    """A panel for each family, and within it for each outcome, since their units differ."""
    from matplotlib.figure import Figure

    panels = [panel for family in families for panel in _panels(result, family)]
    columns = 1 if len(panels) <= 3 else 2
    heights = [
        _ROW_INCHES * min(max(len(rows) for _, rows in panels[at : at + columns]), _MOST_LABELS)
        for at in range(0, len(panels), columns)
    ]
    size = 4.8 + 1.4 * columns, sum(heights) + 0.8 * len(heights) + 0.4
    figure = Figure(figsize=size, layout="constrained")
    ratios = [height + 0.2 for height in heights]
    grid = figure.subplots(len(heights), columns, squeeze=False, height_ratios=ratios).flat
    for axes, (title, rows) in zip(grid, panels, strict=False):
        _draw(axes, rows)
        axes.set_title(folded(title, 60 // columns), fontsize="medium")
    for spare in figure.axes[len(panels) :]:
        spare.remove()
    estimate = "relative effects" if result.ranks else "means"
    levels = " and ".join(dict.fromkeys(percent_text(family.level) for family in families))
    label = f"contrast of {estimate}, with simultaneous {levels} interval"
    figure.supxlabel(label, fontsize="medium")
    return figure


def folded(text: str, width: int) -> str:
    return literal(textwrap.fill(text, width))


def _panels(result: AnovaResult, family: ContrastResult) -> list[tuple[str, Rows]]:
    title = family.factor or "all cells"
    panels: dict[str, Rows] = {}
    outcomes = result.response if result.multivariate else ()
    for row in family:
        outcome = next((each for each in outcomes if row.name.endswith(f" ({each})")), None)
        name = row.name.removesuffix(f" ({outcome})") if outcome else row.name
        panels.setdefault(f"{title}: {outcome}" if outcome else title, []).append((name, row))
    return list(panels.items())


def _draw(axes: Any, labelled: Rows) -> None:
    names, rows = zip(*labelled, strict=True)
    places, step = range(len(rows)), math.ceil(len(rows) / _MOST_LABELS)
    axes.hlines(places, [row.lower for row in rows], [row.upper for row in rows], lw=1.5 / step)
    axes.plot([row.estimate for row in rows], places, "o", markersize=max(1, 5 / step))
    ends = [at - 0.5 for at in places], [at + 0.5 for at in places]
    axes.vlines([row.null for row in rows], *ends, color="grey", linewidth=0.8)
    labels = [folded(name.replace(" - ", " − "), 36) for name in names[::step]]
    axes.set_yticks(places[::step], labels)
    axes.set_ylim(len(rows) - 0.5, -0.5)
