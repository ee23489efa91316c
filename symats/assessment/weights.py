"""The nonzero eigenvalues of HᵀH and their directions, one Kronecker factor at a time."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import reduce
from typing import TYPE_CHECKING

import numpy as np

from symats.arithmetic import DEFAULT_DIGITS, Array, InexactArithmetic, Scalar, inexact_kernel
from symats.arithmetic.arrays import constant, entrywise, filled
from symats.core.evaluation.accuracy import PROMISED
from symats.core.structured import Structured, kronecker_of
from symats.errors import AccuracyWarning, InputError, LimitError, warn
from symats.matrices.closed_forms import Compound
from symats.matrices.dense import Dense
from symats.matrices.factors import Factor
from symats.matrices.kronecker import Kronecker
from symats.matrices.naming import require_fixed
from symats.matrices.sizes import has_symbols, is_zero
from symats.theory import choice

if TYPE_CHECKING:
    from symats.assessment.all_sizes import WeightFormulas

MAX_LISTED = 1_000_000
_GUARDED_RANK = 8  # up to here, exact input gets guard digits, so that a weight of 3/4 is 0.75
_MAX_PRECISE_RANK = 60
_MAX_DIGITS = 3200
_CLOSE = 100  # a spread within this many times the rounding is a close call
_WIDEST_TIE = 1e-12  # however few digits are asked for, weights further apart are told apart
_SYMBOLS = (
    "H is not uniform for general values of its symbols, so its weights and their directions "
    "need numbers. Put in numbers, with subs in Python."
)


@dataclass(frozen=True)
class FactorWeights:
    factor: Factor
    shares: Array  # descending
    counts: tuple[int, ...]  # how often each occurs
    ends: tuple[Array, Array] | None = None  # the extreme directions, where no formula gives them
    spread: float = 0.0  # of weights that count as equal

    @property
    def uniform(self) -> bool:
        return len(self.shares) == 1

    @property
    def imbalance(self) -> Scalar:
        return self.shares[0] / self.shares[-1]


@dataclass(frozen=True)
class Weights:
    """The eigenvalues of a Kronecker product are the products of those of its factors."""

    kernel: InexactArithmetic
    parts: tuple[FactorWeights, ...]
    general: Structured | None = None  # for symbolic sizes, which have formulas and no parts
    formulas: "WeightFormulas | None" = None

    @property
    def uniform(self) -> bool:
        if self.formulas:
            return self.formulas.exceptions is None
        return all(part.uniform for part in self.parts)

    @property
    def rank(self) -> int:
        return math.prod(part.factor.rank for part in self.parts)

    @property
    def spread(self) -> float:
        return sum(part.spread for part in self.parts)

    def extreme(self, end: int) -> Scalar:
        """The largest share for 0, and the smallest for -1."""
        return math.prod(part.shares[end] for part in self.parts)

    @property
    def imbalance(self) -> Scalar:
        if self.general is not None and not self.uniform:
            require_fixed(kronecker_of(self.general), "The ratio of the extreme weights")
        return math.prod(part.imbalance for part in self.parts)

    def shares(self) -> Array:
        if self.general is not None:
            require_fixed(kronecker_of(self.general), "A list of the weights")
        _check_length(self.rank, "weights")
        listed = reduce(np.kron, (part.shares for part in self.parts))
        counts = reduce(np.kron, (np.array(part.counts) for part in self.parts))
        order = np.argsort(listed)[::-1]
        return listed[order].repeat(counts[order])

    def direction(self, end: int) -> Array:
        if self.general is not None:
            require_fixed(kronecker_of(self.general), "The direction of a weight")
        _check_length(math.prod(part.factor.shape[1] for part in self.parts), "entries")
        vectors = (
            _known_direction(part.factor, end, self.kernel) if part.ends is None else part.ends[end]
            for part in self.parts
        )
        return reduce(np.kron, vectors) + 0


def weights_of(matrix: Kronecker, digits: int | None) -> Weights:
    kernel = inexact_kernel(digits)
    if any(each.kind == "effects" for each in matrix.factors):
        raise LimitError(
            "This sum is too large to be assessed by its entries. Give its sizes as symbols, which "
            "gives the weights as formulas."
        )
    found = Weights(kernel, tuple(_of_factor(factor, kernel) for factor in matrix.factors))
    if not (found.extreme(-1) > 0 and found.imbalance < math.inf):
        raise LimitError("The weights are outside the range of floats. Ask for digits.")
    return found


def unrounded(factor: Factor, kernel: InexactArithmetic) -> Factor:
    """In more digits. A float stands for the binary number that it holds, as in the statistics."""
    if isinstance(factor, Dense) and factor.kernel.name == "float":
        entries = factor.kernel.scale(factor.weights, factor.rows)
        factor = replace(
            factor,
            own_weights=np.ones(len(entries)),
            own_rows=entrywise(Fraction, entries),
            form=None,
        )
    return factor.convert(kernel)


def resolution(factor: Factor) -> Scalar:
    """The relative change of HᵀH that is none. A wide rank tolerance must not cost digits here."""
    return min(8 * max(factor.tolerance, factor.kernel.epsilon), PROMISED)


def imbalance_of(factor: Factor) -> Scalar:
    values = _eigen(factor, factor.kernel.digits)[1]
    return values[0] / values[-1]


def _check_length(length: int, what: str) -> None:
    if length > MAX_LISTED:
        raise LimitError(
            f"Listing {length:,} {what} is past the limit of {MAX_LISTED:,}. "
            "Assess each Kronecker factor by itself: weights and directions multiply."
        )


def _of_factor(factor: Factor, kernel: InexactArithmetic) -> FactorWeights:
    equal = FactorWeights(factor, filled(kernel, 1, Fraction(1, factor.rank)), (factor.rank,))
    if gram := _unequal_gram(factor):
        return _of_compound(factor, gram, kernel)
    if not factor.is_dense or factor.rank == 1:
        return equal
    if not factor.kernel.epsilon:
        if _is_exactly_uniform(factor.root("echelon")):
            return equal
        if any(value.free_symbols for value in (*factor.weights, *factor.rows.flat)):
            raise InputError(_SYMBOLS)
    used, values, directions = _eigen(factor, kernel.digits)
    spread = 1 - values[-1] / values[0]
    if factor.kernel.epsilon and _is_nearly_uniform(factor, spread):
        return replace(equal, spread=float(spread))
    tie = min(1000 * max(factor.kernel.epsilon, used.epsilon), _WIDEST_TIE, spread / 4)
    noise = min(1000 * max(factor.kernel.epsilon, kernel.epsilon), _WIDEST_TIE)
    first, last = (
        kernel.array(_representative(used, directions[np.abs(values / value - 1) <= tie], noise))
        for value in (values[0], values[-1])
    )
    return FactorWeights(
        factor, kernel.array(values / values.sum()), (1,) * len(values), (first, last)
    )


def _unequal_gram(factor: Factor) -> Compound | None:
    """The Gram matrix αI + βJ of a closed form that weighs the mean unlike the contrasts."""
    gram = factor.gram.compound if factor.coefficients and not factor.is_number else None
    return None if gram is None or is_zero(gram.beta) else gram


def _of_compound(factor: Factor, gram: Compound, kernel: InexactArithmetic) -> FactorWeights:
    if has_symbols(gram.alpha, gram.beta):
        raise InputError(_SYMBOLS)
    values, counts = zip(*gram.eigenvalues[:: -1 if gram.beta > 0 else 1], strict=True)
    shares = np.array([constant(kernel, value / gram.trace) for value in values])
    return FactorWeights(factor, shares, counts)


def _is_exactly_uniform(root: Factor) -> bool:
    return all(root.kernel.vanishes(row, 0).all() for row in choice.uniformity_gaps(root))


def _is_nearly_uniform(factor: Factor, spread: Scalar) -> bool:
    noise = resolution(factor)
    if noise < spread <= _CLOSE * noise and not factor.rounding.tol:
        warn(
            f"That H is not uniform is a close call: its weights differ by {float(spread):.1e} "
            "of their size. To settle it, give exact entries.",
            AccuracyWarning,
        )
    return bool(spread <= noise)


def _eigen(factor: Factor, digits: int | None) -> tuple[InexactArithmetic, Array, Array]:
    """Descending eigenvalues up to a common scale, and eigenvectors as rows."""
    rank, is_exact = factor.rank, not factor.kernel.epsilon
    is_small = rank <= _MAX_PRECISE_RANK and min(factor.shape) <= 2 * _MAX_PRECISE_RANK
    if digits is None and not (is_exact and rank <= _GUARDED_RANK):
        kernel = inexact_kernel(None)
        entries = factor.convert(kernel).balanced().rows
        _, singular, directions = np.linalg.svd(entries, full_matrices=False)
        doubt = _doubt(singular[:rank] / singular[0], is_exact)
        if doubt and not is_small:
            warn(f"{doubt}. Use digits.", AccuracyWarning)
        if not doubt or not is_small:
            return kernel, singular[:rank] ** 2, directions[:rank]
    return _precise_eigen(factor, digits or 17)


def _doubt(singular: Array, is_exact: bool) -> str | None:
    """What floats get wrong. A direction is off by their rounding over the gap to the next one."""
    if not singular[-1] > 1e-7:
        return (
            "The least weights may have fewer than six correct digits, since H is so "
            "ill-conditioned"
        )
    gaps = np.concatenate([1 - singular, singular - singular[-1]])
    # Exact input gets here only if it is not uniform, so its two ends are never a tie.
    if ((gaps > _WIDEST_TIE) & (gaps < 1e-9)).any() or (is_exact and gaps.max() < 1e-9):
        return (
            "The favoured and neglected departures may have fewer than six correct digits, since "
            "other weights are so close to theirs"
        )
    return None


def _precise_eigen(factor: Factor, wanted: int) -> tuple[InexactArithmetic, Array, Array]:
    source = factor if factor.kernel.name == "float" else factor.root("echelon")
    digits = max(wanted, DEFAULT_DIGITS)
    while digits <= max(wanted, _MAX_DIGITS):
        kernel = inexact_kernel(digits)
        rows = unrounded(source, kernel).rows
        is_tall = len(rows) > rows.shape[1]
        short = rows.T if is_tall else rows
        values, vectors = kernel.eigen(kernel.multiply(short, short.T))
        order = np.argsort(values)[::-1][: factor.rank]
        values, vectors = values[order], vectors.T[order]
        # The kernel works with more than twice its digits.
        least = values[-1] if factor.kernel.epsilon else min(values[-1], values[0] - values[-1])
        if least > values[0] * kernel.epsilon:
            if not is_tall:
                vectors = kernel.multiply(vectors, rows) / values[:, None] ** 0.5
            return kernel, values, vectors
        digits *= 4
    raise LimitError(
        f"The weights of H differ by too much, or too little, for {_MAX_DIGITS:,} digits. "
        "Rescale its rows."
    )


def _representative(kernel: InexactArithmetic, space: Array, noise: Scalar) -> Array:
    """The unit vector of an eigenspace nearest to an axis, so that no rounding chooses it."""
    lengths = (space**2).sum(axis=0)
    axis = np.flatnonzero(lengths >= lengths.max() * (1 - 1e-9))[0]
    vector = kernel.multiply(space[:, axis][None], space)[0] / lengths[axis] ** 0.5
    vector[np.abs(vector) <= noise] = constant(kernel, 0)
    signed: Array = vector if vector[np.flatnonzero(vector)[0]] > 0 else -vector
    return signed


def _known_direction(factor: Factor, end: int, kernel: InexactArithmetic) -> Array:
    """The unit vector at one end of the weights of a closed form, or of a uniform factor."""
    width, gram = factor.shape[1], _unequal_gram(factor)
    if factor.is_dense:
        row = factor.root("echelon").rows[0]
        if not factor.kernel.epsilon and any(value.free_symbols for value in row):
            raise InputError(_SYMBOLS)
        vector = kernel.array(row)
    elif factor.kind == "ones" or (gram and bool(gram.beta > 0) == (end == 0)):
        vector = filled(kernel, width, 1)
    else:
        vector = filled(kernel, width, 0)
        vector[0] = constant(kernel, 1)
        if gram or factor.rank < width:
            vector[1] = -vector[0]
    unit: Array = vector / kernel.norm(vector)
    return unit
