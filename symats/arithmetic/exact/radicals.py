"""Square roots of rationals. SymPy's own try to factor, which is too slow for large roots."""

import math
from collections.abc import Iterable
from decimal import Decimal
from functools import cache, lru_cache

import flint
from sympy import Expr, Integer, Mul, Pow, Rational, S, primerange, sqrt
from sympy.printing.str import StrPrinter

from symats.arithmetic.time_limit import timed
from symats.errors import ExactLimitError

_SMALL_PRIMES = 2**15  # SymPy takes squares of these primes out of a root, and so do we
_MAX_RADICAND = 10**1000


def split_radical(value: Expr) -> tuple[Expr, int] | None:
    """Write a value as rational·√integer, if it has that form."""
    if value.is_Rational:
        return value, 1
    coefficient, rest = value.as_coeff_Mul()
    if coefficient.is_Rational and rest.is_Pow and rest.exp is S.Half and rest.base.is_Integer:
        return coefficient, rest.base.p
    return None


def require_short_radicands(values: Iterable[Expr]) -> None:
    """SymPy tests a radicand for primality, in steps that no clock can interrupt."""
    for power in {power for value in values for power in value.atoms(Pow)}:
        if power.base.is_Rational and max(abs(power.base.p), power.base.q) > _MAX_RADICAND:
            raise ExactLimitError(
                "Roots of numbers of more than 1,000 digits cannot be mixed with other irrational "
                "terms. Round them first."
            )


def shared_radical(values: Iterable[Expr]) -> tuple[list[Expr], int] | None:
    """Write values, not all zero, as rationals times the root of one integer, if they allow it."""
    parts = list(map(split_radical, values))
    radicands = {part and part[1] for part in parts if not part or part[0]}
    radicand = radicands.pop() if len(radicands) == 1 else None
    return None if radicand is None else ([part[0] for part in parts if part], radicand)


def with_radical(coefficient: Expr, radical: Expr) -> Expr:
    """The product of a rational and the second half of `rational_root`."""
    if radical is S.One or coefficient is S.Zero:
        return coefficient
    # Mul(..., evaluate=False) would build the same, in three times as long.
    return radical if coefficient is S.One else Mul._from_args((coefficient, radical), True)


@lru_cache(maxsize=4096)
def rational_root(weight: Expr) -> tuple[Expr, Expr]:
    """√weight as a rational times the root of an integer."""
    (top, top_rest), (bottom, bottom_rest) = _split_square(weight.p), _split_square(weight.q)
    coefficient, radicand = Rational(top, bottom * bottom_rest), top_rest * bottom_rest
    if radicand.bit_length() > 64:
        return coefficient, Pow(Integer(radicand), S.Half, evaluate=False)
    more, radical = sqrt(Integer(radicand)).as_coeff_Mul()
    return coefficient * more, radical


def _split_square(number: int) -> tuple[int, int]:
    """Write a number as outside²·inside."""
    outside = 1
    primes = math.gcd(number, int(flint.fmpz(_primorial()) % number)) if number > 3 else number
    repeated = primes if number > 3 else 1
    while (repeated := math.gcd(repeated, number // repeated)) > 1:
        outside, number = outside * repeated, number // repeated**2
        repeated = math.gcd(repeated, number)
    small = math.gcd(number, primes)
    root = math.isqrt(number // small) if number else 0
    return (outside * root, small) if root * root * small == number else (outside, number)


@cache
def _primorial() -> int:
    return int(math.prod(primerange(_SMALL_PRIMES)))


def exact_text(value: Expr) -> str:
    """As str, but quick for rational·√integer and free of Python's limit on digits."""
    parts = split_radical(value)
    if parts is None:
        return str(timed(_Printer().doprint)(value))
    coefficient, radicand = parts
    text = _digits(coefficient.p)
    if radicand != 1:
        front = {"1": "", "-1": "-"}.get(text, f"{text}*")
        text = f"{front}sqrt({_digits(radicand)})"
    return text if coefficient.q == 1 else f"{text}/{_digits(coefficient.q)}"


def _digits(number: int) -> str:
    return str(Decimal(number))


class _Printer(StrPrinter):  # type: ignore[misc]
    def _print_Rational(self, value: Expr) -> str:
        return exact_text(value)

    _print_Integer = _print_Rational

    def _print_Exp1(self, value: Expr) -> str:
        return "exp(1)"  # E would read back as a name
