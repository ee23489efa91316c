"""A hypothesis, and a reduction, as text."""

from typing import TYPE_CHECKING, Any

from symats.core.display import as_text
from symats.core.hypothesis import Hypothesis
from symats.core.quiet import quietly
from symats.core.state import format_of, general_of, system_of
from symats.matrices.closed_forms import Centering, Helmert, Identity, Ones
from symats.matrices.compound_forms import CompoundFactor, CompoundRoot, Pairwise
from symats.matrices.factors import Factor, constant
from symats.matrices.kronecker import Kronecker
from symats.writing.excerpt import Excerpt, matrix_excerpt, right_excerpt
from symats.writing.number_text import DEFAULT_SIGNIFICANT, number_text
from symats.writing.symbolic_text import formula_text, relations_text, rows_saved
from symats.writing.text import layout

if TYPE_CHECKING:
    from symats.checking.symbols.trace_formulas import TraceFormulas

_MOST = (24, 12)
_INLINE = 16


def arithmetic_text(name: str, digits: int | None) -> str:
    return f"{name} arithmetic" + (f" at {digits} digits" if digits else "")


def summary(hypothesis: Hypothesis) -> str:
    height, width = (formula_text(size, grouped=True) for size in hypothesis.shape)
    return f"{height}×{width}, {arithmetic_text(hypothesis.arithmetic, hypothesis.digits)}"


@as_text.register
def hypothesis_text(hypothesis: Hypothesis) -> str:
    title = layout.paragraph(f"Hypothesis Hθ = y ({summary(hypothesis)})")
    is_general = general_of(hypothesis) is not None
    derived = "" if is_general else conditions_text(system_of(hypothesis).assumed)
    return layout.report(
        f"{title}\n{matrix_text(hypothesis)}", derived, layout.notes(hypothesis.notes)
    )


def reading_text(given: Hypothesis, significant: int | None = None) -> str:
    source = f" from {format_of(given)}" if format_of(given) else ""
    title = layout.paragraph(f"Read Hθ = y ({summary(given)}){source}:")
    return f"{title}\n{matrix_text(given, significant=significant)}"


def reduction_text(
    given: Hypothesis,
    result: Hypothesis,
    formulas: "TraceFormulas | None" = None,
    *,
    projection: bool,
    significant: int | None,
    full: bool,
) -> str:
    if projection:
        title = "Projection form Pθ = H⁺y, which is in general a different test:"
    else:
        title = "Compact root Lθ = ỹ, which gives the same ATS, ATS_s and ATS_F:"
        title = title if given.consistent else "Compact root Lθ = ỹ of the least-squares problem:"
    heading = layout.paragraph(f"Rank {formula_text(given.rank)}. {title}")
    right = "H⁺y" if projection else "ỹ"
    return layout.report(
        reading_text(given, significant),
        f"{heading}\n{matrix_text(result, right, significant=significant, full=full)}",
        conditions_text(result.conditions),
        _formulas_text(formulas, None if projection else rows_saved(given, result)),
        layout.notes(result.notes),
    )


def _formulas_text(formulas: "TraceFormulas | None", saved: Any) -> str:
    if formulas is None:
        return ""
    rows = [] if saved is None else [["Rows saved", formula_text(saved)]]
    proviso = relations_text(formulas.conditions)
    rows += [
        ["Σ", str(formulas.cov or "I") + (proviso and f", if {proviso}")],
        ["tr M", formula_text(formulas.trace)],
        ["df = (tr M)²/tr M²", formula_text(formulas.df)],
    ]
    return layout.table(None, rows, "ll")


def conditions_text(conditions: tuple[Any, ...]) -> str:
    stated = relations_text(conditions)
    return stated and layout.paragraph(f"This holds if {stated}.")


