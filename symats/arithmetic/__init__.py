"""Three independent kernels behind one protocol. Each is imported only when it is asked for."""

from functools import cache
from typing import cast

from symats.arithmetic.arrays import positive_whole
from symats.arithmetic.protocol import (
    Arithmetic,
    Array,
    Decomposition,
    InexactArithmetic,
    Ring,
    Scalar,
    SymbolicArithmetic,
    Tolerance,
    WaldForm,
)
from symats.errors import InputError, LimitError

__all__ = [
    "DEFAULT_DIGITS",
    "Arithmetic",
    "Array",
    "Decomposition",
    "InexactArithmetic",
    "Ring",
    "Scalar",
    "SymbolicArithmetic",
    "Tolerance",
    "WaldForm",
    "check_digits",
    "inexact_kernel",
    "kernel_named",
    "least_exact",
    "least_exact_name",
]

DEFAULT_DIGITS = 50
MAX_DIGITS = 10_000
NAMES = ("float", "precise", "exact")  # from the least exact to the most


def kernel_named(name: str, digits: int | None = None) -> Arithmetic:
    """Return the kernel called "exact", "precise" or "float"."""
    if not isinstance(name, str) or name not in NAMES:
        raise InputError(f"Unknown arithmetic {name!r}. Choose exact, precise or float.")
    if digits is not None and name != "precise":
        raise InputError(
            f"digits sets the precision of precise arithmetic, but the arithmetic is {name}. "
            "Leave out one of the two."
        )
    if name == "precise":
        digits = DEFAULT_DIGITS if digits is None else check_digits(digits)
    return _load(name, digits)


def inexact_kernel(digits: int | None) -> InexactArithmetic:
    """Floats, unless digits are asked for."""
    return cast(InexactArithmetic, kernel_named("float" if digits is None else "precise", digits))


def check_digits(digits: object, name: str = "digits") -> int:
    """Return a number of significant digits as an int, or say what is wrong with it."""
    if (count := positive_whole(digits)) is None:
        raise InputError(f"{name} must be a positive whole number, such as 50; got {digits!r}.")
    if count > MAX_DIGITS:
        raise LimitError(f"{name} is limited to {MAX_DIGITS:,}. Use fewer, or exact arithmetic.")
    return count


def least_exact_name(*names: str) -> str:
    return min(names, key=NAMES.index)


def least_exact(*kernels: Arithmetic) -> Arithmetic:
    return min(kernels, key=lambda kernel: (NAMES.index(kernel.name), kernel.digits or 0))


@cache
def _load(name: str, digits: int | None) -> Arithmetic:
    if name == "exact":
        from symats.arithmetic.exact import ExactArithmetic

        return ExactArithmetic()
    if digits is not None:
        from symats.arithmetic.precise import PreciseArithmetic

        return PreciseArithmetic(digits)
    from symats.arithmetic.floating import FloatArithmetic

    return FloatArithmetic()
