"""How often each method for data rejects a true hypothesis at the 5% level, in small groups."""

import sys
from collections import Counter
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from benchmarks.timing import print_table
from symats.analysis.anova.factorial import anova
from symats.analysis.sample_test.procedure import sample_test
from symats.core.hypothesis import Hypothesis
from symats.core.structured import centering, identity, kron, ones
from symats.errors import InputError

RUNS, DRAWS = 2000, 199
SIZES, VARIANCES, CORRELATIONS = (10, 15, 20), (4, 2, 1), (0.3, 0.6, 0.8)
TIMES, MANY_TIMES, MISSING = ["t1", "t2", "t3", "t4"], 100, 0.2

Rng = np.random.Generator
PValues = dict[tuple[str, str], float | None]  # by method and hypothesis

GROUPS = Hypothesis(kron(centering(3), ones(1, 4)), arithmetic="float")
EQUAL_CORRELATIONS = Hypothesis(kron(centering(3), identity(6)), arithmetic="float")
MANY = {
    "group": Hypothesis(kron(centering(3), ones(1, MANY_TIMES)), arithmetic="float"),
    "group:time": Hypothesis(kron(centering(3), centering(MANY_TIMES)), arithmetic="float"),
}
OWN = {
    "a = (b + c)/2": ("group", [[2, -1, -1]]),
    "successive times": ("time", "successive"),
    "time in group a": np.eye(3, 12) - np.eye(3, 12, 1),
}


def draw(rng: Rng, width: int = 4, correlations: Any = CORRELATIONS, times: int = 1) -> list[Any]:
    lags = np.abs(np.subtract.outer(np.arange(width), np.arange(width)))
    return [
        rng.standard_normal((times * size, width)) @ np.linalg.cholesky(variance * each**lags).T
        for size, variance, each in zip(SIZES, VARIANCES, correlations, strict=True)
    ]


def _anova(samples: list[Any], rng: Rng, **options: Any) -> Any:
    data = dict(zip(TIMES, np.vstack(samples).T, strict=True), group=np.repeat(list("abc"), SIZES))
    return anova(data, response=TIMES, between="group", n_resamples=DRAWS, rng=rng, **options)


def welch(rng: Rng) -> PValues:
    samples = draw(rng)
    return {
        (f"means, {method}", "group"): sample_test(GROUPS, *samples, method=method).pvalue
        for method in ("box", "welch")
    }


def pearson(rng: Rng) -> PValues:
    samples = draw(rng, MANY_TIMES)
    return {
        (f"{MANY_TIMES} times, pearson", name): sample_test(h, *samples, method="pearson").pvalue
        for name, h in MANY.items()
    }


def correlations(rng: Rng) -> PValues:
    found: PValues = {}
    for times, scheme in ((1, "parametric"), (1, "wild"), (5, None)):
        samples, name = draw(rng, 4, (0.6,) * 3, times), f"equal, {times} × the sizes"
        options: Any = {"estimand": "correlation", "resampling": scheme, "n_resamples": DRAWS}
        result = sample_test(EQUAL_CORRELATIONS, *samples, rng=rng, **options)
        if scheme:
            found[f"correlations, {scheme}", name] = result.resampling_pvalue
        found["correlations, box", name] = result.pvalue
    return found


def correlations_in_large_groups(rng: Rng) -> PValues:
    result = sample_test(EQUAL_CORRELATIONS, *draw(rng, 4, (0.6,) * 3, 10), estimand="correlation")
    return {("correlations, box", "equal, 10 × the sizes"): result.pvalue}


def _noted(design: str, result: Any) -> PValues:
    """A note counts as a rejection, so that its share is listed like a rate."""
    return {(design, "has a note"): float(not result.notes)}


def _autoregressive(width: int) -> Any:
    return 0.6 ** np.abs(np.subtract.outer(np.arange(width), np.arange(width)))


def _shapes(rng: Rng, size: int) -> dict[str, Any]:
    root = np.linalg.cholesky(_autoregressive(4)).T
    return {
        "normal": rng.standard_normal((size, 4)) @ root,
        "exponential": rng.exponential(size=(size, 4)) @ root,
    }


def jackknife(rng: Rng) -> PValues:
    found: PValues = {}
    for shape, pooled in _shapes(rng, sum(SIZES)).items():
        design, samples = f"equal correlations, {shape}", np.split(pooled, np.cumsum(SIZES[:-1]))
        test = partial(sample_test, EQUAL_CORRELATIONS, *samples, estimand="correlation")
        default = test()
        found |= {(design, "delta"): default.pvalue} | _noted(design, default)
        found[design, "jackknife"] = test(variance="jackknife").pvalue
    return found


def one_correlation(rng: Rng) -> PValues:
    sample, design = rng.standard_normal((10, 2)), "one correlation, n = 10"
    test = partial(sample_test, [[1.0]], sample, estimand="correlation", variance="jackknife")
    result = test()
    return _noted(design, result) | {
        (design, "jackknife"): result.pvalue,
        (design, "welch, p < 0.01"): 5 * test(method="welch").pvalue,
    }