@quietly
def matrix_text(
    hypothesis: Hypothesis,
    right_name: str = "y",
    *,
    significant: int | None = None,
    full: bool = False,
) -> str:
    if general := general_of(hypothesis):
        from symats.writing.text.general_sizes import general_text

        return general_text(general, right_name, _factor_text)
    system = system_of(hypothesis)
    matrix = system.matrix
    if not matrix.shape[0]:
        return layout.paragraph("(no rows: every θ satisfies it)", "  ")
    digits = significant or hypothesis.digits or (None if full else DEFAULT_SIGNIFICANT)
    excerpt = matrix_excerpt(matrix, None if full else _MOST)
    right = right_excerpt(system, excerpt.rows, full=full)
    rights = excerpt.rows.with_gap([value for (value,) in _texts(right, digits)], "…")
    lines = []
    if not matrix.is_dense:
        lines.append(layout.paragraph(_product_text(matrix), "  "))
    if matrix.is_dense or not (excerpt.rows.is_elided or excerpt.columns.is_elided):
        lines.append(_grid(hypothesis, excerpt, digits, [right_name, *rights]))
    else:
        values = "0" if system.right is None else f"({', '.join(rights)})"
        lines.append(layout.paragraph(f"{right_name} = {values}", "  "))
    if excerpt.is_rounded or right.is_rounded:
        lines.append(layout.paragraph("(the exact entries are long, and are shown rounded)", "  "))
    return "\n".join(lines)


def _grid(hypothesis: Hypothesis, excerpt: Excerpt, digits: int | None, rights: list[str]) -> str:
    names = [_name(hypothesis, place) for place in excerpt.columns.places]
    rows = [names, *excerpt.rows.with_gap(_texts(excerpt, digits), ["…"] * len(names))]
    rights = [layout.fit(text) for text in rights]
    width = max(map(len, rights))
    return layout.blocks(
        [
            [*excerpt.columns.with_gap(row, "…"), f"|  {right:>{width}}"]
            for row, right in zip(rows, rights, strict=True)
        ]
    )


def _name(hypothesis: Hypothesis, place: int) -> str:
    return hypothesis.names[place] if hypothesis.names else f"θ{place + 1}"


def _texts(excerpt: Excerpt, digits: int | None) -> list[list[str]]:
    return [[number_text(value, digits) for value in row] for row in excerpt.values()]


def _product_text(matrix: Kronecker) -> str:
    joined = (
        _factor_text(each) + (" * " if each.shape == (1, 1) else " ⊗ ") for each in matrix.factors
    )
    return "".join(joined)[:-3]


def _factor_text(factor: Factor) -> str:
    height, width = factor.shape
    if isinstance(factor, Ones):
        (scale,) = _texts(matrix_excerpt(Kronecker((factor,)), _MOST), DEFAULT_SIGNIFICANT)[0][:1]
        label = f"J({height})" if height == width else f"J({height}, {width})"
        return label if scale == "1" else f"{scale}*{label}"
    for kind, letter in ((Identity, "I"), (Centering, "P"), (Helmert, "root of P")):
        if isinstance(factor, kind):
            return f"{letter}({width})"
    if isinstance(factor, Pairwise) and height * width > _INLINE:
        return f"pairwise({width})"
    if isinstance(factor, CompoundFactor | CompoundRoot) and height * width > _INLINE:
        numbers = (constant(factor.kernel, each) for each in (factor.alpha, factor.beta))
        alpha, beta = (number_text(each, DEFAULT_SIGNIFICANT) for each in numbers)
        terms = (
            f"{letter}({width})" if text == "1" else f"({text})*{letter}({width})"
            for letter, text in (("I", alpha), ("J", beta))
        )
        return f"{'root of ' * isinstance(factor, CompoundRoot)}({' + '.join(terms)})"
    if height * width > _INLINE or not height:
        return f"[{height}×{width} matrix]"
    rows = _texts(matrix_excerpt(Kronecker((factor,)), (_INLINE, _INLINE)), DEFAULT_SIGNIFICANT)
    return rows[0][0] if factor.shape == (1, 1) else f"[{'; '.join(map(', '.join, rows))}]"
