"""Whether a matrix of symbolic sizes is uniform for all of them."""

from dataclasses import replace

from symats.assessment.weights import Weights, weights_of
from symats.core.general import General
from symats.core.structured import kronecker_of
from symats.matrices.kronecker import Kronecker
from symats.matrices.naming import require_fixed


def weights_for_all_sizes(general: General, digits: int | None) -> Weights:
    """Unequal weights have directions, which need fixed sizes, so they are refused."""
    if any(each.is_general and each.coefficients for each in general.factors):
        require_fixed(kronecker_of(general.matrix), "Assessing αI + βJ")
    fixed = (each for each in general.factors if not each.is_general)
    found = weights_of(Kronecker(tuple(fixed)), digits)
    if not found.uniform:
        require_fixed(kronecker_of(general.matrix), "H is not uniform. The rest of its assessment")
    return replace(found, general=general.matrix)
