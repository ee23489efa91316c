"""`assess` and its result."""

from dataclasses import dataclass
from typing import Any

from symats.arithmetic import Scalar, check_digits, inexact_kernel
from symats.arithmetic.quiet import quietly
from symats.assessment.decision_range import Choice, choice_at
from symats.assessment.exchange import find_swap
from symats.assessment.weights import Weights, weights_of
from symats.core.accepted import HypothesisLike, MatrixLike, Number, VectorLike
from symats.core.display import Displayed
from symats.core.hypothesis import Hypothesis, as_hypothesis
from symats.core.state import general_of, require_consistent, system_of
from symats.errors import InputError, LimitError
from symats.inference.spectrum import check_level


@dataclass(frozen=True, repr=False, eq=False)
class Assessment(Displayed):
    """Numbers are floats, or mpmath numbers with digits. What needs x and cov is None without.

    `swap` holds two column indices, from 0, whose exchange keeps the hypothesis and changes the
    test, or is None.
    """

    hypothesis: Hypothesis
    swap: tuple[int, int] | None
    _weights: Weights
    _choice: Choice | None

    @property
    def uniform(self) -> bool:
        """Whether all weights are equal, so that H gives the test of its projection form."""
        return self._weights.uniform

    @property
    def weights(self) -> Any:
        """The nonzero eigenvalues of HᵀH as shares of their sum, the largest first.

        For symbolic sizes, pairs of a formula and the number of times that it occurs.
        """
        if formulas := self._weights.formulas:
            return formulas.shares
        return self._weights.kernel.export(self._weights.shares())

    @property
    def imbalance(self) -> Scalar:
        """The largest weight over the smallest."""
        return self._weights.kernel.export_scalar(self._weights.imbalance)

    @property
    def favoured(self) -> Any:
        """A unit departure from the hypothesis that has the largest weight; None if uniform."""
        return None if self.uniform else self._weights.kernel.export(self._weights.direction(0))

    @property
    def neglected(self) -> Any:
        """One that has the smallest."""
        return None if self.uniform else self._weights.kernel.export(self._weights.direction(-1))

    @property
    def pvalue(self) -> Scalar:
        return self._choice and self._choice.own.pvalue

    @property
    def projection_pvalue(self) -> Scalar:
        return self._choice and self._choice.projection.pvalue

    @property
    def pvalue_range(self) -> tuple[Any, Any] | None:
        """The infimum and supremum over all formulations, attained only if they are equal."""
        return None if self._choice is None else (self._choice.range.low, self._choice.range.high)

    @property
    def opposite(self) -> Hypothesis | None:
        """A formulation that decides the other way at alpha; None if there is none."""
        if self._choice is None:
            return None
        if self._choice.obstacle:
            raise LimitError(
                f"A formulation that decides the other way exists, but {self._choice.obstacle}."
            )
        return None if self._choice.opposite is None else self._choice.opposite.hypothesis


@quietly
def assess(
    h: HypothesisLike,
    x: VectorLike | None = None,
    cov: MatrixLike | None = None,
    *,
    alpha: Number = 0.05,
    digits: int | None = None,
    cov_tol: Number | None = None,
) -> Assessment:
    """How H weighs the departures from its hypothesis, and how much a test depends on that.

    p-values are those of `ats_test`, whose `digits` and `cov_tol` these are. A test rejects if
    p < alpha.

    >>> assess([[1, -1, 0], [0, 1, -1]]).imbalance
    3.0
    """
    if (x is None) != (cov is None):
        raise InputError(
            "A p-value needs both the estimate x (--estimate) and its covariance matrix cov "
            "(--cov). Give both, or neither to assess H alone."
        )
    check_level(alpha, inexact_kernel(None))
    given = as_hypothesis(h)
    wanted = given.digits if digits is None else check_digits(digits)
    if given.rank == 0:
        raise InputError("H is zero, so it tests nothing and has no weights. Check its entries.")
    if x is None and (general := general_of(given)) is not None:
        from symats.assessment.all_sizes import weights_for_all_sizes  # it loads SymPy

        return Assessment(
            given, None, weights_for_all_sizes(general.require_consistent(), wanted), None
        )
    system = require_consistent(system_of(given))
    weights = weights_of(system.matrix, wanted)
    choice = None
    if x is not None and cov is not None:
        choice = choice_at(given, weights, x, cov, alpha, digits=digits, cov_tol=cov_tol)
    return Assessment(given, find_swap(system, weights), weights, choice)


# What follows is for the layers above, and is not public.


def details_of(result: Assessment) -> tuple[Weights, Choice | None]:
    return result._weights, result._choice
