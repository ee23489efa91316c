"""(L, ỹ) as R, Python, MATLAB or CSV, exact where the language allows. Names stay text."""

import csv
import io
import re
from collections.abc import Callable
from dataclasses import dataclass
from decimal import Context, Decimal
from typing import Any

import numpy as np

from symats.arithmetic import Arithmetic, Array
from symats.arithmetic.arrays import filled
from symats.arithmetic.quiet import quietly
from symats.arithmetic.scalars import to_float
from symats.core.hypothesis import Hypothesis
from symats.core.state import general_of, system_of
from symats.errors import InputError
from symats.matrices.values import Names
from symats.writing.exports.portable import as_double, as_sympy, with_safe_symbols


@dataclass(frozen=True)
class _Table:
    """The right side is the last column. Symbols are renamed to safe identifiers."""

    kernel: Arithmetic
    entries: Array
    names: Names | None
    symbols: dict[str, str]  # the name that each identifier stands for

    def texts(self, show: Callable[[Any], str]) -> tuple[list[str], str]:
        """The rows of L and the right side, each joined by commas."""
        rows = [[show(value) for value in row] for row in self.entries.tolist()]
        return [", ".join(row[:-1]) for row in rows], ", ".join(row[-1] for row in rows)

    def as_double(self, value: Any) -> str:
        return self.kernel.text(value) if self.kernel.epsilon else as_double(value)


@quietly
def export(hypothesis: Hypothesis, language: str) -> str:
    if general := general_of(hypothesis):
        from symats.writing.exports.size_functions import as_functions

        return as_functions(general, language)
    system = system_of(hypothesis)
    entries = np.column_stack([system.matrix.entries(), system.right_side()])
    if not len(entries):  # no language agrees on a matrix without rows
        entries = filled(system.kernel, (1, hypothesis.shape[1] + 1), 0)
    symbols: dict[str, str] = {}
    if not system.kernel.epsilon:
        entries, symbols = with_safe_symbols(entries, language)
    return WRITERS[language](_Table(system.kernel, entries, hypothesis.names, symbols))


def _quoted(name: str) -> str:
    """A string literal in ASCII, which R and Python both read."""

    def escaped(character: str) -> str:
        code = ord(character)
        if character in '"\\':
            return f"\\{character}"
        return (
            character
            if 32 <= code < 127
            else f"\\u{code:04x}"
            if code <= 0xFFFF
            else f"\\U{code:08x}"
        )

    return f'"{"".join(map(escaped, name))}"'


def _r(table: _Table) -> str:
    rows, right = table.texts(table.as_double)
    if any("\0" in name for name in table.names or ()):
        raise InputError("A name holds the null character, which R cannot quote. Rename it.")
    lines = [f"# Give {identifier} a value first." for identifier in table.symbols]
    lines += ["L <- rbind(", ",\n".join(f"  c({row})" for row in rows), ")"]
    if table.names:
        lines.append(f"colnames(L) <- c({', '.join(map(_quoted, table.names))})")
    return "\n".join([*lines, f"y <- c({right})"])


def _matlab(table: _Table) -> str:
    rows, right = table.texts(lambda value: table.as_double(value).replace(" ", ""))
    lines = [f"syms {identifier} real" for identifier in table.symbols]
    lines += [
        "L = [",
        ";\n".join(f"  {row}" for row in rows),
        "];",
        f"y = [{right.replace(',', ';')}];",
    ]
    if table.names:
        if not all(name.isprintable() for name in table.names):
            raise InputError(
                "A name holds a control character, which MATLAB cannot quote. Rename it."
            )
        quoted = ("'" + name.replace("'", "''") + "'" for name in table.names)
        lines.append(f"names = {{{', '.join(quoted)}}};")
    return "\n".join(lines)


def _python(table: _Table) -> str:
    kernel = table.kernel
    if not kernel.epsilon:
        rows, right = table.texts(as_sympy)
        used = set(re.findall(r"[A-Za-z]\w*", " ".join([*rows, right]))) - set(table.symbols)
        imported = sorted(used | {"Matrix"} | ({"Symbol"} if table.symbols else set()))
        lines, maker = [f"from sympy import {', '.join(imported)}", ""], "Matrix"
        lines += [
            f"{key} = Symbol({_quoted(name)}, real=True)" for key, name in table.symbols.items()
        ]
    elif kernel.digits:
        rows, right = table.texts(lambda value: f'mpf("{kernel.text(value)}")')
        lines, maker = (
            ["from mpmath import matrix, mp, mpf", "", f"mp.dps = {kernel.digits}"],
            "matrix",
        )
    else:
        rows, right = table.texts(kernel.text)
        lines, maker = ["import numpy as np", ""], "np.array"
    lines += [f"L = {maker}([", *(f"    [{row}]," for row in rows), "])", f"y = {maker}([{right}])"]
    if table.names:
        lines.append(f"names = [{', '.join(map(_quoted, table.names))}]")
    return "\n".join(lines)


def _csv(table: _Table) -> str:
    if table.symbols:
        raise InputError("CSV holds numbers, not symbols. Export to python, r or matlab.")
    width = table.entries.shape[1] - 1
    names = table.names or [f"theta{number}" for number in range(1, width + 1)]
    output = io.StringIO()
    # Quoted names cannot be split at a semicolon or a space by a spreadsheet that guesses.
    csv.writer(output, lineterminator="\n", quoting=csv.QUOTE_ALL).writerow(
        [*map(_inert, names), "rhs"]
    )
    rows = ([_decimal(table.kernel, value) for value in row] for row in table.entries.tolist())
    csv.writer(output, lineterminator="\n").writerows(rows)
    return output.getvalue().rstrip("\n")


def _inert(name: str) -> str:
    """An apostrophe keeps a name from being taken for a formula, a number or the right side."""
    is_plain = name[0].isalpha() and name.lower() not in ("y", "rhs", "pi", "nan", "inf", "na")
    return (
        name if is_plain and not re.match(r"(?:sqrt|exp|log|sin|cos|tan)\(", name) else f"'{name}"
    )


def _decimal(kernel: Arithmetic, value: Any) -> str:
    if kernel.epsilon:
        return kernel.text(value)
    if value.is_Rational and pow(10, value.q.bit_length(), value.q) == 0:
        exact = Context(prec=value.p.bit_length() + value.q.bit_length() + 1)
        return f"{exact.divide(Decimal(value.p), Decimal(value.q)):f}"
    return repr(to_float(value))


WRITERS = {"r": _r, "python": _python, "matlab": _matlab, "csv": _csv}
