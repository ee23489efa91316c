"""Random problems, and their statistics from the definitions in fractions.

From symats come only the kinds of hard matrices and the way to pass a Kronecker product: no answer.
"""

import os
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

import mpmath
import numpy as np

import symats
from symats.core.structured import entries_given
from symats.testing.generators import identity, in_units, nearly_dependent, nearly_singular, powers

MPF = mpmath.mpf
KINDS = ("exact", "float32", "float64", "mpmath")


def seeds(default):
    """SYMATS_CASES sets their number, and SYMATS_FIRST_CASE splits a long run."""
    first = int(os.environ.get("SYMATS_FIRST_CASE", 0))
    return range(first, first + int(os.environ.get("SYMATS_CASES", default)))


def fraction(value):
    if hasattr(value, "_mpf_") and not hasattr(value, "free_symbols"):
        sign, mantissa, exponent, _ = value._mpf_
        return (-1) ** sign * int(mantissa) * Fraction(2) ** int(exponent)
    if isinstance(value, float | np.floating):
        return Fraction(float(value))
    return Fraction(int(value.numerator), int(value.denominator))


def fractions(values):
    array = np.array(values, dtype=object)
    return np.array([fraction(each) for each in array.flat], dtype=object).reshape(array.shape)


def as_kind(exact, kind):
    """What a user would pass, and the numbers that this is."""
    if kind == "exact":
        return exact.tolist(), exact
    if kind == "mpmath":
        with mpmath.workdps(60):
            flat = [mpmath.mpf(each.numerator) / each.denominator for each in exact.flat]
        given = np.array(flat, dtype=object).reshape(exact.shape).tolist()
    else:
        given = exact.astype(float).astype(kind)
    return given, fractions(given)


def echelon(matrix):
    """The nonzero rows of the reduced echelon form, and their leading columns."""
    rows, pivots = matrix.copy(), []
    for column in range(rows.shape[1]):
        top = len(pivots)
        below = [row for row in range(top, len(rows)) if rows[row, column]]
        if below:
            rows[[top, below[0]]] = rows[[below[0], top]]
            rows[top] = rows[top] / rows[top, column]
            for row in range(len(rows)):
                if row != top and rows[row, column]:
                    rows[row] = rows[row] - rows[row, column] * rows[top]
            pivots.append(column)
    return rows[: len(pivots)], pivots


def solve(matrix, right):
    return echelon(np.column_stack([matrix, right]))[0][:, -1]


