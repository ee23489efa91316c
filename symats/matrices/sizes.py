"""The exact numbers and the sizes of structured matrices. Only a symbol loads SymPy.

Symbols are told apart by name, so that one from a text meets one from Python.
"""

from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from itertools import product
from typing import Any, TypeAlias

from symats.arithmetic import Scalar
from symats.arithmetic.arrays import positive_whole
from symats.arithmetic.scalars import is_symbolic_object, to_fraction
from symats.errors import InputError, LimitError

Size: TypeAlias = Any  # an int, or a SymPy polynomial that is whole wherever its symbols are
Relation: TypeAlias = Any  # of SymPy, such as a ≥ 2

MAX_SIZE = 10**9
_MAX_DEGREE = 8  # of a size, in all its symbols together


def exact(value: Scalar) -> Scalar:
    """A fraction if it is rational, and a float as the decimal that it shows."""
    return value if is_symbolic_object(value) and not value.is_Rational else to_fraction(value)


def has_symbols(*values: Scalar) -> bool:
    return any(getattr(value, "free_symbols", None) for value in values)


def tidy(value: Scalar) -> Scalar:
    """Factored, as a formula is printed."""
    return _factored(value) if is_symbolic_object(value) and value.args else value


@lru_cache(maxsize=4096)  # the same sizes and coefficients come up again and again
def _factored(value: Any) -> Any:
    from symats.arithmetic.exact import expressions

    value = expressions.tidy(_by_name(value))
    return value.factor() if value.free_symbols and value.is_rational_function() else value


def is_zero(value: Scalar, noise: Scalar = 0) -> bool:
    """For all values of its symbols. The noise counts only for a rational number."""
    value = exact(tidy(value))
    if isinstance(value, Fraction):
        return bool(value == 0 or (isinstance(noise, Fraction) and abs(value) <= abs(noise)))
    from symats.arithmetic.exact import expressions, unknowns

    # A rational function is in lowest terms by now.
    return not unknowns.is_rational_function(value) and bool(expressions.is_zero(value))


def square_root(value: Scalar, sizes: Iterable[Any] = ()) -> Any:
    """In SymPy, for real symbols and positive sizes."""
    import sympy

    from symats.arithmetic.exact.unknowns import with_real_symbols

    positive = {size: sympy.Dummy(positive=True, integer=True) for size in sizes}
    root = with_real_symbols(sympy.sqrt(tidy(sympy.S.One * value).xreplace(positive)))
    return root.xreplace({dummy: size for size, dummy in positive.items()})


def _by_name(value: Any) -> Any:
    """Of two symbols with one name, the one with more assumptions stands for both."""
    symbols = sorted(value.free_symbols, key=lambda each: len(each.assumptions0))
    chosen = {str(symbol): symbol for symbol in symbols}
    return value.xreplace({symbol: chosen[str(symbol)] for symbol in symbols})


def plain_size(size: Size) -> Size:
    return tidy(size) if has_symbols(size) else int(size)


def same_sizes(first: tuple[Size, ...], second: tuple[Size, ...]) -> bool:
    pairs = zip(first, second, strict=True)
    return all(one == other or is_zero(one - other) for one, other in pairs)


def quotient(size: Size, divisor: Size) -> Size | None:
    """None unless it is a size too."""
    if is_zero(divisor):
        return None
    value = exact(tidy(exact(size) / divisor))
    if isinstance(value, Fraction):
        return int(value) if value.denominator == 1 else None
    return value if _is_whole(value) else None


def checked_size(given: Any) -> Size:
    if has_symbols(given) and hasattr(given, "is_polynomial"):
        given = tidy(given)
    if has_symbols(given):
        if not _is_whole(given) or not _may_be_positive(given):
            raise InputError(
                "A symbolic size must be a positive whole number for whole values of its symbols, "
                f"as n, a - 1 and 2*a*b are; got {given}."
            )
        return given
    size = positive_whole(given)
    if size is None:
        raise InputError(f"The size of a matrix must be a positive whole number; got {given!r}.")
    if size > MAX_SIZE:
        raise LimitError(f"The size of one factor is limited to {MAX_SIZE:,}.")
    return size


def _is_whole(size: Any) -> bool:
    """A polynomial is whole everywhere if it is so from 0 to its degree in each symbol."""
    import sympy

    symbols = list(size.free_symbols)
    if not isinstance(size, sympy.Expr) or size.is_Matrix or not size.is_polynomial(*symbols):
        return False
    if not symbols or not all(each.is_Symbol and each.is_integer is not False for each in symbols):
        return False
    polynomial = sympy.Poly(size, *symbols)
    if polynomial.domain.is_ZZ:
        return True
    if not polynomial.domain.is_QQ or polynomial.total_degree() > _MAX_DEGREE:
        return False
    grid = product(*(range(degree + 1) for degree in polynomial.degree_list()))
    return all(polynomial(*point).is_Integer for point in grid)


def _may_be_positive(size: Any) -> bool:
    import sympy

    if any(symbol.is_positive is False for symbol in size.free_symbols):
        return False
    least = {symbol: 1 + sympy.Dummy(nonnegative=True) for symbol in size.free_symbols}
    return size.xreplace(least).expand().is_positive is not False


def symbols_in(values: Iterable[Any]) -> tuple[Any, ...]:
    found = {symbol for value in values if has_symbols(value) for symbol in value.free_symbols}
    return tuple(sorted(found, key=lambda symbol: (str(symbol), len(symbol.assumptions0))))
