"""A comparison in LaTeX: the verdicts with their provisos, the witnesses and the conditions."""

from symats.checking.comparison import Comparison
from symats.checking.numbers.witnesses import Witness
from symats.checking.symbols.provisos import Proviso
from symats.core.inputs.names import listing
from symats.writing.number_text import DEFAULT_SIGNIFICANT, number_text
from symats.writing.tex.blocks import Block, Paragraph, notes
from symats.writing.tex.derivations import setting
from symats.writing.tex.fitted_tables import Table
from symats.writing.tex.inline import (
    decimals,
    inline_number,
    inline_relations,
    inline_value,
    inline_vector,
)
from symats.writing.tex.measures import LINE, text_width
from symats.writing.tex.prose import Tex, as_tex
from symats.writing.tex.registry import Style, typesets

_SOLVABILITY = ("", " (one is inconsistent)", " (both are inconsistent: no θ satisfies either)")
_SCALES = {"a": "a", "kappa": r"\kappa", "lambda": r"\lambda", "omega": r"\omega"}


@typesets
def comparison_latex(result: Comparison, style: Style) -> list[Block]:
    used = {each.name for proviso in result.provisos or () for each in proviso.symbols}
    scale = next((text for name, text in _SCALES.items() if name not in used), "a^{*}")
    digits = style.significant or (result.digits if style.full else DEFAULT_SIGNIFICANT)
    names = f" Parameters: {listing(result.names, 12)}." if result.names else ""
    first, second = map(inline_number, result.ranks)
    return [
        Paragraph(
            Tex(r"The first formulation is $H\theta = y$, the second $L\theta = \tilde{y}$.")
        ),
        *_verdicts(result, scale, digits),
        *(_witness(each, style.significant, result.digits) for each in result.witnesses),
        _conditions(result, scale, digits),
        Paragraph(
            Tex(f"The ranks are {first} and {second}, in "),
            setting(result.arithmetic, result.digits, result.tolerance),
            f".{names}",
        ),
        *notes(result.notes),
    ]


def _verdicts(result: Comparison, scale: str, digits: int | None) -> list[Block]:
    holds = result.same_hypothesis, result.same_ats, result.same_standardized
    endings = [as_tex(_SOLVABILITY[result.consistent.count(False)]), "", ""]
    if result.same_standardized:
        endings[2] = f", with scale {inline_value(scale, result.scale, digits)}"
    answers = [
        Tex(("yes" if each else "no") + _proviso(proviso) + ending)
        for each, proviso, ending in zip(
            holds, result.provisos or (None,) * 3, endings, strict=True
        )
    ]
    questions = "Same hypothesis", "Same ATS", "Same ATS_s and ATS_F"
    rows = list(zip(questions, answers, strict=True))
    if max(map(text_width, answers)) <= LINE / 2:
        return [Table(["Question", "Answer"], rows)]
    return [Paragraph(question, ": ", answer, ".") for question, answer in rows]


def _proviso(proviso: Proviso | None) -> str:
    if proviso is None:
        return ""
    stated = inline_relations(proviso.relations) or ", ".join(map(inline_number, proviso.symbols))
    return f", {proviso.word} {stated}" + " (unsolved)" * (not proviso.is_solved)


def _conditions(result: Comparison, scale: str, digits: int | None) -> Block:
    conditions = result.conditions
    statements = {
        rf"{scale}\,L^{{\top}}L": (r"H^{\top}H", conditions.gram),
        rf"{scale}\,L^{{\top}}\tilde{{y}}": (r"H^{\top}y", conditions.cross),
        rf"{scale}\,\lVert\tilde{{y}}\rVert^{{2}}": (r"\lVert y\rVert^{2}", conditions.norm),
    }
    one, two, three = (
        f"${left} = {right}$ {'holds' if holds else 'fails'}"
        for left, (right, holds) in statements.items()
    )
    tried = inline_value(scale, conditions.a, digits)
    reason = "" if conditions.gram else f" (no ${scale}$ fits)"
    usually = "in general " * bool(result.provisos)
    return Paragraph(Tex(f"With {tried}{reason}, {usually}{one}, {two}, and {three}."))


@typesets
def witness_latex(result: Witness, style: Style) -> list[Block]:
    return [_witness(result, style.significant, None)]


def _witness(witness: Witness, significant: int | None, digits: int | None) -> Block:
    """The point keeps all its digits, since a rounded one may be no witness."""
    point = inline_vector(witness.x, digits)
    one, other = witness.values
    sizes = ", ".join(
        inline_value(inline_number(s)[1:-1], n) for s, n in (witness.sizes or {}).items()
    )
    if witness.kind == "hypothesis":
        first_holds = one == 0 or (other != 0 and not hasattr(one, "free_symbols") and one < other)
        holds, fails = ("first", "second") if first_holds else ("second", "first")
        name = r"L\theta - \tilde{y}" if first_holds else r"H\theta - y"
        misfit = inline_value(
            rf"\lVert {name}\rVert^{{2}}",
            other if first_holds else one,
            significant or DEFAULT_SIGNIFICANT,
        )
        sentence = (
            rf"the point $\theta = {point[1:]} satisfies the {holds}, but the {fails} has {misfit}."
        )
    else:
        # As many digits as tell the two apart.
        counts = range(significant or DEFAULT_SIGNIFICANT, digits or 17)
        shown = next((n for n in counts if _differ(one, other, n)), digits or 17)
        name, given = (r"\mathrm{ATS}", "")
        if witness.kind != "ats":
            name, given = r"\mathrm{ATS}_s", r" with $\Sigma = I$"
        first, second = (inline_value(name, value, shown) for value in (one, other))
        sentence = f"at $x = {point[1:]}{given}, the first has {first} and the second {second}."
    return Paragraph(
        Tex(f"For {sizes}, {sentence}" if sizes else sentence[0].upper() + sentence[1:])
    )


def _differ(one: object, other: object, digits: int) -> bool:
    rounded = (
        decimals(v, 17) if getattr(v, "free_symbols", True) == set() else v for v in (one, other)
    )
    return len({number_text(value, digits) for value in rounded}) > 1