def given_covariance(rng: Rng) -> PValues:
    found: PValues = {}
    given = Hypothesis(np.eye(10), _autoregressive(4)[np.triu_indices(4)])
    for shape, sample in _shapes(rng, 25).items():
        design = f"given covariance, {shape}"
        test = partial(sample_test, given, sample, estimand="covariance")
        default = test(resampling="parametric", n_resamples=DRAWS, rng=rng)
        welch = test(method="welch").pvalue
        found |= {(design, "box"): default.pvalue} | _noted(design, test())
        found[design, "parametric"] = default.resampling_pvalue
        found |= {(design, "welch"): welch, (design, "welch, p < 0.01"): 5 * welch}
    return found


def small_groups(rng: Rng) -> PValues:
    found: PValues = {}
    root = np.linalg.cholesky(_autoregressive(3)).T
    for sizes, deviations in ((5, 10, 10), (3, 1, 1)), ((6,), (1,)):
        values = rng.standard_normal((sum(sizes), 3)) @ root
        data = dict(zip(TIMES, values.T * np.repeat(deviations, sizes), strict=False))
        data["group"], design = np.repeat(range(len(sizes)), sizes), f"n = {sizes}"
        test = partial(anova, data, response=TIMES[:3], between=["group"] * (len(sizes) > 1))
        found |= _noted(design, test(within="time"))
        for name, effect in test(resampling="parametric", n_resamples=DRAWS, rng=rng).items():
            found[design, f"{name}, F"] = effect.pvalue
            found[design, f"{name}, parametric"] = effect.resampling_pvalue
    return found


def unequal_ranks(rng: Rng) -> PValues:
    """The means are additive, and so are the unweighted relative effects."""
    a, b = np.repeat([[0, 0, 1, 1], [0, 1, 0, 1]], (20, 40, 40, 100), axis=1)
    data = {"a": a, "b": b, "y": rng.normal(10 - a - b, 0.4)}
    test = partial(anova, data, response="y", between=["a", "b"])
    mid, design = test(ranks=True), "2×2, interaction"
    return _noted(design, mid) | {
        (design, "mid-ranks"): mid["a:b"].pvalue,
        (design, "pseudo-ranks"): test(ranks="pseudo")["a:b"].pvalue,
    }


def outcomes(rng: Rng) -> PValues:
    samples, found = draw(rng), {}
    for scheme in ("parametric", "wild"):
        effect = _anova(samples, rng, multivariate=True, resampling=scheme)["group"]
        found["MATS, limit law", "group"] = effect.mats_pvalue
        found["WTS, chi-square", "group"] = effect.wts_pvalue
        found[f"MATS, {scheme}", "group"] = effect.resampling_pvalue
        found[f"WTS, {scheme}", "group"] = effect.wts_resampling_pvalue
    return found


def gaps(rng: Rng) -> PValues:
    samples = [np.where(rng.random(each.shape) < MISSING, np.nan, each) for each in draw(rng)]
    result = _anova(samples, rng, missing="available", resampling="wild")
    return {
        (f"available values, {method}", name): getattr(effect, field)
        for method, field in (("F", "pvalue"), ("wild", "resampling_pvalue"))
        for name, effect in result.items()
    }


def own_hypotheses(rng: Rng) -> PValues:
    """A family of intervals that misses a true value counts as a rejection."""
    result = _anova(draw(rng), rng, hypotheses=OWN)
    found: PValues = {("own hypothesis, F", name): result[name].pvalue for name in OWN}
    for factor in ("group", "time"):
        covers = all(row.lower <= 0 <= row.upper for row in result.contrasts(factor))
        found["95% intervals, any miss", f"all pairs of {factor}"] = float(covers)
    return found


# Each with the divisor of its number of runs: the quantiles of contrasts take long.
STUDIES = {
    unequal_ranks: 1,
    small_groups: 1,
    given_covariance: 1,
    jackknife: 1,
    one_correlation: 1,
    correlations: 1,
    correlations_in_large_groups: 1,
    outcomes: 1,
    pearson: 1,
    welch: 1,
    gaps: 1,
    own_hypotheses: 2,
}


def rates(study: Callable[[Rng], PValues], runs: int) -> list[tuple[str, str, str, str]]:
    """Among the runs that gave a p-value, which are counted too."""
    rng = np.random.default_rng(2025)
    rejected: Counter[tuple[str, str]] = Counter()
    counted: Counter[tuple[str, str]] = Counter()
    for _ in range(runs):
        try:
            found = {key: pvalue for key, pvalue in study(rng).items() if pvalue is not None}
        except InputError:  # a cell was left with one value
            continue
        counted.update(found.keys())
        rejected.update(key for key, pvalue in found.items() if pvalue <= 0.05)
    return [(*key, f"{rejected[key] / count:.1%}", f"{count:,}") for key, count in counted.items()]


def table(runs: int = RUNS) -> None:
    rows = (row for study, share in STUDIES.items() for row in rates(study, runs // share))
    print_table("Type I error of further methods", ("method", "hypothesis", "rate", "runs"), rows)


if __name__ == "__main__":
    table(*map(int, sys.argv[1:]))
