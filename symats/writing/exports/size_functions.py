"""A hypothesis with symbolic sizes as the functions L and y in R, Python or MATLAB."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from functools import reduce
from typing import Any

import sympy

from symats.arithmetic.arrays import objects
from symats.core.general import General
from symats.errors import InputError
from symats.matrices.blocks import Blocks, Successive, Sum
from symats.matrices.closed_forms import Ones
from symats.matrices.factors import Factor
from symats.matrices.kronecker import Kronecker
from symats.matrices.sizes import Size, has_symbols
from symats.writing.exports.portable import as_double, as_sympy, with_safe_symbols

# What these exports define or call, besides what all exports do.
_TAKEN = """helmert triangle mirror matrix diag kronecker outer seq_len stopifnot round numeric
    eye ones kron zeros rot90 S kronecker_product ValueError E successive variances_first"""

Show = Callable[[Any], str]


@dataclass(frozen=True)
class _Language:
    """Templates. `helpers` has the echelon roots; the lower form is their mirror image."""

    number: Show
    patterns: dict[str, str]
    row: str
    matrix: str
    kron: str
    stacks: tuple[str, str]  # blocks side by side, and one above the other
    sorts: tuple[str, str]  # the rows, and the columns, from the variances first to vech
    helpers: dict[str, str]


@dataclass(frozen=True)
class _Program:
    helpers: list[str]
    arguments: str
    sizes: list[str]
    conditions: list[str]
    matrix: str
    right: str


_R = _Language(
    as_double,
    {
        "identity": "diag({n})",
        "zeros": "matrix(0, {m}, {n})",
        "ones": "matrix(1, {m}, {n})",
        "centering": "diag({n}) - 1/{grouped}",
    },
    "c({})",
    "rbind({})",
    "kronecker({}, {})",
    ("cbind({})", "rbind({})"),
    ("t(variances_first({p})) %*% {matrix}", "{matrix} %*% variances_first({p})"),
    {
        "successive": "successive <- function(n) diff(diag(n))",
        "variances_first": "variances_first <- function(p) diag(p * (p + 1) / 2)[\n"
        "  order(sequence(p:1) > 1), , drop = FALSE]",
        "helmert": "helmert <- function(n) outer(seq_len(n - 1), seq_len(n), function(i, j)\n"
        "  ((j == i) * (n - i) - (j > i)) / sqrt((n - i) * (n - i + 1)))",
        "triangle": "triangle <- function(n, g, k) outer(seq_len(n), seq_len(n), function(i, j)\n"
        "  ((j == i) * (g + i*k) + (j > i) * k) * sqrt(g / (g + i*k - k) / (g + i*k)))",
        "mirror": "mirror <- function(m) matrix(rev(m), nrow(m), ncol(m))",
    },
)
_MATLAB = _Language(
    lambda value: as_double(value).replace(" ", ""),
    {
        "identity": "eye({n})",
        "zeros": "zeros({m}, {n})",
        "ones": "ones({m}, {n})",
        "centering": "eye({n}) - 1/{grouped}",
    },
    "{};",
    "[{}]",
    "kron({}, {})",
    ("horzcat({})", "vertcat({})"),
    ("variances_first({p})' * {matrix}", "{matrix} * variances_first({p})"),
    {
        "successive": "successive = @(n) diff(eye(n));",
        "variances_first": "variances_first = @(p) double( ...\n"
        "  [cumsum([1, p:-1:2]), setdiff(1:p*(p+1)/2, cumsum([1, p:-1:2]))]' == 1:p*(p+1)/2);",
        "helmert": "helmert = @(n) diag(1 ./ sqrt((n-1:-1:1) .* (n:-1:2))) * ...\n"
        "  (diag(n:-1:2) * eye(n-1, n) - triu(ones(n-1, n)));",
        "triangle": "triangle = @(n, g, k) ...\n"
        "  diag(sqrt(g ./ (g + (0:n-1)*k) ./ (g + (1:n)*k))) * ...\n"
        "  (diag(g + (1:n)*k) + k * triu(ones(n), 1));",
        "mirror": "mirror = @(m) rot90(m, 2);",
    },
)
_PYTHON = _Language(
    as_sympy,
    {
        "identity": "eye({n})",
        "zeros": "zeros({m}, {n})",
        "ones": "ones({m}, {n})",
        "centering": "eye({n}) - ones({n})/{grouped}",
    },
    "[{}]",
    "Matrix([{}])",
    "kronecker_product({}, {})",
    ("Matrix.hstack({})", "Matrix.vstack({})"),
    ("variances_first({p}).T * {matrix}", "{matrix} * variances_first({p})"),
    {
        "successive": "def successive(n):\n    return eye(n)[1:, :] - eye(n)[:-1, :]",
        "variances_first": "def variances_first(p):\n"
        "    lags = [k > 0 for j in range(p) for k in range(p - j)]\n"
        "    return eye(len(lags))[sorted(range(len(lags)), key=lags.__getitem__), :]",
        "helmert": "def helmert(n):\n"
        "    rows = ([0] * (n - 1 - k) + [k] + [-1] * k for k in range(n - 1, 0, -1))\n"
        "    return Matrix([Matrix([row]).normalized() for row in rows])",
        "triangle": "def triangle(n, g, k):\n"
        "    return Matrix([\n"
        "        Matrix([[0] * (i - 1) + [g + i*k] + [k] * (n - i)])\n"
        "        * sqrt(S(g) / (g + i*k - k) / (g + i*k))\n"
        "        for i in range(1, n + 1)\n"
        "    ])",
        "mirror": "def mirror(m):\n    return m[::-1, ::-1]",
    },
)


def as_functions(matrix: General, name: str) -> str:
    """The arguments are the symbols, in alphabetical order."""
    if name not in _WRITERS:
        raise InputError("CSV holds numbers, not symbols. Export to python, r or matlab.")
    language, write = _WRITERS[name]
    symbols = objects(matrix.symbols, (len(matrix.symbols),))
    safe = dict(zip(symbols, with_safe_symbols(symbols, name, _TAKEN)[0], strict=True))

    def show(value: Any) -> str:
        exact = objects([sympy.S.One * value], (1,))
        with_safe_symbols(exact, name)  # refuses functions that the language lacks
        return language.number(exact[0].xreplace(safe))

    # No language agrees on a matrix without rows.
    product = matrix.product if matrix.shape[0] else Kronecker.of(0, Ones.of(1, matrix.shape[1]))
    body, height = _product(product, language, show), show(product.shape[0])
    right = f"numeric({height})" if name == "r" else f"zeros({height}, 1)"
    if matrix.right:
        right = _product(matrix.right, language, show)
        right = f"c({right})" if name == "r" else right
    sizes = {size for each in product.leaves for size in each.sizes if has_symbols(size)}
    least = [sympy.Ge(size, 1, evaluate=False) for size in sorted(sizes, key=str)]
    bounded = {each.lhs for each in matrix.conditions if each.rel_op == ">="}
    conditions = [*(each for each in least if each.lhs not in bounded), *matrix.conditions]
    # Nor can each of them take a Kronecker product with one.
    roots = {each.shape[1] for each in product.leaves if each.kind == "helmert" and each.is_general}
    conditions += [
        sympy.Ge(x, 2, evaluate=False) for x in sorted(roots, key=str) if product.has_blocks
    ]
    return write(
        _Program(
            [text for helper, text in language.helpers.items() if f"{helper}(" in body + right],
            ", ".join(map(show, matrix.symbols)),
            list(map(show, matrix.sizes)),
            [
                f"{show(each.lhs)} {each.rel_op} {show(each.rhs)}"
                for each in dict.fromkeys(conditions)
            ],
            body,
            right,
        )
    )


def _grouped(text: str, is_needed: bool) -> str:
    return f"({text})" if is_needed else text


def _product(product: Kronecker, language: _Language, show: Show) -> str:
    factors, scalar = product.matrices, General(product).scalar
    if not factors:
        return language.matrix.format(language.row.format(show(scalar)).removesuffix(";"))
    body = reduce(language.kron.format, (_factor(each, language, show) for each in factors))
    if scalar == 1:
        return body
    is_sum = len(factors) == 1 and factors[0].kind == "centering"
    return f"{_grouped(show(scalar), scalar.is_Add)} * {_grouped(body, is_sum)}"


def _blocks(matrix: Blocks, language: _Language, show: Show) -> str:
    def stacked(parts: list[str], axis: int) -> str:
        return language.stacks[axis].format(", ".join(parts)) if parts[1:] else parts[0]

    def block(terms: Sum, height: Size, width: Size) -> str:
        total = " + ".join(_product(each, language, show) for each in terms)
        return total or language.patterns["zeros"].format(m=show(height), n=show(width))

    rows = [
        stacked([block(x, height, width) for x, width in zip(row, matrix.widths, strict=True)], 0)
        for row, height in zip(matrix.cells, matrix.heights, strict=True)
    ]
    text = _grouped(stacked(rows, 1), len(matrix.heights) == len(matrix.widths) == 1)
    for template, size in zip(language.sorts, matrix.vech, strict=True):
        text = template.format(p=show(size), matrix=text) if size else text
    return text


def _factor(factor: Factor, language: _Language, show: Show) -> str:
    if isinstance(factor, Blocks):
        return _blocks(factor, language, show)
    if isinstance(factor, Successive):
        return f"({factor.sign} * successive({show(factor.size)}))"
    if factor.is_dense:
        entries = factor.kernel.scale(factor.weights, factor.rows).tolist()
        rows = ", ".join(language.row.format(", ".join(map(show, row))) for row in entries)
        return language.matrix.format(rows.replace(";,", ";").removesuffix(";"))
    height, size = map(show, factor.shape)
    if factor.form:
        arguments = [size, *map(show, factor.coefficients)]
        root = f"{factor.kind}({', '.join(arguments)})"
        return f"mirror({root})" if factor.form == "lower" else root
    grouped = _grouped(size, not size.isalnum())
    return language.patterns[factor.kind].format(m=height, n=size, grouped=grouped)


def _r(program: _Program) -> str:
    demands = [*(f"{size} == round({size})" for size in program.sizes), *program.conditions]
    return "\n".join(
        [
            *program.helpers,
            f"L <- function({program.arguments}) {{",
            f"  stopifnot({', '.join(demands)})",
            f"  {program.matrix}",
            "}",
            f"y <- function({program.arguments}) {program.right}",
        ]
    )


def _matlab(program: _Program) -> str:
    return "\n".join(
        [
            *program.helpers,
            f"% For whole {', '.join(program.sizes)} with {' and '.join(program.conditions)}.",
            f"L = @({program.arguments}) {program.matrix};",
            f"y = @({program.arguments}) {program.right};",
        ]
    )


def _python(program: _Program) -> str:
    arguments = program.arguments
    demands = " and ".join([*(f"{x}.is_Integer" for x in program.sizes), *program.conditions])
    stated = f"whole {', '.join(program.sizes)} with {' and '.join(program.conditions)}"
    exact = f"    {arguments} = {', '.join(f'S({each})' for each in arguments.split(', '))}\n"
    functions = [
        *program.helpers,
        f"def L({arguments}):\n{exact}"
        f"    if not ({demands}):\n"
        f'        raise ValueError("L needs {stated}.")\n'
        f"    return {program.matrix}",
        f"def y({arguments}):\n{exact}    return {program.right}",
    ]
    words = set(re.findall(r"[A-Za-z]\w*", " ".join(functions)))
    imported = sorted(words & _FROM_SYMPY - set(arguments.split(", ")))
    return "\n\n\n".join([f"from sympy import {', '.join(imported)}", *functions])


_FROM_SYMPY = {
    *("Abs", "E", "EulerGamma", "GoldenRatio", "Catalan", "Matrix", "Rational", "S", "pi"),
    *("cos", "exp", "eye", "kronecker_product", "log", "ones", "sin", "sqrt", "tan", "zeros"),
}
_WRITERS = {"r": (_R, _r), "matlab": (_MATLAB, _matlab), "python": (_PYTHON, _python)}
