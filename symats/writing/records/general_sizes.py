"""A hypothesis with symbolic sizes as JSON data: a number times a Kronecker product."""

from typing import Any

import sympy

from symats.core.general import General
from symats.matrices.blocks import Blocks
from symats.matrices.factors import Factor
from symats.matrices.kronecker import Kronecker
from symats.writing.plain.numbers import number_text


def general_record(matrix: General) -> dict[str, Any]:
    return {
        "arithmetic": "exact",
        "digits": None,
        "names": None,
        "sizes": list(map(str, matrix.sizes)),
        "shape": list(map(number_text, matrix.shape)),
        "L": _product_record(matrix.product),
        "y": _product_record(matrix.right) if matrix.right else "0",
    }


def _product_record(product: Kronecker) -> dict[str, Any]:
    factors = list(map(_factor_record, product.matrices))
    return {"scalar": number_text(General(product).scalar), "kron": factors}


def _factor_record(factor: Factor) -> dict[str, Any]:
    record: dict[str, Any] = {"kind": factor.kind, "shape": list(map(number_text, factor.shape))}
    if factor.is_dense:
        rows = factor.kernel.scale(factor.weights, factor.rows).tolist()
        return {**record, "entries": [list(map(number_text, row)) for row in rows]}
    if isinstance(factor, Blocks):  # each block is the list of its terms
        record["blocks"] = [[list(map(_product_record, x)) for x in row] for row in factor.cells]
        record["heights"] = list(map(number_text, factor.heights))
        record["widths"] = list(map(number_text, factor.widths))
        record["vech"] = [size and number_text(size) for size in factor.vech]
    if factor.coefficients:
        record["coefficients"] = [number_text(sympy.S.One * each) for each in factor.coefficients]
    if factor.form:
        record["form"] = factor.form
    return record
