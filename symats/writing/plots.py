"""Power curves and group profiles, with matplotlib."""

import io
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path
from typing import Any

from symats.errors import InputError
from symats.inference.designs import AnovaResult
from symats.writing.files import write_file

FORMATS = ("png", "pdf", "svg")


def check_plot_path(path: Path) -> None:
    """Called before any long computation."""
    if path.suffix[1:].lower() not in FORMATS:
        raise InputError(f"Cannot tell the format of {path}. End it in .png, .pdf or .svg.")
    try:
        import matplotlib  # noqa: F401
    except ImportError:
        raise InputError(
            'Plots need matplotlib. Install the extra, in the symats folder: pip install ".[plot]"'
        ) from None


def plot_power(
    path: Path, steps: Sequence[float], curves: Sequence[tuple[str, Sequence[float]]], alpha: float
) -> None:
    axes = _axes()
    lines = [axes.plot(steps, powers)[0] for _, powers in curves]
    axes.axhline(alpha, color="grey", linestyle=":")
    axes.axvline(1, color="grey", linestyle=":")
    axes.set(xlabel="step from the hypothesis (0) to θ (1)", ylabel="power", ylim=(0, 1.02))
    axes.legend(lines, [_literal(label) for label, _ in curves])
    _save(axes, path)


def plot_profiles(path: Path, result: AnovaResult) -> None:
    """One line per group over the within-subject cells, or else the groups side by side."""
    axes = _axes()
    split = len(result.between) if result.within else 0
    groups = [
        (key, list(cells)) for key, cells in groupby(result.cells, lambda c: c.levels[:split])
    ]
    lines = []
    for number, (_, cells) in enumerate(groups):
        offset = 0.3 * (number - (len(groups) - 1) / 2) / len(groups)
        errors = [[c.mean - c.lower for c in cells], [c.upper - c.mean for c in cells]]
        places, means = [at + offset for at in range(len(cells))], [cell.mean for cell in cells]
        style = "o-" if result.within else "o"
        lines.append(axes.errorbar(places, means, errors, fmt=style, capsize=3))
    ticks = [_literal("\n".join(cell.levels[split:])) for cell in groups[0][1]]
    axes.set_xticks(range(len(ticks)), ticks)
    response = result.response if isinstance(result.response, str) else "response"
    estimate = "relative effect on" if result.ranks else "mean of"
    axes.set_xlabel(_literal(", ".join(result.within or result.between)))
    axes.set_ylabel(_literal(f"{estimate} {response}, with 95% interval"))
    if split:
        labels = [_literal(", ".join(key)) for key, _ in groups]
        axes.legend(lines, labels, title=_literal(", ".join(result.between)))
    _save(axes, path)


def _literal(text: str) -> str:
    """matplotlib reads $…$ as mathematics, and hides a label that starts with an underscore."""
    return (" " if text.startswith("_") else "") + text.replace("$", r"\$")


def _axes() -> Any:
    from matplotlib.figure import Figure

    return Figure(figsize=(6.4, 4.2), layout="constrained").subplots()


def _save(axes: Any, path: Path) -> None:
    image = io.BytesIO()
    axes.figure.savefig(image, format=path.suffix[1:].lower(), dpi=150)
    write_file(path, image.getvalue())
