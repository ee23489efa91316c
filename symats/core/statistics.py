"""The four statistics of a hypothesis, for one Σ or for a stack with one for each x."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from symats.arithmetic import Arithmetic, Array, Scalar, least_exact
from symats.arithmetic.doubt import negative_variance
from symats.arithmetic.quiet import quietly
from symats.core.evaluation import ats as evaluation
from symats.core.evaluation import wald
from symats.core.evaluation.accuracy import TARGET, Computed, report
from symats.core.evaluation.traces import traces_of
from symats.core.inputs.arguments import Arguments, checked_tolerance, first_names, points_of
from symats.core.state import (
    State,
    arguments_for,
    decided_system,
    screen_of,
    system_of,
    wald_screen_of,
)
from symats.core.structured import Structured
from symats.errors import InputError, SymatsError
from symats.theory.statistics import ats_f

# From the arguments, and the words that say which Σ they hold.
Statistic = Callable[[Arguments, str], tuple[Arithmetic, Computed]]


@quietly
def ats(hypothesis: State, x: object, check: bool) -> Scalar:
    arguments = arguments_for(hypothesis, x, check=check)
    found = evaluation.ats(system_of(hypothesis), arguments, None, _target(check))
    report(found.doubt("The ATS") if check else None)
    return arguments.export(found.values)


@quietly
def standardized(hypothesis: State, x: object, cov: object, with_df: bool, check: bool) -> Scalar:
    """ATS_s, or with the degrees of freedom ATS_F."""
    system, target = system_of(hypothesis), _target(check)

    def statistic(arguments: Arguments, _: str) -> tuple[Arithmetic, Computed]:
        traces = traces_of(system, arguments, with_df=with_df, target=target)
        found, kernel = evaluation.ats(system, arguments, traces, target), arguments.kernel
        if with_df:
            found = replace(found, values=kernel.tidy(ats_f(found.values, traces.values[1])))
        return kernel, found

    def at_once(points: Array, stack: Array) -> Array | None:
        screen = screen_of(hypothesis)
        return screen.stacked(points, stack, with_df, check) if screen else None

    name = "ATS_F" if with_df else "ATS_s"
    return _evaluated(hypothesis, x, cov, statistic, name, at_once, check=check)


@quietly
def wts(hypothesis: State, x: object, cov: object, cov_tol: object, check: bool) -> Scalar:
    def statistic(arguments: Arguments, where: str) -> tuple[Arithmetic, Computed]:
        try:
            found = wald.wts(
                decided_system(hypothesis, arguments.kernel), arguments, _target(check)
            )
        except np.linalg.LinAlgError:
            if check:
                raise
            raise negative_variance() from None  # its correlations have overflowed
        report(found.rank_doubt(where))
        return found.kernel, found

    def at_once(points: Array, stack: Array) -> Array | None:
        screen = wald_screen_of(hypothesis) if cov_tol is None else None
        return screen.stacked(points, stack, check) if screen else None

    options = {"cov_tol": checked_tolerance(cov_tol), "thorough": True, "check": check}
    return _evaluated(hypothesis, x, cov, statistic, "The WTS", at_once, **options)


def _target(check: bool) -> float:
    return TARGET if check else math.inf


def _evaluated(
    hypothesis: State,
    x: Any,
    cov: Any,
    statistic: Statistic,
    name: str,
    at_once: Callable[[Array, Array], Array | None],
    **options: Any,
) -> Any:
    if not _is_stack(cov):
        arguments = arguments_for(hypothesis, x, cov, **options)
        kernel, found = statistic(arguments, "")
        report(found.doubt(name) if arguments.check else None)
        return replace(arguments, kernel=kernel).export(found.values)
    batch = arguments_for(hypothesis, x, check=options["check"])
    points, stack = batch.points.array, _as_stack(cov, *batch.points.array.shape)
    given = points_of(x, "x", points.shape[1])[0]  # with its own names, in its own order
    kernel, values = batch.kernel, None
    if not (given.columns or hypothesis._names):  # then frames follow the first
        given = replace(given, columns=first_names(stack))
    is_plain = type(stack) is np.ndarray and stack.dtype == points.dtype == float
    if is_plain and len(points) and given.columns == batch.points.columns:
        values = at_once(points, np.asarray(stack))
    if values is None:
        values = np.full(len(points), np.nan)
    rows, results = np.flatnonzero(np.isnan(values)).tolist(), []
    if rows:
        batch.points.require_finite()
    for row in rows:
        where = f" for matrix {row + 1} of cov"
        try:
            point = replace(given, array=given.array[row : row + 1], index=None)
            own, found = statistic(arguments_for(hypothesis, point, stack[row], **options), where)
        except SymatsError as error:
            raise type(error)(f"Matrix {row + 1} of the stack: {error}") from None
        report(found.doubt(name + where) if batch.check else None)
        kernel = least_exact(kernel, own)
        results.append(found.values)
    values = values if kernel.name == "float" else values.astype(object)
    for row, result in zip(rows, results, strict=True):
        values[row] = kernel.array(result)[0]
    return replace(batch, kernel=kernel).export(values)


def _is_stack(cov: Any) -> bool:
    if isinstance(cov, np.ndarray):
        return cov.ndim == 3
    if not isinstance(cov, list | tuple) or not cov:
        return False
    first = cov[0]
    if isinstance(first, list | tuple):
        return bool(first) and (isinstance(first[0], list | tuple) or _axes(first[0]) == 1)
    return isinstance(first, Structured) or hasattr(first, "cols") or _axes(first) == 2


def _axes(value: Any) -> int:
    return len(getattr(value, "shape", ()))


def _as_stack(cov: Any, count: int, width: int) -> Array | Sequence[Any]:
    """One array, if the matrices are plain arrays of doubles."""
    is_array = isinstance(cov, np.ndarray)
    if len(cov) != count or (is_array and cov.shape[1:] != (width, width)):
        size = f"has shape {'×'.join(map(str, cov.shape))}" if is_array else f"lists {len(cov)}"
        raise InputError(
            f"cov {size}{'' if is_array else ' matrices'}, but x is {count}×{width}, so a stack "
            f"must be {count}×{width}×{width}. Give one matrix for each row of x, or one for all."
        )
    are_plain = not is_array and all(
        type(each) is np.ndarray and each.dtype == float and each.shape == (width, width)
        for each in cov
    )
    stack: Array | Sequence[Any] = np.array(cov) if are_plain else cov
    return stack
