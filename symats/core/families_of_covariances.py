"""Structures of a covariance or correlation matrix, as hypotheses on its upper triangle."""

from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from symats.arithmetic import Array
from symats.arithmetic.arrays import positive_whole
from symats.arithmetic.quiet import quietly
from symats.core.families import MAX_ENTRIES, check_kind
from symats.core.hypothesis import Hypothesis
from symats.core.inputs.gathering import one_number, truth
from symats.core.state import with_parameter
from symats.core.structured import (
    Structured,
    centering,
    identity,
    kron,
    kronecker_of,
    ones,
    structured,
)
from symats.errors import InputError, LimitError
from symats.matrices.blocks import Blocks, Sum
from symats.matrices.dense import Dense
from symats.matrices.sizes import Size, checked_size, has_symbols
from symats.matrices.values import Values

if TYPE_CHECKING:
    import sympy

STRUCTURE_KINDS = ("trace", "diagonal", "spherical", "compound", "toeplitz", "banded")


@quietly
def covariance_structure(
    kind: str,
    p: "int | sympy.Expr",
    *,
    value: "float | Fraction | str | sympy.Expr | None" = None,
    bandwidth: int | None = None,
    correlation: bool = False,
) -> Hypothesis:
    """The hypothesis that a p×p covariance matrix V has this structure.

    θ is the upper triangle of V by rows, without the diagonal for a correlation matrix. "trace"
    says tr V = value, and "banded" that entries more than `bandwidth` off the diagonal are zero.
    p may be a symbol, but not for "toeplitz" and "banded".

    >>> covariance_structure("diagonal", 2).H
    Matrix([[0, 1, 0]])
    """
    rows, right = structure_rows(kind, p, value, bandwidth, truth(correlation, "correlation"))
    if not isinstance(rows, Structured):
        rows = structured(Dense.of(Values("H", rows, "exact")))
    made = Hypothesis(rows, right, arithmetic="exact")
    return with_parameter(made, "vech⁻(R)" if correlation else "vech(V)")


def structure_rows(
    kind: str, p: object, value: object, bandwidth: object, correlation: bool
) -> tuple[Any, Any]:
    """H in integers and fractions, and y unless it is zero. For a symbol p, both are structured."""
    check_kind(kind, STRUCTURE_KINDS, "covariance structure")
    _check_option("value", value, "trace", kind, "the trace that is claimed")
    _check_option("bandwidth", bandwidth, "banded", kind, "the last lag that may be nonzero")
    if has_symbols(p) and kind not in ("toeplitz", "banded"):
        return _for_all_sizes(kind, checked_size(p), value, correlation)
    lags = _lags(p, correlation)
    if kind == "trace":
        trace, marks = _claimed_trace(value, correlation), (lags == 0).astype(int)
        return np.outer(marks, marks).astype(object), [trace if mark else 0 for mark in marks]
    last = int(lags.max())
    free = _bandwidth(bandwidth, last) if kind == "banded" else 0
    equal = [lags == 0] if kind in ("spherical", "compound", "toeplitz") else []
    if kind == "compound":
        equal.append(lags > 0)
    if kind == "toeplitz":
        equal.extend(lags == lag for lag in range(1, last + 1))
    blocks = [_equal(chosen) for chosen in equal if chosen.sum() > 1]
    if kind not in ("compound", "toeplitz"):
        blocks.append(np.eye(len(lags), dtype=int)[lags > free].astype(object))
    if not sum(map(len, blocks)):
        matrix = "correlation" if correlation else "covariance"
        raise InputError(
            f"Every {p}×{p} {matrix} matrix is {kind}, so there is nothing to test. "
            "Choose another structure, or more variables."
        )
    return np.vstack(blocks), None


def _for_all_sizes(
    kind: str, p: Size, value: object, correlation: bool
) -> tuple[Structured, Structured | None]:
    """The variances are one block of θ, and the covariances another."""
    pairs = checked_size(p * (p - 1) / 2)
    if kind == "trace":
        marks = structured(
            Blocks((((kronecker_of(ones(1, p)),), ()),), (1,), (p, pairs), (None, p))
        )
        return kron(marks.T, marks), marks.T * _claimed_trace(value, correlation)
    covariances = centering(pairs) if kind == "compound" else identity(pairs)
    if correlation:
        return covariances, None
    cells: list[tuple[Sum, ...]] = [((kronecker_of(centering(p)),), ())] * (kind != "diagonal")
    cells.append(((), (kronecker_of(covariances),)))
    return structured(Blocks(tuple(cells), (p, pairs)[-len(cells) :], (p, pairs), (None, p))), None


def _check_option(name: str, given: object, owner: str, kind: str, meaning: str) -> None:
    if kind == owner and given is None:
        raise InputError(f'"{owner}" needs {name}=, {meaning}.')
    if kind != owner and given is not None:
        raise InputError(f'{name} belongs to "{owner}", not to "{kind}". Leave it out.')


def _lags(p: object, correlation: bool) -> Array:
    """k − j for each entry (j, k) of θ."""
    count, least = positive_whole(p), 1 + correlation
    if count is None or count < least:
        raise InputError(
            f"p is the number of variables: a fixed whole number, at least {least}; got {p!r}."
        )
    if (count * (count + 1) // 2 - count * correlation) ** 2 > MAX_ENTRIES:
        raise LimitError(
            f"A structure on {count:,} variables is past the limit of {MAX_ENTRIES:,} entries in "
            "H, which allows 44 variables. Build H as a NumPy array."
        )
    rows, columns = np.triu_indices(count, int(correlation))
    return columns - rows


def _bandwidth(given: object, last: int) -> int:
    is_zero = isinstance(given, int | np.integer) and not isinstance(given, bool) and given == 0
    width = 0 if is_zero else positive_whole(given)
    if width is None:
        raise InputError(f"bandwidth must be a whole number that is not negative; got {given!r}.")
    if width >= last > 0:
        raise InputError(
            f"A bandwidth of {width} leaves every entry free, as the largest lag is {last}. "
            f"Choose at most {last - 1}."
        )
    return width


def _claimed_trace(value: object, correlation: bool) -> Any:
    """The γ in hhᵀθ = γ·h, where h marks the variances."""
    if correlation:
        raise InputError(
            "The trace of a correlation matrix is always p. Leave out correlation=True."
        )
    trace = one_number(value, "value")
    if trace.is_negative if hasattr(trace, "is_negative") else trace < 0:
        raise InputError(f"value is a sum of variances, so it cannot be negative; got {value}.")
    return trace


def _equal(chosen: Array) -> Array:
    """The centering matrix on the chosen entries."""
    places = np.flatnonzero(chosen)
    block = np.zeros((len(places), len(chosen)), dtype=object)
    block[:, places] = Fraction(-1, len(places))
    block[np.arange(len(places)), places] = 1 - Fraction(1, len(places))
    return block
