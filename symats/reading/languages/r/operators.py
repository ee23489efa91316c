"""R's operators: entry by entry with recycling, and the products of matrices."""

import math
import operator
from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from symats.core.structured import Structured, centering, entries_given, factors_of
from symats.errors import InputError
from symats.reading.languages.arithmetic import ONE, ZERO, Arithmetic
from symats.reading.languages.r.calls import Argument, call, function, operate
from symats.reading.languages.r.values import (
    ROUNDING,
    Value,
    agreed,
    as_matrix,
    flat,
    numeric,
    recycled,
    rough,
    transposed,
    word,
)
from symats.reading.model import MAX_EXACT_CELLS
from symats.syntax.operations import Scalar

_COMPARISONS = {"==": operator.eq, "!=": operator.ne, "<": operator.lt, ">": operator.gt}
_COMPARISONS |= {"<=": operator.le, ">=": operator.ge}
_CONNECTIVES = {"&": operator.and_, "|": operator.or_}


def check_apart(left: Fraction, right: Fraction | int, *operands: Value) -> None:
    """Refuse a decision between two numbers that R's rounding errors could turn."""
    if any(o.is_rounded for o in operands) and abs(left - right) * 10**9 <= 1 + abs(left):
        raise InputError(ROUNDING)


def _entrywise(work: Arithmetic, x: Value, y: Value, combine: Callable[[Any, Any], Any]) -> Value:
    numeric(x), numeric(y)
    arrays = [value for value in (x, y) if value.is_matrix or value.has_one_dim]
    model = arrays[0] if arrays else max(x, y, key=lambda v: v.length or math.inf)
    if len(arrays) == 2 and x.shape != y.shape:
        raise InputError(f"the sizes {_size(x)} and {_size(y)} differ")
    data = combine(*(_stretched(work, value, model) for value in (x, y)))
    data = data if isinstance(data, Structured) else work.dense(data).reshape(model.shape)
    donors = [value for value in arrays or (x, y) if value.shape == model.shape]
    first = next((value for value in donors if value.names or value.labels), model)
    agreed(value.names for value in donors)
    return Value(data, "numbers", first.names, first.labels, model.has_one_dim)


def _stretched(work: Arithmetic, value: Value, model: Value) -> Any:
    if value.shape == (1,):
        return value.data[0]
    if value.shape == model.shape:
        return value.data
    if not value.length or model.length % value.length or not model.length:
        raise InputError(f"{value.length} entries cannot be recycled to the size {_size(model)}")
    return recycled(work, value.data, model.length).reshape(model.shape, order="F")


def _size(value: Value) -> str:
    return "×".join(map(str, value.shape))


def _arithmetic(sign: str, work: Arithmetic, x: Value, y: Value | None = None) -> Value:
    if y is None:
        if sign not in "+-":
            raise InputError(f"{sign} needs two operands")
        data = numeric(x).data
        return replace(x, data=work.negative(data) if sign == "-" else data, kind="numbers")
    if sign == "-" and _is_large_centering(x, y):
        return Value(centering(x.shape[0]))
    return _entrywise(work, x, y, partial(work.entrywise, sign))


def _is_large_centering(x: Value, y: Value) -> bool:
    """diag(n) - 1/n or diag(n) - matrix(1, n, n)/n, too large to be written out."""
    if not isinstance(x.data, Structured) or x.length <= MAX_EXACT_CELLS or x.names or x.labels:
        return False
    factors, ones = [y.data], y.shape == (1,)
    if isinstance(y.data, Structured) and not (y.names or y.labels):
        closed = [(each.kind, each.shape) for each in factors_of(y.data) if not each.is_dense]
        factors = entries_given(y.data)
        ones = y.shape == x.shape and closed == [("ones", x.shape)]
    first, *others = factors_of(x.data)
    if others or not (ones and first.kind == "identity"):
        return False
    return bool(math.prod(numeric(y).length and f.item() for f in factors) * x.shape[0] == 1)


def _comparison(sign: str, work: Arithmetic, x: Value, y: Value) -> Value:
    def decide(left: Scalar, right: Scalar) -> Scalar:
        left, right = rough(left), rough(right)
        if sign in _COMPARISONS:
            check_apart(left, right, x, y)
            return ONE if _COMPARISONS[sign](left, right) else ZERO
        check_apart(left, 0, x)
        check_apart(right, 0, y)
        return ONE if _CONNECTIVES[sign](bool(left), bool(right)) else ZERO

    return replace(_entrywise(work, x, y, partial(work.map, decide)), kind="logical")


def _division(sign: str, work: Arithmetic, x: Value, y: Value) -> Value:
    def divide(left: Scalar, right: Scalar) -> Scalar:
        quotient = rough(work.entrywise("/", left, right))
        check_apart(quotient, round(quotient), x, y)
        whole = Fraction(math.floor(quotient))
        if sign == "%/%":
            return whole
        return work.entrywise("-", left, work.entrywise("*", whole, right))

    return _entrywise(work, x, y, partial(work.map, divide))