@dataclass
class Case:
    given: tuple  # H, y, x and Σ as they are passed
    H: np.ndarray
    y: np.ndarray
    x: np.ndarray
    cov: np.ndarray
    reduced: bool
    kinds: set

    def without_rounding(self, rank):
        """With the singular values of H dropped that are only rounding, then also those of Σ.

        A rank is what it seems only in exact input.
        """
        case = self
        if rank < len(echelon(self.H)[1]):
            left, values, _ = np.linalg.svd(self.H.astype(float))
            if values[rank] < 1e-5 * values[0]:
                rotation = fractions(left[:, :rank].T)
                case = replace(case, H=rotation @ self.H, y=rotation @ self.y)
                yield case
        deviations = np.sqrt(self.cov.diagonal().astype(float))
        divisors = np.where(deviations > 0, deviations, 1)
        values, vectors = np.linalg.eigh(self.cov.astype(float) / divisors / divisors[:, None])
        # Only rounded entries excuse anything, and only single precision more than 5 roundings.
        given = self.given[3]
        arrays = entries_given(given) if isinstance(given, symats.Structured) else [np.array(given)]
        is_exact = not any(isinstance(each.flat[0], float | np.floating | MPF) for each in arrays)
        is_single = any(each.dtype == "f4" for each in arrays)
        noise = 5 * 2.0**-52 * np.linalg.norm(values)
        noise = 1e-6 if is_single and values[0] < -noise else noise
        is_turned = case is not self
        if values[0] < noise and (is_turned or not is_exact):
            kept = values > noise
            factor = fractions(vectors[:, kept] * np.sqrt(values[kept]) * deviations[:, None])
            case = replace(case, cov=factor @ factor.T)
            if is_turned:  # the rounded rotation has blurred the zeros of M
                values, vectors = np.linalg.eigh(case.variance.astype(float))
                rotation = fractions(vectors[:, values > 1e-14 * values[-1]].T)
                case = replace(case, H=rotation @ case.H, y=rotation @ case.y)
            yield case
            yield case.sharpened()

    def sharpened(self):
        """Without the pivots of M that are the square of the rounding in a factor of Σ."""
        terms = (abs(self.H) @ abs(self.cov) @ abs(self.H).T).diagonal()
        case, rest = replace(self), self.variance
        for at, size in enumerate(terms):
            if rest[at, at] > size * Fraction(1, 10**28):
                rest = rest - np.outer(rest[at], rest[at]) / rest[at, at]
        case.variance = self.variance - rest
        return case

    @cached_property
    def residual(self):
        return self.H @ self.x - self.y

    @cached_property
    def variance(self):
        return self.H @ self.cov @ self.H.T

    @cached_property
    def statistics(self):
        ats, trace = self.residual @ self.residual, self.variance.trace()
        if not trace:
            return {"ats": ats}
        freedom = trace**2 / (self.variance**2).sum()
        return {"ats": ats, "ats_s": ats / trace, "ats_f": ats / trace * freedom, "df": freedom}

    @cached_property
    def wald(self):
        """With the independent columns B of M, M⁺ = B(BᵀMB)⁻¹Bᵀ."""
        pivots = echelon(self.variance)[1]
        basis = self.variance[:, pivots]
        if len(pivots) == len(basis):
            return self.residual @ solve(self.variance, self.residual), len(pivots)
        if not pivots:
            return 0, 0
        along = basis.T @ self.residual
        return along @ solve(basis.T @ self.variance @ basis, along), len(pivots)

    @cached_property
    def law(self):
        """The eigenvalues of M/tr M, and the squared means along their eigenvectors."""
        trace = self.variance.trace()
        shares, vectors = np.linalg.eigh((self.variance / trace).astype(float))
        signs = np.array([1 if each > 0 else -1 for each in self.residual])
        mean = signs * np.sqrt((self.residual**2 / trace).astype(float))
        return shares, (mean @ vectors) ** 2


def kind_of(rng, kinds):
    kinds.add(kind := KINDS[rng.choice(4, p=[0.3, 0.15, 0.45, 0.1])])
    return kind


def structured(rng, kinds, draw, pattern):
    """A Kronecker product of a closed form and a plain matrix of two columns."""
    size = int(rng.integers(2, 4)) if pattern is None else pattern
    name = rng.choice(["identity", "centering", "ones"], p=[0.45, 0.45, 0.1])
    identity, ones = fractions(np.eye(size, dtype=int)), fractions(np.ones((size, size), int))
    entries = {"identity": identity, "centering": identity - ones / size, "ones": ones}[name]
    given, exact = as_kind(draw(rng, 2), kind_of(rng, kinds))
    return symats.kron(getattr(symats, name)(size), given), np.kron(entries, exact)


def integers(rng, *shape, size=4):
    return rng.integers(-size, size + 1, shape).astype(object) * Fraction(1)


def _scales(rng, count, chance, most):
    base = Fraction(int(rng.choice([2, 10])))
    spread = int(rng.integers(1, most + 1)) if rng.random() < chance else 0
    return np.array([base ** int(power) for power in rng.integers(-spread, spread + 1, count)])


def hard_matrix(rng, width):
    height, shape = int(rng.integers(1, width + 2)), rng.integers(5)
    matrix = integers(rng, height, width)
    if shape == 0:  # contrasts, which cancel an offset
        matrix[:, -1] -= matrix.sum(axis=1)
    elif shape == 1:
        matrix = powers(int(10 ** rng.uniform(0, 3.4)), height, width)
    elif shape == 2:
        matrix = nearly_dependent(matrix, int(rng.integers(5, 45)))
    elif shape == 3 and height > 1:  # dependent rows
        matrix[-1] = matrix[:-1].sum(axis=0)
    matrix[0, 0] += not matrix.any()
    return np.asarray(matrix * _scales(rng, height, 0.2, 8)[:, None] * _scales(rng, width, 0.2, 8))


