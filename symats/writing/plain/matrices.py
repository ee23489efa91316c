"""A matrix in plain spelling: lines of text, and cells that are yet to be laid out."""

from dataclasses import dataclass

from symats.arithmetic.arrays import constant
from symats.arithmetic.quiet import quietly
from symats.core.hypothesis import Hypothesis
from symats.core.state import general_of, system_of
from symats.matrices import naming
from symats.matrices.factors import Factor
from symats.matrices.kronecker import Kronecker
from symats.writing.excerpt import Excerpt, gram_excerpt, matrix_excerpt, right_excerpt, scaled_gram
from symats.writing.plain.numbers import DEFAULT_SIGNIFICANT, entry_text, number_text
from symats.writing.report import Gram, Grams, Matrix, Style

_MOST, _MOST_IRREGULAR = (24, 12), (36, 36)
_INLINE = 16
_ROUNDED = "(the exact entries are long, and are shown rounded)"
_IRREGULAR = "(the entries that are left out do not follow from those that are shown)"


@dataclass(frozen=True)
class Cells:
    """The first row names the columns. `right` is the right side, below its name."""

    rows: list[list[str]]
    right: list[str]


@quietly
def gram_spelled_out(side: Gram, style: Style) -> list[str | Cells]:
    hypothesis = side.hypothesis
    if general := general_of(hypothesis):
        formula = scaled_gram(general, side.scale, side.of_right)
        return [f"{side.name} = {formula}" if formula else f"{side.name} has no closed form"]
    gram = gram_excerpt(system_of(hypothesis), None if style.full else _MOST[1], side.scale)
    _, *rows = _rows(hypothesis, gram, style.digits(hypothesis.digits if style.full else None))
    return [f"{side.name} =", Cells(rows, []), *[_ROUNDED] * gram.is_rounded]


@quietly
def spelled_out(block: Matrix | Grams) -> list[str | Cells]:
    if isinstance(block, Grams):
        return [part for side in block.sides for part in gram_spelled_out(side, block.style)]
    hypothesis, full = block.hypothesis, block.style.full
    digits = block.style.digits(hypothesis.digits)
    if hypothesis.shape[0] == 0:
        return ["(no rows: every θ satisfies it)"]
    if general := general_of(hypothesis):
        from symats.writing.plain.general_sizes import general_lines

        return [*general_lines(general, block.right_name, _factor_text)]
    system = system_of(hypothesis)
    matrix = system.matrix
    excerpt = matrix_excerpt(matrix, None if full else _MOST)
    if matrix.is_dense and excerpt.dots_mislead and max(matrix.shape) <= _MOST_IRREGULAR[0]:
        excerpt = matrix_excerpt(matrix, _MOST_IRREGULAR)
    right = right_excerpt(system, excerpt.rows, full=full)
    rights = excerpt.rows.with_gap([value for (value,) in _texts(right, digits)], "…")
    parts: list[str | Cells] = [] if matrix.is_dense else [_product_text(matrix)]
    if matrix.is_dense or not excerpt.is_elided:
        parts.append(Cells(_rows(hypothesis, excerpt, digits), [block.right_name, *rights]))
    else:
        values = "0" if system.right is None else f"({', '.join(rights)})"
        parts.append(f"{block.right_name} = {values}")
    parts += [_IRREGULAR] * (right.dots_mislead or (matrix.is_dense and excerpt.dots_mislead))
    return [*parts, *[_ROUNDED] * (excerpt.is_rounded or right.is_rounded)]


def _rows(hypothesis: Hypothesis, excerpt: Excerpt, digits: int | None) -> list[list[str]]:
    names = [name_of(hypothesis, place) for place in excerpt.columns.places]
    rows = [names, *excerpt.rows.with_gap(_texts(excerpt, digits), ["…"] * len(names))]
    return [excerpt.columns.with_gap(row, "…") for row in rows]


def name_of(hypothesis: Hypothesis, place: int) -> str:
    return hypothesis.names[place] if hypothesis.names else f"θ{place + 1}"


def _texts(excerpt: Excerpt, digits: int | None) -> list[list[str]]:
    return [[entry_text(value, digits) for value in row] for row in excerpt.values()]


def _product_text(matrix: Kronecker) -> str:
    joined = (
        _factor_text(each) + (" * " if each.shape == (1, 1) else " ⊗ ") for each in matrix.factors
    )
    return "".join(joined)[:-3]


def _factor_text(factor: Factor) -> str:
    alone, count = Kronecker((factor,)), factor.shape[0] * factor.shape[1]
    if factor.kind == "ones":
        scale, label = _number_in_front(alone), naming.name_of(factor, str)
        return label if scale == "1" else f"{scale}*{label}"
    if factor.kind == "effects" or (factor.is_dense and count > _INLINE):
        return naming.describe(alone)
    is_plain = factor.kind in ("identity", "centering", "helmert") and factor.unweighted()[0] == 1
    if is_plain or count > _INLINE:
        return naming.name_of(factor, lambda x: number_text(constant(factor.kernel, x)))
    if count < 2:
        return _number_in_front(alone) if count else f"[0×{factor.shape[1]} matrix]"
    rows = _texts(matrix_excerpt(alone, (_INLINE, _INLINE)), DEFAULT_SIGNIFICANT)
    return f"[{'; '.join(map(', '.join, rows))}]"


def _number_in_front(matrix: Kronecker) -> str:
    """Its first entry, in brackets if that is a sum."""
    value = matrix_excerpt(matrix, (2, 2)).values()[0, 0]
    text = entry_text(value, DEFAULT_SIGNIFICANT)
    return f"({text})" if getattr(value, "is_Add", False) else text
