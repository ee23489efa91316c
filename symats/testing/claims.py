"""`falsify` and `invariance`: the user's conjecture and the user's statistic, on exact problems."""

import math
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np
import sympy

from symats.arithmetic import Scalar
from symats.arithmetic.exact.expressions import is_zero
from symats.arithmetic.quiet import quietly
from symats.core.inputs.gathering import truth
from symats.errors import InputError, LimitError
from symats.testing.answers import described, one_value, require_function
from symats.testing.counterexamples import (
    ABSOLUTE,
    RELATIVE,
    Counterexample,
    Falsification,
    Invariance,
)
from symats.testing.problems import CHANGES, pairs, problems
from symats.testing.search import FunctionError, search

OfProblem = Callable[[Any, Any, Any, Any], object]
_MOST_CASES = 100_000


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
        if not isinstance(verdict, bool | np.bool_ | sympy.logic.boolalg.BooleanAtom):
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
    are those of `falsify`, without zero rows. Floats are the same to six digits, or within 1e-12.
    """
    seed, singular = _checked_seed(statistic, "statistic", cases, rng), truth(singular, "singular")
    has_floats = False

    def judge(problem: Counterexample, other: Counterexample) -> Counterexample | bool | None:
        nonlocal has_floats
        values = _number(statistic, problem), _number(statistic, other)
        has_floats |= any(isinstance(each, float) for each in values)
        if all(each is sympy.nan for each in values):
            return None
        return _are_same(*values) or replace(problem, other=other, values=values)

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
    if isinstance(cases, bool) or not isinstance(cases, int | np.integer) or cases < 1:
        raise InputError(f"cases must be a positive whole number; got {cases!r:.60}.")
    if cases > _MOST_CASES:
        raise LimitError(f"cases is limited to {_MOST_CASES:,}. Search again with another rng.")
    try:
        return int(np.random.default_rng(rng).integers(2**63))
    except (TypeError, ValueError):
        raise InputError(
            f"rng must be a whole number from 0, a numpy.random.Generator or None; got {rng!r:.60}."
        ) from None


def _value(function: OfProblem, problem: Counterexample) -> Scalar:
    copies = [each.as_mutable() for each in (problem.H, problem.y, problem.x, problem.cov)]
    try:
        return one_value(function(*copies))
    except Exception as error:
        raise FunctionError(f"raised {described(error)}", problem) from error


def _number(statistic: OfProblem, problem: Counterexample) -> Scalar:
    """A float, or a number of SymPy. NaN is always SymPy's."""
    value = _value(statistic, problem)
    if isinstance(value, int | np.integer):
        return sympy.Integer(int(value))
    if isinstance(value, Fraction):
        return sympy.Rational(value.numerator, value.denominator)
    is_formula = isinstance(value, sympy.Expr) and value.is_number
    if is_formula and not (value.has(sympy.Float) and value.is_real):
        return value
    if is_formula or isinstance(value, float | np.floating) or hasattr(value, "_mpf_"):
        return sympy.nan if math.isnan(value) else float(value)
    raise FunctionError(f"returned {value!r:.60} in place of a real number", problem)


@quietly
def _are_same(first: Scalar, second: Scalar) -> bool:
    """Exact values differ only if that is proved."""
    if first == second:
        return True
    if {first, second} & {sympy.nan, sympy.zoo, sympy.oo, -sympy.oo}:
        return False
    if isinstance(first, float) or isinstance(second, float):
        return math.isclose(first, second, rel_tol=RELATIVE, abs_tol=ABSOLUTE)
    try:
        return is_zero(first - second)
    except LimitError:
        return True
