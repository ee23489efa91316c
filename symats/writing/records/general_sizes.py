"""A hypothesis with symbolic sizes as JSON data: a number times a Kronecker product."""

from typing import Any

import sympy

from symats.core.general import General
from symats.matrices.factors import Factor
from symats.writing.plain.numbers import number_text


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


def _factor_record(factor: Factor) -> dict[str, Any]:
    shape = list(map(number_text, factor.shape))
    if factor.is_dense:
        rows = factor.kernel.scale(factor.weights, factor.rows).tolist()
        entries = [list(map(number_text, row)) for row in rows]
        return {"kind": "matrix", "shape": shape, "entries": entries}
    record: dict[str, Any] = {"kind": factor.kind, "shape": shape}
    if factor.coefficients:
        record["coefficients"] = [number_text(sympy.S.One * each) for each in factor.coefficients]
    if factor.form:
        record["form"] = factor.form
    return record