for _signs, _body in [
    (["+", "-", "*", "/", "^"], _arithmetic),
    ([*_COMPARISONS, *_CONNECTIVES], _comparison),
    (["%%", "%/%"], _division),
]:
    for _sign in _signs:
        function(_sign, "x y")(partial(_body, _sign))


@function("!", "x")
def _negation(work: Arithmetic, x: Value) -> Value:
    return operate(work, "==", x, Value(work.filled([1], ZERO)))


@function("%*%", "x y")
def product(work: Arithmetic, x: Value, y: Value) -> Value:
    """A vector is a row or a column, whichever fits."""
    left, right = numeric(x).data, numeric(y).data
    if not x.is_matrix:
        is_column = x.length > 1 and y.is_matrix and y.shape[0] == 1
        left = left[:, None] if is_column else left[None, :]
    if not y.is_matrix:
        right = right[None, :] if left.shape[1] == 1 else right[:, None]
    return Value(work.product(left, right), names=y.names if y.is_matrix else None, labels=x.labels)


def _bare_matrix(value: Value) -> Value:
    return value if value.is_matrix else as_matrix(replace(value, names=None))


@function("crossprod", "x y")
def _crossprod(work: Arithmetic, x: Value, y: Value | None = None) -> Value:
    return product(work, transposed(work, _bare_matrix(numeric(x))), _bare_matrix(y or x))


@function("tcrossprod", "x y")
def _tcrossprod(work: Arithmetic, x: Value, y: Value | None = None) -> Value:
    if y and x.is_matrix != y.is_matrix:
        raise InputError("tcrossprod of a matrix and a vector is not supported; use %*%")
    return product(work, _bare_matrix(x), transposed(work, _bare_matrix(numeric(y or x))))


@function("kronecker %x%", "X Y FUN make.dimnames ...")
def _kronecker(work: Arithmetic, x: Value, y: Value, fun: Value | None = None) -> Value:
    left, right = (as_matrix(numeric(value)).data for value in (x, y))
    if fun is None or word(fun, "FUN") == "*":
        result = Value(work.kronecker(left, right))
    else:
        grids = [work.filled(data.shape, ONE) for data in (left, right)]
        pair = work.kronecker(left, grids[1]), work.kronecker(grids[0], right)
        rounded = (Value(d, is_rounded=v.is_rounded) for d, v in zip(pair, (x, y), strict=True))
        result = operate(work, _entrywise_name(fun), *rounded)
    if x.is_matrix or y.is_matrix:
        return result
    return replace(result, data=flat(work, result), has_one_dim=True)


def _entrywise_name(fun: Value) -> str:
    name = word(fun, "FUN")
    if name not in [*"+-*/^", "%%", "%/%", "pmin", "pmax", *_COMPARISONS, *_CONNECTIVES]:
        raise InputError(f'FUN must be an operator such as "-", not {name[:40]!r}')
    return name


def _extreme(pick: Callable[..., Scalar], work: Arithmetic, x: Value, y: Value) -> Value:
    if x.shape != y.shape and y.shape != (1,):
        raise InputError(f"the sizes {_size(x)} and {_size(y)} differ")
    result = _entrywise(work, x, y, partial(work.map, partial(pick, key=rough)))
    return replace(result, names=x.names, labels=x.labels)


function("pmin", "x y")(partial(_extreme, min))
function("pmax", "x y")(partial(_extreme, max))


@function("outer %o%", "X Y FUN ...")
def _outer(work: Arithmetic, x: Value, y: Value, fun: Value | None = None) -> Value:
    if numeric(x).is_matrix or numeric(y).is_matrix:
        raise InputError("the outer product of a matrix has more than two axes")
    work.reserve(x.length, y.length)
    grids = np.meshgrid(x.data, y.data, indexing="ij")
    pair = [Argument(Value(g, is_rounded=v.is_rounded)) for g, v in zip(grids, (x, y), strict=True)]
    result = call(work, _entrywise_name(fun) if fun else "*", pair)
    return replace(result, names=y.names, labels=x.names)


@function("sweep", "x MARGIN STATS FUN check.margin ...")
def _sweep(
    work: Arithmetic, x: Value, margin: Value, stats: Value, fun: Value | None = None
) -> Value:
    axis = list(flat(work, numeric(margin)))
    if not x.is_matrix or axis not in ([1], [2]) or stats.shape != (x.shape[int(axis[0]) - 1],):
        raise InputError("sweep needs a matrix, the margin 1 or 2, and a number for each line")
    line = numeric(stats).data
    spread = np.broadcast_to(line[:, None] if axis == [1] else line, x.shape)
    name = _entrywise_name(fun) if fun else "-"
    return operate(work, name, x, Value(spread, is_rounded=stats.is_rounded))
