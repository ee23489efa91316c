"""The functions that make a matrix. Each takes the text's arithmetic and evaluated arguments."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from symats.core.families import CONTRAST_KINDS
from symats.core.structured import Structured, centering, identity, ones
from symats.errors import InputError
from symats.reading.languages import builders
from symats.reading.languages.arithmetic import ZERO, Arithmetic, is_scalar
from symats.reading.languages.notation.named_families import (
    hilbert,
    named_contrasts,
    named_structure,
)
from symats.reading.languages.notation.sizes import any_size, fixed_size, is_symbolic


@dataclass(frozen=True)
class Constructor:
    """`counts` are the allowed numbers of arguments; none means any."""

    make: Callable[..., Any]
    counts: tuple[int, ...] = (1,)


def as_matrix(arithmetic: Arithmetic, value: Any) -> Any:
    """An array with two axes, in which a list is a row."""
    return np.atleast_2d(arithmetic.dense(value))


def _kronecker(arithmetic: Arithmetic, *factors: Any) -> Any:
    return arithmetic.kronecker(
        *(f if len(getattr(f, "shape", ())) == 2 else as_matrix(arithmetic, f) for f in factors)
    )


def _ones(arithmetic: Arithmetic, *sizes: Any) -> Any:
    make = ones if any(map(is_symbolic, sizes)) else arithmetic.ones
    return make(any_size(sizes[0]), any_size(sizes[-1]))


def _identity(arithmetic: Arithmetic, count: Any) -> Any:
    return identity(count) if is_symbolic(count) else arithmetic.identity(any_size(count))


def _transposed(arithmetic: Arithmetic, value: Any) -> Any:
    return (value if isinstance(value, Structured) else as_matrix(arithmetic, value)).T


def _short_for(kind: str) -> Constructor:
    return Constructor(lambda arithmetic, levels: named_contrasts(arithmetic, (kind,), levels))


def _zeros(arithmetic: Arithmetic, *sizes: Any) -> Any:
    return arithmetic.filled([fixed_size(sizes[end], "zeros") for end in (0, -1)], ZERO)


def _diagonal(arithmetic: Arithmetic, value: Any) -> Any:
    if is_scalar(value):
        return _identity(arithmetic, value)
    entries = as_matrix(arithmetic, value)
    if 1 not in entries.shape:
        raise InputError("diag takes a size, or the vector of diagonal entries")
    return builders.diagonal(arithmetic, entries.ravel())


# The first argument of these is a word.
WITH_KIND = {
    "contrasts": Constructor(named_contrasts, (2,)),
    "covariance_structure": Constructor(named_structure, (2, 3)),
}
FAMILIES = {
    **WITH_KIND,
    **{kind: _short_for(kind) for kind in CONTRAST_KINDS},
    "hilbert": Constructor(hilbert),
}
CONSTRUCTORS = {
    **FAMILIES,
    "P": Constructor(lambda _, count: centering(any_size(count))),
    "I": Constructor(_identity),
    "J": Constructor(_ones, (1, 2)),
    "kron": Constructor(_kronecker, ()),
    "diag": Constructor(_diagonal),
    "t": Constructor(_transposed),
}
# These may stand beside P, I and J. On their own they point to a programming language.
BORROWED = {
    "eye": CONSTRUCTORS["I"],
    "identity": CONSTRUCTORS["I"],
    "ones": CONSTRUCTORS["J"],
    "zeros": Constructor(_zeros, (1, 2)),
    "kronecker": CONSTRUCTORS["kron"],
    "transpose": CONSTRUCTORS["t"],
}
