"""The numbers of a table in a paper: as many digits as they have, and as a reader needs."""

import math
from collections.abc import Iterable, Sequence
from decimal import ROUND_CEILING, Context, Decimal

from symats.writing.report import Style

_LEAST_PVALUE = 1e-16  # no asymptotic law is good this far out


def statistic_text(value: float, decimals: int, significant: int | None = None) -> str:
    if math.isinf(value):
        return "∞" if value > 0 else "-∞"
    if significant or abs(value) >= 1e6:
        return f"{value:.{min(significant or 3, 17)}g}"
    return rounded(value, -decimals)


def rounded(value: float, place: int) -> str:
    """The value up to the digit of 10^place."""
    if not math.isfinite(value):
        return statistic_text(value, 0)
    if -8 <= place <= 3:
        return f"{round(value, -place) + 0.0:.{max(0, -place)}f}"  # adding 0.0 turns -0 into 0
    if abs(value) < 10.0**place:
        return "0"
    return f"{value:.{min(_magnitude(value) - place, 16)}e}"


def last_place(sizes: Iterable[float], digits: int) -> int:
    """The place up to which the least of these sizes has so many digits."""
    least = min((abs(size) for size in sizes if size and math.isfinite(size)), default=1.0)
    return _magnitude(least) - digits + 1


def trusted_place(place: int, error: float) -> int:
    """This place, or a higher one if the error is more than a unit of it."""
    return max(place, math.ceil(math.log10(error))) if 0 < error < math.inf else place


def probability_text(pvalue: float | None, significant: int | None = None, error: float = 0) -> str:
    """Three digits, or two below 0.001. If the error leaves no digit, an upper bound."""
    if pvalue is None:
        return "not valid"
    if pvalue + error < _LEAST_PVALUE:
        return f"< {_LEAST_PVALUE:g}"
    is_small = pvalue < 1e-3
    wanted = last_place([min(pvalue, 0.5)], min(significant or (2 if is_small else 3), 17))
    place = trusted_place(wanted, error)
    if pvalue < 10.0**place or pvalue <= 2 * error:
        bound = Context(1, ROUND_CEILING).create_decimal(Decimal(repr(pvalue + error)))
        return f"< {min(float(bound), 1):g}"
    return f"{pvalue:.{_magnitude(pvalue) - place}e}" if is_small else f"{pvalue:.{-place}f}"


def probability_column(
    pvalues: Sequence[float | None], style: Style, errors: Sequence[float] = ()
) -> list[str]:
    """On a page, a column has one number of decimals, unless digits were asked for."""
    pairs = list(zip(pvalues, errors or [0.0] * len(pvalues), strict=True))
    if style.significant or not style.on_page:
        return [probability_text(pvalue, style.significant, error) for pvalue, error in pairs]
    decimals = max(1, -trusted_place(-3, max(error for _, error in pairs)))
    return [
        "not valid"
        if pvalue is None
        else f"< {10.0**-decimals:.{decimals}f}"
        if pvalue + error < 10.0**-decimals
        else f"{max(pvalue, 10.0**-decimals):.{decimals}f}"
        for pvalue, error in pairs
    ]


def resampled_text(pvalue: float | None, error: float | None, draws: int | None) -> str:
    """With its Monte Carlo standard error, to the decimal that one draw can change."""
    if pvalue is None:
        return "not valid"
    decimals = len(str(draws - 1 if draws else 9999))
    return f"{pvalue:.{decimals}f} ± {error:.{decimals}f}"


def percent_text(level: float) -> str:
    return f"{100 * level:.12g}%"


def _magnitude(value: float) -> int:
    return math.floor(math.log10(abs(value)))
