"""`falsify` and `invariance`: the user's conjecture and the user's statistic, on exact problems."""

from collections.abc import Callable
from dataclasses import replace
from decimal import Decimal
from fractions import Fraction
from functools import partial
from typing import Any

import mpmath
import numpy as np
import sympy

from symats.arithmetic import Scalar
from symats.arithmetic.exact.expressions import is_zero
from symats.arithmetic.scalars import is_precise_number, is_symbolic_object
from symats.core.inputs.gathering import positive_whole, random_generator, truth
from symats.errors import LimitError
from symats.testing.answers import described, one_value, require_function
from symats.testing.counterexamples import (
    RELATIVE,
    Counterexample,
    Falsification,
    Invariance,
)
from symats.testing.problems import CHANGES, pairs, problems
from symats.testing.search import FunctionError, search

OfProblem = Callable[[Any, Any, Any, Any], object]
_MOST_CASES = 100_000
_TRUTH = bool | np.bool_ | sympy.logic.boolalg.BooleanAtom
_NUDGES = [sympy.Rational(step, 700_000_001) for step in range(1, 21)]


def falsify(
    claim: OfProblem,
    *,
    cases: int = 200,
    rng: int | np.random.Generator | None = 0,
    singular: bool = False,
) -> Falsification:
    """Search for a small problem on which `claim(H, y, x, cov)` is false. To find none is no proof.

    The arguments are rational SymPy matrices and columns, for up to five parameters. Hθ = y has a
    solution, and Σ is positive definite. With `singular` it may be semidefinite, but HΣHᵀ ≠ 0.
    """
    seed, singular = _checked_seed(claim, "claim", cases, rng), truth(singular, "singular")

    def judge(problem: Counterexample) -> Counterexample | bool:
        verdict = _value(claim, problem)
        if not isinstance(verdict, _TRUTH):
            raise FunctionError(f"returned {verdict!r:.60} in place of True or False", problem)
        return bool(verdict) or problem

    def strategy(width: int) -> Any:
        return problems(width, singular=singular).map(lambda problem: (problem,))

    return search(strategy, judge, int(cases), seed, "Searching")


def invariance(
    statistic: OfProblem,
    *,
    cases: int = 200,
    rng: int | np.random.Generator | None = 0,
    singular: bool = False,
) -> Invariance:
    """Search for changes of a problem that change `statistic(H, y, x, cov)`.

    A "root" keeps HᵀH and the solutions, a "scale" multiplies H and y by a number, a "formulation"
    keeps only the solutions, and a "unit" multiplies x and y by c > 0, and Σ by c². The problems
    are those of `falsify`, without zero rows. Floats are the same if they agree to six digits, or
    if their difference is rounding: it does not survive a change in the problem's ninth digit.
    """
    seed, singular = _checked_seed(statistic, "statistic", cases, rng), truth(singular, "singular")
    has_floats, true_gap = False, mpmath.inf

    def judge(problem: Counterexample, other: Counterexample) -> Counterexample | bool | None:
        nonlocal has_floats, true_gap
        values = _number(statistic, problem), _number(statistic, other)
        if all(each is sympy.nan for each in values):
            return None
        if all(map(is_symbolic_object, values)):
            are_same = _are_equal(*values)
        else:
            has_floats, gap = True, _gap(*values)
            # A small rounding error can repeat by chance, but it is far below a true difference.
            nudges = _NUDGES[:1] if abs(gap) > true_gap / 1000 else _NUDGES
            are_same = not gap or _is_rounding(gap, nudges, statistic, problem, other)
            if not are_same and mpmath.isinf(true_gap):
                true_gap = abs(gap)
        return are_same or replace(problem, other=other, values=values)

    found = {
        change: search(
            partial(pairs, change, singular=singular), judge, int(cases), seed, change.title()
        )
        for change in CHANGES
    }
    # A root and a scale are formulations too.
    if not found["formulation"].counterexample:
        special = found["root"].counterexample or found["scale"].counterexample
        found["formulation"] = replace(found["formulation"], counterexample=special)
    return Invariance(found, has_floats)


def _checked_seed(function: object, name: str, cases: object, rng: Any) -> int:
    require_function(function, name, "H, y, x, cov")
    if positive_whole(cases, "cases") > _MOST_CASES:
        raise LimitError(f"cases is limited to {_MOST_CASES:,}. Search again with another rng.")
    return int(random_generator(rng).integers(2**63))


def _value(function: OfProblem, problem: Counterexample) -> Scalar:
    copies = [each.as_mutable() for each in (problem.H, problem.y, problem.x, problem.cov)]
    try:
        return one_value(function(*copies))
    except Exception as error:
        raise FunctionError(f"raised {described(error)}", problem) from error


def _number(statistic: OfProblem, problem: Counterexample) -> Scalar:
    """A float of Python or mpmath, or an exact number of SymPy. NaN is always SymPy's."""
    value = _value(statistic, problem)
    if isinstance(value, _TRUTH):  # a decision
        value = int(bool(value))
    if isinstance(value, int | np.integer | Fraction):
        return sympy.Rational(int(value.numerator), int(value.denominator))
    if isinstance(value, sympy.Expr) and value.is_number:
        if not (value.has(sympy.Float) and value.is_real):
            return value
        value = mpmath.mpf(value.evalf(17))
    elif isinstance(value, Decimal):
        value = mpmath.mpf(str(value))
    elif isinstance(value, float | np.floating):
        value = float(value)
    elif not is_precise_number(value):
        raise FunctionError(f"returned {value!r:.60} in place of a real number", problem)
    return sympy.nan if mpmath.isnan(value) else value


def _are_equal(first: Scalar, second: Scalar) -> bool:
    """Exact values differ only if that is proved."""
    if first == second:
        return True
    if {first, second} & {sympy.nan, sympy.zoo, sympy.oo, -sympy.oo}:
        return False
    try:
        return is_zero(first - second)
    except LimitError:
        return True


def _gap(*values: Scalar) -> Scalar:
    """The difference of two values, or 0 if they agree to six digits."""
    first, second = (x.evalf(17) if is_symbolic_object(x) else sympy.Float(x, 17) for x in values)
    if first == second:
        return 0
    if not (first.is_real and second.is_real):
        return mpmath.inf
    gap = mpmath.mpf(first - second)
    return gap if abs(gap) > RELATIVE * mpmath.mpf(abs(first)) else 0


def _is_rounding(
    gap: Scalar, nudges: list[Scalar], statistic: OfProblem, *pair: Counterexample
) -> bool:
    """A true difference moves little when the problems do, and rounding errors jump.

    No absolute tolerance could tell them apart, since a statistic can have any size.
    """
    moved = (_gap(*(_number(statistic, _nudged(x, nudge)) for x in pair)) for nudge in nudges)
    if all(each == gap or abs(each / gap - 1) < 1e-3 for each in moved):
        return False
    if _gap(*(_number(statistic, each) for each in pair)) != gap:
        raise FunctionError("is random, so give it a fixed seed: it varied", pair[0])
    return True


def _nudged(problem: Counterexample, nudge: Scalar) -> Counterexample:
    """Done to two problems, this keeps each of the four relations between them."""
    x = sympy.ImmutableMatrix([each * (1 + at * nudge) for at, each in enumerate(problem.x, 1)])
    scale = 1 - nudge
    return Counterexample(problem.H * scale, problem.y * scale, x, problem.cov * (1 + nudge))
