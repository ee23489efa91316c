"""The paper's settings, and ten times its sizes."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np

import symats
from benchmarks.settings import EVALUATIONS, SIZES, Setting, batched, evaluate, setting
from benchmarks.timing import best_times, in_new_process, print_table, print_tabular

LOOPED = 10  # the loops are timed on this many calls, and scaled up
METHODS = ("loop with H", "loop with L", "batched NumPy with H", "symats")


def loop(matrix: np.ndarray, y: np.ndarray, case: Setting, standardized: bool) -> list[float]:
    values = []
    for x in case.points[:LOOPED]:
        residual = matrix @ x - y
        divisor = np.trace(matrix @ case.covariance @ matrix.T) if standardized else 1
        values.append(residual @ residual / divisor)
    return values


def from_scratch(case: Setting, standardized: bool) -> np.ndarray:
    reduced = symats.Hypothesis(case.structured, case.y, arithmetic="float").reduce()
    return evaluate(reduced, case, standardized)


def rows(standardized: bool) -> Iterator[tuple]:
    for name, sizes in SIZES.items():
        for size in sizes:
            case = setting(name, size)
            root = symats.Hypothesis(case.matrix, case.y).reduce()
            works = [
                partial(loop, case.matrix, case.y, case, standardized),
                partial(loop, root.H, root.y, case, standardized),
                partial(batched, case, standardized),
                partial(from_scratch, case, standardized),
            ]
            expected = batched(case, standardized)
            for values in (work() for work in works):
                np.testing.assert_allclose(values, expected[: len(values)], rtol=1e-7)
            with_h, with_l, *others = best_times(*works, budget=0.3)
            scale = EVALUATIONS / LOOPED
            yield name, case.matrix.shape[1], with_h * scale, with_l * scale, *others


def table(plot: Path | None, latex: bool) -> None:
    """The paper's two tables: one for ATS_s and one for the ATS, with every size."""
    measured = {"ATS_s": list(rows(True)), "ATS": list(rows(False))}
    for statistic, found in measured.items():
        title = f"{EVALUATIONS:,} evaluations of {statistic} (symats includes the reduction)"
        (print_tabular if latex else print_table)(title, ("setting", "d", *METHODS), found)
    if plot:
        draw(measured["ATS_s"], plot)


def draw(measured: list[tuple], path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 3.2), layout="constrained")
    for name, axes in zip(SIZES, figure.subplots(1, 3, sharey=True), strict=True):
        _, widths, *times = zip(*(row for row in measured if row[0] == name), strict=True)
        for method, seconds in zip(METHODS, times, strict=True):
            axes.loglog(widths, seconds, "o-", label=method, markersize=3)
        axes.set_xticks(widths, map(str, widths), fontsize=7)
        axes.minorticks_off()
        axes.set(title=f"setting {name}", xlabel="columns d")
    figure.axes[0].set_ylabel(f"seconds for {EVALUATIONS:,} ATS_s")
    figure.axes[0].legend(fontsize=8)
    figure.savefig(path, dpi=110)


LARGE = """
import time, numpy as np, symats
from benchmarks.settings import structure
reduced = symats.Hypothesis(*structure({name!r}, {size})).reduce()
width = reduced.shape[1]
rng = np.random.default_rng(0)
covariance = symats.identity(width)
if {dense}:
    covariance = np.ones((width, width))
    covariance[np.diag_indices(width)] = 2
for _ in range({batches}):
    points = rng.standard_normal((5000 // {batches}, width))
    reduced.ats_s(points, covariance) if {dense} else reduced.ats(points)
"""
MILLION = """
import numpy as np, symats
matrix = symats.kron(symats.centering(1000), symats.centering(1000))
symats.Hypothesis(matrix).reduce().ats(np.random.default_rng(0).standard_normal(10**6))
"""
PAIRWISE = """
import numpy as np, symats
rng = np.random.default_rng(0)
covariance = np.cov(rng.standard_normal((600, 900)))
symats.Hypothesis(symats.contrasts("pairwise", 600)).ats_s(rng.standard_normal(600), covariance)
"""
STRUCTURED_TEST = """
import numpy as np
from symats import ats_test, centering, identity, kron
matrix = {}
width = matrix.shape[1]
ats_test(matrix, np.random.default_rng(0).standard_normal(width), identity(width))
"""


def large_sizes() -> None:
    programs = [
        (
            "A, q = 2000, d = 4,000: 5,000 ATS_s",
            LARGE.format(name="A", size=2000, dense=True, batches=1),
        ),
        (
            "B, q = 2000, d = 6,000: 5,000 ATS_s",
            LARGE.format(name="B", size=2000, dense=True, batches=1),
        ),
        (
            "C, p = 96, d = 4,656: 5,000 ATS_s",
            LARGE.format(name="C", size=96, dense=True, batches=1),
        ),
        (
            "C, p = 300, d = 45,150: 5,000 ATS",
            LARGE.format(name="C", size=300, dense=False, batches=10),
        ),
        ("P(1000) ⊗ P(1000), d = 1,000,000: one ATS", MILLION),
        ("all pairs of 600, dense Σ: one ATS_s", PAIRWISE),
        ("P(6000), Σ = I: one ats_test", STRUCTURED_TEST.format("centering(6000)")),
        (
            "P(300) ⊗ P(300), Σ = I: one ats_test",
            STRUCTURED_TEST.format("kron(centering(300), centering(300))"),
        ),
    ]
    measured = ((label, *in_new_process(program)) for label, program in programs)
    print_table(
        "Ten times the paper's sizes (a whole process, with its imports and its random data)",
        ("work", "time", "peak memory"),
        ((label, seconds, f"{memory:.0f} MB") for label, seconds, memory in measured),
    )
