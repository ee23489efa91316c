"""Numbers of any arithmetic, formulas and relations as text."""

import math
import re
from decimal import Decimal
from typing import Any

from symats.arithmetic import kernel_named
from symats.arithmetic.arrays import constant
from symats.arithmetic.scalars import is_precise_number, is_symbolic_object
from symats.core.hypothesis import Hypothesis

DEFAULT_SIGNIFICANT = 6
_ABOVE_NOISE = 12  # further digits of a computed double may be rounding error
_SMALLEST_TRUSTED = 1e-300
_LONGEST_EXPONENT = 1e11  # a longer one is rounded to as many digits
_LONGEST_EXACT = 40
_SIGNS = {"==": "=", "!=": "≠", ">=": "≥", "<=": "≤"}


def number_text(value: Any, digits: int | None = DEFAULT_SIGNIFICANT) -> str:
    """Exact values in full, and others to some significant digits; None gives a whole float."""
    if isinstance(value, int):
        return str(value)
    if is_symbolic_object(value):
        return kernel_named("exact").text(value)
    if is_precise_number(value):
        return kernel_named("precise", digits or 17).text(value).removesuffix(".0")
    return kernel_named("float").text(value, digits and min(digits, 17))


def entry_text(value: Any, digits: int | None) -> str:
    """With more than the usual digits where 1.0000001 would pass for the coefficient 1."""
    text = number_text(value, digits)
    if digits != DEFAULT_SIGNIFICANT or not re.fullmatch(r"-?[1-9]\d?", text):
        return text
    longer = (number_text(value, more) for more in range(digits + 1, _ABOVE_NOISE + 1))
    return next((each for each in longer if each != text), text)


def decimals(value: Any, digits: int | None) -> Any:
    return constant(kernel_named("precise", max(digits or 0, 17)), value)


def decimal_text(value: Any, digits: int) -> str:
    is_exact = hasattr(value, "evalf") and not value.is_Integer
    return number_text(value._to_mpmath(4 * digits + 20) if is_exact else value, digits)


def exact_and_decimals(value: Any, digits: int | None) -> str:
    if not hasattr(value, "evalf") or value.is_Integer or value.free_symbols:
        return number_text(value, digits)
    exact, rounded = number_text(value), decimal_text(value, digits or 17)
    return rounded if len(exact) > _LONGEST_EXACT else f"{exact} = {rounded}"


def relation_text(relation: Any) -> str:
    sign = _SIGNS.get(relation.rel_op, relation.rel_op)
    return f"{formula_text(relation.lhs)} {sign} {formula_text(relation.rhs)}"


def formula_text(value: Any, *, grouped: bool = False) -> str:
    """With `grouped` it can stand as a factor."""
    text = re.sub(r"\*\*2(?!\d)", "²", number_text(value))
    return f"({text})" if grouped and getattr(value, "is_Add", False) else text


def rows_saved(given: Hypothesis, result: Hypothesis) -> Any:
    saved = given.shape[0] - result.shape[0]
    return saved if isinstance(saved, int) else saved.factor()


def pvalue_text(pvalue: Any, logarithm: Any, digits: int | None = 4) -> str:
    """A p-value too small for a float is spelled from its logarithm, never as 0."""
    if is_precise_number(pvalue) or pvalue >= _SMALLEST_TRUSTED or logarithm == -math.inf:
        return number_text(pvalue, digits)
    exponent, fraction = divmod(logarithm / math.log(10), 1)
    # The logarithm has a relative error, so the digits of the exponent come off the mantissa's.
    if exponent < -_LONGEST_EXPONENT:
        return f"1e{int(Decimal(f'{exponent:.10e}'))}"
    trusted = max(1, min(digits or 17, 12 - len(str(int(exponent)))))
    mantissa, carry = f"{10**fraction:.{trusted - 1}e}".split("e")
    return f"{mantissa}e{int(exponent) + int(carry)}"


def duration_text(seconds: float) -> str:
    for unit, size in (("s", 1.0), ("ms", 1e-3)):
        if seconds >= size:
            return f"{seconds / size:.3g} {unit}"
    return f"{seconds * 1e6:.3g} µs"
