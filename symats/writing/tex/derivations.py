"""A verification in LaTeX: the matrices, the checks, and the three arithmetics."""

import re

from symats.checking.numbers.agreement import Agreement
from symats.checking.numbers.checks import Check
from symats.checking.verification import Verification
from symats.core.state import general_of
from symats.writing.number_text import number_text
from symats.writing.tex.blocks import Block, Paragraph, notes
from symats.writing.tex.fitted_displays import conditions, defined, gram
from symats.writing.tex.fitted_tables import Table
from symats.writing.tex.inline import inline_number
from symats.writing.tex.prose import Tex, as_tex
from symats.writing.tex.registry import Style, typesets
from symats.writing.tex.typeset_names import name_latex
from symats.writing.text.checks import advice_text, residual_text, statistics_rows, verdict_text

# What is a formula in the words of a check.
_FORMULA = re.compile(r"(LᵀL(?: = HᵀH)?|HᵀH|(?<![^ ])[HLIJx](?![^ :;,]))")
_STATEMENTS = {
    "consistent": Tex(r"$H\theta = y$ has a solution"),
    "minimal rows": Tex(r"$L$ has $\operatorname{rank}(H)$ rows"),
    "gram": Tex(r"$L^{\top}L = H^{\top}H$"),
    "cross terms": Tex(r"$L^{\top}\tilde{y} = H^{\top}y$"),
    "norm": Tex(r"$\lVert\tilde{y}\rVert = \lVert y\rVert$"),
}


@typesets
def derivation(result: Verification, style: Style) -> list[Block]:
    given, root = result.hypothesis, result.reduced
    product = gram(given, style)
    return [
        Paragraph(Tex(r"The hypothesis $H\theta = y$ has")),
        defined(given, "H", "y", style),
        *([Paragraph("and the Gram matrix"), product] if product else []),
        Paragraph(Tex(r"It is compared with $L\theta = \tilde{y}$, where")),
        defined(root, "L", r"\tilde{y}", style),
        *conditions(given.conditions),
        *_counts(result),
        _checks(result),
        *_arithmetics(result, style),
        *notes([*given.notes, *root.notes, *result.notes]),
        Paragraph(
            f"{verdict_text(result)} in ",
            setting(result.arithmetic, None, result.tolerance),
            f". {advice_text(result)}",
        ),
    ]


def _counts(result: Verification) -> list[Block]:
    given, root = general_of(result.hypothesis), general_of(result.reduced)
    if not (given and root):
        return []
    from symats.writing.tex.general_statements import counts  # it needs SymPy

    return counts(given, root)


def setting(arithmetic: str, digits: int | None, tolerance: object) -> Tex:
    stated = f", relative tolerance {inline_number(tolerance, 2)}" if tolerance else ""
    return Tex(f"{arithmetic} arithmetic" + f" at {digits} digits" * bool(digits) + stated)


def _checks(result: Verification) -> Table:
    rows = [
        [
            _STATEMENTS.get(check.name) or _with_formulas(check.statement),
            check.status if check.passed else Tex(rf"\textbf{{{check.status}}}"),
            residual_text(check.residual),
            _method(check, result),
        ]
        for check in result.checks
    ]
    return Table(["Check", "Result", "Residual", "How"], rows)


def _method(check: Check, result: Verification) -> Tex:
    """Formulas in the sizes are typeset, where the text report spells them as code."""
    general = general_of(result.hypothesis)
    if general and check.name == "minimal rows":
        rows, rank = map(inline_number, (result.reduced.shape[0], general.rank))
        return Tex(f"rows of $L$: {rows}; rank of $H$: {rank}")
    if general and (tried := re.fullmatch(r"at (.+?) = ([0-9(), ]+)", check.method)):
        names = ", ".join(f"${name_latex(name)}$" for name in tried[1].strip("()").split(", "))
        return Tex(f"at ({names}) = {tried[2]}" if "," in tried[1] else f"at {names} = {tried[2]}")
    return _with_formulas(check.method)


def _with_formulas(text: str) -> Tex:
    parts = _FORMULA.split(text)
    parts[::2] = map(as_tex, parts[::2])
    parts[1::2] = ("$" + each.replace("ᵀ", r"^{\top}") + "$" for each in parts[1::2])
    return Tex("".join(parts))


def _arithmetics(result: Verification, style: Style) -> list[Block]:
    if not result.agreement:
        return []
    header = [Tex("$H$ reduced in"), "Rank", "Correct digits", ""]
    tables: list[Block] = [Table(header, list(map(_agreement_row, result.agreement)))]
    if rows := statistics_rows(result, style.significant, style.full):
        header = [Tex("At $x$"), "Arithmetic", "Value", "Correct digits", ""]
        tables.append(Table(header, rows, labels=2))
    return tables


def _agreement_row(row: Agreement) -> list[str]:
    counts = ("-" if n is None else number_text(n) for n in (row.rank, row.correct_digits))
    return [f"{row.digits} digits" if row.digits else row.arithmetic, *counts, row.remark]
