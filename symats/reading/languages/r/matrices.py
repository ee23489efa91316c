"""R's functions that make, join and reshape matrices."""

import math
from dataclasses import replace
from fractions import Fraction
from functools import partial
from typing import Any

import numpy as np

from symats.errors import InputError
from symats.reading.languages import builders
from symats.reading.languages.arithmetic import ONE, ZERO, Arithmetic
from symats.reading.languages.r.attributes import with_dim, with_dimnames
from symats.reading.languages.r.calls import Argument, function
from symats.reading.languages.r.values import (
    FALSE,
    NA,
    NULL,
    Automatic,
    Value,
    agreed,
    as_matrix,
    common_kind,
    count,
    flag,
    flat,
    integers,
    recycled,
    storable,
    transposed,
    truths,
    wholes,
)
from symats.reading.languages.r.vectors import items
from symats.reading.model import MAX_EXACT_CELLS


def _filling(work: Arithmetic, data: Value, shape: list[int]) -> Any:
    """R warns unless the entries fill the shape a whole number of times."""
    size, length = math.prod(shape), data.length
    if length not in (1, size) and (not length or not size or size % length):
        raise InputError(f"{length} entries do not fill a {'×'.join(map(str, shape))} matrix")
    return recycled(work, flat(work, data), size)


