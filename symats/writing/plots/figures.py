"""Power curves, and what all plots share."""

import io
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from symats.errors import InputError
from symats.files.saving import write_file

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
    axes = new_axes()
    lines = [axes.plot(steps, powers)[0] for _, powers in curves]
    axes.axhline(alpha, color="grey", linestyle=":")
    axes.axvline(1, color="grey", linestyle=":")
    axes.set(xlabel="step from the hypothesis (0) to θ (1)", ylabel="power", ylim=(0, 1.02))
    axes.legend(lines, [literal(label) for label, _ in curves])
    save(axes, path)


def literal(text: str) -> str:
    """matplotlib reads $…$ as mathematics, and hides a label that starts with an underscore."""
    return (" " if text.startswith("_") else "") + text.replace("$", r"\$")


def new_axes(width_ratios: Sequence[int] = (1,)) -> Any:
    """One panel, or several side by side."""
    from matplotlib.figure import Figure

    figure = Figure(figsize=(3.2 * (1 + len(width_ratios)), 4.2), layout="constrained")
    return figure.subplots(1, len(width_ratios), gridspec_kw={"width_ratios": width_ratios})


def save(axes: Any, path: Path) -> None:
    image = io.BytesIO()
    axes.figure.savefig(image, format=path.suffix[1:].lower(), dpi=150)
    write_file(path, image.getvalue())
