"""R's functions that compute: elementary functions, sums, differences and inverses."""

import math
from dataclasses import replace
from fractions import Fraction
from functools import partial, reduce
from itertools import accumulate

import numpy as np

from symats.errors import InputError
from symats.reading.languages import inverses
from symats.reading.languages.arithmetic import ONE, Arithmetic
from symats.reading.languages.r.calls import Argument, function, operate
from symats.reading.languages.r.operators import check_apart
from symats.reading.languages.r.values import (
    ROUNDING,
    TRUE,
    Value,
    as_matrix,
    count,
    flag,
    flat,
    integers,
    numeric,
    rough,
    scalar,
    truths,
    vector,
)
from symats.syntax.operations import Scalar

# MASS::ginv takes smaller singular values, relative to the largest, for zero.
_GINV_TOLERANCE = 2.0**-26


def _elementary(name: str, work: Arithmetic, x: Value) -> Value:
    return replace(x, data=work.apply(name, numeric(x).data), kind="numbers")


for _name in ("sqrt", "abs", "exp", "sin", "cos", "tan"):
    function(_name, "x")(partial(_elementary, _name))


@function("log", "x base")
def _logarithm(work: Arithmetic, x: Value, base: Value | None = None) -> Value:
    result = _elementary("log", work, x)
    if base is None:
        return result
    divisor = work.apply("log", scalar(work, base, "base"))
    return replace(result, data=work.entrywise("/", result.data, divisor), is_rounded=True)


function("log2", "x")(lambda work, x: _logarithm(work, x, integers([2])))
function("log10", "x")(lambda work, x: _logarithm(work, x, integers([10])))


def _stepwise(name: str, work: Arithmetic, x: Value) -> Value:
    def stepped(entry: Scalar) -> Scalar:
        number = rough(entry)
        check_apart(number, round(number), x)
        return Fraction(getattr(math, name)(number))

    return replace(x, data=work.map(stepped, numeric(x).data), kind="numbers")


for _name, _step in {"floor": "floor", "ceiling": "ceil", "trunc": "trunc"}.items():
    function(_name, "x", is_exact=True)(partial(_stepwise, _step))


@function("sign", "x", is_exact=True)
def _sign(work: Arithmetic, x: Value) -> Value:
    return operate(work, "-", *(operate(work, sign, x, integers([0])) for sign in "><"))


@function("round", "x digits")
def _round(work: Arithmetic, x: Value, digits: Value | None = None) -> Value:
    places = count(work, digits, "digits") if digits else 0
    if places > 8:
        raise InputError("round is supported for at most 8 digits; leave it out")

    def rounded(entry: Scalar) -> Scalar:
        scaled = rough(entry) * 10**places
        tie = math.floor(scaled) + Fraction(1, 2)
        check_apart(scaled - tie, 0, replace(x, is_rounded=x.is_rounded or places > 0))
        return Fraction(round(scaled), 10**places)

    return replace(x, data=work.map(rounded, numeric(x).data), kind="numbers")


@function("choose", "n k")
def _binomial(work: Arithmetic, n: Value, k: Value) -> Value:
    total, chosen = count(work, n, "n"), count(work, k, "k")
    work.spend(total**2)
    return integers([math.comb(total, chosen)])


def _summary(name: str, work: Arithmetic, dots: list[Argument]) -> Value:
    entries = flat(work, numeric(operate(work, "c", *(argument.value for argument in dots))))
    if name == "sum":
        return vector([work.total(entries)])
    work.spend(15 * len(entries))
    if name == "prod":
        return vector([reduce(partial(work.entrywise, "*"), entries, ONE)])
    if not len(entries):
        raise InputError(f"{name} needs at least one number")
    return vector([(max if name == "max" else min)(entries, key=rough)])


for _name in ("sum", "prod", "max", "min"):
    function(_name, "... na.rm")(partial(_summary, _name))


@function("mean", "x ...")
def _mean(work: Arithmetic, x: Value) -> Value:
    return vector([work.entrywise("/", work.total(numeric(x).data), Fraction(x.length))])


