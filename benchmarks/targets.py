"""Each kernel against its baseline. Results are compared before they are timed."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import mpmath
import numpy as np
import sympy
from sympy.core.cache import clear_cache

import symats
from benchmarks import large_file, loops, resampling, symbols, tails
from benchmarks.settings import SIZES, batched, evaluate, setting
from benchmarks.timing import Work, best_times, in_new_process, print_table
from symats.arithmetic.exact import radicals

Target = tuple[str, str, Work, Work, float]


def of_rank(size: int, rank: int, integers: bool = False) -> np.ndarray:
    rng = np.random.default_rng(0)
    draw = partial(rng.integers, -3, 4) if integers else rng.standard_normal
    return draw((size, rank)) @ draw((rank, size))


def float_roots() -> Iterator[Target]:
    for label, matrix, least in [
        ("setting A", setting("A", 200).matrix, 5),
        ("setting B", setting("B", 200).matrix, 2),
        ("setting C", setting("C", 30).matrix, 5),
        ("1000×1000 of rank 500", of_rank(1000, 500), 3),
        ("2000×2000 of rank 20", of_rank(2000, 20), 20),
    ]:
        root, gram = symats.compact_root(matrix), matrix.T @ matrix
        np.testing.assert_allclose(root.T @ root, gram, atol=1e-13 * np.linalg.norm(gram))
        baseline = partial(np.linalg.svd, matrix, full_matrices=False)
        yield (
            f"float root, {label}",
            "thin SVD",
            baseline,
            partial(symats.compact_root, matrix),
            least,
        )


def batches() -> Iterator[Target]:
    for name, least in (("A", 10), ("B", 10), ("C", 10)):
        case = setting(name, SIZES[name][-1])
        reduced = symats.Hypothesis(
            case.structured if name == "B" else case.matrix, case.y
        ).reduce()
        np.testing.assert_allclose(evaluate(reduced, case), batched(case), rtol=1e-7)
        label = f"5,000 ATS_s, setting {name}" + " as kron" * (name == "B")
        yield (
            label,
            "batched NumPy",
            partial(batched, case),
            partial(evaluate, reduced, case),
            least,
        )


def own_loop() -> Iterator[Target]:
    for width, check, least in (
        (10, True, 0.15),
        (100, True, 0.4),
        (10, False, 1),
        (100, False, 5),
    ):
        plain, ours = loops.single_calls(width, check)
        np.testing.assert_allclose(ours(), plain(), rtol=1e-12)
        label = f"10 calls of ats_s, d = {width}, {'all checks' if check else 'check=False'}"
        yield label, "plain NumPy", plain, ours, least
    for width in (10, 100):
        plain, ours = loops.one_stack(width)
        np.testing.assert_allclose(ours(), plain(), rtol=1e-12)
        yield (
            f"a stack of 1,000, d = {width}, check=False",
            "a loop of plain NumPy",
            plain,
            ours,
            10,
        )


def csv_file() -> Iterator[Target]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "long.csv")
        large_file.write(path, large_file.STYLES["plain"])
        split, ours = partial(large_file.split, path), partial(large_file.analyse, path)
        scores = np.array([float(row[3]) for row in split()[1:]]).reshape(-1, large_file.WEEKS)
        groups = [scores[start::3] for start in range(3)]
        mean = sum(group.mean(axis=0) for group in groups)
        cov = sum(np.cov(group.T) / len(group) for group in groups)
        expected = np.square(mean - mean.mean()).sum() / (cov.trace() - cov.sum() / len(cov))
        np.testing.assert_allclose(ours()["week"].ats_s, expected, rtol=1e-7)
        yield f"anova, CSV file of {large_file.ROWS:,} rows", "csv.reader", split, ours, 0.33


def eliminate(rows: list[list[int]]) -> list[sympy.Matrix]:
    """The rows of the root before their radicals, by elimination on sympy.Matrix."""
    matrix = sympy.Matrix(rows)
    rest, found = matrix.T * matrix, []
    while rest.rows:
        row, rest = rest[0, :], rest[1:, 1:]
        if row[0] != 0:
            found.append(row)
            rest -= row[:, 1:].T * (row[:, 1:] / row[0])
    return found


def exact_root(rows: list[list[int]]) -> sympy.Matrix:
    clear_cache()
    radicals.rational_root.cache_clear()
    return symats.compact_root(rows)


def exact_roots() -> Iterator[Target]:
    rows = of_rank(100, 50, integers=True).tolist()
    last = eliminate(rows)[-1]
    assert exact_root(rows)[-1, -1] ** 2 == last[-1] ** 2 / last[0]
    baseline, ours = partial(eliminate, rows), partial(exact_root, rows)
    yield "exact root, 100×100 of rank 50", "sympy.Matrix", baseline, ours, 30


def exact_verification() -> Iterator[Target]:
    """It may take ten times as long as the root that it checks."""
    rows = of_rank(80, 40, integers=True).tolist()

    def verify() -> None:
        clear_cache()
        radicals.rational_root.cache_clear()
        assert symats.verify(rows).ok

    root = partial(exact_root, rows)
    yield "exact verify, 80×80 of rank 40", "our own root", root, verify, 0.1


def precise_root() -> Iterator[Target]:
    rows = of_rank(50, 25, integers=True).tolist()
    baseline = mpmath.workdps(50)(lambda: mpmath.svd_r(mpmath.matrix(rows)))
    ours = partial(symats.compact_root, rows, digits=50)
    with mpmath.workdps(50):
        assert abs(mpmath.norm(baseline()[1]) / mpmath.mnorm(ours(), "f") - 1) < 1e-45
    yield "50-digit root, 50×50 of rank 25", "mpmath.svd_r", baseline, ours, 10


def inference() -> Iterator[Target]:
    imhof, ours = tails.workloads()
    np.testing.assert_allclose(ours(), imhof(), rtol=1e-7)
    yield "p-value, 100 weights", "Imhof by quad", imhof, ours, 10
    looped, ours = resampling.workloads()
    np.testing.assert_allclose(ours(), looped(), atol=0.04)  # four Monte Carlo errors
    yield "5,000 parametric draws, 2×2×3", "per-draw NumPy", looped, ours, 30


def start_up() -> Iterator[Target]:
    def run(*arguments: str) -> str:
        return subprocess.check_output([sys.executable, *arguments], encoding="utf-8")

    ours = partial(run, "-X", "utf8", "-m", "symats", "reduce", "[1 -1 0; 0 1 -1; 1 0 -1]")
    assert "Rank 2." in ours()
    baseline = partial(run, "-c", "import numpy, sympy")
    yield "the command reduce, 3×3 and exact", "importing NumPy and SymPy", baseline, ours, 0.5


def many_groups() -> Iterator[Target]:
    rng = np.random.default_rng(0)
    values, square = rng.standard_normal((10, 2000)), rng.standard_normal((2000, 2000))
    data = {"score": values.ravel(), "group": np.arange(values.size) % 2000}
    ours = partial(symats.anova, data, response="score", between="group")
    expected = values.mean(axis=0).var(ddof=1) / values.var(axis=0, ddof=1).mean() * 10
    np.testing.assert_allclose(ours()["group"].ats_s, expected, rtol=1e-9)
    svd = partial(np.linalg.svd, square)
    yield "anova, 2,000 groups of 10", "SVD of 2000×2000", svd, ours, 0.33


def exact_hypothesis_on_data() -> Iterator[Target]:
    """A result in floats waits for no exact elimination."""
    exact = symats.covariance_structure("toeplitz", 30).H
    data = np.random.default_rng(0).standard_normal((500, 30))
    floats, ours = (
        partial(symats.sample_test, matrix, data, estimand="covariance")
        for matrix in (np.array(exact, dtype=float), exact)
    )
    np.testing.assert_allclose(ours().pvalue, floats().pvalue, rtol=1e-7)
    yield "sample_test, exact H of 465 columns", "the same H in floats", floats, ours, 0.1


GROUPS = (
    float_roots,
    batches,
    own_loop,
    csv_file,
    exact_roots,
    exact_verification,
    precise_root,
    inference,
    many_groups,
    exact_hypothesis_on_data,
    start_up,
)


def timed() -> Iterator[tuple[str, str, float, float, float]]:
    for group in GROUPS:
        for label, rival, baseline, ours, least in group():
            yield label, rival, *best_times(baseline, ours), least
    yield from symbols.against_release()


def measured() -> Iterator[tuple]:
    for label, rival, slow, fast, least in timed():
        verdict = f"{least}×" + " MISSED" * (slow / fast < least)
        yield label, rival, slow, fast, f"{slow / fast:.{1 if slow > fast else 2}f}×", verdict


def table() -> None:
    header = ("work", "baseline", "its time", "symats", "ratio", "at least")
    print_table("Against a baseline", header, measured())


def resampling_tables() -> None:
    seconds, memory = in_new_process("from benchmarks.resampling import *; many_draws()")
    row = ("100,000 draws of each scheme, 2×2×3", seconds, f"{memory:.0f} MB")
    print_table("Resampling memory", ("work", "time", "peak memory"), [row])
    rates: dict[str, dict[str, str]] = {}
    for method, effect, rate in resampling.type_one_errors():
        rates.setdefault(method, {})[effect] = f"{rate:.1%}"
    header = ("method", *next(iter(rates.values())))
    print_table(
        "Type I error at 5%", header, ((name, *row.values()) for name, row in rates.items())
    )
    print(f"\n{resampling.SIMULATION}")
