"""Six digits or a warning on hard input, and no warning on ordinary input.

For a long run: SYMATS_CASES=50000 pytest -s tests/inference/test_promise.py -k hard
"""

import warnings
from collections import Counter
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from scipy.special import chdtrc

import symats
from symats import AccuracyWarning, RankWarning, SymatsError, WeightedChiSquare
from tests.hunting import echelon, fraction, fractions, hard_case, ordinary_case, seeds

SIX_DIGITS = Fraction(1, 10**6)
METHODS = ("weighted", "box", "wald")


def expected_pvalue(case, method):
    """The tail probabilities have tests of their own; here they get exact arguments."""
    if method == "wald":
        return chdtrc(case.wald[1], float(case.wald[0]))
    if method == "box":
        return chdtrc(float(case.statistics["df"]), float(case.statistics["ats_f"]))
    shares = case.law[0]
    return WeightedChiSquare(shares[shares > 1e-14]).sf(float(case.statistics["ats_s"]))


def expected_power(case):
    shares, squares = case.law
    varies = shares > 1e-14
    critical = WeightedChiSquare(shares[varies]).isf(0.05)
    law = WeightedChiSquare(shares[varies], nc=squares[varies] / shares[varies])
    return law.sf(critical - squares[~varies].sum())


def questions(case, seed):
    """Each with a call, and what the numbers that it returns should be."""
    *_, x, cov = case.given
    yield "ats", lambda h: [h.ats(x)], lambda case, *_: [case.statistics["ats"]]
    yield "ats_s", lambda h: [h.ats_s(x, cov)], lambda case, *_: [case.statistics["ats_s"]]
    yield "ats_f", lambda h: [h.ats_f(x, cov)], lambda case, *_: [case.statistics["ats_f"]]
    yield "wts", lambda h: [h.wts(x, cov)], lambda *cases: [cases[-1].wald[0]]
    # Probabilities cost the most, so they take turns, and mpmath is asked for few digits.
    if seed % 2:
        return
    digits = 8 if "mpmath" in case.kinds and case.kinds <= {"mpmath", "exact"} else None
    if seed % 8 == 6:
        yield (
            "power",
            lambda h: [symats.power(h, x, cov, digits=digits)],
            lambda case, *_: [expected_power(case)],
        )
        return
    method = METHODS[seed % 8 // 2]

    def test(h):
        found = symats.ats_test(h, x, cov, method=method, digits=digits)
        return [found.ats, found.ats_s, found.ats_f, found.wts, found.df, found.pvalue]

    def expected(*cases):
        """The WTS alone rests on a rank, and takes it from the last case."""
        case, ranked = cases[0], cases[-1]
        df = ranked.wald[1] if method == "wald" else case.statistics["df"]
        values = [case.statistics[name] for name in ("ats", "ats_s", "ats_f")]
        pvalue = expected_pvalue(ranked if method == "wald" else case, method)
        return [*values, ranked.wald[0], df, max(pvalue, 1e-300)]

    yield method, lambda h: _floored(test(h)), expected


def _floored(values):
    return [*values[:-1], max(values[-1], 1e-300)]


def outcome(case, call, expected):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        hypothesis = symats.Hypothesis(*case.given[:2])
        is_reduced = case.reduced and hypothesis.arithmetic != "exact"
        try:
            found = call(hypothesis.reduce() if is_reduced else hypothesis)
        except SymatsError as error:
            if caught:
                return "warned"
            return (
                "refused" if is_refusable(case, hypothesis, error) else f"wrongly refused: {error}"
            )
        if any(each.category in (AccuracyWarning, RankWarning) for each in caught):
            return "warned"
        assert not caught, caught[0]
        if agrees(found, expected(case)):
            return "right"
        if is_reduced:  # it lacks the misfit of a rounded y, and its own entries are input too
            root = hypothesis.reduce()
            own = replace(case, H=fractions(root.H.tolist()), y=fractions(list(root.y)))
            if agrees(found, expected(own)):
                return "right"
        if any(agrees(found, expected(case, m)) for m in case.without_rounding(hypothesis.rank)):
            return "right without rounding noise"
    return f"wrong: {list(map(float, found))} for {list(map(float, expected(case)))}"


def agrees(found, expected):
    pairs = zip(map(fraction, found), map(fraction, expected), strict=True)
    return all(abs(value - right) <= SIX_DIGITS * abs(right) for value, right in pairs)


def is_refusable(case, hypothesis, error):
    if "inconsistent" in str(error):
        return len(echelon(np.column_stack([case.H, case.y]))[1]) > hypothesis.rank
    if "trace" in str(error):
        terms = (case.H**2).sum(axis=0) @ case.cov.diagonal()
        return case.variance.trace() <= terms * Fraction(1, 10**13)
    return False


def hunt(draw, default, allowed):
    counts, faults, whole = Counter(), [], 0
    for seed in seeds(default):
        case = draw(seed)
        results = {name: outcome(case, *rest) for name, *rest in questions(case, seed)}
        counts.update(result.partition(":")[0] for result in results.values())
        whole += set(results.values()) == {"right"}
        faults += [(seed, *each) for each in results.items() if each[1] not in allowed]
    print(f"{len(seeds(default))} cases, {whole} right throughout; calls: {dict(counts)}")
    assert not faults, "\n".join(map(str, faults[:40]))
    return counts


def test_hard_input_is_right_or_warns():
    counts = hunt(hard_case, 100, {"right", "warned", "refused", "right without rounding noise"})
    assert counts["right"] > 0.7 * counts.total()  # warning about everything keeps no promise


def test_ordinary_input_is_right_and_never_warns():
    hunt(ordinary_case, 40, {"right", "right without rounding noise"})


@pytest.mark.parametrize(
    "seed",
    [100954, 103395, 106086, 106256, 112230, 116934, 117409, 637169, 3010028, 3026072, 3045600],
)
def test_true_variances_of_a_few_roundings_are_not_dropped_in_silence(seed):
    case = hard_case(seed)
    (question,) = (rest for name, *rest in questions(case, seed) if name == "wts")
    assert outcome(case, *question) in ("right", "warned")


@pytest.mark.parametrize(("kind", "faint"), [("f4", 1e-4), ("f8", 1e-9)])
@pytest.mark.parametrize("seed", range(5))
def test_a_variance_that_barely_enters_the_rows_is_not_dropped_in_silence(seed, kind, faint):
    """In a basis that is not the variables', Σ = diag(1, 0, 1, 0) and M = diag(1, faint²)."""
    basis = np.linalg.qr(np.random.default_rng(seed).standard_normal((4, 4)))[0]
    cov = (basis[:, ::2] @ basis[:, ::2].T).astype(kind)
    h = symats.Hypothesis(np.array([[1, 0, 0, 0], [0, 1, faint, 0]]) @ basis.T)
    with pytest.warns(RankWarning, match="miss some"):
        h.wts(basis[:, 0] + basis[:, 2], cov)


def test_the_rounding_of_a_single_precision_matrix_does_not_make_a_trace_zero():
    case = hard_case(1014429)
    (question,) = (rest for name, *rest in questions(case, 1) if name == "ats_s")
    assert outcome(case, *question) == "right"


def test_a_variance_of_one_rounding_is_none():
    cov = np.array([[20, -8, -8], [-8, 4, 4], [-8, 4, 4]])
    h, x = symats.Hypothesis([[0, 1, 16], [0, 2, -6]]), [11, 6, 1]
    rounded = cov + np.diag(np.spacing(cov.diagonal()))
    assert h.wts(x, rounded) == pytest.approx(float(h.wts(x, cov.tolist())), rel=1e-9)


@pytest.mark.parametrize("seed", [208892, 704516])
def test_a_wald_tail_that_magnifies_the_rounding_of_a_singular_covariance_warns(seed):
    case = hard_case(seed)
    (question,) = (rest for name, *rest in questions(case, seed) if name == "wald")
    assert outcome(case, *question) == "warned"
