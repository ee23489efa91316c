"""When a rank or a covariance matrix is in doubt, and how that is put to the user."""

from symats.arithmetic.protocol import Scalar, Tolerance
from symats.errors import InputError, LimitError

# A covariance matrix that was inverted in floats, or stored in single precision, is symmetric
# and semidefinite only to about this, relative to its variances.
COVARIANCE_SLACK = 1e-6


def margins(tolerance: Tolerance) -> tuple[Scalar, Scalar]:
    """Relative singular values between these two make the rank a close call."""
    return tolerance.value / 3, tolerance.value * (10 if tolerance.chosen_by_user else 1000)


def two_digits(value: Scalar) -> str:
    if isinstance(value, int | float):
        return f"{value:.1e}"
    return str(value.context.nstr(value, 2, min_fixed=0, max_fixed=0))


def close_call(rank: int, kept: Scalar, dropped: Scalar, tolerance: Tolerance) -> tuple[str, ...]:
    """Warn if the last singular value kept or the first one dropped is near the tolerance."""
    low, high = margins(tolerance)
    if kept >= high and dropped <= low:
        return ()
    other_side = (
        f"the first one dropped is {two_digits(dropped)}" if dropped else "no other is above 0"
    )
    return (
        f"The rank {rank} is a close call. Relative to the largest singular value, the last one "
        f"kept is {two_digits(kept)} and {other_side}; the tolerance is "
        f"{two_digits(tolerance.value)}. To settle it, give exact entries (1/3, not 0.333…) and "
        "use the option arithmetic=exact or digits, or set the option tol.",
    )


def out_of_range() -> LimitError:
    return LimitError(
        "A result is outside the range of floats (about 1e-308 to 1e308). "
        "Rescale the input, or use exact or precise arithmetic."
    )


def negative_variance() -> InputError:
    return InputError(
        "cov is not positive semidefinite: it gives some combination a negative variance. Check "
        "that it is the covariance matrix of x. If it is singular and rounded, give more digits, "
        "or cov_tol (--cov-tol) to a test."
    )
