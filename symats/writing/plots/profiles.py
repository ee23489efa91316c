"""Profiles of the cells, with matplotlib."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path
from typing import Any

from symats.analysis.anova.contrast_results import ContrastResult
from symats.analysis.anova.results import AnovaResult, Cell
from symats.errors import LimitError
from symats.matrices.values import Names
from symats.writing.plain.table_numbers import percent_text
from symats.writing.plots.contrasts import contrasts_figure, folded
from symats.writing.plots.figures import save

_MOST_PANELS = 36
_MOST_IN_LEGEND = 40
_MOST_BARS = 15  # more intervals on one line become a band
_MOST_MARKERS = 50
_MOST_SLANTED = 25
_APART, _TOUCHING = 0.06, 0.03  # inches between the intervals of neighbouring lines
_MOST_STRETCH = 2.0
_MARKERS = "osD^vPX"  # seven, against ten colours, so that 70 lines differ


@dataclass(frozen=True)
class _Roles:
    """Where each factor goes, by its place in a cell's levels."""

    along: int
    lines: list[int]
    panels: list[int]


def plot_profiles(
    path: Path, result: AnovaResult, contrasts: Sequence[ContrastResult] = ()
) -> None:
    """The contrasts if there are any, and else the cells."""
    if result.multivariate and len(result.response) > _MOST_PANELS:
        raise LimitError(
            f"A plot has a panel for each outcome, and {len(result.response):,} are past the "
            f"limit of {_MOST_PANELS}. Plot fewer outcomes at a time."
        )
    figure = contrasts_figure(result, contrasts) if contrasts else profiles_figure(result)
    save(figure.axes[0], path)


def profiles_figure(result: AnovaResult) -> Any:
    """One factor runs along the axis, and a line joins the levels of that factor alone."""
    factors, roles = (*result.between, *result.within), _roles(result)
    panels: dict[Names, dict[Names, list[Cell]]] = {}
    for cell in result.cells:
        panel, line = (
            tuple(cell.levels[at] for at in each) for each in (roles.panels, roles.lines)
        )
        panels.setdefault(panel, {}).setdefault(line, []).append(cell)
    figure = _panels(len(panels), share=not result.multivariate)
    levels = result.levels[factors[roles.along]]
    count = len(next(iter(panels.values())))
    places, step = _spacing(figure, levels, count, joined=bool(result.within))
    for axes, (panel, lines) in zip(figure.axes, panels.items(), strict=True):
        at_level = dict(zip(levels, places, strict=True))
        points = [
            {at_level[cell.levels[roles.along]]: cell for cell in line} for line in lines.values()
        ]
        drawn = _draw(axes, points, step, joined=bool(result.within))
        titles = [
            f"{factors[at]} = {level}" if at < len(factors) else level
            for at, level in zip(roles.panels, panel, strict=True)
        ]
        axes.set_title(folded(", ".join(titles), 28), fontsize="medium")
    _name_axes(figure, result, factors[roles.along])
    if 1 < len(lines) <= _MOST_IN_LEGEND:
        labels = [folded(", ".join(line), 24) for line in lines]
        title = folded(", ".join(factors[at] for at in roles.lines), 24)
        place = {"loc": "outside right upper", "ncols": math.ceil(len(lines) / 14)}
        legend = figure.legend(drawn, labels, title=title, frameon=False, **place)
        figure.set_figwidth(figure.get_figwidth() + legend.get_window_extent().width / figure.dpi)
    elif len(lines) > 1:
        names = ", ".join(factors[at] for at in roles.lines)
        figure.suptitle(folded(f"{len(lines):,} combinations of {names}", 60), fontsize="medium")
    _mark_levels(figure, places, levels)
    return figure


def _roles(result: AnovaResult) -> _Roles:
    """Along the axis goes a within-subject factor if there is one: the one with most levels."""
    sizes = [len(result.levels[name]) for name in (*result.between, *result.within)]
    between, within = range(len(result.between)), range(len(result.between), len(sizes))
    along = max(reversed(within or between), key=sizes.__getitem__)
    lines, panels = ([at for at in each if at != along] for each in (between, within))
    outcomes = len(result.response) if result.multivariate else 1
    while panels and outcomes * math.prod(sizes[at] for at in panels) > _MOST_PANELS:
        lines.append(panels.pop())
    return _Roles(along, lines, panels + [len(sizes)] * result.multivariate)


def _panels(count: int, *, share: bool) -> Any:
    from matplotlib.figure import Figure

    columns = count if count <= 3 else math.ceil(math.sqrt(count))
    rows = math.ceil(count / columns)
    size = max(5.6, 2.7 * columns + 0.8), max(3.8, 2.3 * rows + 0.4)
    figure = Figure(figsize=size, layout="constrained")
    for spare in figure.subplots(rows, columns, squeeze=False, sharey=share).flat[count:]:
        spare.remove()
    return figure


