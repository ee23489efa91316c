"""Whether a matrix of symbolic sizes is uniform for all of them."""

from dataclasses import replace

from symats.arithmetic import kernel_named
from symats.assessment.weights import Weights, weights_of
from symats.core.general import General
from symats.core.structured import require_fixed
from symats.matrices.kronecker import Kronecker
from symats.matrices.patterns import Pattern

_UNIFORM = "IPJDH"  # the letters of patterns whose Gram matrix is a multiple of a projector


def weights_for_all_sizes(general: General, digits: int | None) -> Weights:
    """Unequal weights have directions, which need fixed sizes, so they are refused."""
    fixed = []
    for factor in general.factors:
        if not isinstance(factor, Pattern):
            fixed.append(factor)
        elif not factor.is_general:
            fixed.append(factor.factor(kernel_named("exact")))
        elif factor.letter not in _UNIFORM:
            require_fixed(general.matrix, "Assessing αI + βJ")
    found = weights_of(Kronecker(tuple(fixed)), digits)
    if not found.uniform:
        require_fixed(general.matrix, "H is not uniform. The rest of its assessment")
    return replace(found, general=general.matrix)
