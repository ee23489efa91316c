"""How much the decision at one estimate depends on the formulation."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cache, partial
from typing import Any

from symats.arithmetic import DEFAULT_DIGITS, inexact_kernel
from symats.arithmetic.arrays import entrywise
from symats.assessment.independent_rows import contrasts_of
from symats.assessment.opposite import Opposite, find_opposite, goal_for
from symats.assessment.pvalue_range import Range, range_of
from symats.assessment.weights import Weights, unrounded
from symats.core.accepted import MatrixLike, VectorLike
from symats.core.evaluation.accuracy import CANCELLATION, PROMISED, TARGET, lost_digits, report
from symats.core.hypothesis import Hypothesis, from_system
from symats.core.inputs.system import with_right_side
from symats.core.state import restarted, system_of
from symats.core.structured import Structured
from symats.errors import AccuracyWarning, InputError, LimitError, warn
from symats.inference.decisions import Decision, ats_test, changed, is_batch, rows_of
from symats.inference.problem import Problem, pose
from symats.inference.spectrum import check_level

_MAX_PROJECTED = {"float": 5000, "precise": 1000, "exact": 1000}
_MAX_PRECISE_SIZE = 40  # of a factor whose projector is redone with more digits


@dataclass(frozen=True, eq=False)
class Choice:
    problem: Problem
    alpha: float
    own: Decision
    rejects: bool
    projection: Decision
    range: Range
    opposite: Opposite | None
    obstacle: str | None  # why an opposite that exists is not at hand


def choice_at(
    given: Hypothesis,
    weights: Weights,
    x: VectorLike,
    cov: MatrixLike,
    alpha: object,
    **options: Any,
) -> Choice:
    """`options` are `digits` and `cov_tol`."""
    problem = pose(given, x, cov, role="x", **options)
    level = check_level(alpha, inexact_kernel(problem.digits))
    own = ats_test(given, x, cov, **options)
    if is_batch(own):
        own, *others = rows_of(own)
        if others:
            raise InputError(f"x must be one vector, not {len(others) + 1}.")
    # Lined up once, x and cov give no second warning about their names.
    point = problem.natural.points.array[0]
    test = partial(
        ats_test, x=point, cov=Structured(problem.natural.variance.as_given()), **options
    )
    is_alike = weights.uniform and weights.spread * _magnification(own) <= TARGET
    projection = own if is_alike else _projection_test(problem, weights, test)
    contrasts = cache(lambda: contrasts_of(given, problem.natural))
    reach = range_of(problem, own, test, contrasts)
    verdicts = {"H": own.pvalue, "the projection form": projection.pvalue}
    if own.pvalue >= level:
        verdicts["any formulation"] = reach.low
    _report_close_call(verdicts, level)
    opposite, obstacle = None, None
    if goal := goal_for(own.pvalue, reach, level):
        try:
            opposite = find_opposite(given, contrasts(), reach, goal, test)
        except LimitError as error:
            if goal.is_met(projection.pvalue):
                opposite = Opposite(projection_of(given, problem.digits), projection)
            else:
                obstacle = str(error)
    rejects = bool(own.pvalue < level)
    return Choice(problem, float(level), own, rejects, projection, reach, opposite, obstacle)


def _report_close_call(pvalues: dict[str, Any], level: Any) -> None:
    for name, pvalue in pvalues.items():
        if abs(pvalue - level) <= PROMISED * min(level, 1 - level):
            warn(
                f"Whether {name} rejects is a close call: the p-value that decides it is alpha to "
                "six digits. Report the p-value, not the decision.",
                AccuracyWarning,
            )
            return


def projection_of(hypothesis: Hypothesis, digits: int | None = None) -> Hypothesis:
    """A projector can cost far more than its factor: if that is wide, or has irrational rows."""
    matrix = system_of(hypothesis).matrix
    for factor in matrix.factors:
        if factor.is_dense and factor.shape[1] > _MAX_PROJECTED[matrix.kernel.name]:
            raise LimitError(
                f"The projection form is limited to {_MAX_PROJECTED[matrix.kernel.name]:,} "
                f"columns of one factor in {matrix.kernel.name} arithmetic. Write H with kron, or "
                "leave out parameters that it does not use."
            )
    if not matrix.kernel.epsilon and not all(
        value.is_Rational for each in matrix.factors if each.is_dense for value in each.rows.flat
    ):
        with suppress(InputError):  # symbols have no digits
            rounded = restarted(hypothesis, inexact_kernel(DEFAULT_DIGITS + (digits or 0)))
            if rounded.rank == hypothesis.rank:
                return rounded.projection()
    return hypothesis.projection()


def _magnification(decision: Decision) -> float:
    """Of a relative error in the statistic, by the tail."""
    return 1 - max(float(decision.log_pvalue), -750)


def _projection_test(problem: Problem, weights: Weights, test: Callable[..., Decision]) -> Decision:
    """A projector in floats is rounded, which a large x or an ill-conditioned H magnifies."""
    hypothesis = problem.hypothesis
    system, found = system_of(hypothesis), test(projection_of(hypothesis, problem.digits))
    if problem.digits is None:
        found = changed(
            found, pvalue=float(found.pvalue), log_pvalue=float(found.log_pvalue), digits=None
        )
    if system.kernel.name != "float":
        return found
    kernel = system.kernel
    size = kernel.norm(problem.natural.point()) + kernel.norm(system.solution())
    # Below one standard deviation, it is the absolute error of Px − H⁺y that counts.
    length = float(found.ats / min(found.ats_s, 1)) ** 0.5 if found.ats_s else size
    error = kernel.epsilon * float(weights.imbalance) ** 0.5 * (1 + size / (length or 1))
    magnification = _magnification(found)
    if error * magnification <= TARGET:
        return found
    dense = [each for each in system.matrix.factors if each.is_dense]
    if hypothesis.shape[1] > 1000 or any(max(each.shape) > _MAX_PRECISE_SIZE for each in dense):
        report(
            lost_digits("The p-value of the projection form", error * magnification, CANCELLATION)
        )
        return found
    finer = inexact_kernel(DEFAULT_DIGITS)
    matrix = system.matrix.map(lambda factor: unrounded(factor, finer))
    right = finer.array(entrywise(Fraction, system.right_side()))
    projected = with_right_side(matrix, right, solvable=True).projected()
    return test(from_system(projected, hypothesis.names))