def _values(levels: Names) -> list[float] | None:
    """The levels as numbers, if they are distinct numbers."""
    try:
        values = [float(level) for level in levels if "_" not in level]
    except ValueError:
        return None
    is_finite = all(abs(value) < 1e300 for value in values)
    return values if is_finite and len(set(values)) == len(levels) else None


def _spacing(
    figure: Any, levels: Names, lines: int, *, joined: bool
) -> tuple[Sequence[float], float]:
    """Where the levels stand, and how far apart the lines do there; 0 for bands.

    The figure is widened to keep intervals apart. Numbers that stay too close are evenly spaced.
    """
    even = range(len(levels))
    if joined and len(levels) > _MOST_BARS:
        return _values(levels) or even, 0.0
    inches = figure.get_figwidth() / figure.axes[0].get_gridspec().ncols - 0.8
    for places in (_values(levels) or even, even):
        gap = min(after - before for before, after in pairwise(sorted(places)))
        per_inch, widest = (max(places) - min(places) + gap) / inches, 0.7 * gap / lines
        if lines == 1 or (needed := _TOUCHING * per_inch / widest) <= _MOST_STRETCH:
            break
    if lines > 1:
        figure.set_figwidth(figure.get_figwidth() * min(max(1, needed), _MOST_STRETCH))
    return places, min(widest, max(0.3 * gap / lines, _APART * per_inch))


def _draw(axes: Any, lines: list[dict[float, Cell]], step: float, *, joined: bool) -> list[Any]:
    places = sorted({place for cells in lines for place in cells})
    gap = min(after - before for before, after in pairwise(places))
    is_band, drawn = not step, []
    for number, cells in enumerate(lines):
        x = [place + step * (number - (len(lines) - 1) / 2) for place in sorted(cells)]
        mean, lower, upper = (
            [getattr(cells[at], name) for at in sorted(cells)]
            for name in ("mean", "lower", "upper")
        )
        colour, marker = f"C{number % 10}", _MARKERS[number % len(_MARKERS)]
        style = {"marker": marker, "markersize": 3 if is_band else 5, "color": colour}
        style["markevery"] = math.ceil(len(places) / _MOST_MARKERS)
        drawn += axes.plot(x, mean, linestyle="-" if joined else "none", **style)
        if is_band:
            axes.fill_between(
                x, lower, upper, facecolor=(colour, 0.08), edgecolor=colour, linewidth=0.6
            )
        else:
            axes.vlines(x, lower, upper, color=colour)
    if not is_band:
        axes.update_datalim([(min(places) - gap / 3, 0), (max(places) + gap / 3, 0)], updatey=False)
        axes.autoscale_view()
    return drawn


def _name_axes(figure: Any, result: AnovaResult, along: str) -> None:
    estimate = "relative effect" if result.ranks else "mean"
    if isinstance(result.response, str):
        estimate += f" {'on' if result.ranks else 'of'} {result.response}"
    across, up = (
        folded(along, 60),
        folded(f"{estimate}, with {percent_text(result.level)} interval", 46),
    )
    if len(figure.axes) == 1:
        figure.axes[0].set(xlabel=across, ylabel=up)
    else:
        figure.supxlabel(across, fontsize="medium")
        figure.supylabel(up, fontsize="medium")


def _mark_levels(figure: Any, places: Sequence[float], levels: Names) -> None:
    """Labels that would touch are thinned. A few words are slanted, since none can be guessed."""
    labels = [folded(level, 20) for level in levels]
    first = figure.axes[0]
    probe = first.text(0, 0, max(labels, key=lambda label: max(map(len, label.split("\n")))))
    needed = 1.15 * probe.get_window_extent().width + 0.08 * figure.dpi
    probe.remove()
    figure.draw_without_rendering()
    pixels = sorted((first.transData.transform((x, 0))[0], at) for at, x in enumerate(places))
    kept = pixels[:1]
    for pixel in pixels[1:]:
        kept += [pixel] if pixel[0] - kept[-1][0] >= needed else []
    kept[max(1, len(kept) - 1) :] = pixels[-1:]  # the last level takes the place of its neighbour
    shown, style = [at for _, at in kept], {}
    is_roomy = pixels[1][0] - pixels[0][0] > 0.2 * figure.dpi
    if len(shown) < len(levels) <= _MOST_SLANTED and is_roomy and not _values(levels):
        shown = list(range(len(levels)))
        labels = [folded(level, 40) for level in levels]
        style = {"rotation": 45, "ha": "right", "rotation_mode": "anchor"}
    for axes in figure.axes:
        axes.set_xticks([places[at] for at in shown], [labels[at] for at in shown], **style)