@function("matrix", "data nrow ncol byrow dimnames")
def _matrix(
    work: Arithmetic,
    data: Value = NA,
    *,
    nrow: Value | None = None,
    ncol: Value | None = None,
    byrow: Value = FALSE,
    dimnames: Value = NULL,
) -> Value:
    length = storable(data).length
    width = count(work, ncol) if ncol else 1
    height = count(work, nrow) if nrow else -(-length // max(1, width))
    width = width if ncol or not nrow else -(-length // max(1, height))
    if length and not height * width and not (nrow and ncol):
        raise InputError(f"{length} entries do not fill an empty matrix")
    order = "C" if flag(work, byrow, "byrow") else "F"
    if data.shape == (1,) and not data.has_missing and height * width > MAX_EXACT_CELLS:
        entries = work.entrywise("*", data.data[0], work.ones(height, width))
    else:
        work.reserve(max(height, width))
        entries = _filling(work, data, [height, width]).reshape((height, width), order=order)
    return with_dimnames(work, Value(entries, data.kind), dimnames)


@function("Matrix::Matrix", "data nrow ncol byrow dimnames sparse doDiag forceCheck")
def _any_matrix(
    work: Arithmetic,
    data: Value,
    *,
    nrow: Value | None = None,
    ncol: Value | None = None,
    byrow: Value | None = None,
    dimnames: Value | None = None,
    sparse: Value = FALSE,
) -> Value:
    flag(work, sparse, "sparse")  # it changes only how the entries are stored
    if not data.is_matrix:
        data = _matrix(work, data, nrow=nrow, ncol=ncol, byrow=byrow or FALSE)
    elif nrow or ncol or byrow:
        raise InputError("Matrix does not reshape a matrix; use matrix()")
    return with_dimnames(work, data, dimnames) if dimnames else storable(data)


@function("array", "data dim dimnames")
def _array(
    work: Arithmetic, data: Value, dim: Value | None = None, dimnames: Value = NULL
) -> Value:
    dim = dim or integers([data.length])
    shape = wholes(work, dim, "a size")
    if not 1 <= len(shape) <= 2 or min(shape) < 0:
        raise InputError("dim must be one or two sizes, since a matrix has two axes")
    result = with_dim(work, Value(_filling(work, storable(data), shape), data.kind), dim)
    return result if dimnames.kind == "null" else with_dimnames(work, result, dimnames)


def bind(line: str, work: Arithmetic, dots: list[Argument], deparse_level: Value = NA) -> Value:
    """rbind, or for the line "column" cbind."""
    level = 1 if deparse_level is NA else count(work, deparse_level, "deparse.level")
    if level > 1:
        raise InputError("deparse.level must be 0 or 1")
    dots = [argument for argument in dots if argument.value.kind != "null"]
    if not dots:
        return NULL
    kind = common_kind(storable(argument.value) for argument in dots)
    parts = [
        transposed(work, a.value) if line == "column" and a.value.is_matrix else a.value
        for a in dots
    ]
    widths = [part.shape[1] for part in parts if part.is_matrix]
    width = widths[0] if widths else max(part.length for part in parts)
    blocks: list[Any] = []
    labels: list[str] = []
    for argument, part in zip(dots, parts, strict=True):
        length = part.shape[-1]
        if not part.is_matrix and not length and width:
            continue
        if not width or (length != width and (part.is_matrix or width % length)):
            raise InputError(
                f"{line} {len(labels) + 1} has {length} entries, but the others have {width}"
            )
        work.reserve(part.shape[0] if part.is_matrix else 1, width)
        if part.is_matrix:
            blocks.append(work.dense(part.data))
            labels += part.labels or [""] * part.shape[0]
        else:
            blocks.append(recycled(work, part.data, width)[None, :])
            labels.append(argument.key or Automatic(argument.variable * level))
    work.reserve(len(labels), width)
    donors = sorted((p for p in parts if p.shape[-1] == width), key=lambda p: not p.is_matrix)
    names = agreed(part.names for part in donors)
    result = Value(np.vstack(blocks), kind, names, tuple(labels) if any(labels) else None)
    return transposed(work, result) if line == "column" else result


function("rbind", "... deparse.level")(partial(bind, "row"))
function("cbind", "... deparse.level")(partial(bind, "column"))


@function("t", "x")
def _transpose(work: Arithmetic, x: Value) -> Value:
    return transposed(work, x)


@function("as.matrix data.matrix", "x ...")
def _as_matrix(_: Arithmetic, x: Value) -> Value:
    return as_matrix(x)


@function("diag", "x nrow ncol names")
def _diag(
    work: Arithmetic, x: Value | None = None, nrow: Value | None = None, ncol: Value | None = None
) -> Value:
    if x and storable(x).is_matrix:
        if nrow or ncol:
            raise InputError("diag of a matrix takes no sizes")
        entries = work.dense(x.data).diagonal()
        names, labels = (given and given[: len(entries)] for given in (x.names, x.labels))
        return Value(entries, x.kind, names if names == labels else None)
    if x and x.length == 1 and not (nrow or ncol):
        return Value(work.identity(count(work, x)))
    if not (x or nrow):
        raise InputError("diag needs a size, or the vector of diagonal entries")
    x = x or integers([1])
    height = count(work, nrow) if nrow else x.length
    width = count(work, ncol) if ncol else height
    if height == width and height**2 > MAX_EXACT_CELLS and x.length == 1 and not x.has_missing:
        return Value(work.entrywise("*", x.data[0], work.identity(height)))
    entries = work.filled((height, width), ZERO)
    steps = np.arange(min(height, width))
    entries[steps, steps] = _filling(work, x, [len(steps)])
    return Value(entries, x.kind)


@function("Matrix::Diagonal", "n x names")
def _diagonal(work: Arithmetic, n: Value | None = None, x: Value | None = None) -> Value:
    if n is not None and n.kind == "logical":
        raise InputError("the size of Diagonal must be a number, not TRUE or FALSE")
    if x is None:
        return Value(work.identity(count(work, n or NULL)))
    return _diag(work, Value(flat(work, x), x.kind), n or integers([x.length]))


@function("Matrix::bdiag", "...")
def _block_diagonal(work: Arithmetic, dots: list[Argument]) -> Value:
    if len(dots) == 1 and dots[0].value.kind == "list":
        dots = items(work, dots[0].value)
    blocks = [work.dense(as_matrix(storable(argument.value)).data) for argument in dots]
    return Value(builders.blocks(work, blocks))


@function("toeplitz", "x ...")
def _toeplitz(work: Arithmetic, x: Value) -> Value:
    if storable(x).is_matrix or x.has_one_dim:
        raise InputError("toeplitz needs a vector")
    return Value(builders.toeplitz(work, x.data, x.data), x.kind)


def _grid(work: Arithmetic, shape: tuple[int, ...]) -> Any:
    if len(shape) != 2:
        raise InputError("expected a matrix here, not a vector")
    work.reserve(*shape)
    return np.indices(shape)


def _line_numbers(axis: int, work: Arithmetic, x: Value) -> Value:
    grid = _grid(work, x.shape)[axis]
    return Value(work.range(ONE, Fraction(x.shape[axis]))[grid])


def _triangle(sign: int, work: Arithmetic, x: Value, diag: Value = FALSE) -> Value:
    rows, columns = _grid(work, as_matrix(x).shape)
    return truths(sign * (rows - columns) + flag(work, diag, "diag") > 0)


function("row", "x as.factor", is_exact=True)(partial(_line_numbers, 0))
function("col", "x as.factor", is_exact=True)(partial(_line_numbers, 1))
function("lower.tri", "x diag")(partial(_triangle, 1))
function("upper.tri", "x diag")(partial(_triangle, -1))


@function("I MASS::fractions", "x")
def _unchanged(_: Arithmetic, x: Value) -> Value:
    return replace(storable(x))