def hard_covariance(rng, width):
    shape = rng.integers(6)
    factor = integers(rng, width, width if shape < 3 else int(rng.integers(1, width + 1)))
    covariance = factor @ factor.T
    if shape < 2:
        covariance = covariance + identity(width)
    elif shape == 2:  # a common part, which contrasts cancel
        covariance = covariance + identity(width) + 10 ** int(rng.integers(3, 17))
    elif shape < 5:
        covariance = nearly_singular(covariance, int(rng.integers(5, 70)))
    return in_units(covariance, _scales(rng, width, 0.4, 7))


def hard_case(seed):
    rng, kinds = np.random.default_rng([1, seed]), set()
    if is_product := rng.random() < 0.15:
        given_matrix, matrix = structured(rng, kinds, hard_matrix, None)
    else:
        given_matrix, matrix = as_kind(
            hard_matrix(rng, int(rng.integers(2, 6))), kind_of(rng, kinds)
        )
    width = matrix.shape[1]
    if is_product and rng.random() < 0.5:
        given_cov, cov = structured(rng, kinds, hard_covariance, width // 2)
    else:
        given_cov, cov = as_kind(hard_covariance(rng, width), kind_of(rng, kinds))
    # x lies a few standard deviations from a solution, which may be far from 0.
    offset = Fraction(10 ** int(rng.integers(0, 19))) if rng.random() < 0.6 else Fraction(0)
    solution = offset * (integers(rng, width) if rng.random() < 0.5 else fractions([1] * width))
    deviations = fractions(np.sqrt(cov.diagonal().astype(float)).astype("f4"))
    step = integers(rng, width, size=30) / 8 * deviations * (rng.random() < 0.95)
    given_x, x = as_kind(solution + step, kind_of(rng, kinds))
    given_y, y = as_kind(matrix @ solution, kind_of(rng, kinds))
    given = given_matrix, given_y if y.any() else None, given_x, given_cov
    return Case(given, matrix, y, x, cov, rng.random() < 0.1, kinds)


def ordinary_case(seed):
    """Contrasts or a well-conditioned H, means of moderate size, and a Σ far from singular."""
    rng, kinds = np.random.default_rng([2, seed]), set()
    width, shape = int(rng.integers(2, 8)), rng.integers(4)
    identity = np.eye(width, dtype=int)
    if shape == 0:
        matrix = fractions(identity) - Fraction(1, width)
    elif shape == 1:
        matrix = fractions([a - b for at, a in enumerate(identity) for b in identity[:at]][:8])
    else:
        height = int(rng.integers(1, width + 1))
        rows = np.linalg.qr(rng.standard_normal((width, height)))[0].T
        matrix = fractions((rows * rng.uniform(1, 5, (height, 1))).round(rng.choice([2, 4, 17])))
    given_matrix, matrix = as_kind(matrix, kind_of(rng, kinds))
    units = 10.0 ** rng.uniform(-3, 3) * rng.uniform(1, 10, width)
    sample = rng.standard_normal((5 * width + 10, width)) + rng.standard_normal((5 * width + 10, 1))
    covariance = np.cov((sample * units).T)
    if rng.random() < 0.3:
        covariance = np.vectorize(lambda entry: float(f"{entry:.4g}"))(covariance)
    given_cov, cov = as_kind(fractions(covariance), kind_of(rng, kinds))
    solution = fractions(rng.integers(-3, 4, width) * int(rng.random() < 0.5))
    point = solution + fractions(units * (rng.standard_normal(width) + rng.choice([0, 100])))
    given_x, x = as_kind(point if rng.random() < 0.9 else solution, kind_of(rng, kinds))
    is_exact = isinstance(given_matrix, list) and isinstance(given_matrix[0][0], Fraction)
    given_y, y = as_kind(matrix @ solution, "exact" if is_exact else "float64")
    given = given_matrix, given_y if y.any() else None, given_x, given_cov
    return Case(
        given, matrix, y, x, cov, rng.random() < 0.3, kinds if is_exact else kinds | {"float64"}
    )
