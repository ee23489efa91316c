"""The functions that make a matrix. Each takes the text's arithmetic and evaluated arguments."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from symats.core.families import CONTRAST_KINDS
from symats.core.structured import Structured, block_diag, centering, identity, is_general, ones
from symats.errors import InputError
from symats.reading.languages import builders
from symats.reading.languages.arithmetic import ZERO, Arithmetic, is_scalar
from symats.reading.languages.notation.named_families import (
    hilbert,
    named_contrasts,
    named_structure,
    root,
    sorting,
    variance_marks,
)
from symats.reading.languages.notation.sizes import any_size, is_symbolic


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
    if any(map(is_symbolic, sizes)):
        return 0 * _ones(arithmetic, *sizes)
    return arithmetic.filled([any_size(sizes[end]) for end in (0, -1)], ZERO)


def as_block(arithmetic: Arithmetic, value: Any) -> Any:
    """As `block` takes it."""
    is_kept = isinstance(value, Structured) or is_scalar(value)
    return value if is_kept else as_matrix(arithmetic, value).tolist()


def _direct_sum(arithmetic: Arithmetic, *blocks: Any) -> Any:
    if not any(map(is_general, blocks)):
        shapes = [as_matrix(arithmetic, each).shape for each in blocks]
        arithmetic.reserve(*map(sum, zip((0, 0), *shapes, strict=True)))
    found = block_diag(*([[x]] if is_scalar(x) else as_block(arithmetic, x) for x in blocks))
    return found if is_general(found) else arithmetic.dense(found)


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
    "Sort": Constructor(sorting),
}
CONSTRUCTORS = {
    **FAMILIES,
    "P": Constructor(lambda _, count: centering(any_size(count))),
    "I": Constructor(_identity),
    "J": Constructor(_ones, (1, 2)),
    "kron": Constructor(_kronecker, ()),
    "block_diag": Constructor(_direct_sum, ()),
    "root": Constructor(root, (1, 2)),
    "h": Constructor(variance_marks),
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
