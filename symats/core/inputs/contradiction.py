"""Name the rows of an inconsistent hypothesis that combine to 0 = c."""

import numpy as np

from symats.arithmetic import Arithmetic, Array, Scalar
from symats.arithmetic.arrays import filled
from symats.core.inputs.system import System
from symats.matrices.dense import Dense
from symats.matrices.kronecker import Kronecker

_SEARCHED_ENTRIES = 40_000  # past this, a short combination is not worth more factorisations
_SHOWN_TERMS = 8


def contradiction(system: System) -> str:
    """A clause such as "row 1 + row 2 - row 3 gives 0 = 1"."""
    kernel, weights = system.kernel, system.matrix.weights
    shares = _short_combination(system)
    if shares is None:  # the misfit is orthogonal to every column, so it is a combination too
        shares = system.misfit() * weights
        shares = shares / kernel.unit(shares)
    coefficients = kernel.unscale(weights, shares[:, None])[:, 0]
    noise = 1000 * system.matrix.tolerance * kernel.norm(coefficients)
    used = np.flatnonzero(
        ~kernel.vanishes(coefficients, min(noise, kernel.norm(coefficients) / 1e6))
    )
    total = kernel.multiply(shares[None], system.weighted_right()[:, None])[0]
    *shown, constant = kernel.tidy(
        np.append(coefficients[used[:_SHOWN_TERMS]], total) / coefficients[used[0]]
    )
    terms = [_term(kernel, share, int(row)) for share, row in zip(shown, used, strict=False)]
    more = f" + … ({len(used)} rows in all)" if len(used) > len(terms) else ""
    clause = f"{' '.join(terms)[2:]}{more} gives 0 = {kernel.text(constant, 6)}"
    return f"{clause}, unless that is 0" if getattr(constant, "free_symbols", None) else clause


def _term(kernel: Arithmetic, coefficient: Scalar, row: int) -> str:
    negative = kernel.is_negative(np.array([coefficient]), 0)[0]
    size = kernel.text(-coefficient if negative else coefficient, 6)
    factor = "" if size in ("1", "1.0") else f"({size})*" if " " in size else f"{size}*"
    return f"{'-' if negative else '+'} {factor}row {row + 1}"


def _short_combination(system: System) -> Array | None:
    """Solve the first independent rows; a row that then fails is a combination of them."""
    kernel, (height, width) = system.kernel, system.matrix.shape
    if height * width > _SEARCHED_ENTRIES:
        return None
    rows, rounding = system.balanced.matrix.rows, system.matrix.factors[0].rounding
    right = system.weighted_right() / kernel.unit(system.weighted_right())
    columns = Dense(kernel, filled(kernel, width, 1), rows.T, rounding).root("echelon")
    if columns.rank != system.matrix.rank:
        return None
    basis = (~kernel.vanishes(columns.rows, 0)).argmax(axis=1)
    spanning = Kronecker((Dense(kernel, filled(kernel, width, 1), rows[basis].T, rounding),))
    mixtures = spanning.solve(rows) if len(basis) else rows[:, :0]
    failures = kernel.tidy(right - kernel.multiply(mixtures, right[basis, None])[:, 0])
    failing = np.flatnonzero(~kernel.vanishes(failures, kernel.norm(failures) / (2 * height)))
    if not len(failing) or failing[0] in basis:
        return None
    shares = filled(kernel, height, 0)
    shares[basis], shares[failing[0]] = -mixtures[failing[0]], filled(kernel, 1, 1)[0]
    return shares
