"""Plots of analyses, measured on the drawn figure."""

from itertools import pairwise, product

import numpy as np
import pytest

import symats
from symats.writing.plots.contrasts import contrasts_figure
from symats.writing.plots.profiles import plot_profiles, profiles_figure

pytest.importorskip("matplotlib")


def analysis(groups=("a", "b"), **within):
    rows = list(product(range(4 * len(groups)), *within.values()))
    data = dict(zip(["id", *within], zip(*rows, strict=True), strict=True))
    data["g"] = [groups[each % len(groups)] for each in data["id"]]
    data["y"] = np.random.default_rng(0).normal(size=len(rows))
    return symats.anova(data, response="y", subject="id", between="g", within=list(within))


def drawn(figure):
    figure.draw_without_rendering()
    return figure


def test_numeric_levels_stand_at_their_values():
    (axes,) = profiles_figure(analysis(day=[0, 1, 7, 28])).axes
    assert np.mean([line.get_xdata() for line in axes.lines], axis=0) == pytest.approx(
        [0, 1, 7, 28]
    )


def test_a_line_joins_the_levels_of_one_factor():
    result = analysis(time=[6, 12, 18], side=["left", "right"])
    figure = profiles_figure(result)
    assert [axes.get_title() for axes in figure.axes] == ["side = left", "side = right"]
    for axes, side in zip(figure.axes, ["left", "right"], strict=True):
        for line, group in zip(axes.lines, "ab", strict=True):
            means = [cell.mean for cell in result.cells if cell.levels[::2] == (group, side)]
            assert list(line.get_ydata()) == means


@pytest.mark.parametrize(
    "levels", [range(1990, 2024), [0, 1, 2, 4, 8, 500], [f"channel {n}" for n in range(60)]]
)
def test_labels_do_not_touch_and_the_legend_is_off_the_data(levels):
    figure = drawn(profiles_figure(analysis(["a long name of a group", "$b"], time=levels)))
    (axes,) = figure.axes
    boxes = [label.get_window_extent() for label in axes.get_xticklabels()]
    assert len(boxes) > 1 and all(one.x1 < other.x0 for one, other in pairwise(boxes))
    legend = figure.legends[0].get_window_extent()
    assert axes.get_window_extent().x1 < legend.x0 and legend.x1 <= figure.bbox.x1


def test_groups_are_not_joined(tmp_path):
    result = analysis(["a", "b", "c"])
    (axes,) = profiles_figure(result).axes
    assert [line.get_linestyle() for line in axes.lines] == ["None"]
    bars = [tuple(segment[:, 1]) for segment in axes.collections[0].get_segments()]
    assert bars == [(cell.lower, cell.upper) for cell in result.cells]
    plot_profiles(tmp_path / "cells.pdf", result)
    assert (tmp_path / "cells.pdf").read_bytes().startswith(b"%PDF")


def outcomes(count):
    values = np.random.default_rng(0).normal(size=(count, 12))
    data = {f"y{at}": 1000.0 ** (at % 2) * row for at, row in enumerate(values)}
    roles = {"response": list(data), "between": "g", "multivariate": True}
    return symats.anova({**data, "g": list("abc") * 4}, **roles)


def test_each_outcome_has_a_panel_in_its_own_unit():
    small, large = profiles_figure(outcomes(2)).axes
    assert (small.get_title(), large.get_title()) == ("y0", "y1")
    assert np.ptp(large.get_ylim()) > 100 * np.ptp(small.get_ylim())


def test_too_many_outcomes_are_refused(tmp_path):
    with pytest.raises(symats.LimitError, match="fewer outcomes"):
        plot_profiles(tmp_path / "cells.png", outcomes(37))


def test_contrasts_are_drawn_with_their_intervals():
    result = outcomes(2)
    family = result.contrasts("g", "control")
    for axes, outcome in zip(contrasts_figure(result, [family]).axes, ["y0", "y1"], strict=True):
        rows = [family[f"{level} - a ({outcome})"] for level in "bc"]
        assert [label.get_text() for label in axes.get_yticklabels()] == ["b − a", "c − a"]
        bars = [tuple(segment[:, 0]) for segment in axes.collections[0].get_segments()]
        assert bars == [(row.lower, row.upper) for row in rows]


@pytest.mark.parametrize("levels", [[*range(0, 21, 2), 21], [0, 1, 2, 4, 8, 500], range(1, 15)])
def test_intervals_stand_apart_and_the_last_level_has_a_tick(levels):
    figure = drawn(profiles_figure(analysis("abcd", time=levels)))
    (axes,) = figure.axes
    bars = [segment[0] for each in axes.collections for segment in each.get_segments()]
    points = np.sort(axes.transData.transform(bars)[:, 0]) * 72 / figure.dpi
    assert np.diff(points).min() > axes.collections[0].get_linewidth()[0]
    assert axes.get_xticklabels()[-1].get_text() == str(levels[-1])
