"""A hypothesis with symbolic sizes as JSON data: a number times a Kronecker product."""

from typing import Any

import sympy

from symats.core.general import General
from symats.matrices.factors import Factor
from symats.matrices.patterns import Pattern
from symats.writing.plain.numbers import number_text

_KINDS = {
    "I": "identity",
    "P": "centering",
    "J": "ones",
    "C": "compound",
    "D": "pairwise",
    "H": "helmert",
    "R": "triangle",
}


def general_record(matrix: General) -> dict[str, Any]:
    factors = list(map(_factor_record, matrix.factors))
    return {
        "arithmetic": "exact",
        "digits": None,
        "names": None,
        "sizes": list(map(str, matrix.sizes)),
        "shape": list(map(number_text, matrix.shape)),
        "L": {"scalar": number_text(matrix.scalar), "kron": factors},
        "y": "0",
    }


def _factor_record(factor: Pattern | Factor) -> dict[str, Any]:
    shape = list(map(number_text, factor.shape))
    if not isinstance(factor, Pattern):
        rows = factor.kernel.scale(factor.weights, factor.rows).tolist()
        entries = [list(map(number_text, row)) for row in rows]
        return {"kind": "matrix", "shape": shape, "entries": entries}
    record: dict[str, Any] = {"kind": _KINDS[factor.letter], "shape": shape}
    if factor.letter in "CR":
        record["coefficients"] = [number_text(sympy.S.One * each) for each in factor.coefficients]
    if factor.letter in "HR":
        record["form"] = factor.form
    return record
