"""A point at which two formulations differ."""

from typing import Any

from symats.checking.numbers.witnesses import Witness
from symats.writing.plain.numbers import DEFAULT_SIGNIFICANT, decimals, number_text
from symats.writing.report import Lines, Number, Report, Style, Text, Vector, joined, say

_NAMES = {"ats": "ATS", "standardized": "ATS_s", "ats_f": "ATS_F", "wts": "WTS"}


def report(result: Witness, style: Style) -> Report:
    return [Lines([evidence(result, style, None)])]


def evidence(witness: Witness, style: Style, digits: int | None) -> Text:
    """The point keeps all its digits, since a rounded one may be no witness."""
    point, least = Vector(witness.x, digits), style.significant or DEFAULT_SIGNIFICANT
    one, other = witness.values
    if witness.kind != "hypothesis":
        counts = range(least, digits or 17)
        shown = next((n for n in counts if _rounded(one, n) != _rounded(other, n)), digits or 17)
        name, given = _NAMES[witness.kind], ""
        if witness.cov is not None:
            given = " with $Σ = I$" if witness._is_identity else " with the given $Σ$"
        sentence = say(
            f"{'at' if witness.sizes else 'At'} $x = {{}}${given}, "
            f"the {name} is {{}} for the first and {{}} for the second.",
            point,
            Number(one, shown),
            Number(other, shown),
        )
    elif one == 0 or (other != 0 and not hasattr(one, "free_symbols") and one < other):
        words = "$θ = {}$ satisfies the first, but in the second $‖Lθ − ỹ‖² = {}$."
        sentence = say(words, point, Number(other, least))
    else:
        words = "$θ = {}$ satisfies the second, but in the first $‖Hθ − y‖² = {}$."
        sentence = say(words, point, Number(one, least))
    sizes = [say("${} = {}$", Number(s), Number(n)) for s, n in (witness.sizes or {}).items()]
    return say("For {}: {}", joined(", ", sizes), sentence) if sizes else sentence


def _rounded(value: Any, digits: int) -> str:
    is_constant = getattr(value, "free_symbols", True) == set()
    return number_text(decimals(value, 17) if is_constant else value, digits)
