"""The weights of a matrix, and for rank 2 where it and its projection form accept."""

from pathlib import Path
from typing import Any

import numpy as np

from symats.assessment.assessing import Assessment, details_of
from symats.assessment.regions import Regions, regions_of
from symats.core.hypothesis import Hypothesis
from symats.writing.plots.figures import literal, new_axes, save
from symats.writing.reports.assessment import departure

_MOST_BARS = 40


def plot_assessment(path: Path, result: Assessment, alpha: float) -> None:
    shares = details_of(result)[0].shares().astype(float)
    if len(shares) == 2:
        axes, plane = new_axes(width_ratios=(1, 2))
        _draw_regions(plane, result.hypothesis, regions_of(result, alpha))
    else:
        axes = new_axes()
    _draw_weights(axes, shares)
    save(axes, path)


def _draw_weights(axes: Any, shares: Any) -> None:
    count = len(shares)
    if count <= _MOST_BARS:
        axes.bar(np.arange(1, count + 1), shares, label="H")
    else:
        places = np.unique(np.linspace(0, count - 1, 2000).round().astype(int))
        axes.fill_between(places + 1, shares[places], step="mid", label="H")
    axes.axhline(1 / count, color="C1", linestyle="--", label="projection form")
    axes.locator_params(axis="x", integer=True, min_n_ticks=1)
    axes.set(xlabel="direction of departure", ylabel="weight", ylim=(0, 1.3 * shares[0]))
    axes.set(xlim=(0.4, count + 0.6))
    axes.legend(loc="upper right")


def _draw_regions(axes: Any, hypothesis: Hypothesis, regions: Regions) -> None:
    angles = np.linspace(0, 2 * np.pi, 361)
    circle = np.array([np.cos(angles), np.sin(angles)])
    for label, radii, colour, line in (
        ("H", regions.own, "C0", "-"),
        ("projection form", regions.projection, "C1", "--"),
    ):
        outline = circle * radii[:, None]
        axes.fill(*outline, color=colour, alpha=0.12)
        axes.plot(*outline, color=colour, linestyle=line, label=label)
    axes.plot(0, 0, "+", color="grey", label="hypothesis")
    if regions.estimate is not None:
        axes.plot(*regions.estimate, "o", color="black", label="estimate")
    across, up = (
        f"departure along {literal(str(departure(hypothesis, row, 4)))}" for row in regions.axes
    )
    assumed = ", for Σ = I" if regions.estimate is None else ""
    axes.set(xlabel=across, ylabel=up, title=f"not rejected at level {regions.alpha:g}{assumed}")
    axes.set_aspect("equal", adjustable="datalim")
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))
