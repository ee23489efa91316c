"""An estimate at which two formulations decide differently."""

from symats.inference.disagreement import Disagreement
from symats.writing.plain.numbers import number_text
from symats.writing.report import Lines, Number, Report, Style, Vector, say


def report(result: Disagreement, style: Style) -> Report:
    alpha = result.alpha
    shown = next(
        digits
        for digits in range(min(style.significant or 4, 17), 18)
        if all(float(number_text(p, digits)) != alpha for p in result.pvalues)
    )
    decisions = (
        say("{} ($p = {}$)", "rejects" if p < alpha else "does not reject", Number(p, shown))
        for p in result.pvalues
    )
    sentence = say(
        "At $x = {}$ with {} and level {}, the first test {} and the second {}.",
        Vector(result.x),
        say("$Σ = I$" if result.identity_covariance else "your $Σ$"),
        Number(alpha),
        *decisions,
    )
    return [Lines([sentence])]