@function("cumsum", "x")
def _cumulative_sum(work: Arithmetic, x: Value) -> Value:
    work.spend(15 * x.length)
    sums = accumulate(flat(work, numeric(x)), partial(work.entrywise, "+"))
    return vector(sums, names=x.entry_names)


def _margin(axis: int, is_mean: bool, work: Arithmetic, x: Value) -> Value:
    if not numeric(x).is_matrix:
        raise InputError("expected a matrix here, not a vector")
    sums = work.total(x.data, axis)
    data = work.entrywise("/", sums, Fraction(x.shape[axis])) if is_mean else sums
    return Value(data, names=x.labels if axis else x.names)


for _axis, _line in enumerate(["col", "row"]):
    function(f"{_line}Sums", "x na.rm dims")(partial(_margin, _axis, False))
    function(f"{_line}Means", "x na.rm dims")(partial(_margin, _axis, True))


@function("diff", "x lag differences ...")
def _differences(
    work: Arithmetic, x: Value, lag: Value | None = None, differences: Value | None = None
) -> Value:
    step, order = (count(work, value) if value else 1 for value in (lag, differences))
    if not 0 < step * order < numeric(x).shape[0]:
        raise InputError("this diff leaves no entries")
    data = work.dense(x.data)
    for _ in range(order):
        data = work.entrywise("-", data[step:], data[:-step])
    if x.is_matrix:
        return Value(data, names=x.names, labels=x.labels and x.labels[step * order :])
    return Value(data, names=x.names and x.names[step * order :])


@function("scale", "x center scale")
def _scale(work: Arithmetic, x: Value, center: Value = TRUE, scale: Value = TRUE) -> Value:
    if center.kind != "logical" or scale.kind != "logical":
        raise InputError("center and scale must be TRUE or FALSE")
    x = numeric(as_matrix(x))
    data, height = x.data, Fraction(x.shape[0])
    if flag(work, center, "center"):
        data = work.entrywise("-", data, work.entrywise("/", work.total(data, 0), height))
    if flag(work, scale, "scale"):
        variances = work.entrywise("/", work.total(work.entrywise("*", data, data), 0), height - 1)
        data = work.entrywise("/", data, work.apply("sqrt", variances))
    return replace(x, data=data, kind="numbers", is_rounded=True)


@function("solve", "a b ...")
def _solve(work: Arithmetic, a: Value, b: Value | None = None) -> Value:
    a = as_matrix(a)
    if not a.length:
        raise InputError("an empty matrix has no inverse here")
    entries = inverses.inverted(work, work.dense(numeric(a).data))
    inverse = Value(entries, names=a.labels, labels=a.names, is_rounded=True)
    if b is None:
        return inverse
    solution = operate(work, "%*%", inverse, as_matrix(b))
    return solution if b.is_matrix else Value(flat(work, solution), names=a.names, is_rounded=True)


@function("MASS::ginv", "X tol")
def _pseudoinverse(work: Arithmetic, x: Value) -> Value:
    entries = work.dense(numeric(as_matrix(x)).data)
    return Value(inverses.pseudoinverse(work, entries, _GINV_TOLERANCE), is_rounded=True)


@function("as.integer", "x ...", is_exact=True)
def _as_integers(work: Arithmetic, x: Value) -> Value:
    entries = flat(work, _stepwise("trunc", work, x))
    if any(abs(entry) >= 2**31 for entry in entries):
        raise InputError("R's integers end at 2^31 - 1; use as.numeric")
    return Value(entries)


@function("%in%", "x table")
def _is_among(work: Arithmetic, x: Value, table: Value) -> Value:
    if x.is_rounded or table.is_rounded:
        raise InputError(ROUNDING)
    entries, known = flat(work, numeric(x)), flat(work, numeric(table))
    if not all(isinstance(entry, Fraction) for entry in [*entries, *known]):
        raise InputError("%in% is supported for rational numbers only")
    members = set(known)
    return truths(np.array([entry in members for entry in entries], dtype=bool))
