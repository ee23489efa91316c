"""Speed, memory and type I error of the tests in `anova`."""

from collections import Counter
from collections.abc import Callable
from functools import reduce
from itertools import combinations
from typing import Any

import numpy as np

from symats.analysis.anova.factorial import anova

DRAWS = 5000
MANY_DRAWS = 100_000
SCHEMES = ("parametric", "wild", "permutation")

LEVELS = {"group": 2, "side": 2, "time": 3}  # the first is between subjects
GROUP_SIZE = 12

RUNS, RUN_DRAWS = 1000, 199
SIZES, VARIANCES, CORRELATIONS, TIMES = (10, 15, 20), (4, 2, 1), (0.3, 0.6, 0.8), 4
SIMULATION = (
    f"{RUNS:,} normal data sets without any effect, each with {RUN_DRAWS} draws: groups of sizes "
    f"{SIZES} at {TIMES} times, with variances {VARIANCES} and first-order autoregressive "
    f"correlations {CORRELATIONS}; a true rate of 5% has a standard error of "
    f"{(0.05 * 0.95 / RUNS) ** 0.5:.1%}."
)


def workloads() -> tuple[Callable[[], Any], Callable[[], Any]]:
    """A loop over draws with the full matrices, and `anova`: seven parametric p-values each."""
    samples = _split_plot()
    columns = _long_form(samples)
    return lambda: _loop_over_draws(samples), lambda: _pvalues(columns, "parametric", DRAWS)


def many_draws() -> list[Any]:
    """The p-values of all seven effects from 100,000 draws, under each scheme in turn."""
    columns = _long_form(_split_plot())
    return [_pvalues(columns, scheme, MANY_DRAWS) for scheme in SCHEMES]


def type_one_errors() -> list[tuple[str, str, float]]:
    """The method, the effect, and how often it was rejected at the 5% level."""
    generator = np.random.default_rng(2025)
    times = [f"t{time}" for time in range(TIMES)]
    roots = [
        np.linalg.cholesky(variance * _autoregressive(correlation, TIMES)).T
        for variance, correlation in zip(VARIANCES, CORRELATIONS, strict=True)
    ]
    rejections: Counter[tuple[str, str]] = Counter()
    for _ in range(RUNS):
        draws = (generator.standard_normal((size, TIMES)) for size in SIZES)
        values = np.vstack([draw @ root for draw, root in zip(draws, roots, strict=True)])
        data = dict(zip(times, values.T, strict=True), group=np.repeat(["a", "b", "c"], SIZES))
        for key, pvalue in _every_method(data, times, generator).items():
            rejections[key] += pvalue <= 0.05
    return [(method, effect, count / RUNS) for (method, effect), count in rejections.items()]


def _every_method(data: Any, times: list[str], rng: Any) -> dict[tuple[str, str], float]:
    options = {"response": times, "between": "group", "n_resamples": RUN_DRAWS, "rng": rng}
    parametric, wild, permutation = (anova(data, resampling=name, **options) for name in SCHEMES)
    methods = {
        "ATS, F approximation": (parametric, "pvalue"),
        "ATS on ranks, F approximation": (anova(data, ranks=True, **options), "pvalue"),
        "ATS, parametric bootstrap": (parametric, "resampling_pvalue"),
        "ATS, wild bootstrap": (wild, "resampling_pvalue"),
        "WTS, chi-square": (parametric, "wts_pvalue"),
        "WTS, permutation": (permutation, "resampling_pvalue"),
    }
    return {
        (method, name): getattr(effect, field)
        for method, (result, field) in methods.items()
        for name, effect in result.items()
    }


def _autoregressive(correlation: float, size: int) -> Any:
    return correlation ** np.abs(np.subtract.outer(np.arange(size), np.arange(size)))


def _split_plot() -> list[Any]:
    generator = np.random.default_rng(1)
    root = np.linalg.cholesky(_autoregressive(0.6, 6)).T
    return [scale * generator.standard_normal((GROUP_SIZE, 6)) @ root for scale in (1, 2)]


def _long_form(samples: list[Any]) -> dict[str, Any]:
    group, subject, side, time = np.indices((2, GROUP_SIZE, 2, 3)).reshape(4, -1)
    subject = subject + GROUP_SIZE * group
    return {"id": subject, "group": group, "side": side, "time": time, "value": np.ravel(samples)}


def _pvalues(columns: dict[str, Any], scheme: str, draws: int) -> Any:
    design = {"subject": "id", "between": "group", "within": ["side", "time"]}
    result = anova(columns, response="value", resampling=scheme, n_resamples=draws, rng=1, **design)
    return np.array([effect.resampling_pvalue for effect in result.values()])


def _loop_over_draws(samples: list[Any]) -> Any:
    """All that can be prepared is prepared, and one draw serves all seven effects."""
    matrices = [
        reduce(
            np.kron,
            [
                np.eye(k) - 1 / k if name in effect else np.full((k, k), 1 / k)
                for name, k in LEVELS.items()
            ],
        )
        for order in (1, 2, 3)
        for effect in combinations(LEVELS, order)
    ]

    def statistics(groups: list[Any]) -> Any:
        means, covariance = (
            np.concatenate([group.mean(axis=0) for group in groups]),
            np.zeros((12, 12)),
        )
        for start, group in zip((0, 6), groups, strict=True):
            covariance[start : start + 6, start : start + 6] = np.cov(group.T) / len(group)
        return np.array(
            [np.sum((H @ means) ** 2) / np.trace(H @ covariance @ H.T) for H in matrices]
        )

    generator = np.random.default_rng(1)
    roots = [np.linalg.cholesky(np.cov(sample.T)).T for sample in samples]
    observed, counts = statistics(samples), np.zeros(len(matrices))
    for _ in range(DRAWS):
        groups = [generator.standard_normal((GROUP_SIZE, 6)) @ root for root in roots]
        counts += statistics(groups) >= observed
    return (1 + counts) / (1 + DRAWS)
